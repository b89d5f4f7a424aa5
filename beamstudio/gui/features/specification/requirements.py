"""A design's demands as one list, and undoable changes to it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from beamstudio.document.document import Document
from beamstudio.model.specification import Demands, MaskSegment, Null, Shape
from beamstudio.model.target import angles_deg
from beamstudio.model.value import FloatArray

Demand = Null | MaskSegment | Shape


def listed(document: Document) -> list[Demand]:
    demands = document.design.demands
    return [*demands.nulls, *demands.mask, *filter(None, [demands.shape])]


def store(document: Document, text: str, items: Sequence[Demand], gesture: object = None) -> None:
    """Of several shapes, the last stays."""
    demands = Demands(
        tuple(item for item in items if isinstance(item, Null)),
        tuple(item for item in items if isinstance(item, MaskSegment)),
        next((item for item in reversed(items) if isinstance(item, Shape)), None),
    )
    document.edit_design(text, replace(document.design, demands=demands), gesture)


def add(document: Document, demand: Demand) -> None:
    store(document, "Add a demand", [*listed(document), demand])


def change(document: Document, index: int, gesture: object = None, **values: Any) -> None:
    items = listed(document)
    if index < len(items):
        items[index] = replace(items[index], **values)
        store(document, "Change a demand", items, gesture)


def aimed_at(direction: FloatArray) -> dict[str, float]:
    """A direction as the fields of a null, to a tenth of a degree."""
    azimuth, elevation = np.round(angles_deg(direction), 1) + 0.0
    return {"azimuth_deg": float(azimuth), "elevation_deg": float(elevation)}
