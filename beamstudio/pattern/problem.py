"""A design made ready for computation."""

from copy import copy
from dataclasses import replace
from functools import cached_property

import numpy as np

from beamstudio.manifolds.building import far_field_of
from beamstudio.manifolds.far_field import FarField
from beamstudio.manifolds.manifold import Manifold
from beamstudio.manifolds.point_sources import PointSources
from beamstudio.model.array import Array
from beamstudio.model.beam import Beam
from beamstudio.model.design import Design
from beamstudio.model.errors import InputError
from beamstudio.model.geometry import normalised
from beamstudio.model.progress import ProgressCallback, silent
from beamstudio.model.run import Run
from beamstudio.model.specification import Shape
from beamstudio.model.value import BoolArray, ComplexArray, FloatArray, IndexArray
from beamstudio.pattern.coverage import check_coverage
from beamstudio.pattern.grid import Grid, grid_of
from beamstudio.pattern.limits import check_grid, check_scan
from beamstudio.pattern.lobes import Lobes, find_lobes
from beamstudio.pattern.main_lobe import (
    MainLobe,
    arc_within_first_minima,
    of_width,
    within_first_nulls,
)
from beamstudio.pattern.region import Cut, Region, choose_region, principal_directions

_ROUGH_SHAPE_DB = 12.0
"""A pattern has a shape, if roughly, while it keeps within so much more than the ripple."""
_DIP_BESIDE_A_SHAPE_DB = 3.0
"""Past the shape's ends, a dip so much deeper than the ripple parts a sidelobe from the beam."""


