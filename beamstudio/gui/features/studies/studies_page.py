"""The page on which studies are set up, kept and read."""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import replace
from itertools import count

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QHBoxLayout, QInputDialog, QMenu, QPushButton, QToolButton, QWidget

from beamstudio.document.typed_settings import without_defaults
from beamstudio.gui.features.studies.study_dialog import Order, Running, StudyDialog
from beamstudio.gui.features.studies.study_view import StudyView
from beamstudio.gui.shell.job_runner import Purpose
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.fields import Choice
from beamstudio.gui.toolkit.observing import observe
from beamstudio.gui.toolkit.widgets import Label, column
from beamstudio.model.built_in import built_in_project
from beamstudio.model.design import Design
from beamstudio.model.progress import ProgressCallback
from beamstudio.model.run import Run
from beamstudio.model.study import Study
from beamstudio.studies.catalog import KINDS, run_study
from beamstudio.studies.compare import USUAL_METHODS
from beamstudio.studies.compared_methods import spell_method
from beamstudio.studies.presets import Preset
from beamstudio.studies.workers import cluster

_EMPTY = (
    "No study yet.\n\nNew study compares methods, sweeps a variable, draws random layouts,\n"
    "estimates energy, or repeats a paper's experiment on your array."
)


class StudiesPage(QWidget):
    def __init__(
        self, bench: Workbench, new_studies: Sequence[QAction], on_shown_study: Sequence[QAction]
    ) -> None:
        super().__init__()
        self._bench, self._document = bench, bench.document
        self._listed: tuple[Study, ...] = ()
        self._numbers = count()
        self._last: dict[str, Order] = {}
        self.choice = Choice()
        self.choice.setAccessibleName("Study")
        self.choice.setToolTip("The studies that are kept in the project")
        self.view = StudyView(bench)
        self._empty = Label(_EMPTY, "muted")
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._stale = Label("Made for another layout, frequency or target.", "muted")
        new, menu = QPushButton("New study"), QMenu(self)
        new.setToolTip("Set up a study")
        menu.addActions(new_studies)
        new.setMenu(menu)
        row = QHBoxLayout()
        row.addWidget(new)
        row.addWidget(self.choice, 1)
        for action in on_shown_study:
            button = QToolButton(autoRaise=True)
            button.setDefaultAction(action)
            row.addWidget(button)
        layout = column(row, self.view, self._empty, self._stale, parent=self)
        layout.setStretch(1, 1)
        layout.setStretch(2, 1)
        self.choice.activated.connect(self._show)
        observe(self, self._document.changed, self._follow_project)
        self._follow_project()

    @property
    def study(self) -> Study | None:
        return self._listed[self.choice.currentIndex()] if self._listed else None

    def set_up(self, kind: str) -> None:
        """Open the dialog with what was last asked of this kind, or else with usual choices."""
        order = Order(KINDS[kind].title, kind, self._document.design, self._shown_runs())
        if last := self._last.get(kind):
            level_db = last.design.demands.sidelobe_db
            typed = without_defaults(KINDS[kind].settings_type, last.settings, level_db)
            order = replace(order, settings=typed, running=last.running)
        elif kind == "compare":
            order = replace(order, settings={"methods": USUAL_METHODS})
        elif kind in ("sweep", "monte-carlo"):
            synthesis = self._bench.synthesis
            chosen = spell_method(synthesis.method.name, synthesis.settings)
            order = replace(order, settings={"methods": tuple(dict.fromkeys(["uniform", chosen]))})
        dialog = self._ask(order)
        dialog.accepted.connect(lambda: self._last.update({kind: dialog.order()}))

    def set_up_preset(self, preset: Preset) -> None:
        order = Order(preset.title, preset.kind, self._document.design, (), preset.settings)
        papers = built_in_project(preset.array)
        assert papers is not None
        self._ask(order, ("Use the paper's array instead of mine", papers.design))

    def repeat(self) -> None:
        if (study := self.study) is None:
            return
        design, running = self._document.design, Running(study.seed)
        project = self._document.project
        subjects = tuple(project.run_with_id(run.id) or run for run in study.subjects)
        subjects = subjects or self._shown_runs()
        order = Order(study.name, study.kind, design, subjects, study.settings, running)
        differs = not study.subjects and study.design != design
        self._ask(order, ("Use the design that it was made for", study.design) if differs else None)

    def compare_runs(self) -> None:
        runs = self._shown_runs() if self._document.overlays else self._all_runs()
        if not runs:
            self._bench.complain("There is no run to compare yet. Run a method or two first.")
            return
        self.start(Order("Compare runs", "compare", self._document.design, runs))

    def start(self, order: Order) -> None:
        def work(progress: ProgressCallback) -> Study:
            address = order.running.scheduler.strip()
            with cluster(address) if address else nullcontext() as executor:
                return run_study(
                    order.subjects or order.design,
                    order.kind,
                    order.settings,
                    seed=order.running.seed,
                    errors=order.design.errors,
                    executor=executor,
                    workers=order.running.workers,
                    progress=progress,
                )

        self._come_forward()
        self._bench.jobs.start(
            f"study {next(self._numbers)}",
            work,
            lambda study: self.keep(replace(study, name=order.name)),
            title=KINDS[order.kind].title,
            purpose=Purpose.RESULT,
        )

    def keep(self, study: Study) -> None:
        """Add a study to the project, with the runs that it made on the project's design."""
        project = self._document.project.with_study(study)
        for run in study.runs if study.design == project.design else ():
            project = project.with_run(run)
        self._document.edit(f"Study {study.name}", project)
        self._bench.say(f"{study.name} took {study.seconds:.3g} s.")
        for warning in study.warnings:
            self._bench.say(warning, "warning")
        self._come_forward()

    def _come_forward(self) -> None:
        if (page := self.parentWidget()) is not None:
            self._bench.reveal(page)

    def rename(self) -> None:
        if (study := self.study) is None:
            return
        dialog = QInputDialog(self)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setWindowTitle("Rename study")
        dialog.setLabelText("Name")
        dialog.setTextValue(study.name)
        dialog.textValueSelected.connect(lambda name: self._rename(study, name.strip()))
        observe(dialog, self._document.about_to_reset, dialog.reject)
        dialog.open()

    def delete(self) -> None:
        kept = tuple(study for study in self._listed if study is not self.study)
        self._document.edit("Delete a study", replace(self._document.project, studies=kept))

    def _rename(self, study: Study, name: str) -> None:
        if any(other.name == name for other in self._listed if other is not study):
            self._bench.complain(f"There is already a study named '{name}'.")
        elif name not in ("", study.name):
            renamed = tuple(replace(s, name=name) if s is study else s for s in self._listed)
            self._document.edit("Rename a study", replace(self._document.project, studies=renamed))

    def _ask(self, order: Order, other: tuple[str, Design] | None = None) -> StudyDialog:
        dialog = StudyDialog(self._bench, order, other)
        dialog.accepted.connect(lambda: self.start(dialog.order()))
        observe(dialog, self._document.about_to_reset, dialog.reject)
        dialog.open()
        return dialog

    def _shown_runs(self) -> tuple[Run, ...]:
        """The overlaid runs, and last the one on show."""
        document = self._document
        shown = () if document.current is None else (document.current,)
        return self._labelled((*document.other_overlays, *shown))

    def _all_runs(self) -> tuple[Run, ...]:
        return self._labelled(self._document.project.runs)

    def _labelled(self, runs: Sequence[Run]) -> tuple[Run, ...]:
        """A study names its curves and rows after its runs, so their names must differ."""
        return tuple(replace(run, name=self._document.label_of(run)) for run in runs)

    def _follow_project(self) -> None:
        studies = self._document.project.studies
        if studies is not self._listed:
            arrived = [i for i, s in enumerate(studies) if not any(s is o for o in self._listed)]
            index = arrived[-1] if arrived else min(self.choice.currentIndex(), len(studies) - 1)
            self._listed = studies
            self.choice.clear()
            self.choice.addItems([study.name for study in studies])
            self.choice.setCurrentIndex(index)
        self._show()

    def _show(self) -> None:
        study = self.study
        self.view.setVisible(study is not None)
        self._empty.setVisible(study is None)
        self._stale.setVisible(study is not None and _differ(study.design, self._document.design))
        if study is not None and study is not self.view.study:
            self.view.show_study(study)


def _differ(first: Design, second: Design) -> bool:
    return (first.layout, first.frequency_hz, first.target) != (
        second.layout,
        second.frequency_hz,
        second.target,
    )
