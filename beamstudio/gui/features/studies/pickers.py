"""Lists from which a study's methods and metrics are ticked."""

from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from beamstudio.gui.toolkit.following_form import FollowingForm
from beamstudio.gui.toolkit.forms import FormDialog
from beamstudio.gui.toolkit.widgets import tooltip
from beamstudio.methods.registry import all_methods
from beamstudio.model.design import Design
from beamstudio.model.settings import describe
from beamstudio.studies.columns import MEASURES
from beamstudio.studies.compared_methods import read_method, spell_method

_VALUE = Qt.ItemDataRole.UserRole


class Picker(QListWidget):
    def add(self, value: str, text: str, tip: str, ticked: bool, row: int | None = None) -> None:
        item = QListWidgetItem(text)
        item.setData(_VALUE, value)
        item.setToolTip(tooltip(tip))
        item.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
        self.insertItem(self.count() if row is None else row, item)

    def ticked(self) -> tuple[str, ...]:
        items = map(self.item, range(self.count()))
        return tuple(i.data(_VALUE) for i in items if i.checkState() == Qt.CheckState.Checked)


class MetricPicker(Picker):
    def __init__(self, chosen: Sequence[str]) -> None:
        super().__init__()
        self.setAccessibleName("Metrics")
        for key in dict.fromkeys([*chosen, *MEASURES]):
            self.add(key, MEASURES[key].label, MEASURES[key].help, key in chosen)


class MethodPicker(Picker):
    """A method can be listed several times, each with settings of its own."""

    def __init__(self, chosen: Sequence[str], design: Design, single: bool) -> None:
        super().__init__()
        self.setAccessibleName("Methods")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._design, self._single = design, single
        for text in dict.fromkeys([*chosen, *all_methods()]):
            self._add_method(text, text in chosen)
        self.setCurrentRow(0)
        self.itemChanged.connect(self._keep_one)
        self.itemDoubleClicked.connect(self.add_variant)

    def add_variant(self) -> None:
        """Ask for settings of the highlighted method, and list it again with those."""
        compared = read_method(self.currentItem().data(_VALUE), self._design)
        method = all_methods()[compared.method]
        form = FollowingForm(method.settings_type)
        form.follow(compared.settings, self._design)
        about = method.advice if describe(method.settings_type) else "This method has no settings."
        dialog = FormDialog(self, method.title, form, about)
        dialog.accepted.connect(lambda: self._take(method.name, form.typed))
        dialog.open()

    def _take(self, name: str, typed: Mapping[str, Any]) -> None:
        text = spell_method(name, typed)
        listed = [self.item(row).data(_VALUE) for row in range(self.count())]
        row = listed.index(text) if text in listed else self.currentRow() + 1
        if text not in listed:
            self._add_method(text, False, row)
        item = self.item(row)
        item.setCheckState(Qt.CheckState.Checked)
        self.setCurrentItem(item)

    def _add_method(self, text: str, ticked: bool, row: int | None = None) -> None:
        method = all_methods().get(text.split()[0])
        label = text
        if method and text == method.name and text.replace("-", " ") not in method.title.lower():
            label = f"{text}: {method.title}"
        self.add(text, label, f"{method.title}. {method.advice}" if method else "", ticked, row)

    def _keep_one(self, changed: QListWidgetItem) -> None:
        if self._single and changed.checkState() == Qt.CheckState.Checked:
            for item in map(self.item, range(self.count())):
                if item is not changed:
                    item.setCheckState(Qt.CheckState.Unchecked)
