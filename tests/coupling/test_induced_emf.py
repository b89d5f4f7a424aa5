from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from beamstudio import Cancelled, Design, Element, InputError, Layout, Target, example, synthesize
from beamstudio.coupling import induced_emf
from beamstudio.coupling.reaction import mutual_impedances, tube_impedances
from beamstudio.model.generators import generate_layout
from beamstudio.model.geometry import fibonacci_sphere
from beamstudio.model.progress import reporting_to, silent
from tests.coupling.models import manifold_of, s_matrix_of, validity_warnings

K = 2 * np.pi


def wires(positions, **element):
    return Design(Layout(positions), element=Element(**element), coupling="dipole")


def mutual(across, along, length):
    return mutual_impedances(np.array([across]), np.array([along]), length).item()


@pytest.mark.parametrize(
    ("spacing", "ohms"),
    [
        (1e-7, 73.13 + 42.54j),
        (0.1, 67.33 + 7.54j),
        (0.25, 40.79 - 28.35j),
        (0.5, -12.53 - 29.93j),
        (1.0, 4.01 + 17.74j),
    ],
)
def test_half_wave_dipoles_side_by_side_match_the_closed_forms(spacing, ohms):
    assert mutual(spacing, 0, 0.5) == pytest.approx(ohms, abs=0.01)


def test_a_thin_tube_has_the_classical_self_impedance():
    joints = np.array([-0.25, 0, 0.25])
    assert tube_impedances(joints, 1e-6).item() == pytest.approx(73.13 + 42.54j, abs=0.01)


@given(
    length=st.floats(0.1, 0.9),
    across=st.sampled_from([1e-6, 0.05, 0.3, 2.0]),
    gap=st.floats(0.02, 2),
    level=st.floats(-1, 1),
)
def test_collinear_and_staggered_dipoles_match_the_integral(length, across, gap, level):
    along, arm = length + gap if across < 0.01 else level, length / 2

    def emf(z):
        ranges = np.hypot(across, along + z - np.array([arm, -arm, 0]))
        field = -30j * (np.exp(-1j * K * ranges) / ranges) @ [1, 1, -2 * np.cos(K * arm)]
        return -field * np.sin(K * (arm - abs(z))) / np.sin(K * arm) ** 2

    ohms = quad(emf, -arm, arm, points=[0], complex_func=True, limit=200)[0]
    assert mutual(across, along, length) == pytest.approx(ohms, rel=1e-5, abs=1e-6)


@given(
    seed=st.integers(0, 999),
    length=st.floats(0.1, 1.5),
    radius=st.sampled_from([1e-6, 1e-4, 2e-3]),
    ohms=st.sampled_from([5, 50, 600]),
)
def test_power_that_is_not_reflected_is_radiated(seed, length, radius, ohms):
    rng = np.random.default_rng(seed)
    positions = rng.uniform(0, 0.2, (5, 3)) + np.outer(range(5), [0.3, 0, 0.2])
    design = wires(positions, length_wavelengths=length, radius_wavelengths=radius, source_ohm=ohms)
    volts = rng.normal(size=5) + 1j * rng.normal(size=5)
    matrix = s_matrix_of(design)
    accepted = np.sum(abs(volts) ** 2) - np.sum(abs(matrix @ volts) ** 2)
    radiated = manifold_of(design).mean_power(volts)
    assert radiated == pytest.approx(accepted, rel=0.01)
    assert matrix == pytest.approx(matrix.T, abs=1e-8)


