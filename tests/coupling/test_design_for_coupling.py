from dataclasses import replace

import numpy as np
import pytest

from beamstudio import Design, Element, InputError, Target, example, generate_layout, synthesize
from beamstudio.model.imported import SolverData
from beamstudio.model.quantities import SPEED_OF_LIGHT
from beamstudio.pattern.problem import Problem
from beamstudio.studies.verification import verify

HALF_WAVE = Element(length_wavelengths=0.5, radius_wavelengths=1e-4)


@pytest.fixture
def outside_level_in_nec(in_nec):
    def level(run):
        directions, fields = in_nec(run.design, run.weights)
        power = np.sum(abs(fields) ** 2, axis=1)
        outside = ~Problem(run.design).main_lobe.contains(directions)
        return 10 * np.log10(power[outside].max() / power[0])

    return level


@pytest.mark.parametrize("element", [Element(), HALF_WAVE])
def test_the_optimum_for_built_in_coupling_holds_in_nec(outside_level_in_nec, element):
    run = synthesize(replace(example("wsn16"), element=element, coupling="dipole"), "optimal")
    assert outside_level_in_nec(run) <= -27


def test_the_optimum_for_nec_is_what_nec_gives(outside_level_in_nec):
    run = synthesize(replace(example("wsn16"), element=HALF_WAVE, coupling="nec2"), "optimal")
    assert run.metrics.outside_level_db == pytest.approx(-31.2, abs=0.1)
    assert outside_level_in_nec(run) == pytest.approx(run.metrics.outside_level_db, abs=0.05)


@pytest.mark.parametrize("coupling", ["dipole", "nec2"])
def test_compensated_weights_give_the_published_pattern_in_nec(outside_level_in_nec, coupling):
    run = synthesize(replace(example("wsn32-published"), coupling=coupling), "compensate")
    promised = synthesize(example("wsn32-published"), "given").metrics.outside_level_db
    assert outside_level_in_nec(run) == pytest.approx(promised, abs=0.5)


def test_compensation_works_on_imported_patterns(tabulate, wire_fields):
    design = example("wsn16")
    design = replace(design, layout=design.layout.switched([4], False))
    plain = synthesize(design, "least-squares")

    def own(u):
        back = np.exp(-2j * np.pi * u @ design.layout.positions_m.T)
        return wire_fields(design, u) * back[..., None]

    table = tabulate(own, phis=range(0, 360, 2))
    data = SolverData(design.layout.positions_m, design.frequency_hz, table)
    imported = replace(design, coupling="imported", solver_data=data)
    cured = synthesize(imported, "compensate", reference=plain)
    assert cured.weights[4] == 0
    # What the idle node scatters cannot be undone, in the source of the patterns either.
    direct = synthesize(replace(design, coupling="dipole"), "compensate", reference=plain)
    level = verify(cured).coupled.outside_level_db
    assert level == pytest.approx(direct.metrics.outside_level_db, abs=0.1)


def test_compensating_twice_or_without_coupling_changes_nothing():
    design = replace(example("wsn8"), coupling="dipole")
    once = synthesize(design, "compensate")
    for model in (design, example("wsn8")):
        again = synthesize(model, "compensate", reference=once)
        assert np.allclose(again.weights, once.weights)
        assert "unchanged" in again.warnings[0]
    with pytest.raises(InputError, match="another layout"):
        synthesize(replace(design, target=Target(30)), "compensate", reference=once)


@pytest.mark.parametrize("cycles", [100, 1000])
def test_damping_on_sixteen_dipoles_keeps_its_depth_under_coupling(nec2c, cycles):
    """Albagory and Alraddady 2021, section 5."""
    layout = generate_layout("line", {"count": 16}, wavelength_m=SPEED_OF_LIGHT / 5e9)
    design = Design(layout, 5e9, element=Element("dipole", length_wavelengths=0.5))
    run = synthesize(design, "damping", {"cycles": cycles})
    for solver in ("dipole", "nec2"):
        level = verify(run, solver).coupled.peak_sidelobe_db
        assert level == pytest.approx(run.metrics.peak_sidelobe_db, abs=1)
        assert level < -40


def test_damping_on_a_coupled_panel_reaches_the_papers_level():
    """Albagory and Alraddady 2021, section 6: -13.4 dB, and -30 dB after 100 cycles."""
    design = replace(example("grid20x20"), coupling="dipole")
    assert synthesize(design, "uniform").metrics.peak_sidelobe_db == pytest.approx(-13.4, abs=0.3)
    assert synthesize(design, "damping", {"cycles": 100}).metrics.peak_sidelobe_db <= -30
