"""One run as a report: its layout, patterns, metrics, checks and weights."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from beamstudio.io.figures import Picture
from beamstudio.io.html_page import Page
from beamstudio.methods.registry import all_methods
from beamstudio.model.design import Design
from beamstudio.model.errors import Cancelled, InputError
from beamstudio.model.headline import headline_rows
from beamstudio.model.metrics import METRICS, Metrics
from beamstudio.model.progress import Progress, ProgressCallback, silent
from beamstudio.model.project import Project
from beamstudio.model.quantities import format_frequency
from beamstudio.model.run import Run
from beamstudio.model.settings import describe
from beamstudio.model.study import Curve, Figure
from beamstudio.model.target import target_words
from beamstudio.model.version import __version__
from beamstudio.pattern.problem import Problem
from beamstudio.pattern.region import Cut, cross_cut
from beamstudio.studies.catalog import run_study
from beamstudio.studies.cuts import pattern_curve, pattern_figure, shown_cut
from beamstudio.studies.tolerance import affordable_trials
from beamstudio.studies.verification import (
    default_solver,
    design_for,
    is_of_dipoles,
    results_for,
    verify,
)

_TOLERANCE_TERMS = 4e9
_NODES_LISTED = 10


def render_report(
    project: Project,
    run: Run,
    progress: ProgressCallback = silent,
    picture: Picture = "svg",
    most_nodes: int | None = None,
) -> str:
    """The layout, patterns, metrics, settings, tolerance, coupling check and weights of a run.

    The run is shown with the design that it was made for, under the project's hardware errors.
    PNG pictures are for printing. The weights of more than `most_nodes` nodes are not listed.
    """
    page = Page(picture)
    problem = Problem(run.design, progress)
    title = f"{project.name}: {run.name}"
    page.add("h1", title)
    page.add("p", f"Beam Studio {__version__}", "quiet")
    if not run.is_for(project.design):
        page.add("p", "This run was made for an earlier layout, frequency or target.", "warning")
    page.rows(["Result", "Value"], headline_rows(run))
    page.messages(run.warnings, "warning")
    if run.requirements:
        page.add("h2", "Specification")
        page.rows(["Part", "Limit", "Measured", "Where", "Verdict"], _requirement_rows(run))

    page.add("h2", "Metrics")
    page.rows(["Metric", "Value"], _metric_rows([run.metrics]))
    if run.bound_db is not None:
        page.add("p", f"Proven lower bound on the outside level: {run.bound_db:.2f} dB.")
    page.messages(run.notes, "quiet")
    page.add("h2", "Layout")
    page.rows(["Design", "Value"], _design_rows(run.design))
    page.figure(_layout_figure(run))
    page.add("h2", "Patterns")
    for figure in _pattern_figures(problem, run):
        page.figure(figure)
    page.add("h2", "Settings")
    page.rows(["Setting", "Value"], _setting_rows(run))
    for start, heading, section in (
        (0.2, "Tolerance", lambda part: _tolerance(page, project.design, problem, run, part)),
        (0.6, "Coupling check", lambda part: _coupling(page, project.design, problem, run, part)),
    ):
        page.add("h2", heading)
        try:
            section(_within(progress, start, heading))
        except InputError as error:
            page.add("p", f"This check cannot be made. {error}", "warning")
    page.add("h2", "Weights")
    if most_nodes is not None and len(run.weights) > most_nodes:
        page.add("p", "There are too many to print. The HTML report and the CSV export list them.")
    else:
        page.add("p", "Each is a port's whole drive, steering included, for exp(+jωt).", "quiet")
        page.rows(["Node", "x (m)", "y (m)", "z (m)", "Amplitude", "Phase (°)"], _weight_rows(run))
    return page.document(title)


def _within(progress: ProgressCallback, start: float, text: str) -> ProgressCallback:
    return lambda update: progress(Progress(start + 0.4 * update.fraction, text))


def _metric_rows(columns: Sequence[Metrics]) -> list[list[str]]:
    return [
        [info.label, *(info.format(getattr(metrics, key)) for metrics in columns)]
        for key, info in METRICS.items()
        if any(getattr(metrics, key) is not None for metrics in columns)
    ]


def _requirement_rows(run: Run) -> list[list[str]]:
    level = METRICS["peak_sidelobe_db"].format
    return [
        [
            each.name[0].upper() + each.name[1:],
            level(each.limit_db),
            level(each.measured_db),
            each.where,
            "met" if each.met else "missed",
        ]
        for each in run.requirements
    ]


def _design_rows(design: Design) -> list[tuple[str, str]]:
    target, specification = design.target, design.demands
    rows = [
        ("Nodes", f"{len(design.layout)}, of which {design.layout.enabled.sum()} switched on"),
        ("Frequency", f"{format_frequency(design.frequency_hz)} (λ = {design.wavelength_m:.6g} m)"),
        ("Beam", target_words(target)),
        ("Range", "far field" if target.range_m is None else f"{target.range_m:g} m"),
        ("Element", design.element.kind),
        ("Coupling", design.coupling),
        ("Port power", f"{design.port_power_w:g} W at the strongest port"),
    ]
    if widths := list(filter(None, (design.main_lobe_deg, design.main_lobe_elevation_deg))):
        rows.append(("Main lobe", " × ".join(f"{width:g}°" for width in widths) + " wide"))
    if specification.sidelobe_db is not None:
        rows.append(("Sidelobe level", f"{specification.sidelobe_db:g} dB"))
    for name, items in (
        ("Null", specification.nulls),
        ("Mask", specification.mask),
        ("Shape", [specification.shape]),
    ):
        for item in filter(None, items):
            shown = _described(type(item), vars(item))
            rows.append((name, ", ".join(f"{label.lower()} {value}" for label, value in shown)))
    return rows


def _described(settings_type: type, values: dict[str, Any]) -> list[tuple[str, str]]:
    """The labels and values of the settings that have an effect."""
    rows = []
    for name, item in describe(settings_type).items():
        if name in values and all(values.get(key) in some for key, some in item.only_if.items()):
            unit = "" if values[name] is None else item.unit
            rows.append((item.label, f"{item.show(values[name])} {unit}".strip()))
    return rows


def _setting_rows(run: Run) -> list[tuple[str, str]]:
    method = all_methods().get(run.method)
    if method is None:
        return [("Method", run.method), *((key, str(v)) for key, v in run.settings.items())]
    source = f" ({method.source})" if method.source else ""
    settings = _described(method.settings_type, dict(run.settings))
    return [("Method", method.title + source), *settings, ("Seed", str(run.seed))]


def _layout_figure(run: Run) -> Figure:
    """Seen along the axis on which the array is thinnest."""
    positions, amplitudes = run.design.layout.positions_m, np.abs(run.weights)
    across, up = np.delete(np.arange(3), 2 - np.argmin(np.ptp(positions, axis=0)[::-1]))
    groups = {
        "Amplitude above 0.5": amplitudes > 0.5,
        "0.1 to 0.5": (amplitudes > 0.1) & (amplitudes <= 0.5),
        "Under 0.1": (amplitudes > 0) & (amplitudes <= 0.1),
        "Not driven": amplitudes == 0,
    }
    curves = [
        Curve(label, positions[rows, across], positions[rows, up], "points")
        for label, rows in groups.items()
        if rows.any()
    ]
    reach = 0.7 * max(np.ptp(positions, axis=0).max(), run.design.wavelength_m)
    ray = positions.mean(axis=0) + np.outer([0, reach], run.design.target.direction)
    curves.append(Curve("Beam direction", ray[:, across], ray[:, up], "guide"))
    labels = f"{'xyz'[across]} (m)", f"{'xyz'[up]} (m)"
    return Figure("Nodes", *labels, tuple(curves), to_scale=True)


def _pattern_figures(problem: Problem, run: Run) -> list[Figure]:
    cuts = {"Pattern": shown_cut(problem)}
    if not isinstance(problem.region, Cut):
        cuts = {"Elevation plane": cuts["Pattern"], "Cross plane": cross_cut(run.design.target)}
    drives = [(run.name, run.weights[problem.rows])]
    if run.method != "uniform":
        drives.append(("Uniform", problem.steering))
    return [
        pattern_figure(
            title,
            cut,
            [pattern_curve(label, problem, weights, cut) for label, weights in drives],
            [run.metrics.peak_sidelobe_db],
        )
        for title, cut in cuts.items()
    ]


def _tolerance(
    page: Page, design: Design, problem: Problem, run: Run, progress: ProgressCallback
) -> None:
    settings = {"trials": affordable_trials(problem, _TOLERANCE_TERMS, 2000)}
    study = run_study(run, "tolerance", settings, errors=design.errors, progress=progress)
    if study.cancelled:
        raise Cancelled
    page.messages(study.notes, "quiet")
    page.figure(study.figure())
    for table in study.tables:
        page.add("h3", "Nodes that matter most" if table.has_column("node") else table.title)
        page.table(table, _NODES_LISTED)


def _coupling(
    page: Page, design: Design, problem: Problem, run: Run, progress: ProgressCallback
) -> None:
    results = results_for(run, design)
    if default_solver(run, results) == "dipole" and not is_of_dipoles(run):
        raise InputError(
            "The built-in model is of wire dipoles, not of this element. Import a solver's results."
        )
    checked = verify(run, results=results, progress=progress)
    element, built_in = run.design.element, checked.solver == "dipole"
    page.add("p", checked.verdict, "" if checked.grade == "holds" else "warning")
    model = (
        f"From the built-in model, with dipoles {element.length_wavelengths:g} λ long behind "
        f"{element.source_ohm:g} Ω. It is no full-wave simulation."
    )
    page.add("p", model if built_in else "From the imported solver results.", "quiet")
    page.messages(checked.warnings, "warning")
    page.rows(["Metric", "Ideal", "Coupled"], _metric_rows([checked.ideal, checked.coupled]))
    if checked.solver == "total":
        return
    coupled = Problem(design_for(run, checked.solver, results)[0], progress)
    weights, cut = run.weights[problem.rows], shown_cut(problem)
    curves = [
        pattern_curve("As designed", problem, weights, cut),
        pattern_curve("With coupled dipoles" if built_in else "Imported", coupled, weights, cut),
    ]
    page.figure(pattern_figure("Coupling", cut, curves, [run.metrics.peak_sidelobe_db]))


def _weight_rows(run: Run) -> Iterable[list[str]]:
    layout = run.design.layout
    for name, position, weight in zip(layout.ids, layout.positions_m, run.weights, strict=True):
        phase = np.angle(weight, deg=True) if weight else 0.0
        yield [name, *(f"{x:z.8g}" for x in position), f"{abs(weight):.6f}", f"{phase:z.3f}"]
