"""Making a layout from a few numbers."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLabel,
    QWidget,
)

from beamstudio.gui.features.new_layouts.thumbnail import thumbnail
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.fields import Choice
from beamstudio.gui.toolkit.forms import Seed, SettingsForm
from beamstudio.gui.toolkit.widgets import Label, column, tipped
from beamstudio.model.errors import InputError
from beamstudio.model.generators import GENERATORS, Disk, Gaussian, RectangularGrid, generate_layout
from beamstudio.model.layout import Layout
from beamstudio.model.retargeting import remounted
from beamstudio.model.target import Target


class GeneratorDialog(QDialog):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self._document = bench.document
        self.setWindowTitle("Generate a layout")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.kind = tipped(Choice(), "The kind of layout")
        self.kind.add_values(GENERATORS)
        self.kind.show_value("disk")
        self.kind.activated.connect(self._choose)
        self._about, self._summary = Label(tone="muted"), Label()
        self.forms = {name: SettingsForm(kind) for name, kind in GENERATORS.items()}
        self.seed = SettingsForm(Seed)
        self.zenith = tipped(QCheckBox("Point the beam at the zenith"), "Broadside to the xy-plane")
        for form in (*self.forms.values(), self.seed):
            form.wavelength_m = self._document.design.wavelength_m
            form.edited.connect(self._preview)
        self._picture = QLabel()
        settings = QWidget(minimumWidth=270)
        parts = (
            self.kind,
            self._about,
            *self.forms.values(),
            self.seed,
            self.zenith,
            self._summary,
        )
        column(*parts, parent=settings, margin=0).addStretch()
        row = QHBoxLayout()
        row.setSpacing(12)
        row.addWidget(settings, 1)
        row.addWidget(self._picture)
        button = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(button.Ok | button.Cancel)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        column(row, self.buttons, parent=self, margin=12)
        self._choose()

    @property
    def form(self) -> SettingsForm:
        return self.forms[self.kind.currentData()]

    def _choose(self) -> None:
        kind = GENERATORS[self.kind.currentData()]
        for form in self.forms.values():
            form.setVisible(form is self.form)
        self.seed.setVisible(issubclass(kind, Disk | Gaussian))
        self.seed.align_labels(self.form.label_width())
        self.zenith.setChecked(issubclass(kind, RectangularGrid))
        self._about.setText(kind.__doc__ or "")
        self._preview()

    def _preview(self) -> Layout | None:
        try:
            layout = generate_layout(
                self.kind.currentData(),
                self.form.values(),
                wavelength_m=self._document.design.wavelength_m,
                seed=self.seed.values()["seed"],
            )
        except InputError as error:
            self._summary.set_tone("danger")
            self._summary.setText(str(error))
            return None
        self._summary.set_tone("text")
        self._summary.setText(f"{len(layout):,} nodes replace the present ones.")
        self._picture.setPixmap(thumbnail(layout, 250))
        return layout

    def accept(self) -> None:
        if self.form.commit() and self.seed.commit() and (layout := self._preview()):
            design = self._document.design
            target = Target(0, 90) if self.zenith.isChecked() else design.target
            project = replace(
                self._document.project,
                design=remounted(replace(design, layout=layout, target=target)),
            )
            if self._document.path is None and not project.runs:
                project = replace(project, name=f"{self.kind.currentData()}{len(layout)}")
            self._document.edit("Generate a layout", project)
            super().accept()
