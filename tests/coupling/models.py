"""A design's manifold, S-matrix and warnings, for the tests that look beneath `synthesize`."""

from beamstudio.manifolds import building
from beamstudio.model.progress import silent
from beamstudio.pattern import validity
from beamstudio.pattern.problem import Problem


def manifold_of(design, progress=silent):
    """Of all the nodes, switched on or not."""
    return Problem(design, progress).far_field.in_own_polarisation()


def s_matrix_of(design):
    return building.s_matrix_of(design.array, design.frequency_hz)


def validity_warnings(design):
    return validity.validity_warnings(Problem(design))
