from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from beamstudio import Design, Element, InputError, Layout, Target, example, synthesize
from beamstudio.model.geometry import fibonacci_sphere
from beamstudio.model.imported import SolverData
from beamstudio.model.interpolation import TableField
from beamstudio.model.target import unit_vectors
from tests.coupling.models import manifold_of, s_matrix_of, validity_warnings

ONE = Layout([[0, 0]])
EVERYWHERE = np.vstack([fibonacci_sphere(500), np.eye(3), -np.eye(3)])


def small_dipole(moment):
    return lambda u: (moment - u * (u @ moment)[:, None])[:, None]


def with_element(design, table):
    return replace(design, element=Element(kind="imported"), element_pattern=table)


def with_results(design, **results):
    data = SolverData(design.layout.positions_m, design.frequency_hz, **results)
    return replace(design, coupling="imported", solver_data=data)


@pytest.fixture
def embedded(tabulate, wire_fields):
    def imported(design, **grid):
        def own(u):
            back = np.exp(-2j * np.pi * u @ design.layout.positions_m.T / design.wavelength_m)
            return wire_fields(design, u) * back[..., None]

        return with_results(design, embedded=replace(tabulate(own, **grid), gain_factor=1.0))

    return imported


@pytest.mark.parametrize(
    ("element", "directivity"),
    [
        (Element(), 1),
        (Element("short-dipole"), 1.5),
        (Element("dipole", length_wavelengths=0.5), 1.641),
        (Element("dipole", axis="y", length_wavelengths=1.0), 2.411),
        (Element("cosine"), 6),
        (Element("cosine", exponent=2.5), 12),
    ],
)
def test_a_lone_element_has_its_textbook_directivity(element, directivity):
    metrics = synthesize(Design(ONE, element=element), "uniform").metrics
    assert metrics.directivity_dbi == pytest.approx(10 * np.log10(directivity), abs=0.01)


@pytest.mark.parametrize(
    ("name", "target", "boresight"),
    [
        ("grid20x20", Target(20, 50), [0, 0, 1]),
        ("grid20x20", Target(20, -50), [0, 0, -1]),
        ("line20", Target(40), [1, 0, 0]),
        ("wsn16", Target(90), [0, 1, 0]),
    ],
)
def test_a_cosine_element_faces_broadside_on_the_side_of_the_beam(name, target, boresight):
    design = replace(example(name), target=target, element=Element("cosine"))
    level = abs(manifold_of(design).response(EVERYWHERE)[:, 0])
    assert level == pytest.approx(np.sqrt(6) * np.maximum(EVERYWHERE @ boresight, 0), abs=1e-9)


@given(seed=st.integers(0, 999), phased=st.booleans(), first=st.sampled_from([0, 2.5]))
def test_an_imported_element_is_right_between_samples_and_at_the_poles(
    tabulate, seed, phased, first
):
    field = small_dipole(np.random.default_rng(seed).normal(size=(3, 2)) @ [1, 1j])
    table = tabulate(field, np.arange(first, 181, 5), np.arange(first, 360, 5), phased)
    power = manifold_of(with_element(Design(ONE), table)).power(np.ones(1), EVERYWHERE)
    expected = np.sum(abs(field(EVERYWHERE)[:, 0]) ** 2, axis=1)
    assert power * expected.sum() / power.sum() == pytest.approx(
        expected, abs=2e-5 * expected.max()
    )
    assert power[:500].mean() == pytest.approx(1, abs=5e-3)


def test_an_imported_dipole_measures_as_the_built_in_one(tabulate):
    design = example("sunflower64")
    imported = with_element(design, tabulate(small_dipole(np.eye(3)[1])))
    built_in = replace(design, element=Element("short-dipole"))
    ours, theirs = (synthesize(each, "uniform") for each in (imported, built_in))
    assert vars(ours.metrics) == pytest.approx(vars(theirs.metrics), abs=0.01)
    assert ours.warnings == theirs.warnings


def test_a_hemisphere_radiates_nothing_below(tabulate):
    table = tabulate(small_dipole(np.eye(3)[2]), thetas=range(0, 91, 5))
    run = synthesize(with_element(Design(ONE), table), "uniform")
    assert run.metrics.directivity_dbi == pytest.approx(10 * np.log10(3), abs=0.05)
    with pytest.raises(InputError, match=r"theta 0° to 90°.*beam at theta 120°"):
        manifold_of(with_element(Design(ONE, target=Target(0, -30)), table))


