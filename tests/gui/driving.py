"""Driving the window as a user does."""

import time
from contextlib import contextmanager

from PySide6.QtCore import QEvent, QPointF, Qt, QTimer
from PySide6.QtGui import QAction, QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QComboBox,
    QFileDialog,
    QLineEdit,
    QMessageBox,
)

from beamstudio.gui.features.array_panel import ArrayPanel
from beamstudio.gui.features.method.method_panel import MethodPanel
from beamstudio.gui.toolkit.questions import Question

LEFT = Qt.MouseButton.LeftButton
PLAIN = Qt.KeyboardModifier.NoModifier


def settle(bench, timeout=120):
    """Wait until every job has ended and been drawn."""
    deadline = time.monotonic() + timeout
    QApplication.processEvents()
    while not bench.jobs.idle or (
        bench.synthesis.previews.pending and not QApplication.mouseButtons()
    ):
        assert time.monotonic() < deadline, "the window's jobs did not end"
        time.sleep(0.002)
        QApplication.processEvents()
    QApplication.processEvents()


def click(widget):
    QTest.mouseClick(widget, LEFT)


def click_tab(tabs, title):
    index = [tabs.tabText(i) for i in range(tabs.count())].index(title)
    QTest.mouseClick(tabs.tabBar(), LEFT, pos=tabs.tabBar().tabRect(index).center())
    QApplication.processEvents()
    return tabs.currentWidget()


def enter(form, name, text):
    """Type into, or choose in, one field of a settings form."""
    editor = form.editors[name]
    if isinstance(editor, QComboBox):
        pick(editor, editor.findText(text))
        return
    editor.setFocus()
    editor.selectAll()
    editor.insert(text)
    editor.setModified(True)
    QTest.keyClick(editor, Qt.Key.Key_Return)


def pick(combo, index):
    assert index >= 0
    combo.setCurrentIndex(index)
    combo.activated.emit(index)


def move_mouse(widget, pixel, buttons=LEFT, modifiers=PLAIN):
    where = QPointF(widget.mapToGlobal(pixel))
    event = QMouseEvent(
        QEvent.Type.MouseMove, QPointF(pixel), where, Qt.MouseButton.NoButton, buttons, modifiers
    )
    QApplication.sendEvent(widget, event)


def drag(plot, start, stop, steps=4, pause_ms=0):
    """Drag between two points in a plot's own coordinates."""
    first, last = plot.to_pixel(*start), plot.to_pixel(*stop)
    QTest.mousePress(plot.viewport(), LEFT, PLAIN, first.toPoint())
    for step in range(1, steps + 1):
        move_mouse(plot.viewport(), (first + (last - first) * step / steps).toPoint())
        QApplication.processEvents()
        if pause_ms:
            QTest.qWait(pause_ms)
    QTest.mouseRelease(plot.viewport(), LEFT, PLAIN, last.toPoint())


@contextmanager
def answering(bench, *answers):
    """Answer dialogs in turn: questions by a button's text, and file dialogs by a path."""
    waiting = list(answers)

    def answer():
        dialog = QApplication.activeModalWidget()
        if waiting and isinstance(dialog, QFileDialog):
            for view in dialog.findChildren(QAbstractItemView):
                view.clearSelection()
            dialog.findChild(QLineEdit, "fileNameEdit").setText(str(waiting.pop(0)))
            dialog.accept()
        elif waiting and isinstance(dialog, Question):
            buttons = {button.text().replace("&", ""): button for button in dialog.buttons()}
            click(buttons[waiting.pop(0)])

    timer = QTimer(interval=5)
    timer.timeout.connect(answer)
    timer.start()
    try:
        yield waiting
        settle(bench)
        while waiting and QApplication.activeModalWidget():
            settle(bench)
        settle(bench)
    finally:
        timer.stop()
    assert not waiting


def menu_entry(bench, caption):
    """The command that reads so in its menu, without the ampersand and the ellipsis."""
    actions = bench.findChildren(QAction, options=Qt.FindChildOption.FindDirectChildrenOnly)
    if caption in ("Undo", "Redo"):
        (found,) = (action for action in actions if action.iconText() == caption)
    else:
        (found,) = (a for a in actions if a.text().replace("&", "").removesuffix("…") == caption)
    return found


def command(bench, name, *answers):
    with answering(bench, *answers):
        menu_entry(bench, name).trigger()


def shown(parent, kind):
    (dialog,) = [each for each in parent.findChildren(kind) if each.isVisible()]
    return dialog


def type_level(bench, text):
    enter(bench.part(ArrayPanel).level, "sidelobe_db", text)
    settle(bench)


def choose_method(bench, name):
    panel = bench.part(MethodPanel)
    pick(panel.chooser, panel.chooser.findData(name))
    return panel


def run_method(bench, name):
    click(choose_method(bench, name).run_button)
    settle(bench)
    assert not bench.synthesis.failure
    return bench.document.project.run()


def complaints(bench):
    """Close the open message boxes and return their texts."""
    if QApplication.activeModalWidget() is None:
        return []
    boxes = [box for box in bench.findChildren(QMessageBox) if box.isVisible()]
    texts = [box.text() for box in boxes]
    for box in boxes:
        box.close()
    return texts


def go_to_step(document, step):
    """Undo or redo until that many edits are done."""
    for _ in range(len(document.history.done) - step):
        document.undo()
    for _ in range(step - len(document.history.done)):
        document.redo()
