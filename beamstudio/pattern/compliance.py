"""Whether weights meet a design's specification."""

import numpy as np

from beamstudio.model.requirement import Requirement
from beamstudio.model.specification import Shape, level_name
from beamstudio.model.target import angles_deg
from beamstudio.model.value import ComplexArray, FloatArray
from beamstudio.pattern.lobes import Lobes
from beamstudio.pattern.measure import level_db
from beamstudio.pattern.problem import Problem
from beamstudio.pattern.zones import between_offsets, specified_zones

OFF_TARGET_DB = 3.0


def requirements_of(
    problem: Problem, weights: ComplexArray, lobes: Lobes, with_level: bool = True
) -> tuple[Requirement, ...]:
    """The sidelobe level is relative to the main lobe's peak; nulls and the mask to the target."""
    specification, found = problem.beam.specification, []
    if with_level and (wanted_db := specification.sidelobe_db) is not None:
        levels = level_db(lobes.side_powers, lobes.main_power)
        found.append(_at_highest(level_name(wanted_db), wanted_db, lobes.side_directions, levels))
        # Any level can be had by pointing elsewhere.
        drop_db = -level_db(np.array([problem.power_on_target(weights)]), lobes.main_power)
        if drop_db[0] > OFF_TARGET_DB and specification.shape is None:
            name = f"a peak within {OFF_TARGET_DB:g} dB of the target"
            found.append(_at_highest(name, OFF_TARGET_DB, lobes.main_direction[None], drop_db))
    if specification.shape is not None:
        found.append(_ripple(problem, weights, specification.shape))
    for part, zone, allowed_db in specified_zones(problem):
        directions, powers = zone.peaks(problem, weights, lambda: lobes)
        levels = level_db(powers, problem.power_on_target(weights))
        found.append(_at_highest(part.name, allowed_db, directions, levels))
    return tuple(found)


def _at_highest(
    name: str, limit_db: float, directions: FloatArray, levels: FloatArray
) -> Requirement:
    if not len(levels):
        return Requirement(name, limit_db)
    worst = int(np.argmax(levels))
    azimuth, elevation = angles_deg(directions[worst])
    return Requirement(name, limit_db, float(levels[worst]), float(azimuth), float(elevation))


def _ripple(problem: Problem, weights: ComplexArray, shape: Shape) -> Requirement:
    """The peak-to-peak departure from the shape, placed where the level is lowest."""
    zone = between_offsets(problem, shape.start_deg, shape.stop_deg)

    def departure_db(directions: FloatArray) -> FloatArray:
        offsets = np.degrees(problem.region.offsets(directions))
        wanted = shape.amplitude(offsets.clip(shape.start_deg, shape.stop_deg))
        return level_db(problem.manifold.power(weights, directions) / wanted**2)

    departures = departure_db(zone.probes)
    above = zone.highest(departure_db, departures)[1]
    lowest, below = zone.highest(lambda at: -departure_db(at), -departures)
    return _at_highest(shape.name, shape.ripple_db, lowest, above + below)
