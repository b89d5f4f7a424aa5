"""From a project and a format's name to a file."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from beamstudio.io.atomic import check_writable, write_atomically
from beamstudio.io.exports.export_request import ExportRequest, Rendered
from beamstudio.io.exports.formats import ExportFormat, find_format
from beamstudio.io.project_file import is_project_file
from beamstudio.model.errors import InputError
from beamstudio.model.progress import ProgressCallback, reporting_to, silent
from beamstudio.model.project import Project
from beamstudio.model.run import Run
from beamstudio.model.settings import build, describe


def export(
    project: Project,
    format: str,
    path: str | PathLike[str],
    *,
    run: Run | str | None = None,
    options: Mapping[str, Any] | None = None,
    progress: ProgressCallback | None = None,
) -> list[str]:
    """Write a run, with the design that it was made for, and return any warnings.

    `format` is csv, geometry, pattern, hfss, hfss-sources, hfss-sources-script, nec, cst, cst-table
    or report. `run` is a run or its name, by default the latest. `options` are the format's, as
    values or typed text. The file is written whole or not at all.
    """
    destination = Path(path)
    chosen = find_format(format, destination.suffix)
    if is_project_file(destination):
        raise InputError(
            f"{destination} is a project's file or name, and an export never replaces a project. "
            f"Choose a name that ends in {chosen.suffix}."
        )
    check_writable(destination)
    with reporting_to(progress) as report:
        rendered = render_export(project, chosen.name, run=run, options=options, progress=report)
    write_atomically(destination, rendered.text.encode("utf-8", "replace"))
    return list(rendered.warnings)


def render_export(
    project: Project,
    format: str,
    *,
    run: Run | str | None = None,
    options: Mapping[str, Any] | None = None,
    progress: ProgressCallback = silent,
) -> Rendered:
    """The text that `export` would write, and its warnings."""
    chosen = find_format(format)
    request = ExportRequest(project, project.run(run) if isinstance(run, str) else run, progress)
    settings: Any = build(chosen.options_type, options or {}, request.design.wavelength_m)
    rendered = chosen.render(request, settings)
    warnings = [*rendered.warnings, *_without_effect(chosen, settings, options or {})]
    if (request.chosen or project.runs) and not request.run.is_for(project.design):
        warnings.append(
            f"Run '{request.run.name}' was made for an earlier layout, frequency or target, "
            "and is exported with those."
        )
    return Rendered(rendered.text, tuple(warnings))


def _without_effect(chosen: ExportFormat, settings: Any, given: Mapping[str, Any]) -> list[str]:
    return [
        f"{name} has no effect unless {other} is {str(values[0]).lower()}."
        for name, item in describe(chosen.options_type).items()
        for other, values in item.only_if.items()
        if name in given and getattr(settings, other) not in values
    ]