class Problem:
    """A beam on an array, as a method sees it. Its ports are the controls of the array's feed.

    `reference` is the run that a method starts from or imitates, if the user chose one. A `region`
    takes the place of the beam's own. `positions` and `distance` are in wavelengths.
    """

    def __init__(
        self,
        design: Design,
        progress: ProgressCallback = silent,
        reference: Run | None = None,
        region: Region | None = None,
    ) -> None:
        self.design, self.array, self.beam = design, design.array, design.beam
        self.reference = reference
        self._progress = progress
        self.feed = self.array.feed
        if not self.feed.controls:
            raise InputError("No node is switched on. Add a node, or switch one on.")
        self.positions = self.array.layout.positions_m[self.rows] / self.beam.wavelength_m
        self.target = self.beam.target.direction
        self.distance = _target_distance(self.array, self.beam)
        self.array_factor = PointSources(self.positions, distance=self.distance)
        self.region, self.notes = (
            choose_region(self.array, self.beam) if region is None else (region, [])
        )
        check_scan(self.array_factor, self.region)

    @property
    def ports(self) -> int:
        return self.feed.controls

    @property
    def rows(self) -> IndexArray:
        """Each port's row in the layout."""
        return self.feed.rows

    @cached_property
    def far_field(self) -> FarField:
        """Of all the nodes, switched on or not."""
        far_field = far_field_of(self.array, self.beam.frequency_hz, self.distance, self._progress)
        if far_field.table is not None:
            check_coverage(far_field.table, self.region, self.beam.target)
        return far_field

    @cached_property
    def manifold(self) -> Manifold:
        return self.far_field.in_own_polarisation().fed_by(self.feed)

    @cached_property
    def path_steering(self) -> ComplexArray:
        """Unit weights that make up for each node's path to the target."""
        return self.array_factor.response(self.target[None])[0].conj()

    @cached_property
    def own_phasors(self) -> ComplexArray:
        return self.feed.control_responses(self.far_field.own_phasors(self.target))

    @cached_property
    def steering(self) -> ComplexArray:
        """The uniform beam's weights, which also make up for each element's own phase."""
        return self.path_steering * self.own_phasors.conj()

    def for_design(self, design: Design) -> "Problem":
        """The same kind of problem for a changed design."""
        return Problem(design, self._progress, self.reference)

    def with_main_lobe(self, lobe: MainLobe) -> "Problem":
        """The same problem, with another part of the region left to the main lobe."""
        changed = copy(self)
        changed.manifold, changed.far_field = self.manifold, self.far_field
        changed.main_lobe = lobe
        return changed

    def restricted(self, ports: IndexArray) -> "Problem":
        """Only some of the ports, judged over the same region and main lobe."""
        part = copy(self)
        part.far_field = self.far_field
        part.uniform_lobe = self.uniform_lobe
        part.main_lobe, part.broadening = self.main_lobe, self.broadening
        part.feed, part.positions = self.feed.keeping(ports), self.positions[ports]
        part.manifold = self.manifold.select(ports)
        part.array_factor = self.array_factor.select(ports)
        for name in (
            "path_steering",
            "own_phasors",
            "steering",
            "target_response",
            "target_slopes",
        ):
            setattr(part, name, getattr(self, name)[..., ports])
        return part

    @cached_property
    def target_response(self) -> ComplexArray:
        response = self.manifold.response(self.target[None])[0]
        sideways, upward = principal_directions(self.beam.target)
        around = self.manifold.response(np.array([sideways, upward, -self.target]))
        if np.linalg.norm(response) <= 1e-7 * np.linalg.norm(around):
            raise InputError(
                "The element radiates nothing towards the target. Turn its axis, or move the beam."
            )
        return response

    @cached_property
    def target_slopes(self) -> ComplexArray:
        """Rows s such that, where F(target) = 1, the peak is on the target if Re(s @ w) = 0."""
        if isinstance(self.region, Cut):
            ways = normalised(self.region.aside)[None]
        else:
            ways = np.array(principal_directions(self.beam.target))
        step = 1e-4 / max(self.manifold.aperture, 1)
        sides = []
        for sign in (1, -1):
            response = self.manifold.response(normalised(self.target + sign * step * ways))
            # A phase shared by all ports does not move the peak, but would swamp the difference.
            shared = np.angle(response @ self.target_response.conj())
            sides.append(response * np.exp(-1j * shared)[:, None])
        return (sides[0] - sides[1]) / (2 * step)

    @cached_property
    def main_lobe(self) -> MainLobe:
        """The user's width, or the first nulls of the uniform array factor, round any shaped beam.

        Elements and coupling are left out, so that every model is judged over the same directions.
        """
        beam, shape = self.beam, self.beam.specification.shape
        if width_deg := beam.main_lobe_deg or beam.main_lobe_elevation_deg:
            return of_width(self.region, beam.target, width_deg, beam.main_lobe_elevation_deg)
        return self.uniform_lobe if shape is None else self._shaped_lobe(shape)

    def _shaped_lobe(self, shape: Shape) -> MainLobe:
        return self.uniform_lobe.widened(*np.radians([shape.start_deg, shape.stop_deg]))

    @cached_property
    def uniform_lobe(self) -> MainLobe:
        return within_first_nulls(self.array_factor, self.region, self.path_steering)

    @cached_property
    def broadening(self) -> float:
        """Over how many times the uniform beam's angle a shaped beam spreads the power."""
        shape = self.beam.specification.shape
        if shape is None:
            return 1.0
        directions = self.grid(4).directions
        wanted = shape.amplitude(np.degrees(self.region.offsets(directions)))
        on_target = float(shape.amplitude(np.zeros(1))[0]) or 1.0
        beam = self.uniform_lobe.contains(directions)
        uniform = (
            self.array_factor.power(self.path_steering, directions[beam]).sum() / self.ports**2
        )
        return max(1.0, float(wanted @ wanted / on_target**2 / max(uniform, 1)))

    def step(self, per_lobe: float) -> float:
        """Radians between samples for so many to a lobe, however small the array."""
        smallest = 3.0 if isinstance(self.region, Cut) else 2.0
        return 1 / (per_lobe * max(self.manifold.aperture, smallest))

    def grid(self, per_lobe: float) -> Grid:
        check_grid(self.region, self.step(per_lobe))
        return grid_of(self.region, self.step(per_lobe))

    def outside_samples(self, per_lobe: float) -> FloatArray:
        """Directions outside the main lobe, its border included."""
        directions = self.grid(per_lobe).directions
        border = self.main_lobe.edge(int(max(24, 12 * per_lobe)))
        return np.vstack([directions[~self.main_lobe.contains(directions)], border])

    def power_on_target(self, weights: ComplexArray) -> float:
        return float(self.manifold.power(weights, self.target))

    def lobes(self, weights: ComplexArray, thorough: bool = False) -> Lobes:
        """`thorough` also finds the slight maxima that only the mean sidelobe depends on."""
        lobes = find_lobes(self.manifold, self.region, weights, thorough)
        shape = self.beam.specification.shape
        if shape is None:
            return lobes
        side = ~self._are_ripples(shape, weights, lobes)
        return replace(
            lobes, side_directions=lobes.side_directions[side], side_powers=lobes.side_powers[side]
        )

    def _are_ripples(self, shape: Shape, weights: ComplexArray, lobes: Lobes) -> BoolArray:
        """Which local maxima belong to a shaped beam. None do unless the pattern has the shape."""

        def over_shape(directions: FloatArray, powers: FloatArray) -> FloatArray:
            offsets = np.degrees(self.region.offsets(directions))
            wanted = shape.amplitude(offsets.clip(shape.start_deg, shape.stop_deg))
            return powers / np.maximum(wanted, 1e-15) ** 2

        lobe = self._shaped_lobe(shape)
        samples = lobe.interior()
        samples = samples[shape.amplitude(np.degrees(self.region.offsets(samples))) > 0]
        levels = over_shape(samples, self.manifold.power(weights, samples))
        least = levels.max(initial=0) * 10 ** (-(shape.ripple_db + _ROUGH_SHAPE_DB) / 10)
        if levels.min(initial=np.inf) < least:
            return np.zeros(len(lobes.side_powers), bool)
        as_high = over_shape(lobes.side_directions, lobes.side_powers) > least
        ripples = lobe.contains(lobes.side_directions) & as_high
        offsets = np.degrees(self.region.offsets(lobes.side_directions))
        beside = ripples & ((offsets < shape.start_deg) | (offsets > shape.stop_deg))
        along = self.manifold.power(weights, self._ways_to(lobes.side_directions[beside]))
        deepest = 10 ** (-(shape.ripple_db + _DIP_BESIDE_A_SHAPE_DB) / 10)
        ripples[beside] = along.min(axis=0) > deepest * np.minimum(along[0], along[-1])
        return ripples

    def _ways_to(self, directions: FloatArray) -> FloatArray:
        """Paths through the region from the target, (steps, directions, 3)."""
        shares = np.linspace(0, 1, 257)[:, None]
        if isinstance(self.region, Cut):
            return self.region.directions(shares * self.region.offsets(directions))
        return normalised(self.target + shares[..., None] * (directions - self.target) + 1e-15)

    def own_main_lobe(self, weights: ComplexArray, lobes: Lobes) -> MainLobe:
        """From the weights' peak to their first minima; for a shaped beam, round the shape."""
        if self.beam.specification.shape is not None:
            return self.main_lobe
        if isinstance(self.region, Cut):
            assert lobes.trace is not None
            return arc_within_first_minima(self.region, lobes.trace)
        about_peak = replace(self.region, target=lobes.main_direction)
        return within_first_nulls(self.manifold, about_peak, weights)

    def outside_peaks(
        self, weights: ComplexArray, lobes: Lobes | None = None
    ) -> tuple[FloatArray, FloatArray]:
        """Directions and powers among which is the exact highest level outside the main lobe."""
        lobes = lobes or self.lobes(weights)
        directions = np.vstack([lobes.main_direction, lobes.side_directions])
        powers = np.append(lobes.main_power, lobes.side_powers)
        outside = self.region.contains(directions) & ~self.main_lobe.contains(directions)
        border = self.main_lobe.edge_peaks(
            lambda at: self.manifold.power(weights, at), self.manifold.aperture
        )
        return (
            np.vstack([directions[outside], border]),
            np.append(powers[outside], self.manifold.power(weights, border)),
        )

    def to_nodes(self, weights: ComplexArray) -> ComplexArray:
        """Weights of ports as weights of all nodes, with a largest magnitude of 1."""
        largest = np.abs(weights).max()
        if not np.isfinite(largest) or largest == 0:
            raise InputError("Every node that is switched on has a weight of zero.")
        # Weights that are already scaled keep every bit.
        return self.feed.port_weights(weights if abs(largest - 1) < 1e-15 else weights / largest)


def _target_distance(array: Array, beam: Beam) -> float | None:
    """The target's range in wavelengths, or None in the far field."""
    range_m = beam.target.range_m
    if range_m is None:
        return None
    reach_m = np.linalg.norm(array.layout.positions_m, axis=1).max()
    if range_m <= 1.001 * reach_m:
        raise InputError(
            f"The target's range, {range_m:g} m, is measured from the origin and "
            f"must lie beyond the farthest node, at {reach_m:g} m."
        )
    return range_m / beam.wavelength_m
