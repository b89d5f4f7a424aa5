import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from beamstudio import Design, InputError, Layout, example, synthesize
from beamstudio.methods.shared.fitting.pattern_fit import Fit


@pytest.mark.parametrize(
    ("name", "sidelobe_db", "hpbw_deg"),
    [("wsn8", -4.56, 9.35), ("wsn16", -33.27, 28.76), ("wsn32", -18.95, 8.55),
     ("wsn64", -23.74, 5.38)],
)  # fmt: skip
def test_the_papers_layouts_match_an_independent_calculation(name, sidelobe_db, hpbw_deg):
    metrics = synthesize(example(name), "least-squares").metrics
    assert metrics.peak_sidelobe_db == pytest.approx(sidelobe_db, abs=0.3)
    assert metrics.hpbw_deg == pytest.approx(hpbw_deg, rel=0.01)


def test_fragile_weights_are_flagged():
    run = synthesize(example("wsn16"), "least-squares")
    assert run.metrics.efficiency_db < -20
    assert "superdirective" in run.warnings[0]


def test_coincident_nodes_share_one_weight():
    positions = example("wsn8").layout.positions_m
    single = synthesize(Design(Layout(positions)), "least-squares").weights
    doubled = synthesize(Design(Layout(np.vstack([positions, positions]))), "least-squares").weights
    np.testing.assert_allclose(doubled[:8], doubled[8:], atol=1e-3)
    np.testing.assert_allclose(doubled[:8], single, atol=1e-3)


def test_too_few_samples_are_refused():
    with pytest.raises(InputError, match=r"samples: 20 .* at least \d+"):
        synthesize(example("wsn64"), "least-squares", {"samples": 20})


@given(st.integers(0, 1000), st.sampled_from([0.0, 0.01, 1.0]))
def test_a_fit_solves_the_normal_equations(seed, regularization):
    rng = np.random.default_rng(seed)
    columns = rng.normal(size=(30, 9)) + 1j * rng.normal(size=(30, 9))
    response, wanted = columns[:, :-1], columns[:, -1]
    ports = rng.permutation(8)[: rng.integers(1, 9)]
    part, ridge = response[:, ports], regularization * np.mean(np.abs(response) ** 2)
    expected = np.linalg.solve(
        part.conj().T @ part / 30 + ridge * np.eye(len(ports)), part.conj().T @ wanted / 30
    )
    error = np.mean(np.abs(part @ expected - wanted) ** 2) + ridge * np.sum(np.abs(expected) ** 2)
    fit = Fit(response, wanted, regularization)
    np.testing.assert_allclose(fit.weights(ports)[ports], expected, atol=1e-10)
    assert fit.errors(ports[None])[0] == pytest.approx(error)
