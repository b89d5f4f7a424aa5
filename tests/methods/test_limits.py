"""Work that would not fit or finish is refused before it starts; the rest can be cancelled."""

import tracemalloc
from dataclasses import replace
from itertools import count

import pytest

from beamstudio import (
    Cancelled,
    Demands,
    Design,
    InputError,
    Shape,
    Target,
    example,
    generate_layout,
    synthesize,
)
from beamstudio.pattern.problem import Problem


def disk(count, radius, elevation=90):
    layout = generate_layout("disk", {"count": count, "radius": radius})
    return Design(layout, target=Target(0, elevation))


SHAPED = replace(disk(20, 200), demands=Demands(shape=Shape()))
TOO_LONG = r"would take about [\d.,]+ (h|min), and the limit is 20 min"


@pytest.mark.parametrize(
    ("design", "method", "settings", "message"),
    [
        (disk(1000, 1000), "optimal", {}, TOO_LONG + ".*region 'cut'"),
        (disk(43, 500), "optimal", {"goal": "beamwidth"}, TOO_LONG + ".*goal=sidelobes"),
        (disk(43, 1000), "fewest", {}, TOO_LONG),
        (disk(32, 85), "damping", {"cycles": 100_000}, TOO_LONG + ".*fewer cycles"),
        (disk(32, 85), "ga", {"generations": 10_000}, TOO_LONG + ".*fewer generations"),
        (disk(32, 85), "jssa", {"generations": 100_000}, TOO_LONG),
        (disk(32, 40), "phase-only", {"starts": 1000}, TOO_LONG + ".*fewer starts"),
        (disk(32, 40), "quantize", {"moves": 1_000_000}, TOO_LONG + ".*fewer moves"),
        (disk(1000, 10, 0), "reduce", {"selection": "random", "trials": 1e6}, r"\. Use fewer tri"),
        (disk(1000, 10, 0), "reduce", {"selection": "relocate", "trials": 1e5}, TOO_LONG),
        (disk(100_000, 90_000, 0), "uniform", {}, TOO_LONG),
        (disk(43, 90_000), "uniform", {}, "on the sphere would take about"),
        (disk(43, 900), "phase-only", {}, "GB for"),
        (disk(43, 900), "quantize", {}, "GB for"),
        (disk(43, 900), "damping", {}, "GB for"),
        (disk(43, 900), "pso", {}, "GB for"),
        (SHAPED, "optimal", {}, "GB for"),
    ],
)
def test_too_much_is_refused_before_anything_large_is_made(design, method, settings, message):
    synthesize(example("wsn8"), "uniform")  # so that imports are not counted
    reports = count()

    def give_up(_):
        assert next(reports) < 50, "it was not refused"

    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=message):
            synthesize(design, method, settings, progress=give_up)
        assert tracemalloc.get_traced_memory()[1] < 60e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("kind", "settings", "elevation"),
    [("line", {"count": 100_000}, 0), ("grid", {"rows": 316, "columns": 316}, 90)],
)
def test_the_largest_regular_arrays_are_taken(kind, settings, elevation):
    design = Design(generate_layout(kind, settings), target=Target(0, elevation))
    assert Problem(design).ports > 99_000


@pytest.mark.parametrize(
    ("method", "settings"),
    [("uniform", {}), ("optimal", {"goal": "efficiency"}), ("quantize", {}), ("fewest", {})],
)
def test_a_callback_can_cancel_work_that_reports_nothing(method, settings, monkeypatch):
    monkeypatch.setattr("beamstudio.model.progress.monotonic", count().__next__)
    heard = []

    def cancel(report):
        heard.append(report)
        if len(heard) >= 3:
            raise Cancelled

    with pytest.raises(Cancelled):
        synthesize(example("wsn16"), method, settings, progress=cancel)
    assert len(heard) == 3


def test_a_search_that_is_cancelled_while_it_is_measured_keeps_its_result(cancel):
    design, settings, finished = example("wsn16"), {"generations": 5}, []

    def once_finished(report):
        if finished:
            cancel(report)
        if report.fraction == 1:
            finished.append(report)

    run = synthesize(design, "ga", settings, progress=once_finished)
    whole = synthesize(design, "ga", settings)
    assert run.cancelled and (run.metrics, run.notes) == (whole.metrics, whole.notes)
