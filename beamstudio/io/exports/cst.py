"""Weights for CST Studio Suite, which takes wave amplitudes and phases in degrees."""

from collections.abc import Iterator
from dataclasses import dataclass

from beamstudio.io.exports.export_request import ExportRequest, Rendered
from beamstudio.io.exports.spelling import csv_cell, fixed, identifier, phase_deg
from beamstudio.io.exports.tables import csv_text
from beamstudio.io.solver_files.ports import check_port_count
from beamstudio.model.errors import InputError
from beamstudio.model.quantities import format_frequency
from beamstudio.model.settings import Checked, setting

_LONGEST_REMARK = 100


@dataclass(frozen=True)
class CstOptions(Checked):
    ports: tuple[int, ...] = setting(
        (),
        "CST's port numbers in the order of the nodes (empty: 1, 2, 3 and so on).",
        label="Port numbers",
        minimum=1,
        maximum=1_000_000,
    )


def cst_macro(request: ExportRequest, options: CstOptions) -> Rendered:
    run = request.run
    lines = [
        '\'#Language "WWB-COM"',
        f"' Weights from Beam Studio for {format_frequency(run.design.frequency_hz)}.",
        f"' Project {_remark(request.project.name)}, run {_remark(run.name)}.",
        "' Run this macro once every port has been solved with a far-field monitor.",
        "' Each line gives the port, mode, wave amplitude (not power) and phase in degrees.",
        "",
        "Sub Main",
        "    With CombineResults",
        "        .Reset",
        '        .SetMonitorType "frequency"',
        "        .EnableAutomaticLabeling False",
        f'        .SetLabel "{identifier(run.name)}"',
        *(
            f'        .SetExcitationValues "port", {port}, 1, {amplitude}, {phase}'
            f" ' node {_remark(node)}"
            for port, node, amplitude, phase in _excitations(request, options)
        ),
        "        .Run",
        "    End With",
        "End Sub",
    ]
    return Rendered("".join(f"{line}\r\n" for line in lines))


def cst_table(request: ExportRequest, options: CstOptions) -> Rendered:
    rows = (
        [port, csv_cell(node), amplitude, phase]
        for port, node, amplitude, phase in _excitations(request, options)
    )
    return csv_text("port,id,amplitude,phase_deg", rows)


def _excitations(
    request: ExportRequest, options: CstOptions
) -> Iterator[tuple[str, str, str, str]]:
    layout = request.design.layout
    ports = options.ports or range(1, len(layout) + 1)
    check_port_count(len(ports), "port numbers", layout)
    if len(set(ports)) < len(ports):
        raise InputError("ports: each node needs a port number of its own.")
    for port, node, weight in zip(ports, layout.ids, request.run.weights, strict=True):
        yield str(port), node, fixed(abs(weight)), phase_deg(weight)


def _remark(text: str) -> str:
    """ASCII on one line. The closing quote keeps an underscore from joining the next line."""
    return ascii(text[:_LONGEST_REMARK])
