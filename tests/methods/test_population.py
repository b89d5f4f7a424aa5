from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from beamstudio import Design, InputError, Target, example, generate_layout, synthesize
from beamstudio.methods.population.nsga2 import crowded_order
from beamstudio.methods.population.shared.harness import OPTIMISERS
from beamstudio.methods.population.shared.members import Members, pareto_front, stochastic_ranking
from beamstudio.methods.population.shared.pareto import adopt_front_point, front_of
from beamstudio.methods.registry import all_methods
from beamstudio.model.settings import describe
from beamstudio.pattern.problem import Problem
from benchmarks.paper_cases.optimisers import gain_over_random_db
from benchmarks.paper_cases.tables import beside

all_methods()
WSN32 = example("wsn32")

points = st.lists(st.tuples(st.integers(1, 9), st.integers(1, 9)), min_size=1, max_size=30)


def members_of(cost, violation=0, second_cost=0):
    scores = np.column_stack(np.broadcast_arrays(cost, violation, second_cost)).astype(float)
    return Members(np.zeros((len(scores), 1)), scores)


def dominates(first, second):
    return first != second and first[0] <= second[0] and first[1] <= second[1]


@pytest.mark.parametrize("name", OPTIMISERS)
def test_it_beats_random_search_with_as_many_evaluations(name):
    gains_db = [gain_over_random_db(Problem(WSN32), OPTIMISERS[name], seed) for seed in range(4)]
    assert np.mean(gains_db) > 0.2


def test_whales_beat_random_search_on_many_nodes():
    problem = Problem(Design(generate_layout("disk", {"count": 100, "radius": 1})))
    assert min(gain_over_random_db(problem, OPTIMISERS["woa"], seed) for seed in range(3)) > 1


def test_every_algorithm_takes_its_own_path():
    settings = {"population": 20, "generations": 80, "widening": 1}
    weights = {synthesize(WSN32, name, settings).weights.tobytes() for name in OPTIMISERS}
    assert len(weights) == len(OPTIMISERS)


@pytest.mark.parametrize("name", OPTIMISERS)
def test_extreme_settings_give_a_result_or_a_message(name):
    problem = example("wsn8")
    for key, item in describe(OPTIMISERS[name].settings_type).items():
        for value in item.choices or (item.minimum, item.maximum):
            if (key, value) in (("generations", item.maximum), ("population", item.maximum)):
                continue
            try:
                run = synthesize(problem, name, {"population": 5, "generations": 7, key: value})
            except InputError as error:
                assert key in str(error)
            else:
                assert (np.diff(run.history) <= 0).all() and np.isfinite(run.weights).all()


def test_the_genetic_algorithms_reach_a_plain_implementations_levels():
    layouts = [generate_layout("disk", {"count": 100, "radius": 1}, seed=seed) for seed in range(5)]
    for name, plain_db in (("ga", -27.5), ("pesga", -29.4)):
        runs = [synthesize(Design(layout), name) for layout in layouts]
        assert np.mean([run.metrics.peak_sidelobe_db for run in runs]) < plain_db + 1.5


def test_the_first_generation_is_uniform_and_only_amplitudes_change():
    uniform, run = synthesize(WSN32, "uniform"), synthesize(WSN32, "pesga", {"generations": 20})
    assert run.history[0] == pytest.approx(uniform.metrics.peak_sidelobe_db, abs=0.1)
    np.testing.assert_allclose(run.weights, np.abs(run.weights) * uniform.weights, atol=1e-12)


def test_the_search_stops_at_its_target():
    run = synthesize(WSN32, "ga", {"target_db": 11})
    assert run.metrics.peak_sidelobe_db <= -11 and len(run.history) < 100
    missed = synthesize(WSN32, "ga", {"target_db": -60, "generations": 5})
    assert "did not reach -60 dB" in missed.warnings[0]


def test_a_population_that_would_not_fit_is_refused():
    design = Design(generate_layout("disk", {"count": 2000}))
    with pytest.raises(InputError, match="at most 500"):
        synthesize(design, "aso", {"population": 501})


def test_uniform_amplitudes_are_kept_if_nothing_is_better():
    run = synthesize(replace(example("line20"), count_mirror=True), "pso", {"generations": 5})
    assert run.metrics.dynamic_range == pytest.approx(1) and "uniform" in run.notes[1]


