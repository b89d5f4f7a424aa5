"""The export dialog and the import of solver results, driven as a user does."""

import numpy as np
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QPushButton

from beamstudio.gui.features.export.export_dialog import ExportDialog
from beamstudio.gui.features.solver_import.solver_dialog import SolverImportDialog
from beamstudio.io.exports import FORMATS
from tests.exports.rebuilt import calls_of, named, rebuild
from tests.gui.driving import LEFT, click, complaints, enter, go_to_step, menu_entry, settle
from tests.solver_files.writers import dipole_field, ffd_text, touchstone_text

GRID = np.arange(0, 181, 15), np.arange(0, 360, 15)
PATTERN = ffd_text(*GRID, {299_792_458: dipole_field(*GRID, (0, 0, 0), (0, 0, 1))})


def open_dialog(bench, command, kind):
    menu_entry(bench, command).trigger()
    settle(bench)
    (dialog,) = [each for each in bench.findChildren(kind) if each.isVisible()]
    return dialog


def choose_format(bench, dialog, name):
    item = dialog.formats.item(list(FORMATS).index(name))
    QTest.mouseClick(
        dialog.formats.viewport(), LEFT, pos=dialog.formats.visualItemRect(item).center()
    )
    settle(bench)


def choose_file(bench, path):
    (dialog,) = [each for each in bench.findChildren(QFileDialog) if each.isVisible()]
    dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
    dialog.accept()
    settle(bench)


def add(bench, dialog, button, path):
    click(next(each for each in dialog.findChildren(QPushButton) if each.text() == button))
    choose_file(bench, path)


def test_the_previewed_script_is_the_one_that_is_saved(bench, tmp_path):
    dialog = open_dialog(bench, "Export", ExportDialog)
    choose_format(bench, dialog, "hfss")
    enter(dialog.options.form, "length_wavelengths", "400 mm")
    settle(bench)
    assert "HALF_LENGTH = 200\n" in dialog.preview.toPlainText()
    assert "depart" in dialog.messages.text() and "Run Script" in dialog.next_step.text()
    assert not bench.findChildren(QFileDialog)
    click(dialog.save_button)
    choose_file(bench, tmp_path / "réseau")
    script = tmp_path / "réseau.py"
    assert script.read_text().rstrip() == dialog.preview.toPlainText() and not dialog.isVisible()
    calls = calls_of(script)
    weights = rebuild(calls).weights(*named(calls, "EditSources")[0])
    assert np.allclose(weights, bench.document.project.run().weights)


def test_every_format_has_a_preview(bench):
    dialog = open_dialog(bench, "Export", ExportDialog)
    for name in FORMATS:
        choose_format(bench, dialog, name)
        assert dialog.preview.toPlainText() and dialog.save_button.isEnabled(), name
        assert dialog.width() <= 1366 and dialog.height() <= 700
    assert not bench.document.modified


def test_port_names_are_typed_pasted_and_checked(bench):
    dialog = open_dialog(bench, "Export for HFSS", ExportDialog)
    choose_format(bench, dialog, "hfss-sources")
    table = dialog.options.table
    enter(dialog.options.form, "port_pattern", "Feed_{id}")
    QApplication.clipboard().setText("2\tLeft\n3\t<b>Right</b>\n")
    table.setCurrentIndex(table.ports.index(1, 1))
    paste = QKeySequence(QKeySequence.StandardKey.Paste)[0]
    QTest.keyClick(table, paste.key(), paste.keyboardModifiers())
    settle(bench)
    names = [line.split(":")[0] for line in dialog.preview.toPlainText().splitlines()[1:5]]
    assert names == ["Feed_1", "Left", "<b>Right</b>", "Feed_4"]
    table.ports.setData(table.ports.index(0, 1), "left")
    settle(bench)
    assert "repeat" in dialog.messages.text() and not dialog.save_button.isEnabled()
    dialog.reject()
    later = ExportDialog(bench)
    later.present("hfss-sources-script")
    assert later.options.table.ports.names[:2] == ["left", "Left"]


def test_a_failed_export_returns_to_the_dialog(bench, tmp_path):
    dialog = open_dialog(bench, "Export", ExportDialog)
    dialog.save_to(tmp_path / "absent" / "a.csv")
    settle(bench)
    assert dialog.isVisible() and "Cannot write" in dialog.messages.text()
    dialog.save_to(tmp_path / "a.csv")
    settle(bench)
    assert len((tmp_path / "a.csv").read_text().splitlines()) == 17
    assert len(bench.document.project.runs) == 1


def test_results_are_imported_undone_and_go_stale(bench, tmp_path):
    for number in range(1, 17):
        (tmp_path / f"P{number}.ffd").write_text(PATTERN)
    wrong = tmp_path / "other" / "a.s2p"
    wrong.parent.mkdir()
    wrong.write_text(touchstone_text({3e8: np.eye(2)}))
    document, said = bench.document, []
    bench.said.connect(lambda text, _: said.append(text))
    dialog = open_dialog(bench, "Import solver results", SolverImportDialog)
    add(bench, dialog, "Add &files…", wrong)
    assert "is 2, but the design has 16" in dialog.refusal.text()
    assert not dialog.import_button.isEnabled()
    dialog.files.selectAll()
    click(next(each for each in dialog.findChildren(QPushButton) if each.text() == "&Remove"))
    add(bench, dialog, "Add f&older…", tmp_path)
    assert "16 ports" in dialog.notes.toPlainText() and document.design.solver_data is None
    click(dialog.import_button)
    settle(bench)
    assert document.design.coupling == document.current.design.coupling == "imported"

    document.edit_layout("Move", document.design.layout.moved([0], [2, 2, 0]))
    assert any("stale" in text for text in said)
    assert "stale" in open_dialog(bench, "Import solver results", SolverImportDialog).held.text()
    menu_entry(bench, "Remove solver results").trigger()
    assert (document.design.solver_data, document.design.coupling) == (None, "none")
    go_to_step(document, 0)
    assert not document.modified


def test_an_element_pattern_is_imported_or_refused(bench, tmp_path):
    (tmp_path / "bad.ffd").write_text(PATTERN[:900])
    (tmp_path / "dipole.ffd").write_text(PATTERN)
    menu_entry(bench, "Import element pattern").trigger()
    choose_file(bench, tmp_path / "bad.ffd")
    assert "bad.ffd" in complaints(bench)[0] and not bench.document.modified
    menu_entry(bench, "Import element pattern").trigger()
    choose_file(bench, tmp_path / "dipole.ffd")
    assert bench.document.current.design.element_pattern.source == "dipole.ffd"
    bench.document.undo()
    assert bench.document.design.element.kind == "isotropic"
