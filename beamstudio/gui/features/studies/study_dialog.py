"""Setting up a study."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from PySide6.QtWidgets import (
    QCheckBox,
    QDialogButtonBox,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QWidget,
)

from beamstudio.gui.features.studies.pickers import MethodPicker, MetricPicker
from beamstudio.gui.toolkit.following_form import FollowingForm
from beamstudio.gui.toolkit.forms import FormDialog, SettingsForm
from beamstudio.gui.toolkit.widgets import Label, column
from beamstudio.model.design import Design
from beamstudio.model.run import Run
from beamstudio.model.seeds import MAX_SEED
from beamstudio.model.settings import Checked, describe, setting
from beamstudio.studies.catalog import KINDS
from beamstudio.studies.workers import MAX_WORKERS


@dataclass(frozen=True)
class Running(Checked):
    seed: int = setting(0, "The same seed gives the same study.", minimum=0, maximum=MAX_SEED)
    workers: int | None = setting(
        None, "Processes to use (auto: all cores, for long work).", minimum=1, maximum=MAX_WORKERS
    )
    scheduler: str = setting(
        "",
        "The address of a Dask scheduler, to run the trials on a cluster instead.",
        label="Dask scheduler",
        advanced=True,
    )


@dataclass(frozen=True)
class Order:
    """A study to run. `subjects` are studied where the settings name no method."""

    name: str
    kind: str
    design: Design
    subjects: tuple[Run, ...] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)
    running: Running = field(default_factory=Running)


class StudyDialog(FormDialog):
    """`other` is a design to offer in place of the order's, with the words that offer it."""

    def __init__(
        self, parent: QWidget, order: Order, other: tuple[str, Design] | None = None
    ) -> None:
        kind = KINDS[order.kind]
        known = describe(kind.settings_type)
        form = FollowingForm(kind.settings_type)
        form.follow(order.settings, order.design)
        values = form.values()
        form.hide_rows(["method", "methods", "metrics"])
        if isinstance(editor := form.editors.get("values"), QLineEdit):
            editor.setPlaceholderText("auto, or from:to:step")
        super().__init__(parent, order.name, form, kind.about)
        self._order, self._other = order, other
        self._key = next((key for key in ("methods", "method") if key in known), None)
        self.running = SettingsForm(Running)
        self.running.set_values(vars(order.running))
        width = max(form.label_width(), self.running.label_width())
        form.align_labels(width)
        self.running.align_labels(width)
        self.use_other = QCheckBox(other[0] if other else "")
        self.use_other.setToolTip("Otherwise the study is made on the design in the window")
        self.metrics = MetricPicker(values["metrics"]) if "metrics" in known else None
        self.methods: MethodPicker | None = None

        panes = [_pane("Settings", form, self.use_other, self.running)]
        self.use_other.setVisible(other is not None)
        panes[0].layout().addStretch()  # type: ignore[union-attr]
        if self._key is not None:
            panes.append(self._method_pane(values[self._key]))
        if self.metrics is not None:
            self.metrics.setMaximumWidth(24 * self.fontMetrics().averageCharWidth())
            panes.append(_pane("Metrics to plot", self.metrics))
        row = QHBoxLayout()
        row.setSpacing(16)
        for pane in panes:
            row.addWidget(pane)
        self.layout().insertLayout(1, row, 1)  # type: ignore[union-attr]
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setText("Run")
        self.resize(self.sizeHint().width(), max(self.sizeHint().height(), 140 * len(panes)))

    def order(self) -> Order:
        order, settings = self._order, self.form.values()
        if self.methods is not None:
            ticked = self.methods.ticked()
            settings[str(self._key)] = ticked if self._key == "methods" else "".join(ticked)
        if self.metrics is not None:
            settings["metrics"] = self.metrics.ticked()
        if self._other is not None and self.use_other.isChecked():
            order = replace(order, design=self._other[1], subjects=())
        if self._key is None or settings[self._key]:
            order = replace(order, subjects=())
        return replace(order, settings=settings, running=Running(**self.running.values()))

    def accept(self) -> None:
        if self.running.commit():
            super().accept()

    def _method_pane(self, chosen: str | tuple[str, ...]) -> QWidget:
        single = isinstance(chosen, str)
        listed = tuple(filter(None, [chosen])) if isinstance(chosen, str) else chosen
        self.methods = MethodPicker(listed, self._order.design, single)
        variant = QPushButton("Add with other settings…", autoDefault=False)
        variant.setToolTip("List the highlighted method again, with settings of your choice")
        variant.clicked.connect(self.methods.add_variant)
        names = ", ".join(run.name for run in self._order.subjects[-1 if single else 0 :])
        hint = f"Tick none to study what is already run: {names:.90}" if names else ""
        return _pane("Method" if single else "Methods", self.methods, variant, Label(hint, "muted"))


def _pane(title: str, *widgets: QWidget) -> QWidget:
    pane = QWidget()
    column(Label(title, bold=True), *widgets, parent=pane, margin=0)
    return pane
