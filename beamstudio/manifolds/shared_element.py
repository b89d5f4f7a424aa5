"""The far field of sources that all have one pattern and one orientation."""

import numpy as np

from beamstudio.manifolds.far_field import FarField
from beamstudio.manifolds.point_sources import PointSources
from beamstudio.model.element_patterns import TablePattern
from beamstudio.model.value import ComplexArray, FloatArray


class SharedElementField(FarField):
    """E(u) = p(u) F(u): the element's polarisation p times the scalar field F of the `sources`.

    `mismatch` is an S-matrix whose reflected power is lost, for a field that is not `realised`.
    `polarities` are -1 at the ports that are fed in reverse.
    """

    def __init__(
        self,
        sources: PointSources,
        realised: bool = False,
        mismatch: ComplexArray | None = None,
        polarities: FloatArray | None = None,
    ) -> None:
        self._polarities = polarities
        self._sources, self._mismatch = sources, mismatch
        self.ports, self.aperture = sources.ports, sources.aperture
        self.realised = realised
        element = sources.element
        self.polarised = element is not None and element.polarised
        self.table = element.table if isinstance(element, TablePattern) else None

    def components(self, directions: FloatArray) -> ComplexArray:
        return self._polarisation(directions)[..., None] * self._sources.components(directions)

    def field(self, weights: ComplexArray, directions: FloatArray) -> ComplexArray:
        return self._polarisation(directions) * self._sources.field(weights, directions)

    def mean_power(self, weights: ComplexArray) -> float:
        return self._sources.mean_power(weights)

    def in_own_polarisation(self) -> PointSources:
        return self._sources

    def element_power(self, directions: FloatArray) -> FloatArray:
        element = self._sources.element
        return np.ones(len(directions)) if element is None else element(directions) ** 2

    def own_phasors(self, target: FloatArray) -> ComplexArray:
        if self._polarities is None:
            return super().own_phasors(target)
        return self._polarities * self._polarities[0] + 0j

    def incident_power(self, weights: ComplexArray, mean_power: float) -> float | None:
        radiated = super().incident_power(weights, mean_power)
        if radiated is None or self._mismatch is None:
            return radiated
        reflected = np.linalg.norm(self._mismatch @ weights) / np.linalg.norm(weights)
        return float(radiated / (1 - reflected**2)) if reflected < 1 else None

    def _polarisation(self, directions: FloatArray) -> ComplexArray:
        """The theta and phi parts of p, (2, directions)."""
        element = self._sources.element
        if element is None:
            return np.outer([1 + 0j, 0], np.ones(len(directions)))
        return np.einsum("dpc,dc->pd", self.basis(directions), element.polarisation(directions))
