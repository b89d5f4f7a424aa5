"""Copying nodes to a spreadsheet, and pasting them from one."""

import csv
import io
from typing import Any

from PySide6.QtWidgets import QApplication

from beamstudio.gui.features.nodes.node_table import COLUMNS, NodeTable
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.model.errors import InputError
from beamstudio.model.quantities import parse_quantity


def copy_nodes(bench: Workbench) -> None:
    """The chosen nodes, or all, under a header."""
    from beamstudio.io.exports.spelling import looks_like_formula

    table, document = bench.part(NodeTable), bench.document
    text = io.StringIO()
    writer = csv.writer(text, "excel-tab", lineterminator="\n")
    header = ["id", "x_m", "y_m", "z_m"]
    if table.nodes.has_weights:
        header += ["amplitude", "phase_deg"]
    writer.writerow(header)
    for row in document.selection or range(len(document.design.layout)):
        name, *numbers = (table.nodes.text(row, place) for place in range(len(COLUMNS)))
        if looks_like_formula(name):
            name = f"'{name}"
        writer.writerow([name, *filter(None, numbers)])
    QApplication.clipboard().setText(text.getvalue())


def paste_nodes(bench: Workbench) -> None:
    """Bare numbers fill the table from its current cell; anything else is read as a layout."""
    text = QApplication.clipboard().text()
    cells = [line.split("\t") for line in text.splitlines() if line.strip()]
    table = QApplication.focusWidget()
    if not cells:
        bench.say("The clipboard holds no text.", "warning")
    elif (
        isinstance(table, NodeTable)
        and (index := table.currentIndex()).isValid()
        and _fits(cells[0], index.column())
    ):
        table.nodes.fill(index.row(), index.column(), cells, "Paste cells")
    else:
        _paste_layout(bench, text)


def _fits(cells: list[str], left: int) -> bool:
    """Whether a row can be typed in from a column, and so is no header."""
    if left == 0 and len(cells) == 1:
        return not any(mark in cells[0].strip() for mark in ",; ")
    try:
        for cell in cells[1:] if left == 0 else cells:
            parse_quantity(cell, "m", 1.0)
    except InputError:
        return False
    return True


def _paste_layout(bench: Workbench, text: str) -> None:
    wavelength_m = bench.document.design.wavelength_m

    def read(_: object) -> Any:
        from beamstudio.io.layouts import parse_layout

        return parse_layout(text, wavelength_m=wavelength_m)

    def take(reading: Any) -> None:
        bench.document.edit_layout("Paste nodes", reading.layout)
        summary = f"The {len(reading.layout)} pasted nodes are now the layout."
        bench.say(" ".join([summary, *reading.warnings]))

    bench.jobs.start("paste", read, take)
