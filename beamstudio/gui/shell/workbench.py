"""The main window: the canvas and the pattern views, in a frame that features plug into."""

from collections.abc import Callable

from PySide6.QtCore import QByteArray, QEvent, QSize, Qt, Signal
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import (
    QDockWidget,
    QMainWindow,
    QMessageBox,
    QSplitter,
    QTabWidget,
    QWidget,
)

from beamstudio.document.document import Document
from beamstudio.gui.canvas.canvas import Canvas
from beamstudio.gui.patterns.pattern_tabs import PatternTabs
from beamstudio.gui.shell.commands import Commands, Menu
from beamstudio.gui.shell.job_runner import Jobs
from beamstudio.gui.shell.live_synthesis import Synthesis
from beamstudio.gui.toolkit.observing import observe
from beamstudio.gui.toolkit.preferences import Preferences
from beamstudio.gui.toolkit.theme import apply_theme
from beamstudio.gui.toolkit.widgets import Lazy, W, scrolling
from beamstudio.model.project import Project

_FIRST_TAB_KEY = 5


class Workbench(QMainWindow):
    """`pages` fill the centre, `views` sit beside the canvas, and `tabs` run along the bottom.

    Features connect to `open_requested(path)` to open a file, and append to `leave_guards` a
    function that returns False to keep the present project from being closed or replaced.
    """

    said = Signal(str, str)
    open_requested = Signal(str)
    closing = Signal()

    def __init__(self, project: Project) -> None:
        super().__init__()
        self.preferences = Preferences(self)
        self.commands = Commands(self)
        self.follow_system_theme()
        self.document = Document(project)
        self.jobs = Jobs(self, self.document)
        self.synthesis = Synthesis(self.document, self.jobs, self.preferences)
        self.leave_guards: list[Callable[[], bool]] = []

        self.canvas = Canvas(self.document, self.preferences)
        self.views = PatternTabs(self.document, self.jobs, self.synthesis, self.preferences)
        self._splitter = QSplitter(childrenCollapsible=False)
        self._splitter.addWidget(self.canvas)
        self._splitter.addWidget(self.views)
        self._splitter.setSizes([4400, 5600])
        self.pages = QTabWidget(documentMode=True)
        self.pages.addTab(self._splitter, "Design")
        self.setCentralWidget(self.pages)
        self.tabs = QTabWidget(documentMode=True)
        self.setCorner(Qt.Corner.BottomRightCorner, Qt.DockWidgetArea.RightDockWidgetArea)
        self.setCorner(Qt.Corner.BottomLeftCorner, Qt.DockWidgetArea.LeftDockWidgetArea)
        self.docks: list[QDockWidget] = []
        self._side_widths: dict[QDockWidget, int] = {}
        self._tables = self._add_dock("Tables", self.tabs, Qt.DockWidgetArea.BottomDockWidgetArea)
        self._tables.setTitleBarWidget(QWidget())

        self.jobs.failed.connect(self.complain)
        observe(self, self.document.changed, self._update_title)
        observe(self, self.document.file_changed, self._update_title)
        self._update_title()

    def add_side_panel(
        self, title: str, panel: QWidget, area: Qt.DockWidgetArea, *, letters: int
    ) -> None:
        """`letters` is the panel's usual width, in average letters."""
        self._side_widths[self._add_dock(title, scrolling(panel), area)] = letters

    def add_page(self, title: str, build: Callable[[], QWidget]) -> Lazy:
        """A view that needs the whole centre. It is built when first shown."""
        return _add_lazily(self.pages, title, build)

    def add_view(self, title: str, build: Callable[[], QWidget], tip: str) -> Lazy:
        """A view beside the pattern views. It is built when first shown."""
        view = _add_lazily(self.views, title, build)
        self.views.setTabToolTip(self.views.indexOf(view), tip)
        return view

    def add_tab(self, title: str, tab: QWidget) -> None:
        """A tab along the bottom, and its entry in the View menu, whose letter `title` marks."""
        index = self.tabs.addTab(tab, title.replace("&", ""))
        self.commands.add(
            Menu.VIEW,
            title,
            lambda: self.reveal(tab),
            tip="Bring this tab to the front",
            section=10,
            shortcut=f"Ctrl+{_FIRST_TAB_KEY + index}",
        )

    def part(self, kind: type[W]) -> W:
        """The window's one widget of a class."""
        found = self.findChild(kind)
        assert found is not None
        return found

    def reveal(self, widget: QWidget) -> None:
        """Bring a page, view or tab to the front."""
        if self.views.indexOf(widget) >= 0:
            self.pages.setCurrentIndex(0)
        if self.tabs.indexOf(widget) >= 0:
            self._tables.show()
        for holder in (self.pages, self.views, self.tabs):
            if holder.indexOf(widget) >= 0:
                holder.setCurrentWidget(widget)

    def say(self, text: str, tone: str = "text") -> None:
        """Note something in Messages and the status bar; `tone` is text, warning or danger."""
        self.said.emit(text, tone)

    def complain(self, text: str) -> None:
        """Tell the user, in a box that does not block, why something failed."""
        self.say(text, "danger")
        box = QMessageBox(QMessageBox.Icon.Warning, "Beam Studio", text, parent=self)
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.open()

    def may_leave(self) -> bool:
        """Ask the guards. If they all agree, runs and studies in progress are dropped."""
        if not all(guard() for guard in self.leave_guards):
            return False
        for job in self.jobs.unfinished_results:
            job.drop()
        return True

    def restore_layout(self) -> None:
        self.resize(self.screen().availableSize() * 0.94)
        self.reset_layout()
        # Panels sized for one screen leave no room on a smaller.
        if self.preferences.get("window/screen", QSize()) != self.screen().size():
            return
        self.restoreGeometry(self.preferences.get("window/geometry", QByteArray()))
        self.restoreState(self.preferences.get("window/state", QByteArray()))
        self._splitter.restoreState(self.preferences.get("window/splitter", QByteArray()))

    def reset_layout(self) -> None:
        for dock in self.docks:
            dock.show()
        letter = self.fontMetrics().averageCharWidth()
        widths = [letters * letter for letters in self._side_widths.values()]
        self.resizeDocks(list(self._side_widths), widths, Qt.Orientation.Horizontal)
        self.resizeDocks([self._tables], [round(0.22 * self.height())], Qt.Orientation.Vertical)
        self._splitter.setSizes([4400, 5600])

    def follow_system_theme(self) -> None:
        apply_theme(self.preferences.get("theme", "system"))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.commands.restyle()
        super().changeEvent(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.may_leave():
            event.ignore()
            return
        self.preferences.set("window/screen", self.screen().size())
        self.preferences.set("window/geometry", self.saveGeometry())
        self.preferences.set("window/state", self.saveState())
        self.preferences.set("window/splitter", self._splitter.saveState())
        self.closing.emit()
        self.jobs.close()
        self.synthesis.sidecar.close()
        super().closeEvent(event)

    def _add_dock(self, title: str, content: QWidget, area: Qt.DockWidgetArea) -> QDockWidget:
        dock = QDockWidget(title, self)
        dock.setObjectName(title)
        dock.setFeatures(
            QDockWidget.DockWidgetFeature.DockWidgetClosable
            | QDockWidget.DockWidgetFeature.DockWidgetMovable
        )
        dock.setWidget(content)
        self.addDockWidget(area, dock)
        self.docks.append(dock)
        return dock

    def _update_title(self) -> None:
        document = self.document
        name = document.path.name if document.path else document.project.name
        title = f"{name.replace('[*]', '[*][*]')}[*] – Beam Studio"
        # Setting either is a call to the window system, even if nothing changes.
        if (title, document.modified) != (self.windowTitle(), self.isWindowModified()):
            self.setWindowTitle(title)
            self.setWindowModified(document.modified)


def _add_lazily(holder: QTabWidget, title: str, build: Callable[[], QWidget]) -> Lazy:
    lazy = Lazy(build)
    holder.addTab(lazy, title)
    return lazy
