"""Settings that the user typed, apart from the defaults that follow the design's sidelobe level."""

from collections.abc import Mapping
from typing import Any

from beamstudio.model.settings import Checked, describe


def defaults_beside(
    settings_type: type, typed: Mapping[str, Any], level_db: float | None
) -> dict[str, Any]:
    """The value that each setting has unless it is typed. One may depend on others that are."""
    defaults = {name: item.default for name, item in describe(settings_type).items()}
    if issubclass(settings_type, Checked):
        defaults |= settings_type.defaults_for(level_db, typed)
    return defaults


def without_defaults(
    settings_type: type, values: Mapping[str, Any], level_db: float | None
) -> dict[str, Any]:
    """What must be typed to get `values`. A run records every setting, typed or not."""
    defaults = defaults_beside(settings_type, values, level_db)
    return {
        name: value
        for name, value in values.items()
        if name not in defaults or value != defaults[name]
    }
