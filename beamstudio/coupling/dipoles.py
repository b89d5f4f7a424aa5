"""The wires that the built-in model, NEC and HFSS all take a design to mean."""

from collections.abc import Hashable
from dataclasses import dataclass, replace

import numpy as np

from beamstudio.model.array import Array
from beamstudio.model.element_kinds import Dipole
from beamstudio.model.errors import InputError, list_some
from beamstudio.model.geometry import axis_words, cross, frame_about
from beamstudio.model.layout import Layout
from beamstudio.model.value import FloatArray, IndexArray

_LEAST_SLENDERNESS = 10
_PARALLEL = 1e-6


@dataclass(frozen=True, eq=False)
class Dipoles:
    """Parallel centre-fed wires, one at every node, switched on or not.

    Lengths are in metres from `dipoles_of`, and in the unit chosen after `in_units_of`.
    `polarities` are 1 where a positive drive sends current along `axis`, and -1 where against it.
    """

    centres: FloatArray
    axis: FloatArray
    length: float
    radius: float
    source_ohm: float
    polarities: FloatArray

    def __len__(self) -> int:
        return len(self.centres)

    @property
    def tips(self) -> tuple[FloatArray, FloatArray]:
        """Where the wires start and end, going along `axis`."""
        arm = self.axis * self.length / 2
        return self.centres - arm, self.centres + arm

    def in_units_of(self, unit: float) -> "Dipoles":
        return replace(
            self, centres=self.centres / unit, length=self.length / unit, radius=self.radius / unit
        )

    @property
    def key(self) -> Hashable:
        """Equal for equal wires."""
        arrays = (self.centres, self.axis, self.polarities)
        return *(each.tobytes() for each in arrays), self.length, self.radius, self.source_ohm

    def touching_pairs(self) -> IndexArray:
        # NEC joins ends that are within a thousandth of a segment of each other.
        return self.pairs_within(2 * self.radius, self.length / 1000)

    def pairs_within(self, across: float, between_tips: float) -> IndexArray:
        """Pairs of rows whose axes are within `across`, and whose tips within `between_tips`.

        Each wire is paired with its nearest few only, so that a heap of nodes costs no more.
        """
        from scipy.spatial import cKDTree

        reach = np.array([across, across, self.length + between_tips])
        local = (self.centres - self.centres.mean(axis=0)) @ frame_about(self.axis).T / reach
        distinct, rows, twin = np.unique(local, axis=0, return_index=True, return_inverse=True)
        found = cKDTree(distinct).query(distinct, k=9, p=np.inf, distance_upper_bound=1 + 1e-9)[1]
        first, rank = np.nonzero(found < len(distinct))
        second = found[first, rank]
        close = np.linalg.norm((distinct[first] - distinct[second])[:, :2], axis=1) <= 1 + 1e-9
        pairs = np.vstack(
            [
                np.column_stack([rows[first[close]], rows[second[close]]]),
                np.column_stack([rows[twin.ravel()], np.arange(len(self))]),
            ]
        )
        return np.unique(np.sort(pairs[pairs[:, 0] != pairs[:, 1]], axis=1), axis=0)


def dipoles_of(array: Array) -> Dipoles:
    """The wires of an array of dipoles, in metres."""
    wire, layout = array.element, array.layout
    assert isinstance(wire, Dipole)
    axes = np.broadcast_to(array.rotations[:, :, 2], (len(layout), 3))
    first = array.rotations[0, :, 2]
    axis = first * np.sign(first[np.argmax(np.abs(first))]) + 0.0
    slanted = np.flatnonzero(np.linalg.norm(cross(axes, axis), axis=1) > _PARALLEL)
    if len(slanted):
        raise InputError(
            f"The dipole of node {layout.name(slanted)} is not parallel to that of node "
            f"{layout.ids[0]}, and the coupling models and solver exports take parallel wires only."
        )
    polarities = np.sign(axes @ axis)
    return Dipoles(
        layout.positions_m, axis, wire.length_m, wire.radius_m, array.source_ohm, polarities
    )


def check_no_overlap(array: Array, wavelength_m: float) -> None:
    """Refuse dipoles that touch or cut through each other, or that are no wires at all."""
    if not len(array.layout):
        raise InputError("The layout has no nodes.")
    dipoles = dipoles_of(array)
    length, radius = dipoles.length / wavelength_m, dipoles.radius / wavelength_m
    if length < _LEAST_SLENDERNESS * radius * (1 - 1e-12):
        raise InputError(
            f"A dipole {length:g} λ long with a radius of {radius:g} λ is not a wire. "
            f"Make the radius at most {length / _LEAST_SLENDERNESS:g} λ."
        )
    touching = dipoles.touching_pairs()
    if len(touching):
        raise InputError(
            f"The dipoles of nodes {name_pairs(array.layout, touching)} touch or overlap: they are "
            f"{length:g} λ long, along {axis_words(dipoles.axis)}, with a radius of {radius:g} λ. "
            "Move the nodes apart, shorten the dipoles, or turn their axis."
        )


def name_pairs(layout: Layout, pairs: IndexArray) -> str:
    ids = layout.ids
    return list_some([f"{ids[first]} and {ids[second]}" for first, second in pairs], most=3)
