"""Layouts made from a few numbers. Lengths are in wavelengths."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from beamstudio.model.layout import MAX_NODES, Layout, check_node_count
from beamstudio.model.seeds import checked_seed
from beamstudio.model.settings import Checked, build, setting, unknown
from beamstudio.model.value import FloatArray


def _count(default: int, help: str = "Number of nodes.") -> Any:
    return setting(default, help, minimum=1, maximum=MAX_NODES)


def _length(default: float, help: str) -> Any:
    return setting(default, help, unit="λ", minimum=1e-6, maximum=1e5)


def _polar(radius: FloatArray | float, turn: FloatArray) -> FloatArray:
    return np.column_stack([radius * np.cos(turn), radius * np.sin(turn)])


def _centred(count: int) -> FloatArray:
    return np.arange(count) - (count - 1) / 2


class Generator(Checked, ABC):
    @abstractmethod
    def positions(self, rng: np.random.Generator) -> FloatArray:
        """Positions in wavelengths, of shape (nodes, 2 or 3)."""


@dataclass(frozen=True)
class StraightLine(Generator):
    """A line along y, broadside to azimuth 0."""

    count: int = _count(16)
    spacing: float = _length(0.5, "Distance between neighbours.")

    def positions(self, rng: np.random.Generator) -> FloatArray:
        return np.column_stack([np.zeros(self.count), self.spacing * _centred(self.count)])


@dataclass(frozen=True)
class RectangularGrid(Generator):
    """A rectangular grid in the xy-plane."""

    columns: int = _count(8, "Nodes along x.")
    rows: int = _count(8, "Nodes along y.")
    spacing: float = _length(0.5, "Distance between neighbours along x.")
    row_spacing: float | None = setting(
        None, "Distance between rows (auto: even).", unit="λ", minimum=1e-6, maximum=1e5
    )

    def positions(self, rng: np.random.Generator) -> FloatArray:
        return self._rows(self.row_spacing or self.spacing, stagger=0.0)

    def _rows(self, row_spacing: float, stagger: float) -> FloatArray:
        check_node_count(self.rows * self.columns)
        x, y = np.meshgrid(_centred(self.columns), _centred(self.rows))
        x = x + stagger * (np.arange(self.rows)[:, None] % 2 - 0.5)
        return np.column_stack([self.spacing * x.ravel(), row_spacing * y.ravel()])


@dataclass(frozen=True)
class TriangularGrid(RectangularGrid):
    """A grid in the xy-plane with every other row shifted by half a spacing."""

    def positions(self, rng: np.random.Generator) -> FloatArray:
        return self._rows(self.row_spacing or self.spacing * np.sqrt(3) / 2, stagger=0.5)


@dataclass(frozen=True)
class Ring(Generator):
    """One circle of evenly spaced nodes."""

    count: int = _count(16)
    radius: float = _length(1.25, "Radius of the circle.")

    def positions(self, rng: np.random.Generator) -> FloatArray:
        return _polar(self.radius, 2 * np.pi * np.arange(self.count) / self.count)


@dataclass(frozen=True)
class Rings(Generator):
    """Concentric circles, with nodes as far apart along each as the circles are."""

    rings: int = _count(3, "Number of circles.")
    spacing: float = _length(0.5, "Distance between circles.")
    centre: bool = setting(True, "Put a node at the centre.", label="Centre node")

    def positions(self, rng: np.random.Generator) -> FloatArray:
        counts = [int(2 * np.pi * ring) for ring in range(1, self.rings + 1)]
        check_node_count(sum(counts))
        circles = [
            _polar(ring * self.spacing, 2 * np.pi * np.arange(count) / count)
            for ring, count in enumerate(counts, 1)
        ]
        return np.vstack([np.zeros((int(self.centre), 2)), *circles])


@dataclass(frozen=True)
class Sunflower(Generator):
    """A golden-angle spiral: even density and no grating lobes."""

    count: int = _count(64)
    radius: float = _length(2.5, "Radius of the disk.")

    def positions(self, rng: np.random.Generator) -> FloatArray:
        index = np.arange(self.count)
        radius = self.radius * np.sqrt((index + 0.5) / self.count)
        return _polar(radius, np.pi * (3 - np.sqrt(5)) * index)


@dataclass(frozen=True)
class Disk(Generator):
    """Nodes scattered evenly at random over a disk."""

    count: int = _count(32)
    radius: float = _length(2.0, "Distance of the edge from the centre.")

    def positions(self, rng: np.random.Generator) -> FloatArray:
        area, turn = rng.random((self.count, 2)).T
        return _polar(self.radius * np.sqrt(area), 2 * np.pi * turn)


@dataclass(frozen=True)
class HalfDisk(Disk):
    """Nodes scattered evenly at random over the half disk of positive x."""

    def positions(self, rng: np.random.Generator) -> FloatArray:
        x, y = super().positions(rng).T
        return np.column_stack([np.abs(x), y])


@dataclass(frozen=True)
class Gaussian(Generator):
    """Nodes scattered normally about the origin, in the xy-plane."""

    count: int = _count(32)
    radius: float = _length(1.0, "Standard deviation along each axis.")

    def positions(self, rng: np.random.Generator) -> FloatArray:
        return rng.normal(0, self.radius, (self.count, 2))


@dataclass(frozen=True)
class Ball(Disk):
    """Nodes scattered evenly at random through a ball."""

    def positions(self, rng: np.random.Generator) -> FloatArray:
        headings = rng.normal(size=(self.count, 3))
        distances = self.radius * np.cbrt(rng.random(self.count))
        return headings * (distances / np.linalg.norm(headings, axis=1))[:, None]


GENERATORS: dict[str, type[Generator]] = {
    "line": StraightLine,
    "grid": RectangularGrid,
    "triangular": TriangularGrid,
    "ring": Ring,
    "rings": Rings,
    "sunflower": Sunflower,
    "disk": Disk,
    "half-disk": HalfDisk,
    "gaussian": Gaussian,
    "ball": Ball,
}


def generate_layout(
    kind: str,
    settings: Mapping[str, Any] | None = None,
    *,
    wavelength_m: float = 1.0,
    seed: int = 0,
) -> Layout:
    """Make a layout, such as ``generate_layout("disk", {"count": 40, "radius": 2})``.

    Lengths in `settings` are in wavelengths, and `wavelength_m` turns them into the layout's
    metres. The same `seed` gives the same random layout.
    """
    if kind not in GENERATORS:
        raise unknown("generator", kind, list(GENERATORS))
    generator = build(GENERATORS[kind], settings or {}, wavelength_m)
    return Layout(wavelength_m * generator.positions(np.random.default_rng(checked_seed(seed))))
