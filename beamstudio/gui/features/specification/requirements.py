"""The nulls, mask segments and shape of a design's specification as one list."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from beamstudio.document.document import Document
from beamstudio.model.specification import MaskSegment, Null, Shape
from beamstudio.model.target import angles_deg
from beamstudio.model.value import FloatArray

Requirement = Null | MaskSegment | Shape


def listed(document: Document) -> list[Requirement]:
    specification = document.design.demands
    shapes = [] if specification.shape is None else [specification.shape]
    return [*specification.nulls, *specification.mask, *shapes]


def store(
    document: Document, text: str, items: Sequence[Requirement], gesture: object = None
) -> None:
    """Of several shapes, the last stays."""
    specification = replace(
        document.design.demands,
        nulls=tuple(item for item in items if isinstance(item, Null)),
        mask=tuple(item for item in items if isinstance(item, MaskSegment)),
        shape=next((item for item in reversed(items) if isinstance(item, Shape)), None),
    )
    document.edit_design(text, replace(document.design, demands=specification), gesture)


def set_level(document: Document, level_db: float | None, gesture: object = None) -> None:
    design = document.design
    changed = replace(design, demands=replace(design.demands, sidelobe_db=level_db))
    document.edit_design("Change sidelobe level", changed, gesture)


def add(document: Document, requirement: Requirement) -> None:
    store(document, "Add to the specification", [*listed(document), requirement])


def change(document: Document, index: int, gesture: object = None, **values: Any) -> None:
    items = listed(document)
    if index < len(items):
        items[index] = replace(items[index], **values)
        store(document, "Change the specification", items, gesture)


def aimed_at(direction: FloatArray) -> dict[str, float]:
    """A direction as the fields of a null, to a tenth of a degree."""
    azimuth, elevation = np.round(angles_deg(direction), 1) + 0.0
    return {"azimuth_deg": float(azimuth), "elevation_deg": float(elevation)}
