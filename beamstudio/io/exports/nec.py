"""The array as a NEC-2 deck."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from beamstudio.coupling.dipoles import check_no_overlap, dipoles_of
from beamstudio.coupling.nec_deck import (
    comment_cards,
    deck_of,
    real_field,
    segments_for,
    source_card,
    structure_cards,
)
from beamstudio.io.exports.export_request import ExportRequest, Rendered
from beamstudio.io.exports.wires import DipoleOptions, wired
from beamstudio.model.design import Design, with_dipoles
from beamstudio.model.errors import InputError
from beamstudio.model.geometry import aperture_of
from beamstudio.model.value import ComplexArray
from beamstudio.pattern.region import Cut, CutAngle, choose_region

_LONGEST_TITLE = 300
_FARTHEST_ORIGIN = 1000
# NEC takes a source of no volts for one of 1 V, so a weaker one gets no card.
_WEAKEST_VOLTS = 1e-12


def nec_file(request: ExportRequest, options: DipoleOptions) -> Rendered:
    design, warnings = wired(request.design, options)
    title = f"Beam Studio project {request.project.name}, run {request.run.name}"
    deck = nec_deck(design, request.run.weights, [title[:_LONGEST_TITLE]])
    return Rendered(deck, tuple(warnings))


def nec_deck(design: Design, weights: ComplexArray, comments: Sequence[str] = ()) -> str:
    """A deck that drives node n, which is wire n, with its weight in volts, for the far field.

    `weights` has an entry for every node. `comments` may be any text.
    """
    array, wavelength_m = with_dipoles(design).array, design.wavelength_m
    check_no_overlap(array, wavelength_m)
    dipoles = dipoles_of(array)
    if len(weights) != len(dipoles):
        raise InputError(f"There are {len(weights)} weights for {len(dipoles)} nodes.")
    driven = np.flatnonzero(np.abs(weights) >= _WEAKEST_VOLTS)
    if not len(driven):
        raise InputError("Every weight is zero, so NEC would have nothing to solve.")
    notes = [
        f"Wire n is node n, in metres, driven with its weight in volts behind "
        f"{dipoles.source_ohm:g} ohms. Printed impedances and gains include that resistor. "
        "GS makes up for NEC's rounded speed of light."
    ]
    middle = dipoles.centres.mean(axis=0)
    if np.linalg.norm(middle) > _FARTHEST_ORIGIN * wavelength_m:
        dipoles = replace(dipoles, centres=dipoles.centres - middle)
        notes.append(f"The origin is moved to {', '.join(f'{x:.12g}' for x in middle)} m.")
    feed = segments_for(dipoles.length / wavelength_m, dipoles.radius / wavelength_m) // 2 + 1
    return deck_of(
        comment_cards([*comments, *notes]),
        structure_cards(dipoles, wavelength_m),
        (source_card(row, feed, weights[row]) for row in driven.tolist()),
        [_far_field_card(design)],
    )


def _far_field_card(design: Design) -> str:
    """The whole sphere, or a fine azimuth cut where the sphere's steps would miss lobes.

    NEC's theta is 90° minus the elevation, and its phi is the azimuth.
    """
    aperture = aperture_of(design.layout.positions_m / design.wavelength_m)
    steps_per_degree = math.ceil(max(4 * aperture * math.pi / 180, 1))
    if steps_per_degree > 1 and design.layout.enabled.any():
        region = choose_region(design.array, design.beam)[0]
        if isinstance(region, Cut) and region.angle is CutAngle.AZIMUTH:
            count = min(360 * 2 * steps_per_degree, 90_000)
            theta = 90 - design.target.elevation_deg
            return f"RP 0 1 {count} 1000 {real_field(theta)} 0. 0. {real_field(360 / count)}"
    steps = min(steps_per_degree, 2)
    step = real_field(1 / steps)
    return f"RP 0 {180 * steps + 1} {360 * steps} 1000 0. 0. {step} {step}"
