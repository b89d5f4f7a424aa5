"""The options of one export format: a form, and a table of port names where it has ports."""

import json
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from beamstudio.gui.features.export.port_table import PortTable
from beamstudio.gui.toolkit.forms import SettingsForm
from beamstudio.gui.toolkit.preferences import Preferences
from beamstudio.gui.toolkit.widgets import Label, column
from beamstudio.io.exports.hfss_sources import (
    PortOptions,
    SourceOptions,
    port_names,
    solver_port_names,
)
from beamstudio.model.design import Design
from beamstudio.model.settings import describe


class ExportOptions(QWidget):
    """Port names that were typed one by one are remembered for the same project and nodes."""

    edited = Signal()

    def __init__(self, options_type: type, preferences: Preferences) -> None:
        super().__init__()
        self._described = describe(options_type)
        self._preferences = preferences
        self._key = f"export/ports/{options_type.__name__}"
        self._for_sources = issubclass(options_type, SourceOptions)
        self._owner: list[str] = []
        self.form = SettingsForm(options_type)
        self.form.edited.connect(self._form_edited)
        self.table = PortTable() if issubclass(options_type, PortOptions) else None
        layout = column(self.form, parent=self, margin=0)
        if not self._described:
            layout.addWidget(Label("This format has no options.", "muted"))
        if self.table is None:
            layout.addStretch(1)
        else:
            self.form.hide_rows(["ports"])
            self.table.ports.edited.connect(self._table_edited)
            layout.addWidget(self.table, 1)

    def show_for(self, design: Design, project_name: str) -> None:
        self._layout, self._imported = design.layout, solver_port_names(design)
        self.form.wavelength_m = design.wavelength_m
        self._owner = [project_name, *design.layout.ids]
        if self.table is not None:
            owner, names = json.loads(self._preferences.get(self._key, "[[], []]"))
            self.table.ports.fill(
                design.layout.ids, names if owner == self._owner else self._usual()
            )

    def values(self) -> dict[str, Any]:
        """The options that differ from their defaults and have an effect."""
        values = self.form.values()
        if self.table is not None and self.table.ports.names != self._usual():
            values["ports"] = tuple(self.table.ports.names)
        return {
            name: values[name]
            for name, item in self._described.items()
            if values[name] != item.default
            and all(values[other] in among for other, among in item.only_if.items())
        }

    def _usual(self) -> list[str]:
        options = PortOptions(self.form.values()["port_pattern"])
        return list(port_names(self._layout, options, self._imported if self._for_sources else ()))

    def _form_edited(self, name: str) -> None:
        if name == "port_pattern" and self.table is not None:
            self.table.ports.fill(self._layout.ids, self._usual())
            self._table_edited()
        else:
            self.edited.emit()

    def _table_edited(self) -> None:
        assert self.table is not None
        self._preferences.set(self._key, json.dumps([self._owner, self.table.ports.names]))
        self.edited.emit()
