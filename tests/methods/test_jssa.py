from itertools import permutations
from typing import get_args

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from beamstudio import Design, InputError, Layout, generate_layout, synthesize
from beamstudio.methods.jssa import (
    JointObjective,
    JssaSettings,
    OptimiserName,
    ideal_rings,
    nearest_nodes,
)
from beamstudio.methods.population.shared.harness import OPTIMISERS
from beamstudio.methods.population.shared.sampled_pattern import MemberLevels
from beamstudio.methods.registry import all_methods


def field_of_nodes(seed=0, count=128):
    return Design(generate_layout("disk", {"count": count, "radius": 1}, seed=seed))


def test_every_optimiser_can_be_chosen():
    all_methods()
    assert sorted(get_args(OptimiserName)) == sorted(OPTIMISERS)


@pytest.mark.parametrize("optimizer", get_args(OptimiserName))
def test_each_optimiser_meets_the_constraint_on_the_selected_nodes(optimizer):
    design = field_of_nodes()
    selected = synthesize(design, "jssa", {"generations": 0})
    settings = {"optimizer": optimizer, "generations": 25, "population": 16, "min_signal_db": -5}
    run = synthesize(design, "jssa", settings)
    assert selected.metrics.active_nodes == 16
    assert not run.weights[selected.weights == 0].any()
    np.testing.assert_allclose(run.weights, np.abs(run.weights) * selected.weights, atol=1e-12)
    assert np.abs(run.weights).sum() / 16 >= 10 ** (-5 / 20) - 1e-5
    assert run.history[-1] < 0.7 * 10 ** (selected.metrics.peak_sidelobe_db / 20) + 0.3


@pytest.mark.parametrize(("term", "scale"), [("mean", 1), ("sum", 16)])
def test_the_objective_is_equation_6a_and_ends_on_the_constraint(term, scale):
    run = synthesize(field_of_nodes(), "jssa", {"amplitude_term": term})
    sidelobe, drive = 10 ** (run.metrics.peak_sidelobe_db / 20), 10 ** (-7 / 20)
    assert run.history[-1] == pytest.approx(0.7 * sidelobe + 0.3 * scale * drive, rel=0.02)


@pytest.mark.parametrize(
    ("settings", "costs"),
    [
        ({"amplitude_term": "sum"}, [0.7 * 0.2 + 0.3 * 1.5, 0.7 * 0.5 + 0.3 * 0.6]),
        ({}, [0.7 * 0.2 + 0.3 * 0.5, 0.7 * 0.5 + 0.3 * 0.2]),
        ({"sidelobe_share": 0.9}, [0.9 * 0.2 + 0.1 * 0.5, 0.9 * 0.5 + 0.1 * 0.2]),
    ],
)
def test_equations_6a_and_6e_on_two_members(settings, costs):
    amplitudes = np.array([[1, 0.3, 0.2], [0.1, 0.2, 0.3]])
    levels = MemberLevels(np.array([0.2, 0.5]), np.array([0.5, 0.04]), np.zeros(2))
    objective = JointObjective(JssaSettings(min_signal_db=-20, **settings))
    assert objective.cost(levels, amplitudes) == pytest.approx(costs)
    assert objective.violation(levels) == pytest.approx([0, 0.1 - 0.04], abs=1e-5)


def test_a_constraint_of_full_drive_leaves_uniform_amplitudes():
    run = synthesize(field_of_nodes(), "jssa", {"min_signal_db": 0, "generations": 10})
    assert run.metrics.dynamic_range == pytest.approx(1, abs=1e-3)


def test_each_stage_lowers_the_sidelobes():
    def mean_level(count, method, settings):
        runs = [synthesize(field_of_nodes(seed, count), method, settings) for seed in range(5)]
        return np.mean([run.metrics.peak_sidelobe_db for run in runs])

    on_rings = mean_level(128, "jssa", {"generations": 0})
    assert mean_level(128, "jssa", {"generations": 60}) + 2 < on_rings
    assert on_rings + 1 < mean_level(16, "uniform", {})


@given(st.integers(0, 1000))
def test_no_node_serves_two_ideal_positions(seed):
    rng = np.random.default_rng(seed)
    candidates, ideal = rng.normal(size=(6, 3)), rng.normal(0, 0.1, (4, 3))

    def least_distance(rows):
        return min(((candidates[list(way)] - ideal) ** 2).sum() for way in permutations(rows, 4))

    chosen = nearest_nodes(candidates, ideal)
    assert len(set(chosen)) == 4
    assert least_distance(chosen) == pytest.approx(least_distance(range(6)))


@given(st.integers(1, 100), st.none() | st.integers(1, 12))
def test_the_rings_hold_exactly_the_count(count, rings):
    made = ideal_rings(field_of_nodes().layout.positions_m, count, rings)
    radii = np.linalg.norm(made.positions - made.centre, axis=1)
    on_ring = np.isclose(radii[:, None], made.radii)
    assert len(radii) == count and on_ring.any(axis=0).all() and on_ring.any(axis=1).all()


def test_the_rings_lie_in_the_plane_of_the_nodes_and_are_given_in_metres():
    wall = field_of_nodes().layout.positions_m[:, [2, 0, 1]] * 0.1 + [5, 0, 0]
    design = Design(Layout(wall), frequency_hz=2997924580)
    details = synthesize(design, "jssa", {"generations": 0, "radius": 0.8}).details
    np.testing.assert_allclose(details["ring_radii_m"], [0.04, 0.08])
    np.testing.assert_allclose(details["ring_centre_m"], wall.mean(axis=0))
    np.testing.assert_allclose(details["ideal_positions_m"][:, 0], 5)


def test_more_nodes_than_there_are_is_refused():
    with pytest.raises(InputError, match="more than the 128 nodes"):
        synthesize(field_of_nodes(), "jssa", {"count": 129})
