"""``beamstudio run``: synthesise weights."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from beamstudio.cli.options import add_json, add_settings, add_source, key_values


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser("run", help="synthesise weights for a layout")
    add_source(parser)
    parser.add_argument("--method", metavar="NAME", help="default: optimal; see 'methods'")
    add_settings(parser, "a setting of the method")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")
    parser.add_argument(
        "--from-run",
        metavar="NAME",
        help="the project's run that the method starts from or imitates (default: the latest)",
    )
    parser.add_argument("--name", help="of the new run (default: the method's)")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="PROJECT.h5", help="add the run to this project"
    )
    add_json(parser)
    parser.set_defaults(execute=execute)


def execute(options: Namespace) -> None:
    from dataclasses import replace

    from beamstudio.cli.design_source import load_source, project_to_write
    from beamstudio.cli.output import progress_bar
    from beamstudio.cli.run_output import print_run
    from beamstudio.methods.registry import DEFAULT_METHOD
    from beamstudio.methods.synthesis import synthesize

    source, assumed = load_source(options)
    project = project_to_write(source, options.output)
    reference = source.run(options.from_run) if source.runs or options.from_run else None
    method, settings = options.method or DEFAULT_METHOD, key_values(options.settings)
    if method == "given" and any((options.azimuth, options.elevation, options.theta, options.phi)):
        settings.setdefault("find_beam", "false")
    with progress_bar() as progress:
        run = synthesize(
            source.design,
            method,
            settings,
            seed=options.seed,
            reference=reference,
            progress=progress,
        )
    run = replace(run, name=options.name or run.name, warnings=(*assumed, *run.warnings))
    project = replace(project, design=replace(project.design, target=run.design.target))
    project = project.with_run(run)
    if options.output:
        from beamstudio.io.project_file import save_project

        save_project(project, options.output)
    print_run(project.run(), options.json)
