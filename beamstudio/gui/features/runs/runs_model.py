"""The cells of the table of runs."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import (
    QColor,
    QStandardItem,
    QStandardItemModel,
)

from beamstudio.document.staleness import Change, changes_since, stale_words
from beamstudio.document.standing import verdict_of
from beamstudio.gui.features.runs.run_figures import BEAMWIDTH, FIGURES, RunFigures
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.observing import observe
from beamstudio.gui.toolkit.theme import Colours, colours
from beamstudio.gui.toolkit.widgets import ModelIndex, tooltip
from beamstudio.model.headline import beamwidth_words, excluded_label
from beamstudio.model.metrics import METRICS, MetricInfo
from beamstudio.model.run import Run

_FIRST = (
    "peak_sidelobe_db",
    "excluded_level_db",
    "gain_dbi",
    "hpbw_deg",
    "margin_db",
    "sll_with_errors",
    "eirp_dbw",
    "efficiency_db",
    "outside_level_db",
    "gap_to_optimum",
)
_EXTRAS = {
    "name": MetricInfo(
        "Run",
        "",
        "Tick a run to overlay it; double-click to rename. Runs made for another design are grey.",
    ),
    "hpbw_deg": BEAMWIDTH,
    "excluded_level_db": replace(METRICS["excluded_level_db"], label="Outside region"),
    "margin_db": MetricInfo(
        "Specification", "dB", "Whether the run meets the specification that it was made for."
    ),
    **FIGURES,
    "seconds": MetricInfo("Time", "s", "Of the synthesis alone."),
}
COLUMN_INFO = {key: info for key, info in METRICS.items() if key != "hpbw_elevation_deg"} | _EXTRAS
KEYS = ("name", *_FIRST, *(key for key in COLUMN_INFO if key not in ("name", *_FIRST)))
Role = Qt.ItemDataRole


class _RowLook(NamedTuple):
    """All that a row's cells depend on. The row is filled again only when this changes."""

    run_id: str
    label: str
    figures: dict[str, float | None]
    changes: tuple[Change, ...]
    overlaid: bool
    theme: Colours


class RunsModel(QStandardItemModel):
    """The cells are kept on Qt's side, since asking Python for each at every paint is slow."""

    def __init__(self, bench: Workbench, figures: RunFigures) -> None:
        super().__init__(0, len(KEYS), bench)
        self._bench, self._document = bench, bench.document
        self.runs: tuple[Run, ...] = ()
        self.figures = figures
        self._drawn: list[_RowLook] = []
        for place, key in enumerate(KEYS):
            heading = QStandardItem(COLUMN_INFO[key].label)
            heading.setToolTip(tooltip(COLUMN_INFO[key].help))
            self.setHorizontalHeaderItem(place, heading)
        for signal in (self._document.changed, self._document.overlays_changed):
            observe(self, signal, self.refresh)
        figures.changed.connect(self.refresh)
        observe(self, self._document.about_to_reset, self._forget_drawn)

    def setData(self, index: ModelIndex, value: Any, role: int = Role.EditRole) -> bool:
        run, document = self.runs[index.row()], self._document
        if role == Role.CheckStateRole:
            overlays = [other for other in document.overlays if other.id != run.id]
            if Qt.CheckState(value) == Qt.CheckState.Checked:
                overlays.append(run)
            document.overlay(overlays)
            return True
        name = str(value).strip()
        if name in ("", run.name, document.label_of(run)):
            return False
        if any(other.name == name for other in self.runs):
            self._bench.complain(f"There is already a run named '{name}'.")
            return False
        document.rename_run(run.id, name)
        return True

    def refresh(self) -> None:
        drawn_before = self._drawn
        self.runs = self._document.project.runs
        self.setRowCount(len(self.runs))
        self._drawn = [self._look_of(run) for run in self.runs]
        for row, look in enumerate(self._drawn):
            if row >= len(drawn_before) or look != drawn_before[row]:
                self._fill(row, self.runs[row], look)

    def _forget_drawn(self) -> None:
        self._drawn = []

    def _look_of(self, run: Run) -> _RowLook:
        document = self._document
        return _RowLook(
            run.id,
            document.label_of(run),
            {key: self.figures.get(run, key) for key in FIGURES},
            changes=changes_since(run, document.design),
            overlaid=document.is_overlaid(run),
            theme=colours(),
        )

    def _fill(self, row: int, run: Run, look: _RowLook) -> None:
        theme = look.theme
        values: dict[str, Any] = vars(run.metrics) | look.figures
        values |= {"seconds": run.seconds, "margin_db": run.margin_db}
        for place, key in enumerate(KEYS):
            if key == "name":
                item = _name_item(run, look)
            else:
                item = QStandardItem(COLUMN_INFO[key].format(values[key]))
                item.setData(np.inf if values[key] is None else float(values[key]), Role.UserRole)
                item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
                item.setEditable(False)
                _qualify(item, key, run, look)
            if key == "sll_with_errors" and self.figures.is_fragile(run):
                item.setForeground(QColor(theme.danger))
            elif look.changes:
                item.setForeground(QColor(theme.muted))
            self.setItem(row, place, item)


def _qualify(item: QStandardItem, key: str, run: Run, look: _RowLook) -> None:
    """The headline cells say more than a number."""
    if key == "peak_sidelobe_db" and run.one_cut:
        item.setText(f"{item.text()}, one cut")
    elif key == "excluded_level_db":
        item.setToolTip(excluded_label(run))
    elif key == "hpbw_deg":
        item.setText(beamwidth_words(run.metrics))
    elif key == "margin_db":
        verdict = verdict_of(run, look.changes, brief=True)
        item.setText(verdict.text)
        item.setForeground(QColor(getattr(look.theme, verdict.tone)))
        item.setToolTip(tooltip(verdict_of(run, look.changes).text))


def _name_item(run: Run, look: _RowLook) -> QStandardItem:
    item = QStandardItem(look.label)
    item.setData(look.label, Role.UserRole)
    item.setCheckable(True)
    item.setCheckState(Qt.CheckState.Checked if look.overlaid else Qt.CheckState.Unchecked)
    font = item.font()
    font.setItalic(bool(look.changes))
    item.setFont(font)
    settings = ", ".join(f"{name} = {value}" for name, value in run.settings.items())
    lines = [f"{run.method}, seed {run.seed}", settings]
    if look.changes:
        lines.insert(0, stale_words(look.changes))
    item.setToolTip(tooltip("\n".join([*lines, *run.warnings])))
    return item
