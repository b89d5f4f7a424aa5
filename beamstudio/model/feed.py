"""How the controls that a method sets reach the ports."""

from dataclasses import dataclass

import numpy as np

from beamstudio.model.value import ComplexArray, IndexArray


@dataclass(frozen=True, eq=False)
class Feed:
    """A linear map from controls to `ports`: control k drives port ``rows[k]``.

    The other ports stay in place, terminated and undriven.
    """

    ports: int
    rows: IndexArray

    @property
    def controls(self) -> int:
        return len(self.rows)

    def port_weights(self, controls: ComplexArray) -> ComplexArray:
        weights = np.zeros(self.ports, complex)
        weights[self.rows] = controls
        return weights

    def control_responses(self, port_responses: ComplexArray) -> ComplexArray:
        """The transpose of the map, along the last axis."""
        return port_responses[..., self.rows]

    def keeping(self, controls: IndexArray) -> "Feed":
        return Feed(self.ports, self.rows[controls])
