"""The weights that a layout carries, as weights of a problem's ports."""

from beamstudio.model.errors import InputError
from beamstudio.model.value import ComplexArray
from beamstudio.pattern.problem import Problem


def layout_weights(problem: Problem) -> ComplexArray:
    """Shape (ports,). Amplitudes without phases are given the steering phases."""
    layout = problem.design.layout
    if layout.weights is None:
        raise InputError(
            "The layout has no weights. Import a file with amplitudes or complex weights, "
            "or choose another method."
        )
    weights = layout.weights[problem.rows]
    return weights if layout.phased else weights * problem.steering
