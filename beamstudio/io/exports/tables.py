"""Nodes and weights as CSV, at full precision."""

from collections.abc import Iterable

import numpy as np

from beamstudio.io.exports.export_request import ExportRequest, NoOptions, Rendered
from beamstudio.io.exports.spelling import csv_cell
from beamstudio.model.layout import Layout
from beamstudio.model.progress import checkpoint

_NODE_TITLES = "id,x_m,y_m,z_m,enabled"


def geometry_csv(request: ExportRequest, _: NoOptions) -> Rendered:
    layout = request.design.layout
    return _node_table(layout, _NODE_TITLES, _node_cells(layout))


def weights_csv(request: ExportRequest, _: NoOptions) -> Rendered:
    weights = request.run.weights
    phases = np.where(weights == 0, 0, np.angle(weights, deg=True))
    numbers = np.column_stack([np.abs(weights), phases, weights.real, weights.imag]).tolist()
    rows = (
        [*node, *map(repr, values)]
        for node, values in zip(_node_cells(request.design.layout), numbers, strict=True)
    )
    return _node_table(request.design.layout, f"{_NODE_TITLES},amplitude,phase_deg,real,imag", rows)


def csv_text(titles: str, rows: Iterable[Iterable[str]]) -> Rendered:
    """Text beyond ASCII gets a byte-order mark, without which Excel garbles it."""
    lines = [titles]
    for row in rows:
        checkpoint()
        lines.append(",".join(row))
    text = "\n".join(lines) + "\n"
    return Rendered(text if text.isascii() else f"\ufeff{text}")


def _node_table(layout: Layout, titles: str, rows: Iterable[Iterable[str]]) -> Rendered:
    table = csv_text(titles, rows)
    if layout.orientations_deg is None:
        return table
    return Rendered(table.text, ("The table leaves out the nodes' orientations.",))


def _node_cells(layout: Layout) -> Iterable[list[str]]:
    columns = zip(layout.ids, layout.positions_m.tolist(), layout.enabled, strict=True)
    return ([csv_cell(name), *map(repr, place), str(int(on))] for name, place, on in columns)
