"""``beamstudio tolerance``: a saved run under hardware errors."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from beamstudio.cli.options import add_project
from beamstudio.cli.study_output import present
from beamstudio.cli.study_running import add_study_options, conduct


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser("tolerance", help="see what hardware errors do to a run")
    add_project(parser)
    parser.add_argument("--trials", default="2000", metavar="N", help="default: 2000")
    parser.add_argument(
        "--wanted-db",
        default="auto",
        metavar="DB",
        help="level that passes (default: the design's sidelobe level, or 3 dB above the run's)",
    )
    parser.add_argument(
        "--level",
        default="sidelobe",
        metavar="sidelobe|outside",
        help="what the yield is judged by",
    )
    add_study_options(parser)
    parser.set_defaults(execute=execute)


def execute(options: Namespace) -> None:
    from beamstudio.io.project_file import load_project

    project = load_project(Path(options.project))
    run = project.run(options.run)
    settings = {"trials": options.trials, "wanted_db": options.wanted_db, "level": options.level}
    study = conduct(options, project, [run], "tolerance", settings, f"Tolerance of {run.name}")
    percentiles = {
        str(row["metric"]): {key: row[key] for key in ("p5", "p50", "p95")}
        for row in study.table("Percentiles").rows()
    }
    present(study, options, {**percentiles, "run": run.name})
