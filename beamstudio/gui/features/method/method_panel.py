"""Choosing, setting up and running a method."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QPushButton, QWidget

from beamstudio.gui.features.method.result_card import ResultCard
from beamstudio.gui.features.runs.run_figures import RunFigures
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.fields import Choice
from beamstudio.gui.toolkit.following_form import FollowingForm
from beamstudio.gui.toolkit.forms import Seed, SettingsForm
from beamstudio.gui.toolkit.observing import observe
from beamstudio.gui.toolkit.widgets import NARROWEST, Gauge, Label, column, tipped, tooltip
from beamstudio.methods.registry import Group, all_methods
from beamstudio.model.progress import Progress

_UNSEEDED = (Group.EVERYDAY, Group.PLAIN, Group.PAPERS)


class MethodPanel(QWidget):
    def __init__(self, bench: Workbench, figures: RunFigures) -> None:
        super().__init__()
        self._synthesis, self._jobs, self._document = bench.synthesis, bench.jobs, bench.document
        self.chooser = self._build_chooser()
        self.advice = Label(tone="muted")
        self._forms: dict[str, FollowingForm] = {}
        self._form_holder = QWidget()
        self._form_layout = column(parent=self._form_holder, margin=0)
        self.seed = SettingsForm(Seed)
        self.seed.edited.connect(self._edited)
        self.run_button = tipped(
            QPushButton("Run", default=True), "Run the method and keep the result (F5)"
        )
        self.run_button.clicked.connect(self.run)
        self.cancel_button = tipped(QPushButton("Cancel"), "Stop, keeping the best so far (Esc)")
        self.cancel_button.setEnabled(False)
        self.cancel_button.clicked.connect(self._jobs.cancel)
        self.live = QCheckBox("Live")
        self.live.clicked.connect(self._synthesis.set_live)
        self.progress = Gauge()
        buttons = QHBoxLayout()
        for widget in (self.run_button, self.cancel_button, self.live):
            widget.setMinimumWidth(NARROWEST)
            buttons.addWidget(widget)
        self.result = ResultCard(bench, figures)
        parts = (
            self.chooser,
            self.advice,
            self._form_holder,
            self.seed,
            buttons,
            self.progress,
            self.result,
        )
        column(*parts, parent=self).addStretch()
        self._synthesis.choice_changed.connect(self._refresh)
        observe(self, self._document.design_changed, self._follow_design)
        self._jobs.busy_changed.connect(self._follow_busy)
        self._jobs.progressed.connect(self._follow_progress)
        self._refresh()

    @property
    def form(self) -> FollowingForm:
        return self._forms[self._synthesis.method.name]

    def run(self) -> None:
        if self.form.commit() and self.seed.commit():
            self._synthesis.run()

    def _build_chooser(self) -> Choice:
        chooser = Choice()
        chooser.setAccessibleName("Method")
        chooser.setToolTip("The synthesis method")
        chooser.setMaxVisibleItems(40)
        model = QStandardItemModel(chooser)
        group = None
        for method in all_methods().values():
            if method.group is not group:
                group = method.group
                heading = QStandardItem(group.value.upper())
                heading.setFlags(Qt.ItemFlag.NoItemFlags)
                model.appendRow(heading)
            item = QStandardItem(method.title)
            item.setData(method.name, Qt.ItemDataRole.UserRole)
            item.setToolTip(tooltip(method.advice))
            model.appendRow(item)
        chooser.setModel(model)
        chooser.activated.connect(lambda: self._synthesis.choose(chooser.currentData()))
        return chooser

    def _edited(self) -> None:
        self._synthesis.set_typed(self.form.typed, self.seed.values()["seed"])

    def _refresh(self) -> None:
        method = self._synthesis.method
        self.chooser.setCurrentIndex(self.chooser.findData(method.name))
        self.advice.setText(method.advice + (f" ({method.source})" if method.source else ""))
        if method.name not in self._forms:
            form = self._forms[method.name] = FollowingForm(method.settings_type)
            form.edited.connect(self._edited)
            self._form_layout.addWidget(form)
        shown = self.form
        for form in self._forms.values():
            form.setVisible(form is shown)
        self._follow_design()
        self._form_holder.setVisible(bool(shown.editors))
        self.seed.set_values({"seed": self._synthesis.seed})
        self.seed.setVisible(method.group not in _UNSEEDED)
        self.seed.align_labels(shown.label_width())

    def _follow_design(self) -> None:
        self.form.follow(self._synthesis.settings, self._document.design)
        quick = self._synthesis.is_quick
        self.live.setChecked(self._synthesis.follows)
        self.live.setEnabled(quick)
        self.live.setToolTip(
            "Run again while you drag or type"
            if quick
            else "This method is too slow to follow a drag here"
        )

    def _follow_busy(self) -> None:
        self.cancel_button.setEnabled(self._jobs.busy)
        self.progress.set_fraction(0)

    def _follow_progress(self, title: str, update: Progress) -> None:
        self.progress.set_fraction(update.fraction)
