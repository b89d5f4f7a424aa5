"""``beamstudio import``: store a solver's results in a project."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from beamstudio.cli.options import add_json, add_settings, key_values
from beamstudio.cli.output import print_json, progress_bar


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser("import", help="store HFSS, CST or NEC results in a project")
    parser.add_argument("project", type=Path, metavar="PROJECT", help="a project file")
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="a file or a folder")
    add_settings(parser, "phase_reference=origin|element, or ports=NAME,NAME,... in node order")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="PROJECT.h5", help="write here instead of in place"
    )
    add_json(parser)
    parser.set_defaults(execute=execute)


def execute(options: Namespace) -> None:
    from dataclasses import replace

    from beamstudio.cli.design_source import project_to_write
    from beamstudio.io.project_file import load_project, save_project
    from beamstudio.io.solver_files import import_solver_data

    project = load_project(options.project)
    with progress_bar() as progress:
        design, notes = import_solver_data(
            project.design, options.files, key_values(options.settings), progress=progress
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
