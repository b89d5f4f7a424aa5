"""Changes that the window offers to make in one click."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from beamstudio.model.design import Design
from beamstudio.model.errors import CannotBeMet, InputError
from beamstudio.pattern.region import may_stand_on_ground


@dataclass(frozen=True)
class Offer:
    """`design` takes the present one's place, and `settings` are added to the method's."""

    text: str
    design: Design
    settings: Mapping[str, Any] = field(default_factory=dict)


def offer_of(refusal: CannotBeMet, design: Design) -> Offer | None:
    if not refusal.offer:
        return None
    demands = refusal.demands or design.demands
    return Offer(refusal.offer, replace(design, demands=demands), refusal.settings)


def ground_offer(design: Design) -> Offer | None:
    try:
        fits = design.layout.enabled.any() and may_stand_on_ground(design.array, design.beam)
    except InputError:
        return None
    if not fits:
        return None
    return Offer("Count only above the ground", replace(design, region="hemisphere"))
