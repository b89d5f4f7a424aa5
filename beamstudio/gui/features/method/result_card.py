"""The shown run in a few lines: its figures, and its warnings."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QPushButton, QWidget

from beamstudio.gui.features.runs.run_figures import FIGURES, RunFigures
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.observing import observe
from beamstudio.gui.toolkit.pacer import at_reading_pace
from beamstudio.gui.toolkit.widgets import Label, column, tipped, tooltip
from beamstudio.model.metrics import METRICS
from beamstudio.model.run import Run

_SHOWN = (
    "outside_level_db",
    "peak_sidelobe_db",
    "hpbw_deg",
    "gain_dbi",
    "eirp_dbw",
    "cross_polar_db",
    "efficiency_db",
)
_SAFE_EFFICIENCY_DB = -3.0


class ResultCard(QWidget):
    def __init__(self, bench: Workbench, figures: RunFigures) -> None:
        super().__init__()
        self._figures = figures
        self._document, self._synthesis = bench.document, bench.synthesis
        self.failure = Label(tone="danger")
        self.title = Label(bold=True)
        self.state = Label(tone="muted")
        self.adopt = tipped(QPushButton("Use its layout"), "Make the run's design the present one")
        self.adopt.clicked.connect(bench.synthesis.restore)
        self._grid = QGridLayout()
        self._grid.setVerticalSpacing(2)
        self.values = {key: self._add_row(METRICS[key].label, METRICS[key].help) for key in _SHOWN}
        self.extras = {key: self._add_row(info.label, info.help) for key, info in FIGURES.items()}
        self.bound = self._add_row(
            "Proven bound",
            "No weights that meet the same specification have a lower outside level.",
        )
        self.warnings = Label(tone="warning")
        self.cure = QPushButton("Make it robust")
        self.cure.setToolTip(
            "Find the lowest sidelobes with a taper efficiency of at least "
            f"{_SAFE_EFFICIENCY_DB:g} dB"
        )
        self.cure.clicked.connect(self.make_robust)
        for button in (self.adopt, self.cure):
            # They hide once clicked, which would pass the focus to a setting.
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.notes = Label(tone="muted")
        column(
            self.failure,
            self.title,
            self.state,
            self.adopt,
            self._grid,
            self.cure,
            self.warnings,
            self.notes,
            parent=self,
            margin=0,
        )
        refresh = at_reading_pace(self, self._refresh)
        for signal in (
            self._synthesis.failure_changed,
            self._synthesis.choice_changed,
            self._synthesis.previews.slow_changed,
            figures.changed,
        ):
            signal.connect(refresh)
        observe(self, self._document.current_changed, refresh)
        observe(self, self._document.changed, refresh)
        self._refresh()

    def make_robust(self) -> None:
        self._document.keep_current()
        self._synthesis.choose("optimal", {"min_efficiency_db": _SAFE_EFFICIENCY_DB}, preview=False)
        self._synthesis.run()

    def _add_row(self, name: str, help: str) -> Label:
        row = self._grid.rowCount()
        label, value = Label(name, wrap=False), Label(bold=True, wrap=False)
        value.setAlignment(Qt.AlignmentFlag.AlignRight)
        for place, widget in enumerate((label, value)):
            widget.setToolTip(tooltip(help))
            self._grid.addWidget(widget, row, place)
        return value

    def _refresh(self) -> None:
        run = self._document.current
        _show(self.failure, self._synthesis.failure)
        self.title.setText(f"Result: {run.name}" if run else "No result yet")
        for key, label in self.values.items():
            label.setText(figure_text(run, key))
        for key, label in self.extras.items():
            label.setText(FIGURES[key].format(self._figures.get(run, key) if run else None))
        ruined = run is not None and self._figures.is_fragile(run)
        self.extras["sll_with_errors"].set_tone("danger" if ruined else "text")
        self.bound.setText(METRICS["outside_level_db"].format(run.bound_db if run else None))
        fragile = run is not None and run.superdirective
        self.values["efficiency_db"].set_tone("danger" if fragile else "text")
        self.cure.setVisible(fragile)
        _show(self.warnings, "\n\n".join(f"⚠ {text}" for text in run.warnings) if run else "")
        _show(self.notes, "\n\n".join(run.notes) if run else "")
        self._show_state(run)

    def _show_state(self, run: Run | None) -> None:
        document, synthesis = self._document, self._synthesis
        follows = (synthesis.follows or synthesis.shows_uniform_preview) and not (
            synthesis.failure or synthesis.previews.slow
        )
        stale = (
            run is not None
            and not run.is_for(document.design)
            and not (follows and document.is_preview)
        )
        self.adopt.setVisible(stale and not document.is_preview)
        self.state.set_tone("warning" if stale else "muted")
        if stale:
            _show(self.state, "Made for other nodes or another target than the present ones.")
        elif run and document.is_preview and run.method != synthesis.method.name:
            _show(self.state, f"For comparison. Press Run for '{synthesis.method.title}'.")
        else:
            _show(self.state, "A preview; Run keeps it." if document.is_preview else "")


def figure_text(run: Run | None, key: str) -> str:
    """A metric with its unit; on the sphere, HPBW is both widths."""
    keys = [key]
    if run is not None and key == "hpbw_deg" and run.metrics.hpbw_elevation_deg is not None:
        keys.append("hpbw_elevation_deg")
    return " × ".join(METRICS[k].format(getattr(run.metrics, k) if run else None) for k in keys)


def _show(label: Label, text: str) -> None:
    label.setText(text)
    label.setVisible(bool(text))
