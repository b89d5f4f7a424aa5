"""Windows against sequential damping at equal beamwidth (Albagory and Alraddady 2021, table 1)."""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import get_args

import numpy as np

from beamstudio.methods.shared.tapering.windows import WindowName
from beamstudio.methods.synthesis import solve
from beamstudio.model.design import Design
from beamstudio.model.errors import Cancelled, InputError
from beamstudio.model.metrics import Metrics
from beamstudio.model.progress import Progress, ProgressCallback
from beamstudio.model.settings import Checked, setting
from beamstudio.model.study import Column, Curve, Figure, Table
from beamstudio.model.value import FloatArray
from beamstudio.pattern.measure import measure
from beamstudio.pattern.problem import Problem
from beamstudio.studies.columns import floats, measure_label, numbers, texts
from beamstudio.studies.plan import Findings, Plan

_RUNG_DB = 0.05
_CHEBYSHEV_LEVELS = np.arange(-10, -150, -_RUNG_DB)
_NEARBY_RUNGS = 4
_CURVE_POINTS = 30


@dataclass(frozen=True)
class EqualWidthSettings(Checked):
    sidelobe_db: float = setting(
        -40.0,
        "The level for which the adjustable windows are designed; by default, the design's.",
        unit="dB",
        minimum=-150,
        maximum=-1,
        takes_level=True,
    )
    cycles: int = setting(
        10_000, "The most cycles that damping may take.", minimum=1, maximum=1_000_000
    )


@dataclass(frozen=True, eq=False)
class _Rival:
    """Rows of width and level: the best within each window's width, and the whole trade."""

    matches: FloatArray
    curve: FloatArray


def equal_width(plan: Plan, settings: EqualWidthSettings) -> Findings:
    names = get_args(WindowName)
    measured = plan.trials.run(
        [partial(_window, plan.design, name, settings.sidelobe_db) for name in names], (0.0, 0.1)
    )
    windows = {n: m for n, m in zip(names, measured, strict=True) if m is not None and m.hpbw_deg}
    if not windows:
        raise InputError("This array's beam has no half-power width to compare at.")
    own = _points(list(windows.values()))
    found = plan.trials.run(
        [
            partial(_damping, plan.design, settings.cycles, own[:, 0]),
            partial(_chebyshev, plan.design, own[:, 0]),
        ],
        (0.1, 1.0),
    )
    columns: list[Column] = [
        texts("window", "Window", windows),
        numbers("hpbw_deg", "HPBW", "°", own[:, 0]),
        numbers("peak_sidelobe_db", "Peak sidelobe", "dB", own[:, 1]),
    ]
    curves = []
    for label, rival in zip(("Damping", "Chebyshev"), found, strict=True):
        if rival is not None:
            columns += [
                numbers(f"{label.lower()}_db", label, "dB", rival.matches[:, 1]),
                numbers(f"{label.lower()}_hpbw_deg", f"{label} HPBW", "°", rival.matches[:, 0]),
            ]
            curves.append(Curve(label, rival.curve[:, 0], rival.curve[:, 1]))
    curves += [Curve(n, row[:1], row[1:], "points") for n, row in zip(windows, own, strict=True)]
    labels = measure_label("hpbw_deg"), measure_label("peak_sidelobe_db")
    note = (
        "Beside each window are the lowest sidelobes that damping and a Dolph-Chebyshev window "
        "reach with a beam no wider than that window's."
    )
    table = Table("Windows at equal beamwidth", tuple(columns))
    return Findings((table,), (Figure("Sidelobe against width", *labels, tuple(curves)),), (note,))


def _window(design: Design, name: str, level_db: float, progress: ProgressCallback) -> Metrics:
    return solve(Problem(design), "taper", {"window": name, "sidelobe_db": level_db}).metrics


def _chebyshev(design: Design, widths: FloatArray, progress: ProgressCallback) -> _Rival:
    def rung(index: int) -> Metrics:
        return _window(design, "chebyshev", _CHEBYSHEV_LEVELS[index], progress)

    return _match(rung, len(_CHEBYSHEV_LEVELS), widths)


def _damping(design: Design, cycles: int, widths: FloatArray, progress: ProgressCallback) -> _Rival:
    problem = Problem(design)
    ladder, lowest = [problem.steering], np.inf

    def keep(update: Progress) -> None:
        nonlocal lowest
        progress(update)
        history = update.history
        if update.weights is not None and history is not None and history[-1] < lowest - _RUNG_DB:
            ladder.append(update.weights)
            lowest = history[-1]

    if solve(problem, "damping", {"cycles": cycles}, progress=keep).cancelled:
        raise Cancelled
    return _match(lambda index: measure(problem, ladder[index]), len(ladder), widths)


def _match(rung: Callable[[int], Metrics], rungs: int, widths: FloatArray) -> _Rival:
    """Search a ladder of patterns whose beams widen, nearly always, as their sidelobes fall."""
    rung = cache(rung)
    matches, highest = [], 0
    for width in widths * (1 + 1e-6):
        end = bisect_right(range(rungs), width, key=lambda index: rung(index).hpbw_deg or 360)
        nearby = range(max(end - _NEARBY_RUNGS, 0), min(end + _NEARBY_RUNGS, rungs))
        fitting = [row for row in _points([rung(index) for index in nearby]) if row[0] <= width]
        matches.append(min(fitting, key=lambda row: row[1], default=np.full(2, np.nan)))
        highest = max(highest, nearby[-1])
    shown = np.unique(np.linspace(0, highest, _CURVE_POINTS).astype(int))
    return _Rival(np.array(matches), _points([rung(int(index)) for index in shown]))


def _points(measured: list[Metrics]) -> FloatArray:
    return np.array([floats([each.hpbw_deg, each.peak_sidelobe_db]) for each in measured])
