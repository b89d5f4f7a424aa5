"""A run's figures in rows, the headline ones first."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QGridLayout, QWidget

from beamstudio.gui.features.runs.run_figures import BEAMWIDTH, FIGURES, RunFigures
from beamstudio.gui.toolkit.widgets import Label, tooltip
from beamstudio.model.headline import beamwidth_words, excluded_label, sidelobe_label
from beamstudio.model.metrics import METRICS, MetricInfo
from beamstudio.model.run import Run

_BOUND = MetricInfo(
    "Bound on outside level",
    "dB",
    "Proven: no weights with this main lobe, these floors and these nulls have a lower outside "
    "level. It does not bound the peak sidelobe of a wider beam.",
)
_INFO = METRICS | FIGURES | {"hpbw_deg": BEAMWIDTH, "bound_db": _BOUND}
_HEADLINE = ("peak_sidelobe_db", "excluded_level_db", "gain_dbi", "hpbw_deg")
_SECONDARY = (
    "sll_with_errors",
    "eirp_dbw",
    "efficiency_db",
    "cross_polar_db",
    "outside_level_db",
    "bound_db",
    "gap_to_optimum",
)
_ONLY_IF_KNOWN = ("excluded_level_db", "cross_polar_db", "bound_db")


class FigureGrid(QWidget):
    def __init__(self, figures: RunFigures) -> None:
        super().__init__()
        self._figures = figures
        self.labels: dict[str, Label] = {}
        self.values: dict[str, Label] = {}
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(2)
        for key in _HEADLINE:
            self._add_row(key, leads=True)
        self._grid.setRowMinimumHeight(self._grid.rowCount(), 6)
        for key in _SECONDARY:
            self._add_row(key, leads=False)

    def show_run(self, run: Run | None) -> None:
        numbers = dict.fromkeys(self.values) if run is None else self._numbers(run)
        for key, value in self.values.items():
            value.setText(_INFO[key].format(numbers[key]))
        for key in _ONLY_IF_KNOWN:
            # A draft lacks some figures, and rows that come and go during a drag cannot be read.
            if numbers[key] is not None or not QGuiApplication.mouseButtons():
                for widget in (self.labels[key], self.values[key]):
                    widget.setVisible(numbers[key] is not None)
        if run is not None:
            self.labels["peak_sidelobe_db"].setText(sidelobe_label(run))
            self.labels["excluded_level_db"].setText(excluded_label(run))
            self.values["hpbw_deg"].setText(beamwidth_words(run.metrics))
        for key, alarming, tone in (
            ("excluded_level_db", run and _is_higher_outside(run), "warning"),
            ("sll_with_errors", run and self._figures.is_fragile(run), "danger"),
            ("efficiency_db", run and run.superdirective, "danger"),
        ):
            self.values[key].set_tone(tone if alarming else "text")

    def _numbers(self, run: Run) -> dict[str, float | None]:
        computed = {key: self._figures.get(run, key) for key in FIGURES}
        return vars(run.metrics) | computed | {"bound_db": run.bound_db}

    def _add_row(self, key: str, *, leads: bool) -> None:
        row = self._grid.rowCount()
        label = self.labels[key] = Label(_INFO[key].label, "text" if leads else "muted", wrap=False)
        value = self.values[key] = Label(bold=leads, wrap=False)
        value.setAlignment(Qt.AlignmentFlag.AlignRight)
        for place, widget in enumerate((label, value)):
            widget.setToolTip(tooltip(_INFO[key].help))
            self._grid.addWidget(widget, row, place)


def _is_higher_outside(run: Run) -> bool:
    outside_db, wanted_db = run.metrics.excluded_level_db, run.design.demands.sidelobe_db
    return outside_db is not None and wanted_db is not None and outside_db > wanted_db
