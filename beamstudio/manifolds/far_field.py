"""What every model of an array gives: each port's E-theta and E-phi, in units of realised gain."""

from abc import abstractmethod

import numpy as np

from beamstudio.manifolds.manifold import Manifold
from beamstudio.model.geometry import spherical_basis
from beamstudio.model.interpolation import TableField
from beamstudio.model.value import ComplexArray, FloatArray


class FarField(Manifold):
    """One port for every node. The components are E-theta and E-phi, for exp(+j omega t).

    For one watt incident at a port, |E-theta|^2 + |E-phi|^2 is that port's realised gain. If the
    field is not `realised`, the model knows nothing of loss or coupling, and each port alone is
    taken to radiate its whole watt. If it is not `polarised`, all of it stands in E-theta.
    `table` is the imported table that it comes from, if any.
    """

    polarisations = 2
    realised: bool
    polarised: bool
    table: TableField | None = None

    @abstractmethod
    def in_own_polarisation(self) -> Manifold:
        """The manifold that methods work on: component 0 is what the ports radiate most."""

    @abstractmethod
    def element_power(self, directions: FloatArray) -> FloatArray:
        """The power pattern of the average element, at any scale."""

    def basis(self, directions: FloatArray) -> FloatArray:
        """The unit vectors of the two components, (directions, 2, 3)."""
        return spherical_basis(directions)

    def own_phasors(self, target: FloatArray) -> ComplexArray:
        """Each port's own phase as a unit phasor, such as -1 for a reversed feed."""
        return np.ones(self.ports, complex)

    def incident_power(self, weights: ComplexArray, mean_power: float) -> float | None:
        """The watts that give the field of these weights, whose `mean_power` is given.

        Realised gain is |E|^2 over this. None where a single cut is all that is known.
        """
        if self.realised:
            return float(np.vdot(weights, weights).real)
        return None if self.table is not None and self.table.is_cut else mean_power
