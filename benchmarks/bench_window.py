"""How quickly the real window starts, follows a drag and answers while it works."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from tempfile import TemporaryDirectory

import numpy as np
from PySide6.QtCore import QEvent, QEventLoop, QObject, QPoint, Qt, QTimer
from PySide6.QtTest import QTest

from beamstudio import Design, Project, example, synthesize
from beamstudio.gui.app import create_application, open_workbench, warm_up
from beamstudio.gui.features.studies import page_of_studies
from beamstudio.gui.features.studies.study_dialog import Order
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.methods.registry import all_methods
from beamstudio.studies.catalog import KINDS
from benchmarks.harness import Result, best_seconds
from benchmarks.screen import ensure_screen
from benchmarks.stations import oskar
from tests.gui.driving import LEFT, PLAIN, move_mouse, settle

DRAG_S = 3.0
MOUSE_INTERVAL_MS = 8
START = """
import os
from beamstudio.gui.app import create_application, open_workbench
application = create_application()
bench = open_workbench()
polar = bench.views.polar
polar.redrawn.connect(lambda: polar.picture and (bench.repaint(), os._exit(0)))
application.exec()
"""


class _Frames(QObject):
    """Counts the paints of a widget that show something new."""

    def __init__(self, widget: QObject, content: Callable[[], object]) -> None:
        super().__init__()
        self.count, self._content, self._last = 0, content, None
        widget.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Paint and self._content() is not self._last:
            self.count, self._last = self.count + 1, self._content()
        return False


def _spin(tick: Callable[[], bool], interval_ms: int) -> None:
    """Run the event loop until `tick` returns true."""
    loop, timer = QEventLoop(), QTimer(timerType=Qt.TimerType.PreciseTimer, interval=interval_ms)
    timer.timeout.connect(lambda: tick() and loop.quit())
    timer.start()
    loop.exec()
    timer.stop()


def _drag_rates(bench: Workbench, design: Design, method: str) -> tuple[float, float]:
    """Frames a second of the polar view and of the canvas."""
    bench.synthesis.choose(method, {}, preview=False)
    bench.document.reset(Project(design))
    settle(bench)
    plot, polar = bench.canvas.plot, bench.views.polar
    start = plot.to_pixel(*plot.points[1]).toPoint()
    patterns = _Frames(polar.viewport(), lambda: polar.picture)
    nodes = _Frames(plot.viewport(), lambda: bench.document.design)
    QTest.mousePress(plot.viewport(), LEFT, PLAIN, start)
    began = time.perf_counter()

    def move() -> bool:
        elapsed = time.perf_counter() - began
        move_mouse(
            plot.viewport(),
            start + QPoint(int(35 * np.sin(5 * elapsed)), int(35 * np.cos(5 * elapsed))),
        )
        return elapsed > DRAG_S

    _spin(move, MOUSE_INTERVAL_MS)
    rates = patterns.count / DRAG_S, nodes.count / DRAG_S
    QTest.mouseRelease(plot.viewport(), LEFT, PLAIN, start)
    settle(bench)
    return rates


def _longest_stall_ms(bench: Workbench, start: Callable[[], object]) -> float:
    settle(bench)
    ticks = [time.perf_counter()]
    idle = [False]
    start()

    def tick() -> bool:
        ticks.append(time.perf_counter())
        if ticks[-1] - ticks[0] > 4:
            bench.jobs.cancel()
        idle.append(bench.jobs.idle)
        # The last few ticks take in the drawing of the result.
        return all(idle[-5:])

    _spin(tick, 2)
    return 1e3 * float(np.diff(ticks).max())


def _stalls(bench: Workbench) -> dict[str, float]:
    design = example("wsn64")
    design = replace(design, layout=replace(design.layout, weights=np.ones(64), phased=False))
    bench.document.reset(Project(design))
    stalls = {}
    for name in all_methods():
        bench.synthesis.choose(name, {}, preview=False)
        stalls[name] = _longest_stall_ms(bench, bench.synthesis.run)
    page = page_of_studies(bench)
    for kind in KINDS:
        design = example("line20" if kind == "windows" else "wsn64")
        bench.document.reset(Project(design).with_run(synthesize(design)))
        settings = (
            {"methods": ("ga", "damping")} if kind in ("compare", "sweep", "monte-carlo") else {}
        )
        order = Order(kind, kind, design, bench.document.project.runs, settings)
        stalls[kind] = _longest_stall_ms(bench, partial(page.start, order))
        assert bench.document.project.studies
    return stalls


def _cancel_ms(bench: Workbench, name: str) -> float:
    """From Cancel to the end of the job, the measuring of its best so far included."""
    settle(bench)
    ended = []

    def note(_: object, update: object) -> None:
        if update is None:
            ended.append(time.perf_counter())

    bench.synthesis.choose(name, {}, preview=False)
    bench.synthesis.stepped.connect(note)
    bench.synthesis.run()
    _spin(lambda: True, 30)
    asked = time.perf_counter()
    bench.jobs.cancel()
    _spin(lambda: bool(ended), 2)
    bench.synthesis.stepped.disconnect(note)
    return 1e3 * (ended[0] - asked)


def _start_times() -> Iterator[Result]:
    for task, arguments, most, how in (
        ("Start to the first drawn result", ("-c", START), 2, "From launching Python"),
        ("`beamstudio --help`", ("-m", "beamstudio", "--help"), 0.3, "From launching Python"),
    ):
        command = [sys.executable, *arguments]
        seconds = best_seconds(lambda c=command: subprocess.run(c, check=True, capture_output=True))
        yield Result(task, f"{seconds:.2f} s", f"{most} s", seconds < most, how)


def run() -> Iterator[Result]:
    ensure_screen()
    with TemporaryDirectory() as home:
        os.environ["BEAMSTUDIO_HOME"] = home
        yield from _start_times()
        create_application()
        bench = open_workbench()
        bench.resize(1366, 768)
        warm_up(bench)
        _spin(lambda: bench.synthesis.sidecar.free, 50)
        for task, name, method, least in (
            ("Drag with live least squares, 64 nodes", "wsn64", "least-squares", 30),
            ("Drag with live `optimal`, 16 nodes", "wsn16", "optimal", 30),
            ("Drag with live `optimal`, 64 nodes", "wsn64", "optimal", 10),
        ):
            rate = _drag_rates(bench, example(name), method)[0]
            how = "New patterns painted in the polar view, at 1366 × 768"
            yield Result(task, f"{rate:.0f} frames a second", str(least), rate >= least, how)
        station, which = oskar()
        rate = _drag_rates(bench, station, "uniform")[1]
        how = f"Paints of the canvas; OSKAR's test station ({which}), with live metrics"
        yield Result("Drag among 2587 nodes", f"{rate:.0f} frames a second", "30", rate >= 30, how)
        stalls = _stalls(bench)
        median = np.median(list(stalls.values()))
        worst = max(stalls, key=stalls.__getitem__)
        yield Result(
            "Longest stall of the event loop",
            f"{stalls[worst]:.0f} ms, in `{worst}`; the median is {median:.0f} ms",
            "50 ms",
            stalls[worst] <= 50,
            "Gaps of a 2 ms timer through every method and study on 64 nodes, once started up",
        )
        bench.document.reset(Project(example("wsn64")))
        slowest = max(_cancel_ms(bench, name) for name in all_methods())
        how = "The slowest method on 64 nodes. On the largest arrays it can take seconds"
        yield Result("Cancel", f"{slowest:.0f} ms", "200 ms", slowest <= 200, how)
        bench.leave_guards.clear()
        bench.close()
        bench.deleteLater()
