"""``beamstudio verify``: measure a saved run under mutual coupling."""

from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from beamstudio.cli.options import add_json, add_project, add_settings, key_values

if TYPE_CHECKING:
    from beamstudio.model.run import Run
    from beamstudio.studies.verification import Verification


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser("verify", help="check whether a run survives mutual coupling")
    add_project(parser)
    either = parser.add_mutually_exclusive_group()
    either.add_argument(
        "--solver",
        type=str.lower,
        choices=("dipole", "nec2", "imported", "total"),
        help="the built-in model, nec2c, or results that the project holds (default: those "
        "results if there are any, else the built-in model)",
    )
    either.add_argument(
        "--against",
        type=Path,
        nargs="+",
        action="extend",
        metavar="FILE",
        help="a solver's results: the array's pattern, embedded patterns, Touchstone or a folder",
    )
    add_settings(parser, "how to read --against: phase_reference or ports")
    add_json(parser)
    parser.set_defaults(execute=execute)


def execute(options: Namespace) -> None:
    from dataclasses import replace

    from beamstudio.cli.output import print_json, progress_bar
    from beamstudio.io.project_file import load_project
    from beamstudio.model.errors import InputError
    from beamstudio.studies.verification import imported_solvers, results_for, verify

    if options.settings and not options.against:
        raise InputError("--set says how to read the files of --against, and there are none.")
    project = load_project(Path(options.project))
    run = project.run(options.run)
    solvers, results = [options.solver], results_for(run, project.design)
    notes: list[str] = []
    with progress_bar() as progress:
        if options.against:
            from beamstudio.io.solver_files import import_solver_data

            bare = replace(run.design, solver_data=None)
            read, notes = import_solver_data(
                bare, options.against, key_values(options.settings), progress=progress, run=run
            )
            results = read.solver_data
            if results is None:
                raise InputError("--against: the files hold neither a pattern nor an S-matrix.")
            # With none, the pattern is of other weights, and `verify` refuses it.
            solvers = imported_solvers(run, results) or ["total"]
        checks = [verify(run, each, results=results, progress=progress) for each in solvers]
    if options.json:
        first, *others = map(_as_json, checks)
        print_json({"run": run.name, **first, "notes": notes, "others": others})
    else:
        _print_checks(run, checks, notes)


def _as_json(check: "Verification") -> dict[str, Any]:
    from cmath import isnan
    from dataclasses import asdict

    reflections = None
    if check.active_reflection is not None:
        reflections = [
            None if isnan(value) else [value.real, value.imag]
            for value in check.active_reflection.tolist()
        ]
    return {
        "solver": check.solver,
        "ideal": asdict(check.ideal),
        "designed": asdict(check.designed),
        "coupled": asdict(check.coupled),
        "grade": check.grade,
        "verdict": check.verdict,
        "met": check.met,
        "active_reflection": reflections,
        "reflected_share": check.reflected_share,
        "warnings": list(check.warnings),
    }


def _print_checks(run: "Run", checks: list["Verification"], notes: list[str]) -> None:
    from beamstudio.cli.output import print_messages, print_table
    from beamstudio.studies.verification import SOLVERS
    from beamstudio.studies.verification_table import side_by_side

    titles, rows = side_by_side(run, checks)
    print_table([[run.name, *titles], *([row.label, *row.cells] for row in rows)])
    for check in checks:
        print_messages(SOLVERS[check.solver], [check.verdict])
    print_messages("Note", notes)
    print_messages("Warning", dict.fromkeys(text for check in checks for text in check.warnings))
    if checks[0].grade != "holds" and checks[0].solver != "total":
        coupling = "FILE" if checks[0].solver == "imported" and notes else checks[0].solver
        print(f"To design for it: beamstudio run PROJECT --coupling {coupling} --method optimal")
