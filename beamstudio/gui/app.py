"""Assembling the window and running the application."""

import gc
import sys
from importlib import import_module

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from beamstudio.gui.canvas import canvas_commands
from beamstudio.gui.features import (
    appearance,
    array_panel,
    convergence,
    export,
    fault_reports,
    front,
    help,
    layout_import,
    messages,
    method,
    new_layouts,
    nodes,
    projects,
    recovery,
    report,
    runs,
    solver_import,
    specification,
    status_bar,
    studies,
    tolerance,
    tradeoff,
    undo,
    verify,
)
from beamstudio.gui.patterns import view_commands
from beamstudio.gui.shell.job_runner import Purpose
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit import theme
from beamstudio.model.built_in import built_in_project
from beamstudio.model.examples import example
from beamstudio.model.progress import checkpoint
from beamstudio.model.project import Project

FEATURES = (
    view_commands,
    array_panel,
    method,
    specification,
    runs,
    nodes,
    convergence,
    messages,
    status_bar,
    appearance,
    recovery,
    fault_reports,
    undo,
    canvas_commands,
    export,
    projects,
    front,
    help,
    layout_import,
    new_layouts,
    report,
    solver_import,
    verify,
    studies,
    tolerance,
    tradeoff,
)
"""In the order of their pages, tabs and menu entries."""

_FIRST_EXAMPLE = "wsn16"
_WARM_UP_AFTER_MS = 1000
_SLOW_IMPORTS = (
    "scipy.signal",
    "scipy.optimize",
    "beamstudio.io.project_file",
    "beamstudio.studies.catalog",
)
_COLLECT_EVERY_MS = 2000


def open_workbench(source: str | None = None) -> Workbench:
    """Show a window on a file, on ``example:NAME``, or on the first example."""
    built_in = built_in_project(source) if source else None
    bench = Workbench(built_in or Project(example(_FIRST_EXAMPLE), name=_FIRST_EXAMPLE))
    bench.setWindowIcon(theme.icon("beamstudio"))
    for feature in FEATURES:
        feature.install(bench)
    bench.restore_layout()
    bench.show()
    bench.synthesis.preview()
    if source and built_in is None:
        bench.open_requested.emit(source)
    return bench


def run_application(source: str | None) -> int:
    application = create_application()
    bench = open_workbench(source)
    QTimer.singleShot(_WARM_UP_AFTER_MS, bench, lambda: warm_up(bench))
    code = application.exec()
    bench.jobs.close()
    bench.synthesis.sidecar.close()
    return code


def warm_up(bench: Workbench) -> None:
    """Load in the background what would otherwise delay the first use of a method."""
    bench.synthesis.sidecar.start()

    def load(_: object) -> None:
        for name in _SLOW_IMPORTS:
            checkpoint()
            import_module(name)

    bench.jobs.start("warm-up", load, lambda _: None, purpose=Purpose.INDEPENDENT)


def create_application() -> QApplication:
    application = QApplication(sys.argv[:1])
    application.setApplicationName("Beam Studio")
    application.setDesktopFileName("beamstudio")
    share_the_interpreter()
    # The collector runs on whichever thread happens to allocate, unless it is driven from here.
    gc.disable()
    timer = QTimer(application)
    timer.timeout.connect(_collect_garbage)
    timer.start(_COLLECT_EVERY_MS)
    return application


def share_the_interpreter() -> None:
    """A busy worker otherwise holds Python's lock for 5 ms each time that the GUI needs it."""
    sys.setswitchinterval(0.002)


def _collect_garbage() -> None:
    young, _, old = gc.get_count()
    if young > 5000:
        gc.collect(2 if old > 200 else 1)
