"""The cross-polar level, and the choice of the co-polarisation that it is measured against."""

import numpy as np

from beamstudio.manifolds.far_field import FarField
from beamstudio.manifolds.polarisation import CoPolarisation, Ludwig3, PolarisedManifold, Vertical
from beamstudio.model.geometry import axis_words, broadside_of, cross, normalised
from beamstudio.model.value import ComplexArray, FloatArray
from beamstudio.pattern.lobes import Lobes
from beamstudio.pattern.problem import Problem

_PURE = 1e-12
_WEAK_BROADSIDE = 0.1
_VERTICAL_SHARE = 0.99
_SLANT_STEP, _SLANT_SLACK = np.radians([45, 5])


def cross_polar_ratio(problem: Problem, weights: ComplexArray, lobes: Lobes) -> float:
    """max |E_cross|^2 / max |E_co|^2 over the weights' own main lobe; 0 if there is none."""
    if not problem.far_field.polarised:
        return 0.0
    polarised = PolarisedManifold(problem.far_field, co_polarisation(problem, weights)[0])
    directions = np.vstack([lobes.main_direction, problem.own_main_lobe(weights, lobes).interior()])
    field = polarised.field(problem.feed.port_weights(weights), directions)
    co, crossed = np.abs(field).max(axis=1) ** 2
    return float(crossed / co) if crossed > _PURE * co > 0 else 0.0


def co_polarisation(problem: Problem, weights: ComplexArray) -> tuple[CoPolarisation, str]:
    """The standard polarisation that is nearest to the array's, and its name.

    It is Ludwig-3 about the array's broadside: a circular hand if that carries more of the beam, or
    else linear as the elements are at broadside. Without a broadside in which the elements radiate,
    it is E-theta if that carries the beam, or else Ludwig-3 about the target.
    """
    far_field, target = problem.far_field, problem.target
    ports = problem.feed.port_weights(weights)
    beam = far_field.field(ports, target[None])[:, 0]
    boresight = broadside_of(problem.positions, target)
    if boresight is None or not _radiates(far_field, boresight, target):
        upright = abs(beam[0]) ** 2 > _VERTICAL_SHARE * np.vdot(beam, beam).real
        if upright and abs(target[2]) < 0.9:
            return Vertical(), "E-theta"
        boresight = target
    linear = _linear_reference(far_field, boresight, ports)
    quadrature = 1j * cross(boresight, linear)
    choices = {
        f"linear along {axis_words(linear)}": linear + 0j,
        "right-hand circular": (linear - quadrature) / np.sqrt(2),
        "left-hand circular": (linear + quadrature) / np.sqrt(2),
    }

    def co_polar_field(name: str) -> float:
        polarised = PolarisedManifold(far_field, Ludwig3(boresight, choices[name]))
        return abs(polarised.field(ports, target[None])[0, 0])

    name = max(choices, key=co_polar_field)
    return Ludwig3(boresight, choices[name]), f"{name} (Ludwig-3 about {axis_words(boresight)})"


def _radiates(far_field: FarField, boresight: FloatArray, target: FloatArray) -> bool:
    at_boresight, at_target = far_field.element_power(np.array([boresight, target]))
    return bool(at_boresight > _WEAK_BROADSIDE * at_target)


def _linear_reference(
    far_field: FarField, boresight: FloatArray, weights: ComplexArray
) -> FloatArray:
    """The major axis of the driven ports' field. Near a multiple of 45°, that multiple."""
    pole = np.eye(3)[1 if abs(boresight[2]) > 0.99 else 2]
    first = normalised(cross(pole, boresight))
    frame = np.array([first, cross(boresight, first)])
    fields = far_field.components(boresight[None])[:, 0] * weights
    along, across = frame @ far_field.basis(boresight[None])[0].T @ fields
    mixed = 2 * np.vdot(along, across).real
    slant = np.arctan2(mixed, np.vdot(along, along).real - np.vdot(across, across).real) / 2
    standard = _SLANT_STEP * np.round(slant / _SLANT_STEP)
    if abs(slant - standard) < _SLANT_SLACK:
        slant = standard
    reference = np.array([np.cos(slant), np.sin(slant)]) @ frame
    return reference * np.sign(reference[np.argmax(np.abs(reference))])
