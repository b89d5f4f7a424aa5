"""What collaborative beamforming costs a sensor network.

The model is that of Liang et al. 2019, JSSA: Joint sidelobe suppression approach for collaborative
beamforming in wireless sensor networks. `network.Radio` gives its equations.
"""

from dataclasses import dataclass, replace
from functools import partial
from itertools import product

import numpy as np

from beamstudio.model.array import WIRE_MODELS
from beamstudio.model.errors import InputError
from beamstudio.model.settings import Checked, setting
from beamstudio.model.study import Curve, Figure, Table
from beamstudio.model.value import BoolArray, FloatArray
from beamstudio.pattern.problem import Problem
from beamstudio.studies.columns import numbers, texts
from beamstudio.studies.compared_methods import method_setting, single_run
from beamstudio.studies.cuts import kept_steps
from beamstudio.studies.layouts import radius_of
from beamstudio.studies.network import MAX_NODES, PROTOCOLS, Network, Radio, is_random, simulate
from beamstudio.studies.plan import Findings, Plan
from beamstudio.studies.statistics import mean_and_margin
from beamstudio.studies.trials import derived_seed

_MICRO = 1e6
_PAPERS_DISTANCE_M = 1000.0


@dataclass(frozen=True)
class EnergySettings(Checked):
    method: str = method_setting()
    distance_m: float | None = setting(
        None,
        f"To the base station (auto: the target's range, or {_PAPERS_DISTANCE_M:g} m).",
        unit="m",
        minimum=1e-3,
        maximum=1e8,
    )
    radius_m: float | None = setting(
        None,
        "How far control messages must carry (auto: the array's radius).",
        label="Cluster radius",
        unit="m",
        minimum=1e-6,
        maximum=1e8,
    )
    control_bits: int = setting(50, "Length of a control message.", minimum=0, maximum=10**9)
    data_bits: int = setting(500, "Length of a data packet.", minimum=1, maximum=10**9)
    rounds: int = setting(2000, "Rounds of the network to simulate.", minimum=1, maximum=100_000)
    battery_j: float = setting(
        0.5, "Each node's energy at the start.", unit="J", minimum=1e-9, maximum=1e9
    )
    electronics_nj: float = setting(
        50.0,
        "Energy of the electronics for each bit sent or received.",
        unit="nJ",
        minimum=1e-6,
        maximum=1e9,
        advanced=True,
    )
    amplifier_pj: float = setting(
        10.0,
        "Energy of the amplifier for each bit and square metre of distance.",
        unit="pJ",
        minimum=0,
        maximum=1e9,
        advanced=True,
    )
    fusion_nj: float = setting(
        5.0, "Energy to fuse one bit of a packet.", unit="nJ", minimum=0, maximum=1e9, advanced=True
    )
    head_share: float = setting(
        0.05,
        "LEACH's share of cluster heads, and HEED's first chance of being one.",
        minimum=1e-3,
        maximum=1,
        advanced=True,
    )
    head_range_m: float | None = setting(
        None,
        "HEED's cluster range (auto: one that gives about that share of heads).",
        unit="m",
        minimum=1e-6,
        maximum=1e8,
        advanced=True,
    )
    selection_rounds: int | None = setting(
        None,
        "Rounds after which the selection messages are sent again.",
        minimum=1,
        maximum=100_000,
        none_means="never",
        advanced=True,
    )
    repeats: int = setting(
        3, "Simulations of each clustering protocol.", minimum=1, maximum=100, advanced=True
    )


def energy(plan: Plan, settings: EnergySettings) -> Findings:
    run = single_run(plan, settings.method, "uniform")
    problem = Problem(run.design)
    if problem.ports > MAX_NODES:
        raise InputError(
            f"The energy study takes up to {MAX_NODES:,} nodes, and {problem.ports:,} are on."
        )
    design, weights = run.design, run.weights[problem.rows]
    array_radius_m = radius_of(design) * design.wavelength_m
    heads = settings.head_share * problem.ports
    network = Network(
        Radio(
            settings.electronics_nj * 1e-9,
            settings.amplifier_pj * 1e-12,
            settings.fusion_nj * 1e-9,
            settings.control_bits,
            settings.data_bits,
        ),
        design.layout.positions_m[problem.rows],
        np.abs(weights),
        weights * problem.target_response / _field_of_one_node(problem),
        settings.distance_m or design.target.range_m or _PAPERS_DISTANCE_M,
        settings.radius_m or array_radius_m,
        settings.battery_j,
        settings.head_share,
        # Heads at least this far apart, placed at random, number about 3 (R/range)² on a disk.
        settings.head_range_m or array_radius_m * float(np.sqrt(3 / heads)),
        settings.selection_rounds,
    )
    amplitudes, gain = np.abs(weights), abs(network.fields.sum())
    if gain <= 1e-12 * amplitudes.sum():
        raise InputError(f"The weights of '{run.name}' send nothing towards the target.")
    selection = network.radio.selection(
        problem.ports, int(np.count_nonzero(amplitudes)), network.radius_m
    )
    beaming = network.radio.beaming(amplitudes, network.distance_m, gain)
    ids = [design.layout.ids[row] for row in problem.rows[amplitudes > 0]]
    nodes, node_figure = _nodes(network, ids, amplitudes[amplitudes > 0], beaming[amplitudes > 0])
    lifetimes, *over_rounds = _over_rounds(plan, settings, network)
    notes = (
        f"'{run.name}': {len(ids)} of {problem.ports} nodes send to a base station "
        f"{network.distance_m:g} m away, in a cluster of radius {network.radius_m:.4g} m.",
        f"Constants that the paper omits: {settings.electronics_nj:g} nJ/bit for the electronics, "
        f"{settings.amplifier_pj:g} pJ/bit/m² for the amplifier, {settings.fusion_nj:g} nJ/bit for "
        f"fusion, batteries of {settings.battery_j:g} J, {100 * settings.head_share:g} % cluster "
        f"heads and a HEED range of {network.head_range_m:.3g} m.",
    )
    return Findings(
        (_round_table(selection, float(beaming.sum())), lifetimes, nodes),
        (_overhead(network, run.name, sum(selection), amplitudes, gain), *over_rounds, node_figure),
        notes,
    )


