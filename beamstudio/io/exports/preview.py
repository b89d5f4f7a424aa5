"""The opening of an export, short enough to show."""

from dataclasses import dataclass

from beamstudio.io.exports.export_request import Rendered

_LINES = 500
_LINE_WIDTH = 300


@dataclass(frozen=True)
class Preview:
    opening: str
    extent: str
    warnings: tuple[str, ...]


def preview_of(rendered: Rendered) -> Preview:
    text = rendered.text.removeprefix("\ufeff").rstrip()
    count = text.count("\n") + 1
    lines = [line.rstrip("\r") for line in text.split("\n", _LINES)[:_LINES]]
    opening = "\n".join(
        f"{line[:_LINE_WIDTH]}…" if len(line) > _LINE_WIDTH else line for line in lines
    )
    shown = f"the first {_LINES} of " if count > _LINES else ""
    size = f"{len(text) / 1e6:.1f} MB" if len(text) >= 1e6 else f"{len(text) / 1e3:.1f} kB"
    return Preview(opening, f"{shown}{count:,} lines, {size}", rendered.warnings)
