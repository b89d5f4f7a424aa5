"""``beamstudio import``: store a solver's results in a project."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from beamstudio.cli.options import add_json, add_settings, key_values
from beamstudio.cli.output import print_json, progress_bar


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser("import", help="store HFSS, CST or NEC results in a project")
    parser.add_argument("project", type=Path, metavar="PROJECT", help="a project file")
    parser.add_argument(
        "files", nargs="+", type=Path, metavar="FILE", help="a file, folder or archive"
    )
    add_settings(parser, "phase_reference=origin|element, or ports=NAME,NAME,... in node order")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="PROJECT.h5", help="write here instead of in place"
    )
    add_json(parser)
    parser.add_argument(
        "--run",
        metavar="NAME",
        help="the run that a whole array's pattern is of (default: the latest)",
    )
    parser.set_defaults(execute=execute)


def execute(options: Namespace) -> None:
    from dataclasses import replace

    from beamstudio.cli.design_source import project_to_write
    from beamstudio.io.project_file import load_project, save_project
    from beamstudio.io.solver_files.importing import import_into_project, import_solver_data

    project, settings = load_project(options.project), key_values(options.settings)
    with progress_bar() as progress:
        if options.run is None:
            latest = project.runs[-1] if project.runs else None
            design, notes = import_into_project(project, options.files, settings, progress, latest)
        else:
            design, notes = import_solver_data(
                project.design,
                options.files,
                settings,
                progress=progress,
                run=project.run(options.run),
            )
    project = project_to_write(replace(project, design=design), options.output)
    save_project(project, options.output or options.project)
    parts = ("embedded", "total", "s_matrix")
    held = [part for part in parts if getattr(design.solver_data, part, None) is not None]
    if options.json:
        print_json({"holds": held, "notes": notes})
        return
    print("\n".join(notes))
    if "embedded" in held and design.coupling != "imported":
        print("To design with these patterns, run a method with --coupling imported.")
