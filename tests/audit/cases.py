"""Random requests. A seed always gives the same one."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.transform import Rotation

import beamstudio as bs
from tests.audit.far_field import SPEED_OF_LIGHT, direction_of, unit

_METHODS = {
    "uniform": 4, "taper": 9, "damping": 5, "least-squares": 3, "given": 7, "reduce": 4,
    "sidelobes": 10, "gain": 14, "eirp": 10, "beamwidth": 6, "efficiency": 6,
    "quantize": 5, "phase-only": 4, "fewest": 5, "pso": 2, "ga": 2, "cuckoo": 2, "nsga2": 2,
}  # fmt: skip
_GOALS = ("sidelobes", "gain", "eirp", "beamwidth", "efficiency")


@dataclass(frozen=True)
class Case:
    layout_name: str
    design: bs.Design
    method: str
    settings: dict

    def __str__(self):
        design = self.design
        return (
            f"{self.method} {self.settings} on {len(design.layout)} {design.element.kind} nodes, "
            f"{self.layout_name}, region {design.region}, level {design.demands.sidelobe_db}"
        )


def case_of(seed):
    rng = np.random.default_rng(seed)
    name = _pick(rng, dict.fromkeys(_LAYOUTS, 1) | {"line": 2, "panel": 2})
    positions, target = _LAYOUTS[name](rng)
    method = _pick(rng, _METHODS)
    frequency_hz = _pick(rng, [SPEED_OF_LIGHT, 2.4e9, 28e9])
    origin = rng.uniform(-3, 3, 3) * (rng.random() < 0.3)
    enabled = np.arange(len(positions)) != rng.integers(10 * len(positions))
    layout = bs.Layout(
        (positions + origin) * SPEED_OF_LIGHT / frequency_hz,
        enabled=enabled,
        weights=_rough_weights(rng, positions, target) if method == "given" else None,
    )
    regions = {"auto": 14, "cut": 2, "sphere": 3, "hemisphere": 10 if name == "surveyed" else 1}
    width_deg = _rounded(rng, 1.2, 3) * 90 / max(np.ptp(positions, axis=0).max(), 2)
    widths = _pick(rng, {(None, None): 8, (width_deg, None): 1, (width_deg, 1.3 * width_deg): 1})
    design = bs.Design(
        layout,
        frequency_hz,
        target,
        region=_pick(rng, regions),
        count_mirror=bool(rng.random() < 0.04),
        main_lobe_deg=widths[0],
        main_lobe_elevation_deg=widths[1],
        element=_element(rng),
        demands=_specification(rng, target, name),
        errors=bs.HardwareErrors(phase_deg=_pick(rng, [3.0, 10.0, 20.0])),
    )
    settings = _settings(rng, method, len(positions))
    return Case(name, design, "optimal" if method in _GOALS else method, settings)


def _pick(rng, choices):
    """One of a list, or of a dictionary that gives each choice's odds."""
    odds = np.array(list(choices.values()) if isinstance(choices, dict) else [1] * len(choices))
    return list(choices)[rng.choice(len(odds), p=odds / odds.sum())]


def _rounded(rng, low, high):
    return round(float(rng.uniform(low, high)), 1)


def _grid(rng, *counts):
    sides = [np.arange(count) * _pick(rng, [0.5, 0.5, rng.uniform(0.35, 0.75)]) for count in counts]
    return np.stack(np.meshgrid(*sides), -1).reshape(-1, 3)


def _scattered(rng, count, radius):
    radii, turns = radius * np.sqrt(rng.random(count)), rng.uniform(0, 2 * np.pi, count)
    return np.column_stack([radii * np.cos(turns), radii * np.sin(turns), np.zeros(count)])


def _as_a_line(rng, along, thickness=0.0):
    positions = rng.uniform(0, thickness, (len(along), 3))
    positions[:, 1] = along
    azimuth = _pick(rng, [0.0, _rounded(rng, -40, 40), _rounded(rng, -75, 75)])
    target = bs.Target(azimuth, _pick(rng, [0.0, 0.0, _rounded(rng, -30, 60)]))
    if rng.random() < 0.25:
        positions = Rotation.from_rotvec(rng.normal(0, 0.3, 3)).apply(positions)
    return positions, target


def _as_a_panel(rng, positions):
    """Facing the zenith, or standing upright."""
    if rng.random() < 0.7:
        elevation = _pick(rng, [90.0, _rounded(rng, 55, 89), _rounded(rng, 25, 89)])
        return positions, bs.Target(_pick(rng, [0.0, _rounded(rng, -180, 180)]), elevation)
    positions = positions[:, [2, 0, 1]]
    if rng.random() < 0.3:
        positions = Rotation.from_euler("y", rng.uniform(-20, 20), degrees=True).apply(positions)
    return positions, bs.Target(_rounded(rng, -50, 50), _pick(rng, [0.0, _rounded(rng, -30, 30)]))


def _as_a_field(rng, positions):
    elevation = _pick(rng, [0.0, 0.0, _rounded(rng, 5, 85)])
    return positions, bs.Target(_rounded(rng, -180, 180), elevation)


