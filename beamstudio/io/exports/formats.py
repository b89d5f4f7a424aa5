"""The table of export formats, which feeds the command line and the export dialog."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from beamstudio.io.exports.cst import CstOptions, cst_macro, cst_table
from beamstudio.io.exports.export_request import ExportRequest, NoOptions, Rendered
from beamstudio.io.exports.hfss import HfssOptions, hfss_script
from beamstudio.io.exports.hfss_sources import SourceOptions, sources_csv, sources_script
from beamstudio.io.exports.nec import nec_file
from beamstudio.io.exports.pattern_table import PatternOptions, pattern_csv
from beamstudio.io.exports.tables import geometry_csv, weights_csv
from beamstudio.io.exports.wires import DipoleOptions
from beamstudio.model.settings import unknown


@dataclass(frozen=True)
class ExportFormat:
    """`siblings` names the formats that are meant when the output has another suffix."""

    name: str
    title: str
    suffix: str
    options_type: type
    render: Callable[[ExportRequest, Any], Rendered]
    next_step: str
    needs_run: bool = True
    siblings: Mapping[str, str] = field(default_factory=dict)


def _report(request: ExportRequest, _: NoOptions) -> Rendered:
    from beamstudio.io.report import render_report

    return Rendered(render_report(request.project, request.run, request.progress))


_ALL = (
    ExportFormat(
        "csv",
        "Positions and weights",
        ".csv",
        NoOptions,
        weights_csv,
        "Open it in a spreadsheet or load it into your beamformer. Each weight is a port's whole "
        "drive, steering included, for the time factor exp(+jωt). It imports back without loss.",
    ),
    ExportFormat(
        "geometry",
        "Positions only",
        ".csv",
        NoOptions,
        geometry_csv,
        "Open it in a spreadsheet or a CAD program. Positions are in metres.",
        needs_run=False,
    ),
    ExportFormat(
        "pattern",
        "Far-field pattern",
        ".csv",
        PatternOptions,
        pattern_csv,
        "Plot level_db, which is relative to the main lobe's peak, against azimuth and elevation.",
    ),
    ExportFormat(
        "hfss",
        "HFSS: build the array",
        ".py",
        HfssOptions,
        hfss_script,
        "In Ansys Electronics Desktop choose Tools > Run Script and pick this file. It builds a "
        "new project and logs each step in the Message Manager. Once it is solved, bring the "
        "results back with Verify > Import solver results.",
    ),
    ExportFormat(
        "hfss-sources",
        "HFSS: Edit Sources file",
        ".csv",
        SourceOptions,
        sources_csv,
        "In your HFSS design choose HFSS > Fields > Edit Sources, then Load From File. The port "
        "names must be those of the design. Nothing has to be solved again.",
        siblings={".py": "hfss-sources-script"},
    ),
    ExportFormat(
        "hfss-sources-script",
        "HFSS: script for sources",
        ".py",
        SourceOptions,
        sources_script,
        "Open your own HFSS design, choose Tools > Run Script and pick this file. It changes only "
        "the sources, so nothing has to be solved again.",
    ),
    ExportFormat(
        "nec",
        "NEC-2 deck",
        ".nec",
        DipoleOptions,
        nec_file,
        "Run it with 'nec2c -i FILE.nec -o FILE.out', or open it in 4nec2 or xnec2c. Bring the "
        "output back with Verify > Import solver results.",
    ),
    ExportFormat(
        "cst",
        "CST: combine-results macro",
        ".bas",
        CstOptions,
        cst_macro,
        "Solve every port of your CST model with a far-field monitor, then open this file in the "
        "VBA macro editor and run it. It adds a combined far field that is named after the run.",
        siblings={".csv": "cst-table"},
    ),
    ExportFormat(
        "cst-table",
        "CST: amplitudes and phases",
        ".csv",
        CstOptions,
        cst_table,
        "Enter the amplitudes and phases in CST under Post-Processing > Combine Results.",
    ),
    ExportFormat(
        "report",
        "Report",
        ".html",
        NoOptions,
        _report,
        "Open it in a web browser, which can also print it to PDF.",
    ),
)

FORMATS = {entry.name: entry for entry in _ALL}


def find_format(name: str, suffix: str = "") -> ExportFormat:
    """The format of that name, or its sibling if the output's `suffix` calls for one."""
    if name not in FORMATS:
        raise unknown("export format", name, list(FORMATS))
    return FORMATS[FORMATS[name].siblings.get(suffix.lower(), name)]
