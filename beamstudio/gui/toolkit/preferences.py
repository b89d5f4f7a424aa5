"""What the window remembers between starts."""

from typing import TypeVar, cast

from PySide6.QtCore import QObject, QSettings, Signal

from beamstudio.model.home import home_folder

T = TypeVar("T")


class Preferences(QObject):
    changed = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        path = str(home_folder() / "preferences.ini")
        self._store = QSettings(path, QSettings.Format.IniFormat, self)

    def get(self, key: str, default: T) -> T:
        """The stored value, in the type of `default`."""
        return cast(T, self._store.value(key, default, type(default)))

    def set(self, key: str, value: object) -> None:
        self._store.setValue(key, value)
        self.changed.emit(key)

    def toggle(self, key: str, default: bool) -> None:
        self.set(key, not self.get(key, default))
