"""The menus and the toolbar, which features fill in any order."""

from bisect import bisect_right
from collections.abc import Callable
from enum import Enum

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QWidget

from beamstudio.gui.toolkit import theme

Shortcut = str | QKeySequence.StandardKey


class Menu(Enum):
    FILE = "&File"
    EDIT = "&Edit"
    ARRAY = "&Array"
    SYNTHESIS = "&Synthesis"
    VERIFY = "Ve&rify"
    STUDY = "Stu&dy"
    VIEW = "&View"
    HELP = "&Help"


class Commands:
    """Entries are ordered by `section`, then by arrival, with a line between sections."""

    def __init__(self, window: QMainWindow) -> None:
        self._window = window
        self.menus = {menu: window.menuBar().addMenu(menu.value) for menu in Menu}
        self.toolbar = window.addToolBar("Toolbar")
        self.toolbar.setObjectName("toolbar")
        self.toolbar.setMovable(False)
        self.toolbar.setIconSize(QSize(18, 18))
        self.toolbar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._placed: dict[QWidget, list[tuple[tuple[int, int], QAction]]] = {}
        self._icons: dict[QAction, str] = {}

    def add(
        self,
        menu: Menu | QMenu,
        text: str,
        slot: Callable[[], object],
        *,
        tip: str,
        section: int = 50,
        shortcut: Shortcut = "",
        icon: str = "",
        toolbar: bool = False,
        checked: bool | None = None,
    ) -> QAction:
        """`icon` names a file in resources/icons. Giving `checked` makes it a switch."""
        action = QAction(text, self._window)
        action.setShortcut(QKeySequence(shortcut))
        action.setStatusTip(tip)
        keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip(f"{tip} ({keys})" if keys else tip)
        action.setCheckable(checked is not None)
        action.setChecked(bool(checked))
        action.triggered.connect(lambda: slot())
        if icon:
            self._icons[action] = icon
            action.setIcon(theme.icon(icon))
            action.setIconVisibleInMenu(checked is None)
        self._place(self.menus[menu] if isinstance(menu, Menu) else menu, (section, 0), action)
        if toolbar and isinstance(menu, Menu):
            self._place(self.toolbar, (list(self.menus).index(menu), section), action)
        return action

    def add_submenu(self, menu: Menu, title: str, *, section: int = 50) -> QMenu:
        submenu = QMenu(title, self._window)
        self._place(self.menus[menu], (section, 0), submenu.menuAction())
        return submenu

    def restyle(self) -> None:
        for action, name in self._icons.items():
            action.setIcon(theme.icon(name))

    def _place(self, holder: QWidget, rank: tuple[int, int], action: QAction) -> None:
        """`rank` is the group between two lines, and the place within it."""
        placed = self._placed.setdefault(holder, [])
        arrivals = [(rank, action)]
        if all(rank[0] != taken[0] for taken, _ in placed):
            # Menus hide a leading line by themselves; the toolbar's first section needs none.
            line = QAction(holder)
            line.setSeparator(True)
            line.setVisible(rank[0] > 0)
            arrivals.insert(0, ((rank[0], -1), line))
        index = bisect_right(placed, rank, key=lambda entry: entry[0])
        actions = [arrival for _, arrival in arrivals]
        if index < len(placed):
            holder.insertActions(placed[index][1], actions)
        else:
            holder.addActions(actions)
        placed[index:index] = arrivals