def test_a_range_of_phi_through_zero_is_one_piece(tabulate):
    field = small_dipole(np.eye(3)[1])
    table = tabulate(field, phis=[*range(0, 61, 5), *range(300, 360, 5)])
    directions = unit_vectors([-58, -2, 2, 58, 90, 180], 10.0)
    level = np.linalg.norm(TableField(table)(directions)[..., 0], axis=1)
    expected = np.linalg.norm(field(directions)[:, 0], axis=1) * [1, 1, 1, 1, 0, 0]
    assert level == pytest.approx(expected, abs=1e-5)
    assert "phi -60° to 60°" in validity_warnings(with_element(Design(ONE), table))[0]


@pytest.mark.parametrize("axis", ["x", "y", "z"])
def test_embedded_patterns_give_back_the_model_that_made_them(embedded, axis):
    design = Design(
        Layout([[0, 0, 0], [0.3, 0.2, 0.1], [-0.2, 0.5, 0.3], [0.6, -0.3, -0.2]]),
        target=Target(40, 20),
        element=Element(axis=axis),
    )
    expected = manifold_of(replace(design, coupling="dipole")).response(EVERYWHERE)
    manifold = manifold_of(embedded(design))
    co, cross = manifold.components(EVERYWHERE)
    scale = abs(expected).max()
    assert -co == pytest.approx(expected, abs=2e-4 * scale)
    assert abs(cross).max() < 1e-4 * scale
    chosen = manifold.select(np.array([3, 1, 0])).select(np.array([0, 2]))
    assert chosen.response(EVERYWHERE) == pytest.approx(co[:, [3, 0]])


def test_power_sums_both_polarisations(tabulate):
    moments = np.array([[1, 1j, 0], [0.2, 1, 0.5j]])

    def field(u):
        return np.concatenate([small_dipole(moment)(u) for moment in moments], axis=1)

    table = replace(tabulate(field), gain_factor=0.25)
    design = with_results(Design(Layout([[0, 0], [0.4, 0]])), embedded=table)
    weights, manifold = np.array([1, 0.5j]), manifold_of(design)
    waves = weights * np.exp(2j * np.pi * EVERYWHERE @ design.layout.positions_m.T)
    expected = np.sum(abs(np.einsum("dpc,dp->dc", field(EVERYWHERE), waves)) ** 2, axis=1)
    assert 4 * manifold.power(weights, EVERYWHERE) == pytest.approx(expected, abs=1e-4)
    co, cross = np.sum(abs(manifold.components(EVERYWHERE)) ** 2, axis=2)
    assert (co >= cross - 1e-9).all()


def test_a_loop_keeps_one_phase_all_round(tabulate):
    table = tabulate(lambda u: np.cross([0, 0, 1], u)[:, None] + 0j)
    response = manifold_of(with_results(Design(ONE), embedded=table)).response(
        unit_vectors(np.arange(360), 15.0)
    )
    assert response == pytest.approx(np.full((360, 1), response[0, 0]), abs=1e-6)


def test_a_single_cut_serves_only_designs_measured_in_it(embedded):
    design = embedded(example("wsn16"), thetas=[90], phis=range(0, 360, 2))
    run, expected = (synthesize(d, "uniform") for d in (design, replace(design, coupling="dipole")))
    assert run.metrics.peak_sidelobe_db == pytest.approx(
        expected.metrics.peak_sidelobe_db, abs=0.01
    )
    assert any("single cut" in warning for warning in run.warnings)
    with pytest.raises(InputError, match=r"single cut \(theta 90°"):
        manifold_of(replace(design, region="sphere"))


def test_an_s_matrix_alone_is_enough_for_dipoles():
    design = replace(example("wsn32"), element=Element("dipole"), coupling="dipole")
    run = synthesize(with_results(design, s_matrix=s_matrix_of(design)), "uniform")
    expected = synthesize(design, "uniform").metrics.peak_sidelobe_db
    assert run.metrics.peak_sidelobe_db == pytest.approx(expected, abs=0.3)
    assert any("Only an S-matrix" in warning for warning in run.warnings)


def test_stale_or_missing_results_are_refused(embedded):
    design = embedded(Design(Layout([[0, 0], [0.4, 0]])))
    for changed, words in [
        (replace(design, layout=design.layout.moved([1], [0.5, 0, 0])), "stale: node 2 moved"),
        (replace(design, layout=design.layout.without([1])), "for 2 nodes, and there are now 1"),
        (replace(design, frequency_hz=1e9), "299.792458 MHz, and the frequency is now 1 GHz"),
        (replace(design, solver_data=None), "No solver results"),
        (with_results(design, total=design.solver_data.embedded), "one pattern for each port"),
        (Design(ONE, element=Element("imported")), "has no pattern"),
    ]:
        with pytest.raises(InputError, match=words):
            manifold_of(changed)
