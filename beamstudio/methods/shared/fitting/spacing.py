"""The least distances at which new coupled elements are placed."""

from dataclasses import dataclass

import numpy as np

from beamstudio.methods.shared.fitting.outline import Outline
from beamstudio.model.errors import InputError
from beamstudio.model.progress import checkpoint
from beamstudio.model.value import FloatArray

BETWEEN_NEW = 0.2
FROM_OLD = 0.1
"""In wavelengths. Old nodes are not driven, and a half-wave lattice must leave room among them."""

_DRAWS_PER_PLACE = 20
_ROUNDS = 20


@dataclass(frozen=True, eq=False)
class Spacing:
    """Places in metres, `BETWEEN_NEW` from each other and `FROM_OLD` from the `old` ones."""

    old: FloatArray
    wavelength_m: float

    def allows(self, places: FloatArray) -> bool:
        from scipy.spatial.distance import pdist

        apart = (pdist(places) >= BETWEEN_NEW * self.wavelength_m).all()
        return bool(apart) and len(_clear_of(places, self.old, self._from_old_m)) == len(places)

    def scatter(self, outline: Outline, rng: np.random.Generator, count: int) -> FloatArray:
        """Each place is drawn evenly from the room that the earlier ones leave."""
        gap_m, places = BETWEEN_NEW * self.wavelength_m, np.zeros((0, 3))
        for _ in range(_ROUNDS):
            checkpoint()
            drawn = outline.scatter(rng, _DRAWS_PER_PLACE * count)
            free = _clear_of(_clear_of(drawn, self.old, self._from_old_m), places, gap_m)
            while len(free):
                places = np.vstack([places, free[0]])
                if len(places) == count:
                    return places
                free = free[np.linalg.norm(free - free[0], axis=1) >= gap_m]
        raise InputError(
            f"There is no room for {count} coupled dipoles that are {BETWEEN_NEW:g} λ from each "
            f"other and {FROM_OLD:g} λ from the old ones, which stay in the layout. Lower the "
            "count, or choose another selection."
        )

    @property
    def _from_old_m(self) -> float:
        return FROM_OLD * self.wavelength_m


def _clear_of(places: FloatArray, others: FloatArray, gap: float) -> FloatArray:
    from scipy.spatial import cKDTree

    return places[cKDTree(others).query(places)[0] >= gap] if len(others) else places
