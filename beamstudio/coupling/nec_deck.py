"""NEC-2 input decks. Every feed has the source impedance in series, so a weight is a wave."""

import math
import textwrap
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from beamstudio.coupling.dipoles import Dipoles, check_no_overlap, dipoles_of
from beamstudio.model.design import Design
from beamstudio.model.errors import InputError
from beamstudio.model.geometry import aperture_of
from beamstudio.model.quantities import SPEED_OF_LIGHT
from beamstudio.model.value import ComplexArray
from beamstudio.pattern.region import Cut, CutAngle, choose_region

_NEC_LIGHT_M_PER_US = 299.8
_CARD_WIDTH = 80
_LONGEST_SEGMENT = 0.047
_FARTHEST_ORIGIN = 1000
# NEC takes a source of no volts for one of 1 V, so a weaker one gets no card.
_WEAKEST_VOLTS = 1e-12


def segments_for(length: float, radius: float) -> int:
    """Segments of a wire, measured in wavelengths: odd, short, and two radii long or more."""
    wanted = max(11 if length >= 0.1 else 5, math.ceil(length / _LONGEST_SEGMENT)) | 1
    most = int(length / (2 * radius))
    return max(3, min(wanted, most - 1 + most % 2))


def nec_deck(design: Design, weights: ComplexArray, comments: Sequence[str] = ()) -> str:
    """A deck that drives node n, which is wire n, with its weight in volts, for the far field.

    `weights` has an entry for every node. `comments` may be any text.
    """
    check_no_overlap(design)
    dipoles, wavelength_m = dipoles_of(design), design.wavelength_m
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
    return _deck(
        _comment_cards([*comments, *notes]),
        _structure_cards(dipoles, wavelength_m),
        (_source_card(row, feed, weights[row]) for row in driven.tolist()),
        [_far_field_card(design)],
    )


def port_deck(dipoles: Dipoles) -> str:
    """A deck that drives each port in turn with 1 V. The dipoles are measured in wavelengths.

    Only the source changes between solutions, so NEC fills and factors its matrix once.
    """
    feed = segments_for(dipoles.length, dipoles.radius) // 2 + 1
    centred = replace(dipoles, centres=dipoles.centres - dipoles.centres.mean(axis=0))
    return _deck(
        _comment_cards(["Each port in turn"]),
        _structure_cards(centred, 1.0),
        (card for row in range(len(dipoles)) for card in (_source_card(row, feed, 1), "XQ 0")),
    )


def _deck(*groups: Iterable[str]) -> str:
    return "".join(f"{card}\n" for group in (*groups, ["EN"]) for card in group)


def _comment_cards(comments: Iterable[str]) -> list[str]:
    """Printable ASCII, wrapped, so that no text can run over into a card of its own."""
    cards = []
    for comment in comments:
        letters = unicodedata.normalize("NFKD", " ".join(comment.split()))
        plain = "".join(
            c if " " <= c <= "~" else "?" for c in letters if not unicodedata.combining(c)
        )
        cards += [f"CM {line}" for line in textwrap.wrap(plain, _CARD_WIDTH - 4)]
    return [*cards, "CE"]


def _structure_cards(dipoles: Dipoles, wavelength: float) -> list[str]:
    segments = segments_for(dipoles.length / wavelength, dipoles.radius / wavelength)
    feed, tags = segments // 2 + 1, range(1, len(dipoles) + 1)
    thick = dipoles.length / segments < 8 * dipoles.radius
    return [
        *(
            _wire_card(tag, segments, [*start, *end], dipoles.radius, wavelength)
            for tag, start, end in zip(tags, *dipoles.tips, strict=True)
        ),
        f"GS 0 0 {_real(_NEC_LIGHT_M_PER_US * 1e6 / SPEED_OF_LIGHT)}",
        "GE 0",
        *(["EK 0"] if thick else []),
        *(f"LD 4 {tag} {feed} {feed} {_real(dipoles.source_ohm)} 0." for tag in tags),
        f"FR 0 1 0 0 {_real(SPEED_OF_LIGHT / wavelength / 1e6)} 0.",
    ]


def _wire_card(tag: int, segments: int, ends: list[float], radius: float, wavelength: float) -> str:
    """As many digits as fit the old programs' 80 columns, but no fewer than the pattern needs."""
    for digits in (8, 7, 6, 5):
        decimals = max(0, digits - round(math.log10(wavelength)))
        numbers = " ".join(f"{x:z#.{decimals}f}".rstrip("0") for x in ends)
        card = f"GW {tag} {segments} {numbers} {_real(radius, 5)}"
        if len(card) <= _CARD_WIDTH:
            break
    return card


def _source_card(row: int, feed: int, volts: complex) -> str:
    return f"EX 0 {row + 1} {feed} 0 {_real(volts.real)} {_real(volts.imag)}"


def _far_field_card(design: Design) -> str:
    """The whole sphere, or a fine azimuth cut where the sphere's steps would miss lobes."""
    aperture = aperture_of(design.layout.positions_m / design.wavelength_m)
    steps_per_degree = math.ceil(max(4 * aperture * math.pi / 180, 1))
    if steps_per_degree > 1 and design.layout.enabled.any():
        region = choose_region(design)[0]
        if isinstance(region, Cut) and region.angle is CutAngle.AZIMUTH:
            count = min(360 * 2 * steps_per_degree, 90_000)
            theta = 90 - design.target.elevation_deg
            return f"RP 0 1 {count} 1000 {_real(theta)} 0. 0. {_real(360 / count)}"
    steps = min(steps_per_degree, 2)
    return f"RP 0 {180 * steps + 1} {360 * steps} 1000 0. 0. {_real(1 / steps)} {_real(1 / steps)}"


def _real(value: float, digits: int = 12) -> str:
    """With a decimal point, which NEC's Fortran readers need."""
    mantissa, mark, exponent = f"{value:z.{digits}G}".partition("E")
    return f"{mantissa if '.' in mantissa else mantissa + '.'}{mark}{exponent}"
