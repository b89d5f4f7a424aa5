"""The built-in coupling model against nec2c, for accuracy and for speed."""

from dataclasses import replace
from functools import partial

from beamstudio import Design, Element, InputError, example, generate_layout, synthesize
from beamstudio.coupling.dipoles import dipoles_of
from beamstudio.coupling.full_wave import solve_full_wave
from beamstudio.coupling.induced_emf import solve_induced_emf
from beamstudio.coupling.nec_run import find_nec2c
from beamstudio.model.design import with_dipoles
from beamstudio.studies.verification import verify
from benchmarks.harness import Result, best_seconds

WIRES = {
    "default dipoles": Element(),
    "thin half-wave wires": Element(length_wavelengths=0.5, radius_wavelengths=1e-4),
}
FRAME_SECONDS = 0.033


def run() -> list[Result]:
    results = [_live("wsn64", FRAME_SECONDS), _live("grid20x20", None), *_damping_on_the_panel()]
    try:
        find_nec2c()
    except InputError:
        return [*results, Result("Coupling against nec2c", "not run: nec2c is not installed")]
    return [*results, _speed(), _agreement(), *map(_optimum, WIRES), *_damping_on_the_line()]


def _seconds(solve, name: str, repeats: int = 3) -> float:
    design = example(name)
    return best_seconds(
        partial(solve, dipoles_of(with_dipoles(design).array).in_units_of(design.wavelength_m)),
        repeats,
    )


def _live(name: str, most: float | None) -> Result:
    seconds = _seconds(solve_induced_emf, name)
    return Result(
        f"Built-in coupling of {name}, all ports",
        f"{1000 * seconds:.0f} ms",
        f"{1000 * most:.0f} ms, one frame of a drag" if most else "",
        seconds <= most if most else None,
    )


def _speed() -> Result:
    ours, theirs = _seconds(solve_induced_emf, "wsn64"), _seconds(solve_full_wave, "wsn64", 1)
    return Result("Built-in coupling of wsn64 against nec2c", f"{theirs / ours:.0f} times as fast")


def _agreement() -> Result:
    errors = []
    for element in WIRES.values():
        for name in ("wsn8", "wsn16", "wsn32", "wsn64"):
            for method in ("uniform", "least-squares", "optimal"):
                result = synthesize(replace(example(name), element=element), method)
                ours, theirs = (verify(result, each).coupled for each in ("dipole", "nec2"))
                errors.append(abs(ours.peak_sidelobe_db - theirs.peak_sidelobe_db))
                errors.append(abs(ours.outside_level_db - theirs.outside_level_db))
    return Result(
        "Built-in sidelobe level against nec2c",
        f"within {max(errors):.2f} dB",
        "1 dB",
        max(errors) <= 1,
        "Four wsn layouts, two kinds of wire; uniform, least-squares and optimal weights.",
    )


def _optimum(wires: str) -> Result:
    result = synthesize(replace(example("wsn16"), element=WIRES[wires], coupling="dipole"))
    level = verify(result, "nec2").coupled.outside_level_db
    return Result(
        f"wsn16 designed for built-in coupling and run in nec2c, {wires}",
        f"{level:.1f} dB",
        "-27 dB",
        level <= -27,
        f"The built-in model predicted {result.metrics.outside_level_db:.1f} dB.",
    )


def _damping_on_the_line() -> list[Result]:
    layout = generate_layout("line", {"count": 16}, wavelength_m=example("line20").wavelength_m)
    design = Design(layout, 5e9, element=Element("dipole", length_wavelengths=0.5))
    results = []
    for cycles in (100, 1000):
        check = verify(synthesize(design, "damping", {"cycles": cycles}), "nec2")
        results.append(
            Result(
                f"Damping, 16 dipoles in nec2c, {cycles} cycles",
                f"{check.coupled.peak_sidelobe_db:.1f} dB",
                method=f"{check.ideal.peak_sidelobe_db:.1f} dB without coupling.",
            )
        )
    return results


def _damping_on_the_panel() -> list[Result]:
    design, results = replace(example("grid20x20"), coupling="dipole"), []
    for cycles, paper in ((100, -30), (1000, -47)):
        level = synthesize(design, "damping", {"cycles": cycles}).metrics.peak_sidelobe_db
        task = f"Damping, 20 × 20 coupled dipoles, {cycles} cycles"
        results.append(Result(task, f"{level:.1f} dB", f"{paper} dB in the paper", level <= paper))
    return results
