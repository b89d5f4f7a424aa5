"""``beamstudio study`` runs a study, and ``beamstudio studies`` lists or shows them."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from beamstudio.cli.options import add_settings, add_source, key_values
from beamstudio.cli.output import print_json, print_table
from beamstudio.cli.study_output import add_export_options, present
from beamstudio.cli.study_running import add_study_options, conduct
from beamstudio.model.errors import InputError


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "study",
        help="compare methods, sweep a variable, or repeat a paper's experiment",
        description="Run a study. 'beamstudio studies' lists the kinds, their settings and the "
        "papers' presets. A preset without a SOURCE uses the paper's array.",
    )
    parser.add_argument(
        "kind",
        metavar="KIND",
        help="compare, windows, tradeoff, tolerance, sweep, monte-carlo, energy, or a preset",
    )
    add_source(parser)
    source = next(action for action in parser._actions if action.dest == "source")
    source.nargs, source.required = "?", False
    parser.add_argument(
        "--method",
        action="append",
        dest="methods",
        metavar="'NAME [KEY=VALUE...]'",
        help="a method to study; repeat it for several",
    )
    parser.add_argument(
        "--run",
        action="append",
        dest="runs",
        metavar="NAME",
        help="a project's run to study (default: its latest, or all of them for 'compare')",
    )
    add_settings(parser, "a setting of the study")
    add_study_options(parser)
    parser.set_defaults(execute=run)

    parser = subparsers.add_parser("studies", help="list the kinds of study, or show a saved one")
    parser.add_argument("what", nargs="?", metavar="KIND|PROJECT", help="or a preset")
    parser.add_argument("--study", metavar="NAME", help="of the project (default: the latest)")
    add_export_options(parser)
    parser.set_defaults(execute=show)


def run(options: Namespace) -> None:
    from dataclasses import replace

    from beamstudio.cli.design_source import load_source
    from beamstudio.model.settings import describe, unknown
    from beamstudio.studies.catalog import KINDS
    from beamstudio.studies.presets import all_presets

    preset = all_presets().get(options.kind)
    kind = preset.kind if preset else options.kind
    if kind not in KINDS:
        raise unknown("study", kind, [*KINDS, *all_presets()])
    if options.source is None:
        if preset is None:
            raise InputError(f"Say what to study, as in: beamstudio study {kind} example:wsn16")
        options.source = preset.array
    project, assumed = load_source(options)
    settings = {**(preset.settings if preset else {}), **key_values(options.settings)}
    known = describe(KINDS[kind].settings_type)
    key = "methods" if "methods" in known else "method"
    if options.methods or options.runs:
        if options.methods and options.runs:
            raise InputError("Give --method or --run, not both.")
        if key not in known:
            raise InputError(f"A study of '{kind}' takes no --method or --run.")
        if key == "method" and len(options.methods or options.runs) > 1:
            raise InputError(f"A study of '{kind}' takes one --method or --run.")
        chosen = options.methods or []
        settings[key] = chosen if key == "methods" else "".join(chosen)
    runs = [project.run(name) for name in options.runs or []]
    if not runs and key in known and not settings.get(key):
        runs = [*project.runs] if kind == "compare" else [*project.runs[-1:]]
    if any(replace(each.design, errors=project.design.errors) != project.design for each in runs):
        assumed.append("Runs are studied with the design that they were made for.")
    name = preset.title if preset else None
    study = conduct(options, project, runs or project.design, kind, settings, name, assumed)
    present(study, options)


def show(options: Namespace) -> None:
    from beamstudio.io.project_file import is_project_file, load_project
    from beamstudio.model.settings import unknown
    from beamstudio.studies.catalog import KINDS, saved_study
    from beamstudio.studies.presets import all_presets

    choices = {name: kind.about for name, kind in KINDS.items()}
    choices |= {name: f"{each.paper}: {each.title}" for name, each in all_presets().items()}
    if options.what is None:
        _print([{"name": name, "about": about} for name, about in choices.items()], options.json)
    elif options.what in choices:
        _print(_settings(options.what), options.json)
    elif is_project_file(options.what):
        project = load_project(Path(options.what))
        names = [study.name for study in project.studies]
        present(saved_study(project, options.study), options, {"studies": names})
        if not options.json:
            print(f"All studies: {'; '.join(names)}")
    else:
        raise unknown("project or study", options.what, list(choices))


def _settings(name: str) -> list[dict[str, str]]:
    from beamstudio.model.settings import describe
    from beamstudio.studies.catalog import KINDS
    from beamstudio.studies.presets import all_presets

    preset = all_presets().get(name)
    values = preset.settings if preset else {}
    return [
        {
            "name": key,
            "value": item.show(item.read(values.get(key, item.default))),
            "help": item.explanation,
        }
        for key, item in describe(KINDS[preset.kind if preset else name].settings_type).items()
    ]


def _print(rows: list[dict[str, str]], as_json: bool) -> None:
    if as_json:
        print_json(rows)
    else:
        print_table([*row.values()] for row in rows)
