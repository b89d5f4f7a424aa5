"""The far field of closed-form elements, summed node by node."""

from dataclasses import dataclass, replace

import numpy as np

SPEED_OF_LIGHT = 299_792_458.0


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def direction_of(azimuth_deg, elevation_deg):
    azimuth, elevation = np.radians([azimuth_deg, elevation_deg])
    level = np.cos(elevation)
    return np.array([level * np.cos(azimuth), level * np.sin(azimuth), np.sin(elevation)])


def angle_from(directions, other):
    return 2 * np.arcsin(np.minimum(np.linalg.norm(directions - other, axis=-1) / 2, 1))


def across(pole):
    """Two unit vectors at right angles to `pole` and to each other."""
    return np.linalg.svd(pole[None])[2][1:]


def around(pole, angles, bearings):
    """The directions at these angles from `pole`; they broadcast with the bearings."""
    first, second = across(pole)
    angles, bearings = np.asarray(angles)[..., None], np.asarray(bearings)[..., None]
    heading = np.cos(bearings) * first + np.sin(bearings) * second
    return np.cos(angles) * pole + np.sin(angles) * heading


def decibels(ratio):
    return 10 * np.log10(np.maximum(ratio, 1e-30))


@dataclass(frozen=True, eq=False)
class FarField:
    """|g(u) sum w exp(+j 2 pi u.r)|^2, with the positions r in wavelengths."""

    positions: np.ndarray
    weights: np.ndarray
    element: object
    axis: np.ndarray
    target: np.ndarray

    @classmethod
    def of(cls, run):
        design, on = run.design, run.design.layout.enabled
        positions = design.layout.positions_m[on] * design.frequency_hz / SPEED_OF_LIGHT
        return cls(
            positions - positions.mean(axis=0),
            run.weights[on],
            design.element,
            design.array.mounting[:, 2],
            direction_of(design.target.azimuth_deg, design.target.elevation_deg),
        )

    @property
    def step(self):
        """Radians between samples: ten or more to the narrowest lobe of a uniform beam."""
        return min(np.radians(1), 1 / (20 * np.linalg.norm(self.positions, axis=1).max()))

    @property
    def steering(self):
        return np.exp(-2j * np.pi * self.positions @ self.target)

    def driven_by(self, weights):
        return replace(self, weights=weights)

    def element_power(self, directions):
        cosine, kind = np.clip(directions @ self.axis, -1, 1), self.element.kind
        if kind == "cosine":
            return np.maximum(cosine, 0) ** (2 * self.element.exponent)
        if kind == "short-dipole":
            return 1 - cosine**2
        if kind == "dipole":
            half = np.pi * self.element.length_wavelengths
            return (np.cos(half * cosine) - np.cos(half)) ** 2 / np.maximum(1 - cosine**2, 1e-15)
        assert kind == "isotropic"
        return np.ones_like(cosine)

    def array_power(self, directions):
        phases = 2 * np.pi * directions @ self.positions.T
        return np.abs(np.exp(1j * phases) @ self.weights) ** 2

    def __call__(self, directions):
        return self.element_power(directions) * self.array_power(directions)

    def roughly(self, directions):
        """In single precision, which is good to -110 dB and several times quicker."""
        phases = (directions @ (2 * np.pi * self.positions.T)).astype(np.float32)
        parts = np.array([self.weights.real, self.weights.imag], np.float32).T
        cosines, sines = np.cos(phases) @ parts, np.sin(phases) @ parts
        real, imaginary = cosines[..., 0] - sines[..., 1], cosines[..., 1] + sines[..., 0]
        return self.element_power(directions) * (real**2 + imaginary**2)

    def gain_dbi(self):
        """By Gauss-Legendre quadrature about the element's axis, in front and behind apart."""
        count = 24 + int(0.4 / self.step)
        nodes, shares = np.polynomial.legendre.leggauss(count)
        angles = np.pi / 4 * np.concatenate([nodes + 1, nodes + 3])
        bearings = np.linspace(0, 2 * np.pi, 2 * count, endpoint=False)
        rings = self(around(self.axis, angles[:, None], bearings)).mean(axis=1)
        mean = np.pi / 8 * np.tile(shares, 2) @ (rings * np.sin(angles))
        return decibels(self(self.target) / mean)

    def efficiency_db(self):
        """The field on the target for the total power, against the uniform beam's."""
        fed = len(self.weights) * np.sum(np.abs(self.weights) ** 2)
        return decibels(self.array_power(self.target) / fed)

    def full_drive_db(self):
        """The field on the target for the strongest port's power, against the uniform beam's."""
        fed = (len(self.weights) * np.abs(self.weights).max()) ** 2
        return decibels(self.array_power(self.target) / fed)
