"""The ways in which work stops early."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from beamstudio.model.specification import Demands


class InputError(ValueError):
    """A request or file that cannot be used. The message names the cause and the place."""


class CannotBeMet(InputError):
    """A specification that no weights were found for, with the nearest one that can be met.

    To take the offer, put `demands` into the design if it is not None, and add `settings` to the
    method's. `offer` says that in words, such as "Ask for -27.4 dB".
    """

    def __init__(
        self,
        message: str,
        offer: str = "",
        demands: "Demands | None" = None,
        settings: Mapping[str, Any] | None = None,
    ) -> None:
        super().__init__(message)
        self.offer, self.demands, self.settings = offer, demands, dict(settings or {})


class Cancelled(Exception):
    """Raised by a progress callback to stop the work that reports to it."""


def list_some(names: Sequence[str], most: int = 5) -> str:
    """Join names for a message, counting those past the first few."""
    shown = ", ".join(names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most} more"
