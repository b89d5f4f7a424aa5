"""The measure that optimisers see, and that it cannot be cheated."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from beamstudio import Design, InputError, Target, example, generate_layout, synthesize
from beamstudio.manifolds.point_sources import PointSources
from beamstudio.methods.population.shared.sampled_pattern import SampledPattern
from beamstudio.pattern.measure import measure
from beamstudio.pattern.problem import Problem


def disk(count, radius, seed=0, **options):
    return Design(generate_layout("disk", {"count": count, "radius": radius}, seed=seed), **options)


def sampled(problem, widening=None):
    return SampledPattern(problem, np.arange(problem.ports), widening)


@given(st.integers(0, 1000), st.sampled_from([0, 0, 30, 90]), st.floats(0.7, 2))
def test_with_no_widening_the_level_is_the_fair_one(seed, elevation_deg, radius):
    problem = Problem(disk(24, radius, seed, target=Target(seed % 360, elevation_deg)))
    amplitudes = np.random.default_rng(seed).uniform(0.5, 1, 24)
    metrics = measure(problem, amplitudes * problem.steering)
    levels = sampled(problem, 1).levels(amplitudes[None])
    exact = max(metrics.outside_level_db, metrics.peak_sidelobe_db)
    assert 20 * np.log10(levels.sidelobe[0]) > exact - 0.3
    assert 20 * np.log10(levels.sidelobe[0]) < exact + (3 if elevation_deg else 0.3)
    assert levels.on_target[0] == pytest.approx(amplitudes.mean(), rel=1e-5)


@given(st.integers(0, 1000))
def test_the_sidelobe_count_is_of_those_near_the_highest(seed):
    problem = Problem(disk(30, 3, seed))
    amplitudes = np.random.default_rng(seed).uniform(0.5, 1, 30)
    powers = problem.lobes(amplitudes * problem.steering).side_powers
    below_db = 10 * np.log10(powers[0] / powers)
    count = sampled(problem).levels(amplitudes[None], 3.0).sidelobe_count[0]
    assert np.sum(below_db < 2.7) <= count <= np.sum(below_db < 3.3)


@pytest.mark.parametrize("method", ["iwo", "nsga2"])
@pytest.mark.parametrize(
    "design",
    [
        disk(40, 1, 1),
        disk(12, 0.8, 2, target=Target(178)),
        disk(16, 1, 3, target=Target(-90, 80)),
        disk(20, 1, 4, region="sphere"),
        Design(generate_layout("line", {"count": 16}), target=Target(20)),
        replace(example("wsn16"), coupling="dipole"),
    ],
    ids=["dense", "at the seam", "near the zenith", "on the horizon", "line", "coupled"],
)
def test_an_optimiser_finds_no_gap_in_the_measure(method, design):
    run = synthesize(design, method, {"population": 20, "generations": 120})
    uniform = synthesize(design, "uniform").metrics
    assert run.metrics.peak_sidelobe_db < run.history[-1] + 0.3
    assert run.metrics.peak_sidelobe_db < uniform.peak_sidelobe_db - 1
    drift = abs(run.metrics.pointing_error_deg) - abs(uniform.pointing_error_deg)
    assert drift < 0.05 * max(uniform.hpbw_deg, uniform.hpbw_elevation_deg or 0)


def test_a_drifted_beam_scores_badly():
    problem = Problem(example("line20"))
    tilt = np.exp(2j * np.pi * problem.positions[:, 1] * np.sin(np.radians([[0.0], [1.0]])))
    on_target, drifted = sampled(problem).levels(tilt).sidelobe
    assert 20 * np.log10(on_target) == pytest.approx(-13.2, abs=0.2) and drifted > 2 * on_target


def test_a_beam_without_sidelobes_is_charged_for_its_width():
    binomial = np.array([[1, 9, 36, 84, 126, 126, 84, 36, 9, 1]]) / 126
    pattern = sampled(Problem(Design(generate_layout("line", {"count": 10}))))
    at_twice_the_null = np.cos(np.pi / 2 * np.sin(2 * np.arcsin(0.2))) ** 9
    assert pattern.levels(binomial).sidelobe[0] == pytest.approx(at_twice_the_null, rel=1e-3)


def test_no_drive_at_all_is_the_worst_score():
    pattern = sampled(Problem(example("wsn16")))
    assert pattern.levels(np.zeros((1, 16))).sidelobe[0] > 10


def test_a_set_main_lobe_is_respected():
    design = replace(example("line20"), main_lobe_deg=16)
    run = synthesize(design, "iwo")
    assert run.metrics.outside_level_db == pytest.approx(run.history[-1], abs=0.3)


class CrossPolar(PointSources):
    """Radiates a second polarisation backwards."""

    polarisations = 2

    def components(self, directions):
        main = super().components(directions)[0]
        return np.array([main, main * (1 - directions[:, :1])])


def test_both_polarisations_count():
    design = example("wsn16")

    class WithCrossPolar(Problem):
        manifold = CrossPolar(design.layout.positions_m)

    problem = WithCrossPolar(design)
    directions = problem.outside_samples(40)
    power = (np.abs(problem.manifold.components(directions) @ problem.steering) ** 2).sum(axis=0)
    for drives in (np.ones((1, 16)), np.full((1, 16), 1j)):
        level = sampled(problem, 1).levels(drives).sidelobe[0]
        assert level == pytest.approx(np.sqrt(power.max()) / 16, rel=0.02)


def test_a_thousand_wavelengths_are_sampled_properly_in_bounded_memory():
    tracemalloc.start()
    run = synthesize(disk(100, 1000, target=Target(35)), "pesga", {"generations": 2})
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert run.metrics.peak_sidelobe_db == pytest.approx(run.history[-1], abs=0.15)
    assert run.metrics.hpbw_deg == pytest.approx(0.03, abs=0.005)
    assert peak_bytes < 300e6


def test_a_search_that_would_not_fit_is_refused():
    with pytest.raises(InputError, match="region 'cut'"):
        synthesize(disk(100, 500, region="sphere"), "ga")
