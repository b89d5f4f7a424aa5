"""Forms built from settings dataclasses."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLabel,
    QLineEdit,
    QToolButton,
    QWidget,
)

from beamstudio.gui.toolkit.fields import Choice, TextField
from beamstudio.gui.toolkit.widgets import NARROWEST, Label, column, tooltip
from beamstudio.model.errors import InputError
from beamstudio.model.settings import Setting, describe, setting

_SYMBOLS = {"deg": "°", "ohm": "Ω"}


@dataclass(frozen=True)
class Seed:
    seed: int = setting(0, "The same seed gives the same result.", minimum=0, maximum=2**53)


class SettingsForm(QWidget):
    """Editors for a settings dataclass, or for those of its fields in `names`.

    `edited(name)` follows the user's valid changes only; bad text is explained under the form.
    Set `wavelength_m` to let lengths be typed in metres or wavelengths alike.
    """

    edited = Signal(str)

    def __init__(self, settings_type: type, names: Iterable[str] | None = None) -> None:
        super().__init__()
        described = describe(settings_type)
        self._settings = {name: described[name] for name in names or described}
        self._values = {name: item.default for name, item in self._settings.items()}
        self._hidden: frozenset[str] = frozenset()
        self.wavelength_m: float | None = None
        self.editors: dict[str, QWidget] = {}
        self._rows = QFormLayout()
        self._rows.setVerticalSpacing(4)
        self._rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._more = QToolButton(autoRaise=True)
        self._more.setText("More settings")
        self._more.setCheckable(True)
        self._more.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._more.setToolTip("Show the settings that seldom need changing")
        self._more.toggled.connect(self._refresh)
        self.complaint = Label(tone="danger")
        column(self._rows, self.complaint, parent=self, margin=0)
        self.complaint.hide()
        for item in self._settings.values():
            if not item.advanced:
                self._add_row(item)
        self._rows.addRow(self._more)
        for item in self._settings.values():
            if item.advanced:
                self._add_row(item)
        self._refresh()

    def values(self) -> dict[str, Any]:
        return dict(self._values)

    def set_values(self, values: Mapping[str, Any]) -> None:
        """Names that the form lacks are passed over."""
        known = {name: value for name, value in values.items() if name in self._values}
        if any(self._values[name] != value for name, value in known.items()):
            self._values |= known
            self._clear_complaint()

    def hide_rows(self, names: Iterable[str]) -> None:
        if (hidden := frozenset(names)) != self._hidden:
            self._hidden = hidden
            self._refresh()

    def label(self, name: str) -> str:
        return self._settings[name].label

    def label_width(self) -> int:
        showing = filter(self._rows.isRowVisible, self.editors.values())
        labels = filter(None, map(self._rows.labelForField, showing))
        return max((label.sizeHint().width() for label in labels), default=0)

    def align_labels(self, width: int) -> None:
        """Line the editors up with those of other forms."""
        for label in self.findChildren(QLabel):
            if label is not self.complaint:
                label.setFixedWidth(max(width, label.fontMetrics().horizontalAdvance(label.text())))

    def commit(self) -> bool:
        """Take in text that is still being typed. False if some of it is bad."""
        typed = {
            name: editor.text()
            for name, editor in self.editors.items()
            if isinstance(editor, QLineEdit) and editor.isModified()
        }
        return all(self._accept(name, text) for name, text in typed.items())

    def _add_row(self, item: Setting) -> None:
        name = item.name
        editor: QWidget
        if item.kind is bool and not item.optional:
            editor = QCheckBox(item.label)
            editor.clicked.connect(lambda checked: self._accept(name, checked))
            self._rows.addRow(editor)
        else:
            if item.choices and not item.many:
                editor = self._choice_for(item)
            else:
                editor = TextField()
                editor.setPlaceholderText(item.none_means if item.optional else "")
                editor.setMinimumWidth(NARROWEST)
                editor.editingFinished.connect(lambda: self._typed(name))
                editor.stepped.connect(lambda way: self._step(name, way))
                editor.abandoned.connect(self._clear_complaint)
            unit = "" if item.unit in ("Hz", "W") else _SYMBOLS.get(item.unit, item.unit)
            self._rows.addRow(f"{item.label} ({unit})" if unit else item.label, editor)
            self._rows.labelForField(editor).setToolTip(tooltip(item.help))
        editor.setObjectName(name)
        editor.setAccessibleName(item.label)
        editor.setToolTip(tooltip(f"{item.help} {'' if item.choices else item.allowed}"))
        self.editors[name] = editor

    def _choice_for(self, item: Setting) -> Choice:
        choice = Choice()
        if item.optional:
            choice.addItem(item.none_means, None)
        choice.add_values(item.choices)
        choice.activated.connect(lambda: self._accept(item.name, choice.currentData()))
        return choice

    def _typed(self, name: str) -> bool:
        editor = self.editors[name]
        assert isinstance(editor, QLineEdit)
        return not editor.isModified() or self._accept(name, editor.text())

    def _step(self, name: str, way: int) -> None:
        item = self._settings[name]
        if not self._typed(name):
            return
        value = self._values[name]
        has_whole_steps = item.kind is int or item.unit in ("deg", "dB")
        if not (has_whole_steps and isinstance(value, int | float)):
            return
        if item.maximum is None or value + way <= item.maximum:
            self._accept(name, value + way)

    def _read(self, item: Setting, given: Any) -> Any:
        return item.read(given, self.wavelength_m)

    def _accept(self, name: str, given: Any) -> bool:
        item, editor = self._settings[name], self.editors[name]
        try:
            value = self._read(item, given)
        except InputError as error:
            self.complaint.setText(item.label + str(error).removeprefix(name))
            self.complaint.show()
            return False
        if isinstance(editor, QLineEdit):
            editor.setModified(False)
        differs = value != self._values[name]
        self._values[name] = value
        self._clear_complaint()
        if differs:
            self.edited.emit(name)
        return True

    def _clear_complaint(self) -> None:
        self.complaint.hide()
        self._refresh()

    def _refresh(self) -> None:
        any_advanced = False
        for name, editor in self.editors.items():
            item, value = self._settings[name], self._values[name]
            if isinstance(editor, QCheckBox):
                editor.setChecked(bool(value))
            elif isinstance(editor, Choice):
                editor.show_value(value)
            elif isinstance(editor, QLineEdit) and not (editor.isModified() and editor.hasFocus()):
                editor.setText("" if value is None else item.show(value))
                if not editor.hasFocus():
                    editor.setCursorPosition(0)
            matters = name not in self._hidden and all(
                self._values.get(other, among[0]) in among for other, among in item.only_if.items()
            )
            any_advanced |= matters and item.advanced
            self._rows.setRowVisible(
                editor, matters and (self._more.isChecked() or not item.advanced)
            )
        self._rows.setRowVisible(self._more, any_advanced)
        self._more.setArrowType(
            Qt.ArrowType.DownArrow if self._more.isChecked() else Qt.ArrowType.RightArrow
        )


class FormDialog(QDialog):
    """A form with OK and Cancel. Show it with `open()` and connect to `accepted`."""

    def __init__(self, parent: QWidget, title: str, form: SettingsForm, about: str = "") -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(340)
        self.form = form
        button = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(button.Ok | button.Cancel)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        explanation = [Label(about, "muted")] if about else []
        column(*explanation, form, self.buttons, parent=self, margin=12, spacing=10)

    def accept(self) -> None:
        if self.form.commit():
            super().accept()
