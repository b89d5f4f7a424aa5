"""The wires that the built-in model, NEC and HFSS all take a design to mean."""

from dataclasses import dataclass, replace

import numpy as np

from beamstudio.model.design import Design
from beamstudio.model.errors import InputError, list_some
from beamstudio.model.geometry import frame_about
from beamstudio.model.value import FloatArray, IndexArray

_LEAST_SLENDERNESS = 10


@dataclass(frozen=True, eq=False)
class Dipoles:
    """Parallel centre-fed wires, one at every node, switched on or not.

    Lengths are in metres from `dipoles_of`, and in the unit chosen after `in_units_of`.
    """

    centres: FloatArray
    axis: FloatArray
    length: float
    radius: float
    source_ohm: float

    def __len__(self) -> int:
        return len(self.centres)

    @property
    def tips(self) -> tuple[FloatArray, FloatArray]:
        """Where the wires start and end; positive current flows along `axis`."""
        arm = self.axis * self.length / 2
        return self.centres - arm, self.centres + arm

    def in_units_of(self, unit: float) -> "Dipoles":
        return replace(
            self, centres=self.centres / unit, length=self.length / unit, radius=self.radius / unit
        )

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


def dipoles_of(design: Design) -> Dipoles:
    """The design's wires in metres, whatever kind of element it has."""
    element, wavelength_m = design.element, design.wavelength_m
    return Dipoles(
        design.layout.positions_m,
        element.dipole_axis(design.target),
        element.length_wavelengths * wavelength_m,
        element.radius_wavelengths * wavelength_m,
        element.source_ohm,
    )


def check_no_overlap(design: Design) -> None:
    """Refuse dipoles that touch or cut through each other, or that are no wires at all."""
    element = design.element
    if not len(design.layout):
        raise InputError("The layout has no nodes.")
    if element.length_wavelengths < _LEAST_SLENDERNESS * element.radius_wavelengths:
        raise InputError(
            f"A dipole {element.length_wavelengths:g} λ long with a radius of "
            f"{element.radius_wavelengths:g} λ is not a wire. Make the radius at most "
            f"{element.length_wavelengths / _LEAST_SLENDERNESS:g} λ."
        )
    dipoles = dipoles_of(design)
    # NEC joins ends that are within a thousandth of a segment of each other.
    touching = dipoles.pairs_within(2 * dipoles.radius, dipoles.length / 1000)
    if len(touching):
        raise InputError(
            f"The dipoles of nodes {name_pairs(design, touching)} touch or overlap: they are "
            f"{element.length_wavelengths:g} λ long, along {'xyz'[np.argmax(dipoles.axis)]}, "
            f"with a radius of {element.radius_wavelengths:g} λ. Move the nodes apart, "
            "shorten the dipoles, or turn their axis."
        )


def name_pairs(design: Design, pairs: IndexArray) -> str:
    ids = design.layout.ids
    return list_some([f"{ids[first]} and {ids[second]}" for first, second in pairs], most=3)