def _line(rng):
    return _as_a_line(rng, _grid(rng, rng.integers(6, 27), 1, 1)[:, 0])


def _uneven_line(rng):
    along = np.cumsum(rng.uniform(0.3, 0.8, rng.integers(6, 21)))
    return _as_a_line(rng, along, _pick(rng, [0.0, 0.0, 0.03, 0.06]))


def _panel(rng):
    positions = _grid(rng, rng.integers(3, 7), rng.integers(3, 6), 1)
    positions[:, 2] = rng.uniform(0, _pick(rng, [0.0, 0.0, 0.0, 0.06]), len(positions))
    return _as_a_panel(rng, positions)


def _thin_panel(rng):
    return _as_a_panel(rng, _grid(rng, *_pick(rng, [(6, 2), (8, 2), (11, 2), (7, 3), (12, 3)]), 1))


def _layers(rng):
    positions = _grid(rng, rng.integers(3, 5), rng.integers(2, 4), 2)
    positions[:, 2] = (positions[:, 2] > 0) * _pick(rng, [0.07, 0.15, 0.25, 0.4])
    return _as_a_panel(rng, positions)


def _sparse_field(rng):
    return _as_a_field(rng, _scattered(rng, rng.integers(6, 23), rng.uniform(1, 3)))


def _surveyed_field(rng):
    positions = _scattered(rng, rng.integers(8, 19), rng.uniform(1, 2))
    positions[:, 2] = rng.uniform(0, _pick(rng, [0.05, 0.2, 0.5]), len(positions))
    return _as_a_field(rng, positions)


_LAYOUTS = {
    "line": _line,
    "uneven line": _uneven_line,
    "panel": _panel,
    "thin panel": _thin_panel,
    "layers": _layers,
    "sparse": _sparse_field,
    "surveyed": _surveyed_field,
}


def _element(rng):
    kind = _pick(rng, {"isotropic": 4, "cosine": 3, "short-dipole": 1, "dipole": 2})
    if kind == "cosine":
        return bs.Element(kind, exponent=_pick(rng, [0.5, 1.0, 1.0, 1.5, 3.0]))
    axis = _pick(rng, {"auto": 4, "y": 1})
    return bs.Element(kind, axis, length_wavelengths=_pick(rng, [0.47, 0.47, 0.3, 1.2]))


def _rough_weights(rng, positions, target):
    towards = unit(direction_of(target.azimuth_deg, target.elevation_deg) + rng.normal(0, 0.03, 3))
    phases = rng.normal(0, _pick(rng, [0.05, 0.3, 0.8]), len(positions))
    phases -= 2 * np.pi * positions @ towards
    return rng.uniform(0.2, 1, len(positions)) * np.exp(1j * phases)


def _specification(rng, target, layout_name):
    def away():
        return _pick(rng, [-1, 1]) * _rounded(rng, 25, 80)

    even = layout_name in ("line", "panel", "thin panel")
    level_db = _rounded(rng, -32, -12) if even else _rounded(rng, -18, -4)
    nulls = [
        bs.Null(
            target.azimuth_deg + away(),
            min(target.elevation_deg, _rounded(rng, 20, 50)),
            _pick(rng, [0.0, _rounded(rng, 2, 12)]),
            _rounded(rng, -60, -25),
        )
        for _ in range(_pick(rng, {0: 7, 1: 2, 2: 1}))
    ]
    start = away()
    mask = [bs.MaskSegment(start, start + np.sign(start) * 25, level_db - _rounded(rng, 0, 10))]
    half, ripple_db = _rounded(rng, 8, 22), _rounded(rng, 0.5, 3)
    shapes = {
        # Shaping is slow on the sphere.
        None: 18 if "line" in layout_name or not target.elevation_deg else 90,
        bs.Shape("flat-top", -half, half, ripple_db): 2,
        bs.Shape("cosecant-squared", -3, 1.5 * half, ripple_db): 1,
    }
    return bs.Demands(
        nulls, mask * (rng.random() < 0.17), _pick(rng, shapes), _pick(rng, {level_db: 7, None: 1})
    )


def _settings(rng, method, nodes):
    limits = _pick(
        rng,
        {
            (): 10,
            (("min_efficiency_db", _rounded(rng, -8, -1)),): 2,
            (("control", "amplitude"),): 2,
            (("min_main_lobe_db", _rounded(rng, -8, -3)),): 1,
            (("hold_pointing", bool(rng.random() < 0.5)),): 1,
        },
    )
    if method in _GOALS:
        return {"goal": method, **dict(limits)}
    if method in ("pso", "ga", "cuckoo", "nsga2"):
        return {"population": 12, "generations": 15}
    return {
        "taper": {"window": _pick(rng, ["chebyshev", "taylor", "kaiser", "hamming", "blackman"])},
        "quantize": {"phase_bits": int(rng.integers(3, 7)), "moves": 60},
        "phase-only": {"starts": 1},
        "fewest": {"exchanges": 0, **dict(limits)},
        "reduce": {"count": max(3, 2 * nodes // 3), "trials": 20},
    }.get(method, {})
