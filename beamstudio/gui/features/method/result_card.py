"""The shown run in a few lines: its verdict, its figures and its warnings."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QWidget

from beamstudio.document.offers import ground_offer
from beamstudio.document.staleness import Change, stale_words
from beamstudio.document.standing import Verdict, verdict_of
from beamstudio.gui.features.method.figure_grid import FigureGrid
from beamstudio.gui.features.method.offer_button import OfferButton
from beamstudio.gui.features.runs.run_figures import RunFigures
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.observing import observe
from beamstudio.gui.toolkit.pacer import at_reading_pace
from beamstudio.gui.toolkit.widgets import Label, column, tipped
from beamstudio.model.run import Run

_SAFE_EFFICIENCY_DB = -3.0


class ResultCard(QWidget):
    def __init__(self, bench: Workbench, figures: RunFigures) -> None:
        super().__init__()
        self._document, self._synthesis = bench.document, bench.synthesis
        self.failure = Label(tone="danger")
        self.offer = OfferButton(bench.synthesis, "Make this change, and run again")
        self.title = Label(bold=True)
        self.verdict = Label(bold=True)
        self.state = Label(tone="muted")
        self.adopt = tipped(QPushButton("Use its design"), "Make the run's design the present one")
        self.adopt.clicked.connect(bench.synthesis.restore)
        self.figures = FigureGrid(figures)
        self.ground = OfferButton(bench.synthesis, "Set the region to 'hemisphere', and run again")
        self.warnings = Label(tone="warning")
        self.cure = QPushButton("Make it robust")
        self.cure.setToolTip(
            f"Run 'optimal' with a taper efficiency of at least {_SAFE_EFFICIENCY_DB:g} dB"
        )
        self.cure.clicked.connect(self.make_robust)
        for button in (self.adopt, self.cure):
            # They hide once clicked, which would pass the focus to a setting.
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.notes = Label(tone="muted")
        column(
            self.failure,
            self.offer,
            self.title,
            self.verdict,
            self.state,
            self.adopt,
            self.ground,
            self.figures,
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
            self._synthesis.previews.pace_changed,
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

    def _refresh(self) -> None:
        run, synthesis = self._document.current, self._synthesis
        changes = synthesis.changes
        _show(self.failure, synthesis.failure)
        self.offer.show_offer(synthesis.offer)
        self.ground.show_offer(ground_offer(self._document.design))
        self.title.setText(f"Result: {run.name}" if run else "No result yet")
        verdict = verdict_of(run, changes) if run else Verdict("", "muted")
        _show(self.verdict, verdict.text)
        self.verdict.set_tone(verdict.tone)
        self.figures.show_run(run)
        self.cure.setVisible(run is not None and run.superdirective)
        _show(self.warnings, "\n\n".join(f"⚠ {text}" for text in run.warnings) if run else "")
        _show(self.notes, "\n\n".join(run.notes) if run else "")
        self._show_state(run, changes)

    def _show_state(self, run: Run | None, changes: tuple[Change, ...]) -> None:
        preview, synthesis = self._document.is_preview, self._synthesis
        self.adopt.setVisible(bool(changes) and not preview)
        self.state.set_tone("warning" if changes else "muted")
        if changes:
            waiting = " It follows when you let go." if synthesis.previews.awaits_release else ""
            _show(self.state, stale_words(changes) + waiting)
        elif run and preview and run.method != synthesis.method.name:
            way = "Waiting" if synthesis.previews.slow else "Press Run"
            _show(self.state, f"For comparison. {way} for '{synthesis.method.title}'.")
        else:
            _show(self.state, "A preview; Run keeps it." if preview else "")


def _show(label: Label, text: str) -> None:
    label.setText(text)
    label.setVisible(bool(text))
