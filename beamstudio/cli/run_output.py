"""A run as a table or as JSON."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from beamstudio.cli.output import print_json, print_messages, print_table
from beamstudio.model.headline import HEADLINE_METRICS, headline_rows
from beamstudio.model.metrics import METRICS
from beamstudio.model.quantities import format_frequency
from beamstudio.model.run import Run
from beamstudio.model.target import target_words


def run_json(run: Run) -> dict[str, Any]:
    design = run.design
    return {
        "name": run.name,
        "method": run.method,
        "settings": dict(run.settings),
        "seed": run.seed,
        "started_from": run.started_from,
        "seconds": run.seconds,
        "frequency_hz": design.frequency_hz,
        "target": asdict(design.target),
        "ids": list(design.layout.ids),
        "positions_m": design.layout.positions_m.tolist(),
        "weights": [[weight.real, weight.imag] for weight in run.weights.tolist()],
        "metrics": asdict(run.metrics),
        "bound_db": run.bound_db,
        "warnings": list(run.warnings),
        "notes": list(run.notes),
        "cancelled": run.cancelled,
        "id": run.id,
        "port_power_w": design.port_power_w,
        "met": run.met,
        "margin_db": run.margin_db,
        "requirements": [{**asdict(each), "met": each.met} for each in run.requirements],
        "one_cut": run.one_cut,
    }


def print_run(
    run: Run,
    as_json: bool,
    extra: dict[str, Any] | None = None,
    rows: Sequence[tuple[str, str]] = (),
) -> None:
    """`extra` joins the JSON, and `rows` the table."""
    if as_json:
        print_json(run_json(run) | (extra or {}))
        return
    design, target = run.design, run.design.target
    table = [
        *headline_rows(run),
        ("Run", f"{run.name} (id {run.id}, seed {run.seed}, {run.seconds:.3g} s)"),
        ("Array", f"{len(design.layout)} nodes at {format_frequency(design.frequency_hz)}"),
        ("Beam", target_words(target)),
    ]
    if run.started_from is not None:
        table.append(("Started from", run.started_from))
    for key, value in asdict(run.metrics).items():
        if value is not None and key not in HEADLINE_METRICS:
            table.append((METRICS[key].label, METRICS[key].format(value)))
    if run.bound_db is not None:
        table.append(("Bound on outside level", f"{run.bound_db:.2f} dB"))
    print_table([*table, *rows])
    print_messages("Note", run.notes)
    print_messages("Warning", run.warnings)
