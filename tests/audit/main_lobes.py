"""A main lobe along rays from the target: its ledges, and the level outside it."""

import numpy as np

from tests.audit.far_field import across, decibels
from tests.audit.lobes import highest_over
from tests.audit.regions import Cut, principal_planes

_STRETCH = 1.2
_HIGHEST_LEDGE_DB = -6.0


class Rays:
    """Distances are direction cosines on a halved region, where angles flatten near the rim.

    On a cut, the bearings 0 and pi are its two ways.
    """

    def __init__(self, field, region, in_angles=False):
        self._target, self._region = field.target, region
        self.on_cut = isinstance(region, Cut)
        self._in_angles = in_angles or (region.ends if self.on_cut else region.normal) is None
        count = 2 if self.on_cut else 180
        self.bearings = np.linspace(0, 2 * np.pi, count, endpoint=False)

    def headings(self, bearings):
        first, second = across(self._target if self._in_angles else self._region.normal)
        return np.cos(bearings)[..., None] * first + np.sin(bearings)[..., None] * second

    def reach(self, bearings):
        region = self._region
        if self.on_cut and region.ends is not None:
            way = np.cos(bearings)
            if self._in_angles:
                return np.where(way > 0, region.ends[1], -region.ends[0])
            return 1 + way * np.sin(np.mean(region.ends))
        if self.on_cut or region.normal is None:
            return np.full(np.shape(bearings), np.pi)
        outward, height = self.headings(bearings), self._target @ region.normal
        if self._in_angles:
            return np.arctan2(height, -outward @ region.normal)
        return np.hypot(outward @ self._target, height) - outward @ self._target

    def at(self, bearings, distances):
        region = self._region
        if self.on_cut:
            signed = np.cos(bearings) * distances
            if self._in_angles:
                return region.at(signed)
            middle = np.mean(region.ends)
            return region.at(middle + np.arcsin(np.clip(signed - np.sin(middle), -1, 1)))
        heading, away = self.headings(bearings), distances[..., None]
        if self._in_angles:
            return np.cos(away) * self._target + np.sin(away) * heading
        along = self._target - region.normal * (region.normal @ self._target) + away * heading
        return along + np.sqrt(np.maximum(1 - (along**2).sum(-1), 0))[..., None] * region.normal


def ledge_db(scan, above_db, least_fall=0.02):
    """The highest level at which the main lobe stops falling before it is down to `above_db`.

    From a level of L dB it must fall by the share `least_fall` of L over the next fifth of the
    distance from the target. A Gaussian beam falls by 0.44 L.
    """
    field, rays, per_stretch = scan.field, Rays(scan.field, scan.region), 8
    bearings = rays.bearings[:: 1 if rays.on_cut else 3, None]
    distances = rays.reach(bearings) * _STRETCH ** (np.arange(-30 * per_stretch, 1) / per_stretch)
    levels = decibels(field(rays.at(bearings, distances)) / scan.main.power)
    here, beyond = levels[:, :-per_stretch], levels[:, per_stretch:]
    within = np.minimum.accumulate(levels, axis=1)[:, per_stretch:] > above_db
    stopped = (
        within & (here < levels[:, :1] + _HIGHEST_LEDGE_DB) & (beyond > here * (1 + least_fall))
    )
    return float(here[stopped].max()) if stopped.any() else None


def outside_level_db(design, field, region):
    """The highest level outside the design's widths, or else the uniform beam's first minima."""
    width_deg = design.main_lobe_deg or design.main_lobe_elevation_deg
    rays = Rays(field, region, in_angles=width_deg is not None)

    def radii(bearings):
        if width_deg is None:
            return np.interp(bearings, rays.bearings, minima, period=2 * np.pi)
        if rays.on_cut:
            return np.radians(width_deg) / 2
        halves = np.radians([width_deg, design.main_lobe_elevation_deg or width_deg]) / 2
        parts = rays.headings(bearings) @ np.array(principal_planes(design.target)).T
        return 1 / np.linalg.norm(parts / halves, axis=-1)

    def power(shares, bearings):
        start, reach = radii(bearings), rays.reach(bearings)
        return field(rays.at(bearings, start + shares * (reach - start) / np.pi)) * (start < reach)

    minima = None if width_deg else _first_minima(field.driven_by(field.steering), rays)
    if rays.on_cut:
        highest = max(
            highest_over(lambda s, way=way: power(s, way), (0, np.pi), step=field.step)
            for way in rays.bearings
        )
    else:
        highest = highest_over(power, (0, np.pi), (0, 2 * np.pi), step=1.5 * field.step)
    return decibels(highest / field(field.target))


def _first_minima(uniform, rays):
    bearings, reach = rays.bearings[:, None], rays.reach(rays.bearings)
    distances = reach[:, None] * np.linspace(0, 1, int(np.pi / uniform.step))
    power = uniform.array_power(rays.at(bearings, distances))
    turning = (power[:, :-1] < power[:, :1] / 2) & (np.diff(power) > 0)
    each = np.arange(len(reach))
    fine = distances[each, turning.argmax(axis=1), None] + distances[:, 1:2] * np.linspace(
        -1, 1, 65
    )
    lowest = fine[each, uniform.array_power(rays.at(bearings, fine)).argmin(axis=1)]
    return np.where(turning.any(axis=1), lowest, 1.01 * reach)
