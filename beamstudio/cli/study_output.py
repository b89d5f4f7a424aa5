"""A study as tables, as JSON and as exported files."""

from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from beamstudio.cli.options import add_json
from beamstudio.cli.output import print_messages, print_table

if TYPE_CHECKING:
    from beamstudio.model.study import Study

_LONG_TABLE_ROWS = 10


def add_export_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--export",
        action="append",
        default=[],
        type=Path,
        metavar="FILE",
        help="write the tables (.csv) or the figures (.png, .svg); the first takes this name",
    )
    parser.add_argument("--only", metavar="TITLE", help="export just this table or figure")
    add_json(parser)


def present(study: "Study", options: Namespace, extra: Mapping[str, Any] | None = None) -> None:
    """Print the study, with `extra` in its JSON, and write the exports."""
    from beamstudio.cli.output import print_json
    from beamstudio.io.study_export import export_study

    if options.json:
        print_json({**(extra or {}), **_study_json(study)})
    else:
        _print_tables(study)
    for path in options.export:
        written = export_study(study, path, options.only)
        if not options.json:
            print_messages("Wrote", map(str, written))


def _study_json(study: "Study") -> dict[str, Any]:
    from dataclasses import asdict

    keys = ("name", "kind", "settings", "seed", "seconds", "cancelled", "warnings", "notes")
    return {
        **{key: getattr(study, key) for key in keys},
        "errors": asdict(study.design.errors),
        "tables": {table.title: table.rows() for table in study.tables},
        "figures": [figure.title for figure in study.figures],
    }


def _print_tables(study: "Study") -> None:
    print(f"{study.name} (seed {study.seed}, {study.seconds:.3g} s)")
    for table in study.tables:
        rows = table.formatted()
        lists_nodes_or_trials = table.has_column("node") or table.has_column("seed")
        shown = rows[:_LONG_TABLE_ROWS] if lists_nodes_or_trials else rows
        print(f"\n{table.title}")
        labels, units = zip(*((c.label, c.unit) for c in table.columns), strict=True)
        headings = [labels, units] if any(units) else [labels]
        print_table([*headings, *shown])
        if len(shown) < len(rows):
            print(f"... and {len(rows) - len(shown):,} more, which --json and --export give")
    print(f"\nFigures: {'; '.join(figure.title for figure in study.figures)}")
    print_messages("Note", study.notes)
    print_messages("Warning", study.warnings)
