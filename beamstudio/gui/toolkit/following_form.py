"""A form whose defaults follow the design's sidelobe level."""

from collections.abc import Mapping
from typing import Any

from beamstudio.document.typed_settings import defaults_beside
from beamstudio.gui.toolkit.forms import SettingsForm
from beamstudio.model.design import Design
from beamstudio.model.settings import Setting


class FollowingForm(SettingsForm):
    """`typed` holds the user's own values. Emptying a number's field lets it follow again."""

    def __init__(self, settings_type: type) -> None:
        super().__init__(settings_type)
        self._type = settings_type
        self._level_db: float | None = None
        self.typed: dict[str, Any] = {}
        # Connected first, so that other slots find `typed` up to date.
        self.edited.connect(self._note_edit)

    def follow(self, typed: Mapping[str, Any], design: Design) -> None:
        """`typed` holds values or text."""
        self.wavelength_m, self._level_db = design.wavelength_m, design.demands.sidelobe_db
        self.typed = {
            name: item.read(typed[name], self.wavelength_m)
            for name, item in self._settings.items()
            if name in typed and not item.means_default(typed[name])
        }
        self.set_values(self._defaults() | self.typed)

    def _defaults(self) -> dict[str, Any]:
        return defaults_beside(self._type, self.typed, self._level_db)

    def _read(self, item: Setting, given: Any) -> Any:
        if item.means_default("auto" if given == "" else given):
            return self._defaults()[item.name]
        return super()._read(item, given)

    def _note_edit(self, name: str) -> None:
        self.typed[name] = self.values()[name]
        if self.typed[name] == self._defaults()[name]:
            del self.typed[name]
        self.set_values(self._defaults() | self.typed)
