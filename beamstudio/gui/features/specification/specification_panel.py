"""The specification as a list, with a form for the chosen entry."""

from PySide6.QtWidgets import QHBoxLayout, QListWidget, QMenu, QPushButton, QWidget

from beamstudio.gui.features.specification import requirements
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.forms import SettingsForm
from beamstudio.gui.toolkit.observing import observe
from beamstudio.gui.toolkit.widgets import NARROWEST, Label, column, tipped
from beamstudio.model.errors import InputError
from beamstudio.model.specification import MaskSegment, Null, Shape


class SpecificationPanel(QWidget):
    def __init__(self, bench: Workbench, additions: QMenu) -> None:
        super().__init__()
        self._bench, self._document = bench, bench.document
        self._shown: list[requirements.Requirement] = []
        self.list = tipped(QListWidget(), "Choose one to edit it, or drag its markers on a plot.")
        self.list.setMinimumWidth(100)
        self.list.currentRowChanged.connect(self._show_form)
        self.add_button = tipped(
            QPushButton("Add"), "Or right-click a plot. 'Optimal' obeys these."
        )
        self.add_button.setMenu(additions)
        self.remove_button = tipped(QPushButton("Remove"), "Remove the chosen entry")
        self.remove_button.clicked.connect(self.remove)
        buttons = QHBoxLayout()
        for button in (self.add_button, self.remove_button):
            button.setMinimumWidth(NARROWEST)
            buttons.addWidget(button)
        self.forms = {kind: SettingsForm(kind) for kind in (Null, MaskSegment, Shape)}
        for form in self.forms.values():
            form.edited.connect(self._edited)
        title = Label("Nulls, mask and shape", bold=True)
        column(title, buttons, self.list, *self.forms.values(), parent=self, margin=0, spacing=4)
        observe(self, self._document.design_changed, self._refresh)
        self._show_form()
        self._refresh()

    def remove(self) -> None:
        row = self.list.currentRow()
        kept = [item for index, item in enumerate(self._shown) if index != row]
        requirements.store(self._document, "Remove from the specification", kept)

    def _edited(self, name: str) -> None:
        row = self.list.currentRow()
        try:
            requirements.change(self._document, row, **self.forms[type(self._shown[row])].values())
        except InputError as error:
            self._bench.complain(str(error))
            self._show_form()

    def _refresh(self) -> None:
        before, items = self._shown, requirements.listed(self._document)
        if items == before:
            return
        fresh = next((row for row, item in enumerate(items) if item not in before), None)
        row = min(self.list.currentRow(), len(items) - 1) if fresh is None else fresh
        self.list.blockSignals(True)
        self.list.clear()
        self.list.addItems([_summary(item) for item in items])
        self.list.setCurrentRow(row)
        self.list.blockSignals(False)
        self._shown = items
        self.list.setFixedHeight(min(len(items), 5) * max(self.list.sizeHintForRow(0), 0) + 6)
        self._show_form()

    def _show_form(self) -> None:
        row = self.list.currentRow()
        chosen = self._shown[row] if 0 <= row < len(self._shown) else None
        self.list.setVisible(bool(self._shown))
        self.remove_button.setEnabled(chosen is not None)
        for kind, form in self.forms.items():
            form.setVisible(isinstance(chosen, kind))
            if isinstance(chosen, kind):
                form.set_values(vars(chosen))


def _summary(requirement: requirements.Requirement) -> str:
    if isinstance(requirement, Null):
        return f"Null at {requirement.azimuth_deg:g}°, {requirement.depth_db:g} dB"
    span = f"{requirement.start_deg:g}° to {requirement.stop_deg:g}°"
    return (
        f"Mask {span}, {requirement.level_db:g} dB"
        if isinstance(requirement, MaskSegment)
        else f"Shape {span}"
    )
