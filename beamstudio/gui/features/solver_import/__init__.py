"""Verify > Import solver results and Import element pattern."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from beamstudio.gui.shell.commands import Menu
from beamstudio.gui.shell.file_dialogs import file_dialog
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.observing import observe
from beamstudio.model.imported import PatternTable

_PATTERN_FILTER = "Far-field patterns (*.ffd *.csv *.tab *.txt *.out)"


def install(bench: Workbench) -> None:
    add = partial(bench.commands.add, Menu.VERIFY, section=70)
    add(
        "&Import solver results…",
        partial(_open_dialog, bench),
        tip="Bring patterns, S-parameters or sources back from HFSS, CST or NEC-2",
    )
    add(
        "Import &element pattern…",
        partial(_choose_element, bench),
        tip="Give every node the pattern of one simulated antenna",
    )
    remove = add(
        "&Remove solver results",
        partial(_remove_results, bench),
        tip="Take the imported results out of the design; runs keep theirs",
    )
    was_stale = False

    def follow_design() -> None:
        nonlocal was_stale
        design = bench.document.design
        remove.setEnabled(design.solver_data is not None)
        if design.solver_data_is_stale and not was_stale:
            bench.say("The imported solver results are stale, and will not be used.", "warning")
        was_stale = design.solver_data_is_stale

    observe(bench, bench.document.design_changed, follow_design)
    follow_design()


def _open_dialog(bench: Workbench) -> None:
    from beamstudio.gui.features.solver_import.solver_dialog import SolverImportDialog

    SolverImportDialog(bench).open()


def _choose_element(bench: Workbench) -> None:
    title = "Import element pattern"
    file_dialog(bench, bench, title, _PATTERN_FILTER, partial(_read_element, bench)).open()


def _read_element(bench: Workbench, paths: list[Path]) -> None:
    frequency_hz = bench.document.design.frequency_hz

    def read(_: object) -> tuple[PatternTable, list[str]]:
        from beamstudio.io.solver_files import read_pattern_with_notes

        return read_pattern_with_notes(paths[0], frequency_hz)

    def keep(result: tuple[PatternTable, list[str]]) -> None:
        table, notes = result
        design = bench.document.design
        element = replace(design.element, kind="imported", axis="auto", mounted_for=None)
        changed = replace(design, element=element, element_pattern=table)
        bench.document.edit_design("Import element pattern", changed)
        bench.say(" ".join([f"Every node now has the pattern of {table.source}.", *notes]))

    bench.jobs.start("element pattern", read, keep, title=f"Reading {paths[0].name}")


def _remove_results(bench: Workbench) -> None:
    design = bench.document.design
    if design.coupling == "imported":
        design = replace(design, coupling="none")
    bench.document.edit_design("Remove solver results", replace(design, solver_data=None))
