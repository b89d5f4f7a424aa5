import io
import sys
from dataclasses import replace

import numpy as np
import psutil
import pytest
from hypothesis import given
from hypothesis import strategies as st

from beamstudio import Cancelled, Design, Element, InputError, Layout, Target, example, synthesize
from beamstudio.coupling import full_wave
from beamstudio.coupling.dipoles import check_no_overlap
from beamstudio.coupling.nec_output import read_solutions
from beamstudio.coupling.nec_run import chosen_program_file, find_nec2c, run_nec
from beamstudio.io.exports.nec import nec_deck
from beamstudio.model.generators import generate_layout
from tests.coupling.models import manifold_of, s_matrix_of

FOUR = Design(Layout([[0, 0], [0.5, 0], [1, 0], [1.5, 0]]), target=Target(0, 60))
STEERED = np.array([1, -1j, -1, 1j])


def coarse(deck):
    lines = deck.splitlines()
    assert lines[-2].startswith("RP")
    return "\n".join([*lines[:-2], "RP 0 19 24 1000 0. 0. 10. 15.", "EN", ""])


def test_the_deck_gives_the_known_impedance_and_beam(nec2c):
    (solution,) = run_nec(nec_deck(FOUR, STEERED))
    assert solution.volts[0] / solution.amperes[0] == pytest.approx(101.6 - 13.7j, abs=1.5)
    upper = solution.theta_deg <= 90
    peak = np.argmax(np.hypot(abs(solution.e_theta), abs(solution.e_phi)) * upper)
    assert (solution.theta_deg[peak], solution.phi_deg[peak]) == (29, 0)


@pytest.mark.parametrize("frequency_hz", [3e4, 2.4e9, 3e14])
@pytest.mark.parametrize("offset", [0, 5e4])
def test_the_deck_holds_at_any_scale_and_place(run_deck, frequency_hz, offset):
    design = replace(FOUR, frequency_hz=frequency_hz)
    positions = (FOUR.layout.positions_m + offset) * design.wavelength_m
    deck = nec_deck(replace(design, layout=Layout(positions)), STEERED)
    expected = run_deck(coarse(nec_deck(FOUR, STEERED)))[1]
    assert abs(run_deck(coarse(deck))[1]) == pytest.approx(abs(expected), abs=2e-3)
    assert max(map(len, deck.splitlines())) <= 132


@given(st.text(max_size=300))
def test_any_comment_stays_a_comment(text):
    plain = nec_deck(FOUR, STEERED).splitlines()
    lines = nec_deck(FOUR, STEERED, [text, "\nEN\n" + text]).splitlines()
    assert lines[-len(plain) :] == plain
    assert all(line.startswith("CM ") for line in lines[: -len(plain)])
    assert all(line.isascii() and line.isprintable() and len(line) <= 80 for line in lines)


def test_a_weight_of_zero_gets_no_source_but_keeps_its_load():
    cards = [card.split()[:3] for card in nec_deck(FOUR, np.array([1, 0, 1e-30, 1j])).splitlines()]
    assert [card[2] for card in cards if card[0] == "EX"] == ["1", "4"]
    assert sum(card[0] == "LD" for card in cards) == 4


@pytest.mark.parametrize(
    "element",
    [
        Element(),
        Element(axis="y", length_wavelengths=1.5, radius_wavelengths=1e-5, source_ohm=75),
        Element(length_wavelengths=0.48, radius_wavelengths=0.008),
        Element(length_wavelengths=0.05),
    ],
)
def test_embedded_patterns_sum_to_the_pattern_that_nec_prints(run_deck, element):
    design = replace(example("wsn16-published"), element=element, coupling="nec2")
    design = replace(
        design, layout=design.layout.without(range(5, 16) if element.axis == "y" else [])
    )
    weights = design.layout.weights
    directions, fields = run_deck(coarse(nec_deck(design, weights)))
    # For V volts behind R ohms the incident power is V^2 / 8R, and the gain |r E|^2 / 60 over that.
    ours = manifold_of(design).field(weights, directions)[0] * np.sqrt(
        59.958 / (8 * element.source_ohm)
    )
    tolerance = 3e-4 * abs(ours).max()
    assert abs(ours) == pytest.approx(np.linalg.norm(fields, axis=1), abs=tolerance)
    if element.axis == "auto":
        assert ours == pytest.approx(fields[:, 0], abs=tolerance)


def test_one_dipole_has_the_known_impedance(nec2c):
    reflection = s_matrix_of(Design(Layout([[0, 0]]), coupling="nec2")).item()
    assert 50 * (1 + reflection) / (1 - reflection) == pytest.approx(69.75 - 8.26j, abs=1)


def test_nec_runs_once_for_a_geometry(nec2c, monkeypatch):
    decks = []
    monkeypatch.setattr(full_wave, "run_nec", lambda deck, _: decks.append(deck) or run_nec(deck))
    design = Design(Layout([[0, 0], [0.31, 0.17]]), coupling="nec2")
    manifold_of(design)
    manifold_of(replace(design, target=Target(40), layout=design.layout.switched([0], False)))
    assert len(decks) == 1
    manifold_of(replace(design, element=Element(source_ohm=75)))
    assert len(decks) == 2


def test_cancelling_ends_the_program(nec2c):
    started = []

    def cancel_once_running(_):
        started.extend(p for p in psutil.Process().children() if p.name().startswith("nec2c"))
        if started:
            raise Cancelled

    layout = generate_layout("grid", {"columns": 12, "rows": 12})
    with pytest.raises(Cancelled):
        manifold_of(Design(layout, coupling="nec2"), cancel_once_running)
    assert not started[0].is_running()


