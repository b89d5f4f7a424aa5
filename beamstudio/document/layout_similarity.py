"""Telling an edited layout from another layout altogether."""

import numpy as np

from beamstudio.model.layout import Layout

_SAMPLE = 10


def is_edit_of(old: Layout, new: Layout) -> bool:
    """Whether nodes were only added or removed, or most of them stayed put or moved as one."""
    fewer, more = sorted((old.positions_m, new.positions_m), key=len)
    if len(fewer) < len(more):
        sample = fewer[:: 1 + len(fewer) // _SAMPLE]
        return all((more == node).all(axis=1).any() for node in sample)
    shifts = (more - fewer)[(more != fewer).any(axis=1)]
    return 2 * len(shifts) <= len(more) or bool(np.allclose(shifts, shifts[0], atol=0))
