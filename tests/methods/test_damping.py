import numpy as np
import pytest

from beamstudio import Design, InputError, Layout, Target, example, generate_layout, synthesize


def line(count, spacing=0.5, azimuth_deg=0.0):
    layout = generate_layout("line", {"count": count, "spacing": spacing})
    return Design(layout, target=Target(azimuth_deg))


@pytest.mark.parametrize(
    ("count", "cycles", "last_cycle_db"),
    [(20, 50, -34.8), (20, 100, -39.9), (20, 300, -44.7), (20, 1000, -53.0), (16, 200, -44.2),
     (32, 200, -41.4)],
)  # fmt: skip
def test_lines_follow_an_independent_calculation(count, cycles, last_cycle_db):
    run = synthesize(line(count), "damping", {"cycles": cycles, "step_deg": 0.1})
    assert len(run.history) == cycles + 1
    assert run.history[-1] == pytest.approx(last_cycle_db, abs=0.3)
    assert run.metrics.peak_sidelobe_db == pytest.approx(run.history.min(), abs=0.05)


def test_each_cycle_is_equation_10():
    """An uneven line, so that no two sidelobes tie, with the beam off broadside."""
    along = np.array([0, 0.4, 0.9, 1.35, 1.9, 2.3, 2.85, 3.3])
    design = Design(Layout(np.column_stack([0 * along, along])), target=Target(10))
    run = synthesize(design, "damping", {"cycles": 3, "step_deg": 0.005})

    angles = np.radians(np.linspace(-90, 90, 36_001))
    steering = np.exp(2j * np.pi * np.outer(np.sin(angles), along))
    # In the paper the pattern is W^H S, so its W is the conjugate of our weights.
    cycles, levels_db = [np.exp(2j * np.pi * np.sin(np.radians(10)) * along)], []
    for _ in range(4):
        pattern = steering @ cycles[-1].conj()
        size = np.abs(pattern)
        padded = np.pad(size, 1)
        peaks = np.flatnonzero((size > padded[:-2]) & (size > padded[2:]))
        sidelobe = peaks[np.argsort(size[peaks])[-2]]
        levels_db.append(20 * np.log10(size[sidelobe] / size.max()))
        cycles.append(cycles[-1] - pattern[sidelobe].conj() * steering[sidelobe] / size.max())
    assert run.history == pytest.approx(levels_db, abs=0.01)
    best = cycles[np.argmin(levels_db)].conj()
    assert np.argmin(levels_db) > 1
    np.testing.assert_allclose(run.weights, best / np.abs(best).max(), atol=1e-3)


def test_the_grid_of_the_paper():
    run = synthesize(example("grid20x20"), "damping", {"cycles": 1000})
    assert run.history[0] == pytest.approx(-13.2, abs=0.3)
    assert run.history[100] == pytest.approx(-31.0, abs=1.0)
    assert run.metrics.peak_sidelobe_db == pytest.approx(-42.8, abs=1.0)


@pytest.mark.parametrize("azimuth_deg", [0, 40, 180])
@pytest.mark.parametrize("level", [-45, "45"])
def test_it_stops_at_a_target_that_holds_between_samples(azimuth_deg, level):
    run = synthesize(line(20, azimuth_deg=azimuth_deg), "damping", {"target_db": level})
    assert -47 < run.metrics.peak_sidelobe_db <= -45
    assert not run.warnings


def test_a_missed_target_is_reported():
    run = synthesize(line(20), "damping", {"target_db": -90, "cycles": 20})
    assert "not -90 dB" in run.warnings[0]


def test_grating_lobes_are_left_alone():
    run = synthesize(line(16, spacing=1.3), "damping")
    assert run.history.min() < -30
    assert any("grating lobe" in warning for warning in run.warnings)


def test_chebyshev_is_narrower_at_the_same_level():
    damped = synthesize(line(20), "damping", {"cycles": 1000}).metrics
    tapered = synthesize(line(20), "taper", {"sidelobe_db": damped.peak_sidelobe_db}).metrics
    assert tapered.hpbw_deg < damped.hpbw_deg - 0.3


def test_a_search_that_would_not_fit_is_refused():
    with pytest.raises(InputError, match="larger step"):
        synthesize(example("grid20x20"), "damping", {"step_deg": 0.001})