def test_a_missing_program_is_explained(monkeypatch, tmp_path):
    monkeypatch.delenv("BEAMSTUDIO_NEC2C", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InputError, match=r"not on the PATH.*apt install nec2c"):
        find_nec2c()
    monkeypatch.setenv("BEAMSTUDIO_NEC2C", str(tmp_path / "absent"))
    with pytest.raises(InputError, match=r"no program at .*absent"):
        find_nec2c()


def test_the_saved_path_is_used(nec2c, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    chosen_program_file().write_text(nec2c + "\n", encoding="utf-8")
    assert find_nec2c() == nec2c


def test_failures_are_reported(nec2c):
    with pytest.raises(InputError, match=r"gave no solution \(exit code [^0]"):
        run_nec("CE\nGW 1 11.0 0. 0. 0. 0. 0. 1. .001\nEN\n")
    with pytest.raises(InputError, match="gave no solution"):
        run_nec("", program=sys.executable)


FORTRAN_STYLE = """
   FREQUENCY= 2.4000E+03 MHZ
        - - - ANTENNA INPUT PARAMETERS - - -

   TAG   SEG.    VOLTAGE (VOLTS)    CURRENT (AMPS)
     3    28 1.00000E+00-2.00000E+00 8.00000E-03-4.00000E-04 1.2E+02-5.8E+00 8.E-03 4.E-04 4.E-03

        - - - RADIATION PATTERNS - - -

  THETA     PHI        VERT.   HOR.    TOTAL
     .00      .00    -999.99 -999.99 -999.99 .00000 .00        0.00000E+00  .00 0.00000E+00 .00
  -90.00    10.00       2.10 -999.99    2.10 .00000 .00 LINEAR 2.00000E+00-180.00 1.0E+00 90.00
"""


def test_numbers_that_touch_and_rows_without_a_sense_are_read():
    (solution,) = read_solutions(io.StringIO(FORTRAN_STYLE))
    assert (solution.frequency_hz, solution.tags[0], solution.volts[0]) == (2.4e9, 3, 1 - 2j)
    assert solution.theta_deg.tolist() == [0, -90]
    assert (solution.e_theta[1], solution.e_phi[1]) == pytest.approx((-2, 1j))


def test_damaged_output_is_refused():
    with pytest.raises(InputError, match="line 12: the row is cut short"):
        read_solutions(io.StringIO(FORTRAN_STYLE[:-30]))
    with pytest.raises(InputError, match="NaN"):
        read_solutions(io.StringIO(FORTRAN_STYLE.replace("8.00000E-03", "-NAN")))


@pytest.mark.parametrize("place", [[0, 0, 0], [0.0015, 0, 0.3], [0, 0, 0.47]])
def test_wires_that_touch_are_named(place):
    layout = Layout([[0, 0, 0], [1, 0, 0], place], ids=("a", "b", "c"))
    with pytest.raises(InputError, match="nodes a and c touch"):
        manifold_of(Design(layout, coupling="dipole"))


@given(st.integers(0, 9999))
def test_overlap_is_found_exactly_when_a_search_of_all_pairs_finds_it(seed):
    positions = np.random.default_rng(seed).uniform(0, 1, (6, 3)) * [0.02, 0.02, 2]
    apart = (positions[:, None] - positions)[np.triu_indices(6, 1)]
    touching = (np.hypot(*apart.T[:2]) <= 0.004) & (abs(apart[:, 2]) <= 0.47 * 1.001)
    try:
        check_no_overlap(
            Design(Layout(positions), element=Element("dipole", radius_wavelengths=0.002)).array,
            1.0,
        )
    except InputError:
        assert touching.any()
    else:
        assert not touching.any()


@pytest.mark.parametrize("elevation", [-20, 0, 35])
def test_the_cut_of_a_wide_array_runs_through_its_beam(run_deck, elevation):
    layout = Layout([[0, 0, 0], [9, 14, 0.3], [-11, 3, 0.9], [4, -12, 1.7]])
    design = Design(layout, target=Target(50, elevation), region="cut")
    run = synthesize(design, "uniform")
    directions, fields = run_deck(nec_deck(design, run.weights))
    assert directions[:, 2] == pytest.approx(np.sin(np.radians(elevation)), abs=1e-4)
    on_target = np.argmax(directions @ design.target.direction)
    assert abs(fields[on_target, 0]) > 0.98 * abs(fields[:, 0]).max()


def test_the_cut_of_a_wide_array_goes_all_the_way_round(run_deck):
    design = Design(Layout([[0, 0], [9, 14], [-11, 3]]), target=Target(-130), region="cut")
    directions, _ = run_deck(nec_deck(design, np.ones(3, complex)))
    azimuths = np.sort(np.degrees(np.arctan2(directions[:, 1], directions[:, 0])))
    gaps = np.diff(azimuths, append=azimuths[0] + 360)
    assert gaps == pytest.approx(360 / len(azimuths), abs=0.02)


def test_the_deck_of_a_small_array_asks_for_the_whole_sphere():
    card = nec_deck(FOUR, STEERED).splitlines()[-2].split()
    thetas, phis, _, first_theta, first_phi, theta_step, phi_step = map(float, card[2:])
    assert (first_theta, first_theta + (thetas - 1) * theta_step) == (0, 180)
    assert (first_phi, phis * phi_step) == (0, 360)
