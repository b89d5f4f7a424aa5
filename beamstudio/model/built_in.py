"""Projects that need no file: ``example:NAME`` and ``generate:KIND,KEY=VALUE,...``."""

from beamstudio.model.design import Design
from beamstudio.model.errors import InputError
from beamstudio.model.examples import example
from beamstudio.model.generators import generate_layout
from beamstudio.model.project import Project
from beamstudio.model.quantities import SPEED_OF_LIGHT


def built_in_project(source: str, frequency_hz: float | None = None) -> Project | None:
    """None if `source` is neither kind. The frequency scales a generated layout."""
    scheme, _, name = source.partition(":")
    if scheme == "example":
        return Project(example(name), name=name)
    if scheme != "generate":
        return None
    kind, *pairs = name.split(",")
    settings = {key.strip(): value for key, _, value in (pair.partition("=") for pair in pairs)}
    seed = settings.pop("seed", "0").strip()
    if not seed.isdecimal():
        raise InputError(f"The seed in '{source}' must be a whole number.")
    frequency_hz = frequency_hz or SPEED_OF_LIGHT
    wavelength_m = SPEED_OF_LIGHT / frequency_hz
    layout = generate_layout(kind, settings, wavelength_m=wavelength_m, seed=int(seed))
    return Project(Design(layout, frequency_hz), name=kind)