def _field_of_one_node(problem: Problem) -> float:
    """What one node sends to the target on its own at full drive, in the run's own model.

    A lone wire can be solved for. Otherwise it is the root mean square over the nodes.
    """
    response = problem.target_response
    if problem.array.coupling in WIRE_MODELS:
        layout = problem.array.layout
        alone = replace(
            problem.design,
            layout=layout.without(np.delete(np.arange(len(layout)), problem.rows[0])),
        )
        response = Problem(alone).target_response
    return float(np.sqrt(np.mean(np.abs(response) ** 2)))


def _round_table(selection: tuple[float, ...], beaming: float) -> Table:
    parts = {
        "Call for nodes (eq. 14)": selection[0],
        "Answers (eq. 15)": selection[1],
        "Order to beamform (eq. 16)": selection[2],
        "Beamforming (eq. 17)": beaming,
        "Selection in all (eq. 18)": sum(selection),
        "Whole round": sum(selection) + beaming,
    }
    joules = np.array(list(parts.values()))
    return Table(
        "Energy per round",
        (
            texts("part", "Part", parts),
            numbers("energy_uj", "Energy", "µJ", _MICRO * joules),
            numbers("share_percent", "Share", "%", 100 * joules / joules[-1]),
        ),
    )


def _nodes(
    network: Network, ids: list[str], amplitudes: FloatArray, joules: FloatArray
) -> tuple[Table, Figure]:
    table = Table(
        "Energy per node",
        (
            texts("node", "Node", ids),
            numbers("amplitude", "Amplitude", "", amplitudes),
            numbers("energy_uj", "Energy per packet", "µJ", _MICRO * joules),
            numbers("packets", "Packets per battery", "", network.battery_j // joules, whole=True),
        ),
    )
    curve = Curve("Beamforming", np.arange(len(ids), dtype=float), _MICRO * joules, "bars")
    return table, Figure("Energy per node", "Node", "Energy per packet (µJ)", (curve,), tuple(ids))


def _overhead(
    network: Network, name: str, selection: float, amplitudes: FloatArray, gain: float
) -> Figure:
    """The share E_selection / (E_selection + E_beamforming) of a round (eq. 18), by distance."""
    distances = np.linspace(0, 5 * network.distance_m, 201)[1:]

    def share(amplitudes: FloatArray, gain: float) -> FloatArray:
        beaming = np.array([network.radio.beaming(amplitudes, d, gain).sum() for d in distances])
        return 100 * selection / (selection + beaming)

    equal = np.ones(np.count_nonzero(amplitudes))
    curves = (
        Curve(name, distances, share(amplitudes, gain)),
        Curve("Equal amplitudes (eq. 18)", distances, share(equal, len(equal)), "guide"),
    )
    return Figure(
        "Selection overhead", "Distance to the base station (m)", "Share of a round (%)", curves
    )


def _over_rounds(
    plan: Plan, settings: EnergySettings, network: Network
) -> tuple[Table, Figure, Figure]:
    places = [
        (repeat, name)
        for repeat, name in product(range(settings.repeats), PROTOCOLS)
        if repeat == 0 or is_random(name)
    ]
    results = plan.trials.run(
        [
            partial(simulate, network, name, settings.rounds, derived_seed(plan.seed, repeat))
            for repeat, name in places
        ]
    )
    found: dict[str, list[FloatArray]] = {}
    for (_, name), result in zip(places, results, strict=True):
        if result is not None:
            found.setdefault(name, []).append(result)
    records = {name: np.array(repeats) for name, repeats in found.items()}
    steps = np.union1d(kept_steps(settings.rounds), [settings.rounds - 1])

    def figure(title: str, label: str, row: int) -> Figure:
        means = {name: mean_and_margin(record[:, row, steps]) for name, record in records.items()}
        curves = (Curve(name, steps + 1.0, y).banded(margin) for name, (y, margin) in means.items())
        return Figure(title, "Round", label, tuple(curves))

    nodes = len(network.positions_m)
    table = Table(
        "Network",
        (
            texts("protocol", "Protocol", records),
            numbers(
                "first_round_uj",
                "First round, per node",
                "µJ",
                (_MICRO * record[:, 0, 0].mean() for record in records.values()),
            ),
            numbers("used_j", "Used per node", "J", (r[:, 0, -1].mean() for r in records.values())),
            numbers(
                "first_death",
                "Round of the first death",
                "",
                (_first_round(record[:, 1] < nodes) for record in records.values()),
            ),
            numbers("alive", "Nodes left", "", (r[:, 1, -1].mean() for r in records.values())),
        ),
    )
    return (
        table,
        figure("Network energy", "Mean energy used by a node (J)", 0),
        figure("Nodes alive", "Nodes", 1),
    )


def _first_round(happened: BoolArray) -> float | None:
    """The mean over the repeats, if it happened in all of them."""
    return float(happened.argmax(axis=1).mean() + 1) if happened.any(axis=1).all() else None
