from dataclasses import replace

import numpy as np
import pytest

from beamstudio import Design, InputError, example, generate_layout, run_study, synthesize
from beamstudio.model.progress import silent
from beamstudio.studies.network import PROTOCOLS, Network, Radio, simulate

ELEC, AMP, FUSE = 50e-9, 10e-12, 5e-9
FIELD = Design(generate_layout("disk", {"count": 100, "radius": 10}))


def driven(amplitudes):
    layout = replace(
        FIELD.layout, weights=np.pad(amplitudes, (0, 100 - len(amplitudes))), phased=False
    )
    return synthesize(replace(FIELD, layout=layout), "given")


def network(positions, battery_j=1.0, head_share=0.5, **changes):
    radio, fields = Radio(ELEC, AMP, FUSE, 50, 500), np.ones(len(positions), complex)
    plain = Network(
        radio,
        np.array(positions, float),
        abs(fields),
        fields,
        1000,
        10,
        battery_j,
        head_share,
        10,
        None,
    )
    return replace(plain, **changes)


def test_overhead_follows_equation_18():
    study = run_study(driven(np.ones(10)), "energy", {"radius_m": 10, "rounds": 2})
    selection = 50 * ELEC * (2 * 100 + 10 + 3) + 50 * AMP * 10**2 * (100 + 2)
    for curve in study.figure("Selection overhead").curves:
        beam = 500 * 10 * ELEC + 10 * (500 * AMP * curve.x**2 / 10**2)
        np.testing.assert_allclose(curve.y, 100 * selection / (selection + beam))
    parts = [row["energy_uj"] for row in study.table("Energy per round").rows()]
    assert parts == pytest.approx([252.55, 257.5, 27.55, 750, 537.6, 1287.6])


def test_a_taper_costs_the_amplifiers_its_lost_efficiency():
    amplitudes = np.array([1, 0.5, 0.25])
    rows = run_study(driven(amplitudes), "energy", {"rounds": 1}).table("Energy per node").rows()
    radiated = np.array([row["energy_uj"] for row in rows]) * 1e-6 - 500 * ELEC
    np.testing.assert_allclose(np.sqrt(radiated / radiated[0]), amplitudes)
    assert np.sqrt(radiated).sum() ** 2 == pytest.approx(500 * AMP * 1000**2)


def test_two_nodes_by_hand():
    pair = network([[0, 0, 0], [3, 4, 0]])
    first, second = 2 * np.diff(simulate(pair, "Beamforming", 2, 0, silent)[0], prepend=0)
    hop = 500 * (2 * ELEC + AMP * 25)
    assert second == pytest.approx(2 * hop + 2 * 500 * FUSE + 2 * 500 * (ELEC + AMP * 1000**2 / 4))
    assert first - second == pytest.approx(sum(pair.radio.selection(2, 2, 10)))
    call = 50 * (2 * ELEC + AMP * 100)
    cluster = 550 * (2 * ELEC + AMP * 25) + 2 * 500 * FUSE + 500 * (ELEC + AMP * 1000**2)
    assert 2 * simulate(pair, "HEED", 1, 0, silent)[0, 0] == pytest.approx(2 * call + cluster)
    rare = replace(pair, head_share=1e-3)
    assert 2 * simulate(rare, "LEACH", 1, 0, silent)[0, 0] == pytest.approx(call + cluster)


def test_leach_makes_every_node_head_once_in_a_cycle():
    # A battery lasts one turn as head and no more, so a node that led twice would die.
    field = network(FIELD.layout.positions_m, battery_j=9.5e-3, head_share=0.1)
    used, alive = simulate(field, "LEACH", 10, 4, silent)
    assert alive[-1] == 100 and used[-1] > 500 * AMP * 1000**2


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_networks_run_down_to_nothing(protocol):
    used, alive = simulate(network(FIELD.layout.positions_m[:9], 5e-3), protocol, 150, 0, silent)
    assert (np.diff(used) >= 0).all() and (np.diff(alive) <= 0).all()
    assert (used[-1], alive[-1]) == (pytest.approx(5e-3), 0)


@pytest.mark.parametrize(("distance_m", "wins"), [(1000, True), (10, False)])
def test_beamforming_pays_only_when_the_base_is_far(distance_m, wins):
    settings = {"distance_m": distance_m, "rounds": 40, "repeats": 1}
    rows = run_study(driven(np.ones(40)), "energy", settings).table("Network").rows()
    used = {row["protocol"]: row["used_j"] for row in rows}
    assert (min(used, key=used.get) == "Beamforming") == wins


def test_too_many_nodes_are_refused():
    with pytest.raises(InputError, match="up to 2,000 nodes"):
        run_study(Design(generate_layout("disk", {"count": 2001})), "energy")


def amplifier_joules(run):
    rows = run_study(run, "energy", {"rounds": 1}).table("Energy per node").rows()
    return sum(row["energy_uj"] * 1e-6 - 500 * ELEC for row in rows)


@pytest.mark.parametrize("method", ["uniform", "optimal"])
def test_a_coupled_run_spends_what_its_own_gain_calls_for(method):
    design = replace(example("wsn16"), coupling="dipole")
    run = synthesize(design, method)
    alone = synthesize(replace(design, layout=design.layout.without(range(1, 16))), "uniform")
    over_one_node = 10 ** ((run.metrics.gain_dbi - alone.metrics.gain_dbi) / 10)
    assert amplifier_joules(run) == pytest.approx(500 * AMP * 1000**2 / over_one_node)


def test_fusion_costs_its_nanojoules_for_each_bit_of_each_packet():
    run = driven(np.ones(10))

    def first_round_uj(fusion_nj):
        settings = {"fusion_nj": fusion_nj, "rounds": 1, "repeats": 1}
        table = run_study(run, "energy", settings, workers=1).table("Network")
        return np.array([row["first_round_uj"] for row in table.rows()])

    # In every protocol each node's packet of 500 bits is fused once: 500 x 8 nJ.
    assert first_round_uj(8) - first_round_uj(0) == pytest.approx([4, 4, 4])