@given(points)
def test_the_front_is_what_nothing_dominates(pairs):
    front = pareto_front(members_of(np.array(pairs)[:, 0], 0, np.array(pairs)[:, 1]))
    expected = {pair for pair in pairs if not any(dominates(other, pair) for other in pairs)}
    assert [pairs[row] for row in front] == sorted(expected)


@given(points)
def test_nsga2_never_puts_a_member_before_one_that_dominates_it(pairs):
    order = crowded_order(members_of(np.array(pairs)[:, 0], 0, np.array(pairs)[:, 1]), len(pairs))
    assert sorted(order) == list(range(len(pairs)))
    for place, row in enumerate(order):
        assert not any(dominates(pairs[later], pairs[row]) for later in order[place:])


def test_nsga2_keeps_the_ends_and_the_loneliest_of_a_front():
    along = np.array([0, 0.1, 0.2, 0.6, 1.0])
    assert set(crowded_order(members_of(np.exp(along), 0, -along), 3)) == {0, 3, 4}


def test_stochastic_ranking_lets_a_cheap_violator_lead_now_and_then():
    members = members_of([3, 2, 1, 4], [0, 0, 0.1, 0])
    rng = np.random.default_rng(0)
    orders = [stochastic_ranking(members, rng).tolist() for _ in range(400)]
    assert all([row for row in order if row != 2] == [1, 0, 3] for order in orders)
    first, last = (np.mean([order[place] == 2 for order in orders]) for place in (0, -1))
    assert 0.02 < first < last


@pytest.mark.parametrize("coupling", ["none", "dipole"])
def test_the_front_of_nsga2_agrees_with_the_exact_measurement(coupling):
    run = synthesize(replace(example("wsn16"), coupling=coupling), "nsga2", {"generations": 40})
    front = front_of(run)
    assert len(front.points) > 5 and (np.diff(front.points, axis=0) > 0).all()
    for pick in (1, len(front.points) // 2, len(front.points)):
        metrics = adopt_front_point(run, pick).metrics
        assert metrics.peak_sidelobe_db < front.points[pick - 1, 0] + 0.2
        assert metrics.directivity_dbi == pytest.approx(front.points[pick - 1, 1], abs=0.05)


@pytest.mark.parametrize("name", ["pesga", "nsga2"])
def test_a_setting_picks_the_same_point_as_adopting_it(name):
    design = replace(WSN32, layout=WSN32.layout.switched([2], False))
    run = synthesize(design, name, {"generations": 20})
    last = len(front_of(run).points)
    for pick, point in ((1, 1), (2, 2), (9999, last)):
        picked = synthesize(design, name, {"generations": 20, "pick": pick})
        np.testing.assert_allclose(picked.weights, adopt_front_point(run, point).weights)
    with pytest.raises(InputError, match=f"points 1 to {last}"):
        adopt_front_point(run, last + 1)
    with pytest.raises(InputError, match="no Pareto front"):
        adopt_front_point(synthesize(design, "uniform"), 1)


def test_the_papers_page_marks_what_does_not_agree():
    assert beside(-14, -13.3) == ["-14", -13.3, "yes"]
    assert beside(-14, -11.9)[2] == "no, ours is higher"
    assert beside(-20, -22.5, same_layout=False)[2] == "yes"
    assert beside(-2.5, -3.5, same_layout=False)[2] == "no, ours is lower"


@pytest.mark.parametrize("seed", [2, 65, 150, 188])
def test_a_second_local_maximum_on_the_main_lobe_does_not_win(seed):
    rng = np.random.default_rng(seed)
    sizes = {"count": int(rng.choice([4, 5, 6])), "radius": rng.choice([0.4, 0.7, 1, 1.5])}
    target = Target(rng.uniform(-180, 180), rng.uniform(-70, 70))
    design = Design(generate_layout("ball", sizes, seed=seed), target=target, count_mirror=True)
    run = synthesize(design, "iwo", {"generations": 25, "population": 12}, seed=seed)
    assert any("samples missed a lobe" in note for note in run.notes)
    level, uniform = (
        each.metrics.peak_sidelobe_db for each in (run, synthesize(design, "uniform"))
    )
    assert level is None or level < min(uniform + 1e-9, -0.1)
