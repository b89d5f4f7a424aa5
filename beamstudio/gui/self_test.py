"""The main job from end to end, touching every library that an installation needs."""

import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from PySide6.QtWidgets import QApplication

import beamstudio
from beamstudio.engine.jobs import explain
from beamstudio.gui.app import create_application, open_workbench
from beamstudio.gui.patterns.surface_view import opengl_problem
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.io.exports import FORMATS
from beamstudio.model.value import same
from beamstudio.studies.workers import LocalPool

Check = tuple[bool, str]


def self_test(folder: Path) -> Iterator[tuple[str, bool, str]]:
    """Each step's name, whether it passed, and what it found."""
    create_application()
    bench = open_workbench("example:sunflower64")
    try:
        for name, step in (
            ("Synthesise", _synthesise),
            ("Draw in 3D", _draw),
            ("Measure a large array", _measure),
            ("Study on two workers", _study),
            ("Save and reopen", _save),
            ("Export", _export),
            ("Read spreadsheets and Touchstone", _read),
        ):
            try:
                yield name, *step(bench, folder)
            except Exception as error:
                yield name, False, explain(error)
    finally:
        bench.leave_guards.clear()
        bench.close()


def _settle(bench: Workbench) -> None:
    QApplication.processEvents()
    while not bench.jobs.idle:
        time.sleep(0.01)
        QApplication.processEvents()


def _synthesise(bench: Workbench, folder: Path) -> Check:
    bench.synthesis.run()
    _settle(bench)
    run = bench.document.project.run()
    level, bound = run.metrics.outside_level_db or 0, run.bound_db or 0
    return level < -20 and level - bound < 0.1, f"{level:.2f} dB, with a bound of {bound:.2f} dB"


def _draw(bench: Workbench, folder: Path) -> Check:
    view = bench.views.surface
    bench.reveal(bench.views.page_of(view))
    _settle(bench)
    x, y, _ = view.project(0.97 * bench.document.design.target.direction) * view.devicePixelRatioF()
    peak = view.grab().toImage().pixelColor(round(x), round(y))
    how = f"without OpenGL, as {opengl_problem()}" if opengl_problem() else "with OpenGL"
    return peak.green() > peak.blue() + 80, how


def _measure(bench: Workbench, folder: Path) -> Check:
    line = beamstudio.Design(beamstudio.generate_layout("line", {"count": 2000}))
    level = beamstudio.synthesize(line, "uniform").metrics.peak_sidelobe_db or 0
    return abs(level + 13.26) < 0.01, f"{level:.2f} dB on a line of 2000 nodes"


def _study(bench: Workbench, folder: Path) -> Check:
    design = beamstudio.example("wsn16")
    with LocalPool(2) as workers:
        study = beamstudio.run_study(design, "tradeoff", {"points": 4}, executor=workers)
    bench.document.edit("Study", bench.document.project.with_study(study))
    return study.finished == study.planned, f"{study.finished} of {study.planned} trials"


def _save(bench: Workbench, folder: Path) -> Check:
    path = folder / "project.h5"
    beamstudio.save_project(bench.document.project, path)
    return beamstudio.load_project(path) == bench.document.project, f"{path.stat().st_size:,} bytes"


def _export(bench: Workbench, folder: Path) -> Check:
    for name in FORMATS:
        beamstudio.export(bench.document.project, name, folder / f"{name}.out")
    weights = beamstudio.read_layout(folder / "csv.out").layout.weights
    return same(weights, bench.document.project.run().weights), ", ".join(FORMATS)


def _read(bench: Workbench, folder: Path) -> Check:
    from openpyxl import Workbook

    book = Workbook()
    for row in (("x_m", "y_m"), (0, 0), (0, 0.5)):
        book.active.append(row)
    book.save(folder / "pair.xlsx")
    design = beamstudio.Design(beamstudio.read_layout(folder / "pair.xlsx").layout, 3e8)
    (folder / "pair.s2p").write_text("# MHz S RI R 50\n300 0.1 0 0.2 0 0.2 0 0.1 0\n")
    data = beamstudio.import_solver_data(design, [folder / "pair.s2p"])[0].solver_data
    matrix = 0 if data is None or data.s_matrix is None else data.s_matrix
    return bool(np.allclose(matrix, [[0.1, 0.2], [0.2, 0.1]])), "two nodes and their S-matrix"
