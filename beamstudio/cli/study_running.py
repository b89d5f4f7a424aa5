"""The flags that say how a study runs, and running and saving it."""

from argparse import ArgumentParser, Namespace
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

from beamstudio.cli.output import progress_bar
from beamstudio.cli.study_output import add_export_options

if TYPE_CHECKING:
    from beamstudio.model.design import Design
    from beamstudio.model.hardware_errors import HardwareErrors
    from beamstudio.model.project import Project
    from beamstudio.model.run import Run
    from beamstudio.model.study import Study

_ERROR_FLAGS = {
    "phase_deg": ("DEG", "phase error, rms"),
    "amplitude_db": ("DB", "amplitude error, rms"),
    "position_m": ("METRES", "position error along each axis, rms"),
    "failure_rate": ("P", "chance that a node is dead, from 0 to 1"),
    "phase_bits": ("N", "bits of the phase shifters"),
    "attenuator_step_db": ("DB", "step of the attenuators"),
}


def add_study_options(parser: ArgumentParser) -> None:
    errors = parser.add_argument_group(
        "hardware errors (if any is given, the others are zero; if none, the design's are used)"
    )
    for name, (metavar, help) in _ERROR_FLAGS.items():
        errors.add_argument(f"--{name.replace('_', '-')}", metavar=metavar, help=help)
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", type=int, metavar="N", help="default: all cores, for long work")
    where.add_argument("--scheduler", metavar="ADDRESS", help="run the trials on a Dask cluster")
    parser.add_argument("--name", help="of the saved study")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="PROJECT.h5", help="add the study to this project"
    )
    add_export_options(parser)


def conduct(
    options: Namespace,
    project: "Project",
    source: "Design | Sequence[Run]",
    kind: str,
    settings: Mapping[str, Any],
    name: str | None = None,
    assumed: Sequence[str] = (),
) -> "Study":
    """Run a study, then save and export it. Whatever can be refused is refused first."""
    from dataclasses import replace

    from beamstudio.cli.design_source import project_to_write
    from beamstudio.io.project_file import save_project
    from beamstudio.io.study_export import check_destination
    from beamstudio.studies.catalog import run_study
    from beamstudio.studies.workers import cluster

    errors = _errors(options, project.design)
    for path in options.export:
        check_destination(path)
    project_to_write(project, options.output)
    remote = nullcontext() if options.scheduler is None else cluster(options.scheduler)
    with remote as executor, progress_bar() as progress:
        study = run_study(
            source,
            kind,
            settings,
            seed=options.seed,
            errors=errors,
            executor=executor,
            workers=options.workers,
            progress=progress,
        )
    name = options.name or name or study.name
    study = replace(study, name=name, warnings=(*assumed, *study.warnings))
    if options.output:
        # The file is read again, since a study is long enough for it to have changed.
        kept = project_to_write(project, options.output).with_study(study)
        for run in study.runs:
            kept = kept.with_run(run)
        save_project(kept, options.output)
        return kept.studies[-1]
    return study


def _errors(options: Namespace, design: "Design") -> "HardwareErrors":
    from beamstudio.model.hardware_errors import HardwareErrors
    from beamstudio.model.settings import build

    typed = {name: getattr(options, name) for name in _ERROR_FLAGS}
    given = {name: text for name, text in typed.items() if text is not None}
    if not given:
        return design.errors
    return build(HardwareErrors, {"phase_deg": 0, **given}, design.wavelength_m)
