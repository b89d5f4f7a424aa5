"""A sensor network that reports to a far base station round after round, in three ways.

In every round each living node has one packet. A node that collects packets fuses them into one.
Equation numbers are those of Liang et al. 2019, JSSA: Joint sidelobe suppression approach for
collaborative beamforming in wireless sensor networks.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from beamstudio.model.progress import Progress, ProgressCallback
from beamstudio.model.value import BoolArray, ComplexArray, FloatArray, IndexArray

MAX_NODES = 2000
_HEED_LEAST_CHANCE = 1e-4


@dataclass(frozen=True)
class Radio:
    """Sending b bits over l metres costs E_T = b (E_elec + eps l^2), and receiving E_R = b E_elec.

    These are eqs. 4 and 5. E_elec is `electronics` and eps is `amplifier`, in J/bit and J/bit/m².
    `fusion` is in J/bit.
    """

    electronics: float
    amplifier: float
    fusion: float
    control_bits: int
    data_bits: int

    def sending(self, bits: int, distance_m: FloatArray | float) -> FloatArray:
        return bits * (self.electronics + self.amplifier * np.square(distance_m))

    def receiving(self, bits: int) -> float:
        return bits * self.electronics

    def selection(self, candidates: int, chosen: int, radius_m: float) -> tuple[float, ...]:
        """The joules of the three control messages that select N nodes from M candidates.

        The call costs E_T + M E_R, the answers M E_T + E_R, and the order to beamform E_T + N E_R
        (eqs. 14 to 16). Every message is sent over `radius_m`.
        """
        send = float(self.sending(self.control_bits, radius_m))
        receive = self.receiving(self.control_bits)
        return send + candidates * receive, candidates * send + receive, send + chosen * receive

    def beaming(self, amplitudes: FloatArray, distance_m: float, gain: float) -> FloatArray:
        """Each node's joules for one packet, b (E_elec + eps (l a / g)^2); zero where a is zero.

        a are the `amplitudes`, and g is `gain`: their field at the target over that of one node.
        The beam is then as strong at the distance l as one node sending alone. The sum is eq. 17. N
        equal nodes in phase each need 1/N² of the amplifier energy, as in eq. 18.
        """
        joules = self.sending(self.data_bits, distance_m * amplitudes / gain)
        return np.where(amplitudes > 0, joules, 0.0)


@dataclass(frozen=True, eq=False)
class Network:
    """`amplitudes` are the nodes' drives, and zero outside the beam.

    `fields` are what those drives send to the base station, over the field of one node alone.
    """

    radio: Radio
    positions_m: FloatArray
    amplitudes: FloatArray
    fields: ComplexArray
    distance_m: float
    radius_m: float
    battery_j: float
    head_share: float
    head_range_m: float
    selection_rounds: int | None


class _Rounds:
    def __init__(self, network: Network, seed: int) -> None:
        from scipy.spatial.distance import cdist

        self.network, self.radio = network, network.radio
        self.rng = np.random.default_rng(seed)
        self.between = cdist(network.positions_m, network.positions_m)
        self.neighbours = self.between <= network.head_range_m
        self.left = np.full(len(self.between), network.battery_j)
        self.spent = np.zeros(len(self.left))
        self._has_led = np.zeros(len(self.left), bool)

    def beamform(self, number: int, alive: IndexArray) -> None:
        """The node with most energy left collects the packets, and hands one to the beam."""
        network, radio, bits = self.network, self.radio, self.radio.control_bits
        source = alive[np.argmax(self.left[alive])]
        beam = alive[network.amplitudes[alive] != 0]
        period = network.selection_rounds
        if number == 0 or (period and number % period == 0):
            send, receive = radio.sending(bits, network.radius_m), radio.receiving(bits)
            self.spent[source] += 2 * send + receive
            self.spent[alive] += send + receive
            self.spent[beam] += receive
        self._collect(alive, np.array([source]))
        amplitudes, gain = network.amplitudes[beam], abs(network.fields[beam].sum())
        if gain <= 1e-9 * amplitudes.sum():
            self.spent[source] += radio.sending(radio.data_bits, network.distance_m)
            return
        self.spent[source] += radio.sending(radio.data_bits, self.between[source, beam].max())
        self.spent[beam[beam != source]] += radio.receiving(radio.data_bits)
        self.spent[beam] += radio.beaming(amplitudes, network.distance_m, gain)

    def leach(self, number: int, alive: IndexArray) -> None:
        """Every node leads once in each cycle of 1/p rounds, where p is the share of heads.

        In round r, a node that has not yet led does so with a chance of p / (1 - p (r mod 1/p))
        (Heinzelman et al. 2002, An application-specific protocol architecture for wireless
        microsensor networks).
        """
        cycle = max(round(1 / self.network.head_share), 1)
        if number % cycle == 0 or self._has_led[alive].all():
            self._has_led[:] = False
        waiting = alive[~self._has_led[alive]]
        draws = self.rng.random(len(waiting))
        # A round without a head would have every node reach the base station alone.
        heads = waiting[(draws < 1 / (cycle - number % cycle)) | (draws == draws.min())]
        self._has_led[heads] = True
        self._cluster(alive, heads, heads, self.network.radius_m)

    def heed(self, number: int, alive: IndexArray) -> None:
        """A node's chance to lead starts at p E_left / E_battery, and doubles until it has a head.

        p is the share of heads (Younis and Fahmy 2004, HEED: A hybrid, energy-efficient,
        distributed clustering approach for ad hoc sensor networks).
        """
        network = self.network
        near = self.neighbours[np.ix_(alive, alive)]
        chance = np.maximum(
            network.head_share * self.left[alive] / network.battery_j, _HEED_LEAST_CHANCE
        )
        announced: BoolArray = np.zeros(len(alive), bool)
        uncovered = ~announced
        # Nodes do not announce at the same instant, so one that hears a head first keeps quiet.
        while uncovered.any():
            willing = np.flatnonzero(uncovered & (self.rng.random(len(alive)) < chance))
            for node in self.rng.permutation(willing):
                if uncovered[node]:
                    announced[node] = True
                    uncovered &= ~near[node]
            chance = 2 * chance
        tentative = np.flatnonzero(announced)
        # Each node takes the head in range that has the fewest neighbours, which spreads the load.
        cost = np.where(near[:, tentative], near[tentative].sum(axis=1), np.inf)
        heads = alive[tentative]
        self._cluster(alive, heads, np.tile(heads, 2), network.head_range_m, cost.argmin(axis=1))

    def _cluster(
        self,
        alive: IndexArray,
        heads: IndexArray,
        announcers: IndexArray,
        range_m: float,
        choice: IndexArray | None = None,
    ) -> None:
        """Heads announce themselves, members join, and each head sends one packet to the base."""
        radio, bits = self.radio, self.radio.control_bits
        np.add.at(self.spent, announcers, radio.sending(bits, range_m))
        hearing = self.between[np.ix_(alive, announcers)]
        heard = ((hearing <= range_m) & (alive[:, None] != announcers)).sum(axis=1)
        self.spent[alive] += heard * radio.receiving(bits)
        self._collect(alive, heads, choice, bits)
        self.spent[heads] += radio.sending(radio.data_bits, self.network.distance_m)

    def _collect(
        self,
        alive: IndexArray,
        heads: IndexArray,
        choice: IndexArray | None = None,
        joining_bits: int = 0,
    ) -> None:
        radio, bits = self.radio, self.radio.data_bits + joining_bits
        if choice is None:
            choice = self.between[np.ix_(alive, heads)].argmin(axis=1)
        member = (alive[:, None] != heads).all(axis=1)
        members, leaders = alive[member], heads[choice[member]]
        self.spent[members] += radio.sending(bits, self.between[members, leaders])
        np.add.at(self.spent, leaders, radio.receiving(bits) + radio.data_bits * radio.fusion)
        self.spent[heads] += radio.data_bits * radio.fusion


PROTOCOLS: dict[str, Callable[[_Rounds, int, IndexArray], None]] = {
    "Beamforming": _Rounds.beamform,
    "LEACH": _Rounds.leach,
    "HEED": _Rounds.heed,
}


def is_random(protocol: str) -> bool:
    """Whether another seed gives another result."""
    return PROTOCOLS[protocol] is not _Rounds.beamform


def simulate(
    network: Network, protocol: str, rounds: int, seed: int, progress: ProgressCallback
) -> FloatArray:
    """After each round, the mean energy that a node has used and the nodes alive: (2, rounds)."""
    state = _Rounds(network, seed)
    record = np.array([np.full(rounds, network.battery_j), np.zeros(rounds)])
    for number in range(rounds):
        alive = np.flatnonzero(state.left > 0)
        if not len(alive):
            break
        progress(Progress(number / rounds))
        state.spent[:] = 0
        PROTOCOLS[protocol](state, number, alive)
        state.left = np.maximum(state.left - state.spent, 0)
        record[:, number] = network.battery_j - state.left.mean(), np.count_nonzero(state.left)
    return record
