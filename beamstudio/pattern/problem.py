"""A design made ready for computation."""

from copy import copy
from dataclasses import replace
from functools import cached_property

import numpy as np

from beamstudio.manifolds.building import manifold_of, target_distance
from beamstudio.manifolds.manifold import Manifold
from beamstudio.manifolds.point_sources import PointSources
from beamstudio.model.design import Design
from beamstudio.model.errors import InputError
from beamstudio.model.geometry import normalised
from beamstudio.model.progress import ProgressCallback, silent
from beamstudio.model.run import Run
from beamstudio.model.value import ComplexArray, FloatArray, IndexArray
from beamstudio.pattern.grid import Grid, grid_of
from beamstudio.pattern.limits import check_grid, check_scan
from beamstudio.pattern.lobes import Lobes, find_lobes
from beamstudio.pattern.main_lobe import MainLobe, of_width, within_first_nulls
from beamstudio.pattern.region import Cut, choose_region, principal_directions


class Problem:
    """What a method works on. Its ports are the nodes that are switched on, in order.

    `reference` is the run that a method starts from or imitates, if the user chose one.
    """

    def __init__(
        self, design: Design, progress: ProgressCallback = silent, reference: Run | None = None
    ) -> None:
        self.design = design
        self.reference = reference
        self._progress = progress
        self.rows = np.flatnonzero(design.layout.enabled)
        if not len(self.rows):
            raise InputError("No node is switched on. Add a node, or switch one on.")
        self.positions = design.layout.positions_m[self.rows] / design.wavelength_m
        self.target = design.target.direction
        self.array_factor = PointSources(self.positions, distance=target_distance(design))
        self.region, self.notes = choose_region(design)
        check_scan(self.array_factor, self.region)
        self.steering: ComplexArray = self.array_factor.response(self.target[None])[0].conj()

    @property
    def ports(self) -> int:
        return len(self.rows)

    @cached_property
    def manifold(self) -> Manifold:
        whole = manifold_of(self.design, self._progress)
        return whole if whole.ports == self.ports else whole.select(self.rows)

    def for_design(self, design: Design) -> "Problem":
        """The same kind of problem for a changed design."""
        return Problem(design, self._progress, self.reference)

    def restricted(self, ports: IndexArray) -> "Problem":
        """Only some of the ports, judged over the same region and main lobe."""
        part = copy(self)
        part.main_lobe, part.broadening = self.main_lobe, self.broadening
        part.manifold, part.array_factor = (
            self.manifold.select(ports),
            self.array_factor.select(ports),
        )
        part.rows, part.positions, part.steering = (
            self.rows[ports],
            self.positions[ports],
            self.steering[ports],
        )
        part.target_response, part.target_slopes = (
            self.target_response[ports],
            self.target_slopes[:, ports],
        )
        return part

    @cached_property
    def target_response(self) -> ComplexArray:
        response = self.manifold.response(self.target[None])[0]
        sideways, upward = principal_directions(self.design.target)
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
            ways = np.array(principal_directions(self.design.target))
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
        if self.design.main_lobe_deg is not None:
            return of_width(self.region, self.design.main_lobe_deg)
        shape = self.design.demands.shape
        if shape is None:
            return self._uniform_lobe
        return self._uniform_lobe.widened(*np.radians([shape.start_deg, shape.stop_deg]))

    @cached_property
    def _uniform_lobe(self) -> MainLobe:
        return within_first_nulls(self.array_factor, self.region, self.steering)

    @cached_property
    def broadening(self) -> float:
        """Over how many times the uniform beam's angle a shaped beam spreads the power."""
        shape = self.design.demands.shape
        if shape is None:
            return 1.0
        directions = self.grid(4).directions
        wanted = shape.amplitude(np.degrees(self.region.offsets(directions)))
        on_target = float(shape.amplitude(np.zeros(1))[0]) or 1.0
        beam = self._uniform_lobe.contains(directions)
        uniform = self.array_factor.power(self.steering, directions[beam]).sum() / self.ports**2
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
        """`thorough` also finds the slight summits that only the mean sidelobe depends on."""
        lobes = find_lobes(self.manifold, self.region, weights, thorough)
        if self.design.demands.shape is None:
            return lobes
        # The ripples of a shaped beam are not sidelobes.
        side = ~self.main_lobe.contains(lobes.side_directions)
        return replace(
            lobes, side_directions=lobes.side_directions[side], side_powers=lobes.side_powers[side]
        )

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
        spread = np.zeros(len(self.design.layout), complex)
        # Weights that are already scaled keep every bit.
        spread[self.rows] = weights if abs(largest - 1) < 1e-15 else weights / largest
        return spread
