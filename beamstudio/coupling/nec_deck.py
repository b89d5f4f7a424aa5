"""NEC-2 input decks. Every feed has the source impedance in series, so a weight is a wave."""

import math
import textwrap
import unicodedata
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from beamstudio.coupling.dipoles import Dipoles
from beamstudio.model.quantities import SPEED_OF_LIGHT

_NEC_LIGHT_M_PER_US = 299.8
_CARD_WIDTH = 80
_LONGEST_SEGMENT = 0.047


def segments_for(length: float, radius: float) -> int:
    """Segments of a wire, measured in wavelengths: odd, short, and two radii long or more."""
    wanted = max(11 if length >= 0.1 else 5, math.ceil(length / _LONGEST_SEGMENT))
    if wanted % 2 == 0:
        wanted += 1
    most = int(length / (2 * radius))
    if most % 2 == 0:
        most -= 1
    return max(3, min(wanted, most))


def port_deck(dipoles: Dipoles) -> str:
    """A deck that drives each port in turn with 1 V. The dipoles are measured in wavelengths.

    Every wire runs along the axis, whatever its polarity. Only the source changes between
    solutions, so NEC fills and factors its matrix once.
    """
    feed = segments_for(dipoles.length, dipoles.radius) // 2 + 1
    centres = dipoles.centres - dipoles.centres.mean(axis=0)
    centred = replace(dipoles, centres=centres, polarities=np.ones(len(dipoles)))
    return deck_of(
        comment_cards(["Each port in turn"]),
        structure_cards(centred, 1.0),
        (card for row in range(len(dipoles)) for card in (source_card(row, feed, 1), "XQ 0")),
    )


def deck_of(*groups: Iterable[str]) -> str:
    return "".join(f"{card}\n" for group in (*groups, ["EN"]) for card in group)


def comment_cards(comments: Iterable[str]) -> list[str]:
    """Printable ASCII, wrapped, so that no text can run over into a card of its own."""
    cards = []
    for comment in comments:
        letters = unicodedata.normalize("NFKD", " ".join(comment.split()))
        plain = "".join(
            c if " " <= c <= "~" else "?" for c in letters if not unicodedata.combining(c)
        )
        cards += [f"CM {line}" for line in textwrap.wrap(plain, _CARD_WIDTH - 4)]
    return [*cards, "CE"]


def structure_cards(dipoles: Dipoles, wavelength: float) -> list[str]:
    segments = segments_for(dipoles.length / wavelength, dipoles.radius / wavelength)
    feed, tags = segments // 2 + 1, range(1, len(dipoles) + 1)
    arms = np.outer(dipoles.polarities, dipoles.axis) * dipoles.length / 2
    thick = dipoles.length / segments < 8 * dipoles.radius
    return [
        *(
            _wire_card(tag, segments, [*centre - arm, *centre + arm], dipoles.radius, wavelength)
            for tag, centre, arm in zip(tags, dipoles.centres, arms, strict=True)
        ),
        f"GS 0 0 {real_field(_NEC_LIGHT_M_PER_US * 1e6 / SPEED_OF_LIGHT)}",
        "GE 0",
        *(["EK 0"] if thick else []),
        *(f"LD 4 {tag} {feed} {feed} {real_field(dipoles.source_ohm)} 0." for tag in tags),
        f"FR 0 1 0 0 {real_field(SPEED_OF_LIGHT / wavelength / 1e6)} 0.",
    ]


def _wire_card(tag: int, segments: int, ends: list[float], radius: float, wavelength: float) -> str:
    """As many digits as fit the old programs' 80 columns, but no fewer than the pattern needs."""
    for digits in (8, 7, 6, 5):
        decimals = max(0, digits - round(math.log10(wavelength)))
        numbers = " ".join(f"{x:z#.{decimals}f}".rstrip("0") for x in ends)
        card = f"GW {tag} {segments} {numbers} {real_field(radius, 5)}"
        if len(card) <= _CARD_WIDTH:
            break
    return card


def source_card(row: int, feed: int, volts: complex) -> str:
    return f"EX 0 {row + 1} {feed} 0 {real_field(volts.real)} {real_field(volts.imag)}"


def real_field(value: float, digits: int = 12) -> str:
    """With a decimal point, which NEC's Fortran readers need."""
    mantissa, mark, exponent = f"{value:z.{digits}G}".partition("E")
    return f"{mantissa if '.' in mantissa else mantissa + '.'}{mark}{exponent}"
