"""``beamstudio show``: print a saved run."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from beamstudio.cli.options import add_json, add_project
from beamstudio.cli.output import progress_bar


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser("show", help="print a run of a project")
    add_project(parser)
    parser.add_argument(
        "--optimum", action="store_true", help="also find how far it is from the best possible"
    )
    add_json(parser)
    parser.set_defaults(execute=execute)


def execute(options: Namespace) -> None:
    from beamstudio.cli.run_output import print_run
    from beamstudio.io.project_file import load_project

    project = load_project(Path(options.project))
    names = [run.name for run in project.runs]
    run = project.run(options.run)
    extra: dict[str, Any] = {"runs": names}
    rows = [("All runs", ", ".join(names))]
    if options.optimum:
        from beamstudio.studies.tradeoff import distance_from_optimum

        with progress_bar() as progress:
            extra["above_optimum_db"] = gap = distance_from_optimum(run, progress=progress)
        rows.insert(0, ("Gap to optimum", "–" if gap is None else f"{gap:.2f} dB"))
    print_run(run, options.json, extra, rows)
