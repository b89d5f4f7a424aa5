"""One line by which to judge whether a layout was read rightly."""

from collections.abc import Iterable

import numpy as np

from beamstudio.model.layout import Layout


def summarise(layout: Layout, wavelength_m: float | None) -> str:
    spans = np.ptp(layout.positions_m, axis=0)
    spans = spans if spans[2] else spans[:2]
    off = int((~layout.enabled).sum())
    nodes = "1 node" if len(layout) == 1 else f"{len(layout):,} nodes"
    if off:
        nodes += f" ({off:,} off)"
    size = f"{_sides(spans)} m" + (f" ({_sides(spans / wavelength_m)} λ)" if wavelength_m else "")
    weights = "complex weights" if layout.phased else "amplitudes without phases"
    return f"{nodes} in {size}, with {'no weights' if layout.weights is None else weights}"


def _sides(spans: Iterable[float]) -> str:
    return " × ".join(f"{span:,.0f}" if span >= 1000 else f"{span:.4g}" for span in spans)