LAYOUTS = {
    "side by side": [[0, 0, 0], [0.1, 0, 0], [0.4, 0.3, 0], [0, 0.9, 0]],
    "collinear": [[0, 0, 0], [0, 0, 0.53], [0, 0, 1.1], [0, 0, 2]],
    "staggered": [[0, 0, 0], [0.1, 0, 0.2], [0.3, 0.2, -0.3], [0, 0.05, 0.5]],
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(("length", "radius"), [(0.47, 1e-3), (0.5, 1e-4), (0.3, 1e-4)])
def test_fields_and_s_matrix_match_nec(nec2c, layout, length, radius):
    design = wires(LAYOUTS[layout], length_wavelengths=length, radius_wavelengths=radius)
    full_wave, directions = replace(design, coupling="nec2"), fibonacci_sphere(200)
    ours, theirs = (manifold_of(each).response(directions) for each in (design, full_wave))
    assert np.linalg.norm(ours - theirs) < 0.04 * np.linalg.norm(theirs)
    assert s_matrix_of(design) == pytest.approx(s_matrix_of(full_wave), abs=0.04)


@pytest.mark.parametrize(("length", "across"), [(0.8, 0.05), (1, 0.05), (1.3, 0.05), (1.4, 0.16)])
def test_long_staggered_wires_match_nec_where_there_is_no_warning(nec2c, length, across):
    design = wires([[0, 0, 0], [across, 0, 0.2]], length_wavelengths=length)
    assert validity_warnings(design) == []
    ours, theirs = (
        manifold_of(replace(design, coupling=model)).response(fibonacci_sphere(200))
        for model in ("dipole", "nec2")
    )
    assert np.linalg.norm(ours - theirs) < 0.06 * np.linalg.norm(theirs)


def test_a_large_array_with_one_mode_agrees_with_three(monkeypatch):
    dipoles = induced_emf.Dipoles(
        example("wsn64").layout.positions_m, np.eye(3)[2], 0.47, 1e-3, 50.0, np.ones(64)
    )
    detailed = induced_emf.solve_induced_emf(dipoles)
    monkeypatch.setattr(induced_emf, "MAX_DETAILED_NODES", 10)
    plain = induced_emf.solve_induced_emf(dipoles)
    assert len(plain.positions) == 64
    assert plain.s_matrix == pytest.approx(detailed.s_matrix, abs=0.05)


def test_the_blocked_inverse_is_the_inverse_and_can_be_cancelled(cancel):
    rng = np.random.default_rng(0)
    matrix = rng.normal(size=(300, 300)) + 1j * rng.normal(size=(300, 300)) + 40 * np.eye(300)
    assert np.allclose(induced_emf._inverted(matrix.copy(), silent), np.linalg.inv(matrix))
    with reporting_to(cancel), pytest.raises(Cancelled):
        induced_emf._inverted(matrix, silent)


def test_a_node_that_is_switched_off_still_scatters():
    design = wires([[0, 0], [-0.2, 0]])
    off = replace(design, layout=design.layout.switched([1], False))
    alone = synthesize(wires([[0, 0]]), "uniform").metrics.directivity_dbi
    assert alone == pytest.approx(2.13, abs=0.03)
    assert synthesize(off, "uniform").metrics.directivity_dbi > alone + 1


def test_a_distant_target_sees_the_far_field():
    far = replace(example("wsn16"), coupling="dipole")
    near = replace(far, target=Target(range_m=1e6))
    levels = [synthesize(each, "uniform").metrics.peak_sidelobe_db for each in (far, near)]
    assert levels[0] == pytest.approx(levels[1], abs=0.01)
    with pytest.raises(InputError, match="among the dipoles"):
        manifold_of(replace(wires([[0, 0], [0.05, 0]]), target=Target(range_m=0.06)))


@pytest.mark.parametrize(
    ("design", "words"),
    [
        (wires([[0, 0], [1, 0]], radius_wavelengths=0.02), "thick"),
        (wires([[0, 0], [1, 0], [1.01, 0]]), "nodes 2 and 3 come within"),
        (wires([[0, 0], [1, 0]], kind="cosine"), "'cosine' is not used"),
        (wires(np.outer(range(601), [1, 0])), "Above 600 nodes"),
    ],
)
def test_the_model_warns_outside_its_range(design, words):
    (warning,) = validity_warnings(design)
    assert words in warning


def test_ordinary_arrays_get_no_warning():
    for name in ("wsn16", "line20", "grid20x20"):
        assert validity_warnings(replace(example(name), coupling="dipole")) == []


@pytest.mark.parametrize(("coupling", "most"), [("dipole", "4,096"), ("nec2", "454")])
def test_too_many_nodes_are_refused(coupling, most):
    layout = generate_layout("grid", {"columns": 70, "rows": 70})
    with pytest.raises(InputError, match=f"{most} dipoles.*4,900 nodes"):
        manifold_of(Design(layout, coupling=coupling))
