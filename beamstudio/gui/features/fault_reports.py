"""Turning an unexpected exception into a log entry and a dialog."""

import logging
import platform
import sys
import threading
import traceback
from datetime import datetime
from pathlib import Path
from time import monotonic
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal, Slot
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QApplication, QDialog, QDialogButtonBox, QPlainTextEdit

from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.widgets import Label, column
from beamstudio.model.home import home_folder
from beamstudio.model.version import __version__

_LIBRARIES = ("numpy", "scipy", "h5py", "PySide6", "pyqtgraph")
_LARGEST_LOG_BYTES = 1_000_000
_QUIET_S = 30


def install(bench: Workbench) -> None:
    FaultReports(bench)


class FaultReports(QObject):
    """Hears of exceptions in slots, in threads and in jobs, until the window closes."""

    _reported = Signal(str, bool)

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self._bench = bench
        self._last_seen: dict[str, float] = {}
        self._is_listening = True
        self._reported.connect(self._show, Qt.ConnectionType.QueuedConnection)
        self._earlier_hooks = sys.excepthook, threading.excepthook
        sys.excepthook, threading.excepthook = self._caught, self._caught_in_thread
        self._handler = _LoggedExceptions(self)
        logging.getLogger("beamstudio").addHandler(self._handler)
        bench.closing.connect(self._stop)

    def report(self, error: BaseException) -> None:
        """Safe on any thread. A fault that recurs, as in painting, is reported now and then."""
        place = "".join(traceback.format_tb(error.__traceback__)) + type(error).__name__
        if self._is_listening and monotonic() - self._last_seen.get(place, -_QUIET_S) >= _QUIET_S:
            self._last_seen[place] = monotonic()
            text = _describe(error)
            self._reported.emit(text, _append_to_log(text))

    def _caught(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        if isinstance(error, Exception):
            self.report(error)
        self._earlier_hooks[0](kind, error, trace)

    def _caught_in_thread(self, caught: threading.ExceptHookArgs) -> None:
        if isinstance(caught.exc_value, Exception):
            self.report(caught.exc_value)
        self._earlier_hooks[1](caught)

    @Slot(str, bool)
    def _show(self, text: str, is_logged: bool) -> None:
        shown = [dialog for dialog in self._bench.findChildren(FaultDialog) if dialog.isVisible()]
        if shown:
            shown[0].report.appendPlainText(text)
        elif self._is_listening:
            FaultDialog(self._bench, text, is_logged).open()

    def _stop(self) -> None:
        self._is_listening = False
        logging.getLogger("beamstudio").removeHandler(self._handler)
        if sys.excepthook == self._caught:
            sys.excepthook, threading.excepthook = self._earlier_hooks


class _LoggedExceptions(logging.Handler):
    def __init__(self, reports: FaultReports) -> None:
        super().__init__(logging.ERROR)
        self._reports = reports

    def emit(self, record: logging.LogRecord) -> None:
        error = record.exc_info[1] if record.exc_info else None
        if error is not None and not isinstance(error, MemoryError):
            self._reports.report(error)


class FaultDialog(QDialog):
    def __init__(self, bench: Workbench, text: str, is_logged: bool) -> None:
        super().__init__(bench)
        self.setWindowTitle("Unexpected error")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(760, 420)
        self.report = QPlainTextEdit(text, readOnly=True)
        self.report.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.report.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        self.copy = buttons.addButton("&Copy report", QDialogButtonBox.ButtonRole.ActionRole)
        self.copy.clicked.connect(self._copy)
        kept = (
            f"This report is also in {log_path()}." if is_logged else "The log cannot be written."
        )
        column(
            Label("Beam Studio met an unexpected error.", bold=True),
            Label("The last action may not have finished. You can save your project and carry on."),
            self.report,
            Label(f"{kept} Nothing was sent anywhere.", "muted"),
            buttons,
            parent=self,
            margin=12,
            spacing=8,
        )

    def _copy(self) -> None:
        QApplication.clipboard().setText(self.report.toPlainText())


def log_path() -> Path:
    return home_folder() / "beamstudio.log"


def _describe(error: BaseException) -> str:
    loaded = {name: getattr(sys.modules.get(name), "__version__", "") for name in _LIBRARIES}
    versions = ", ".join(f"{name} {version}" for name, version in loaded.items() if version)
    return (
        f"Beam Studio {__version__}, {datetime.now():%Y-%m-%d %H:%M:%S}\n"
        f"{platform.platform()}, Python {platform.python_version()}\n{versions}\n\n"
        + "".join(traceback.format_exception(error))
    )


def _append_to_log(text: str) -> bool:
    path = log_path()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and path.stat().st_size > _LARGEST_LOG_BYTES:
            path.replace(path.with_suffix(".old.log"))
        with path.open("a", encoding="utf-8", errors="backslashreplace") as log:
            log.write(f"{text}\n")
    except OSError:
        return False
    return True
