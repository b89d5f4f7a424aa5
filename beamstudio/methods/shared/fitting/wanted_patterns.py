"""The patterns that a reduced array may be asked to make, each peaking at 1."""

import numpy as np

from beamstudio.manifolds.point_sources import PointSources
from beamstudio.model.errors import InputError
from beamstudio.model.run import Run
from beamstudio.model.specification import Shape
from beamstudio.model.value import ComplexArray, FloatArray
from beamstudio.pattern.problem import Problem


def unit_steering(problem: Problem) -> ComplexArray:
    """Uniform steering, scaled for a field of magnitude 1 at the target."""
    level = abs(problem.target_response @ problem.steering)
    return problem.steering / max(level, 1e-9 * np.abs(problem.target_response).sum())


def full_pattern(problem: Problem, directions: FloatArray) -> ComplexArray:
    return problem.manifold.field(unit_steering(problem), directions)[0]


def pattern_of_run(problem: Problem, run: Run, directions: FloatArray) -> ComplexArray:
    """The run's field. A layout that stands elsewhere is centred on this one, to match phase."""
    other = problem if run.design is problem.design else problem.for_design(run.design)
    directions = np.vstack([directions, problem.target])
    field = other.manifold.field(run.weights[other.rows], directions)[0]
    known = set(map(tuple, problem.design.layout.positions_m))
    same_site = not known.isdisjoint(map(tuple, run.design.layout.positions_m))
    if not (same_site and run.design.frequency_hz == problem.design.frequency_hz):
        field *= _from_centre(problem, directions) / _from_centre(other, directions)
    return _aligned(problem, field)


def shaped_pattern(problem: Problem, shape: Shape, directions: FloatArray) -> ComplexArray:
    """The shape's levels, with the phase of a source at the array's centre."""
    directions = np.vstack([directions, problem.target])
    amplitude = shape.amplitude(np.degrees(problem.region.offsets(directions)))
    if not amplitude[:-1].any():
        raise InputError(
            f"The shaped beam, {shape.start_deg:g}° to {shape.stop_deg:g}° from the target, lies "
            "outside the region or is narrower than its samples. Widen it or move it."
        )
    return _aligned(problem, amplitude * _from_centre(problem, directions))


def _from_centre(problem: Problem, directions: FloatArray) -> ComplexArray:
    centre = problem.positions.mean(axis=0, keepdims=True)
    return PointSources(centre, distance=problem.distance).response(directions)[:, 0]


def _aligned(problem: Problem, field: ComplexArray) -> ComplexArray:
    """The field with a peak of 1, and with the uniform beam's phase at the target.

    The last sample must be the target's, and is dropped.
    """
    turn = np.angle(problem.target_response @ problem.steering) - np.angle(field[-1])
    return field[:-1] * np.exp(1j * turn) / max(np.abs(field).max(), 1e-300)
