"""The array as a NEC-2 deck."""

from beamstudio.coupling.nec_deck import nec_deck
from beamstudio.io.exports.export_request import Rendered, ExportRequest
from beamstudio.io.exports.wires import DipoleOptions, wired

_LONGEST_TITLE = 300


def nec_file(request: ExportRequest, options: DipoleOptions) -> Rendered:
    design, warnings = wired(request.design, options)
    title = f"Beam Studio project {request.project.name}, run {request.run.name}"
    deck = nec_deck(design, request.run.weights, [title[:_LONGEST_TITLE]])
    return Rendered(deck, tuple(warnings))
