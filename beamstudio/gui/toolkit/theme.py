"""Light and dark colours. The series are Okabe and Ito's, safe for colour-blind readers."""

from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QColor, QGuiApplication, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtWidgets import QApplication, QProxyStyle, QStyle

from beamstudio.model.resources import shipped


@dataclass(frozen=True)
class Colours:
    window: str
    base: str
    stripe: str
    border: str
    grid: str
    text: str
    muted: str
    accent: str
    good: str
    warning: str
    danger: str
    series: tuple[str, ...]

    def nth(self, index: int) -> str:
        return self.series[index % len(self.series)]


LIGHT = Colours(
    "#f1f3f5", "#ffffff", "#f6f8fa", "#c9ced6", "#e1e5ea", "#1c2128", "#636c76",
    "#0072b2", "#00795a", "#9a5b00", "#c2410c",
    ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7a6a00"),
)  # fmt: skip
DARK = Colours(
    "#24282e", "#16191d", "#1d2126", "#434a54", "#2e343c", "#e3e7ec", "#98a1ac",
    "#56b4e9", "#3fd0a5", "#f0b849", "#ff8a5b",
    ("#56b4e9", "#ff8a3d", "#2fc79b", "#e08fbc", "#f0e442", "#3d8fd1", "#e69f00"),
)  # fmt: skip

_in_force = LIGHT


def colours() -> Colours:
    """The colours in force. Widgets that keep any redraw on `QEvent.PaletteChange`."""
    return _in_force


def faded(colour: str, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


class _Fusion(QProxyStyle):
    """Without the stock icons on dialog buttons, some of which vanish on a dark theme."""

    def standardIcon(self, standardIcon: QStyle.StandardPixmap, *rest: Any) -> QIcon:
        if standardIcon.name.startswith("SP_Dialog"):
            return QIcon()
        return super().standardIcon(standardIcon, *rest)


def apply_theme(choice: str) -> None:
    """`choice` is light, dark or system."""
    system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    global _in_force
    chosen = _in_force = (
        DARK if choice == "dark" or (choice == "system" and system_is_dark) else LIGHT
    )
    role = QPalette.ColorRole
    palette = QPalette(QColor(chosen.window), QColor(chosen.window))
    for roles, colour in (
        ((role.WindowText, role.Text, role.ButtonText, role.ToolTipText), chosen.text),
        ((role.Base, role.ToolTipBase, role.HighlightedText), chosen.base),
        ((role.AlternateBase,), chosen.stripe),
        ((role.Highlight, role.Link, role.Accent), chosen.accent),
        ((role.PlaceholderText,), chosen.muted),
        ((role.Mid,), chosen.border),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, faded(chosen.muted, 0.65))
    if not isinstance(QApplication.style(), _Fusion):
        QApplication.setStyle(_Fusion("Fusion"))
    if QApplication.palette() != palette:
        QApplication.setPalette(palette)
        if chosen is DARK:
            _lighten_outlines(palette)


def _lighten_outlines(palette: QPalette) -> None:
    """Fusion outlines a control in a darker shade of the window, which a dark theme swallows."""
    role = QPalette.ColorRole
    for kind, changes in (
        ("QCheckBox", {role.Window: DARK.muted}),
        ("QTableView", {role.Window: "#7a838f"}),
        ("QListWidget", {role.Window: "#7a838f"}),
        ("QLineEdit", {role.Window: "#5d6672"}),
        ("QMenu", {role.Window: "#7a838f", role.Base: "#30353d"}),
        ("QToolButton", {role.Window: "#7a838f", role.Button: "#4a525e"}),
    ):
        special = QPalette(palette)
        for each, colour in changes.items():
            special.setColor(each, QColor(colour))
        QApplication.setPalette(special, kind)  # type: ignore[arg-type]


def icon(name: str) -> QIcon:
    """A drawing from resources/icons, in the present text colour."""
    from PySide6.QtSvg import QSvgRenderer

    drawing = (shipped("resources") / "icons" / f"{name}.svg").read_text(encoding="utf-8")
    pixmap = QPixmap(96, 96)
    pixmap.fill(Qt.GlobalColor.transparent)
    painter = QPainter(pixmap)
    QSvgRenderer(QByteArray(drawing.replace("currentColor", colours().text).encode())).render(
        painter
    )
    painter.end()
    drawn = QIcon(pixmap)
    with QPainter(pixmap) as painter:
        painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_DestinationIn)
        painter.fillRect(pixmap.rect(), faded("black", 0.3))
    drawn.addPixmap(pixmap, QIcon.Mode.Disabled)
    return drawn
