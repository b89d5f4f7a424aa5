import shutil
import subprocess

import numpy as np
import pytest

from beamstudio.model.imported import PatternTable
from beamstudio.model.target import unit_vectors


@pytest.fixture
def nec2c(monkeypatch):
    monkeypatch.delenv("BEAMSTUDIO_NEC2C", raising=False)
    return shutil.which("nec2c") or pytest.skip("nec2c is not installed")


@pytest.fixture
def run_deck(nec2c, tmp_path):
    """Run a deck and read its far field, with none of the product's code."""

    def run(deck):
        (tmp_path / "own.nec").write_text(deck)
        subprocess.run([nec2c, "-iown.nec", "-oown.out"], cwd=tmp_path, check=True)
        table = (tmp_path / "own.out").read_text().split("RADIATION PATTERNS")[-1].split("\n\n")[1]
        rows = [line.split() for line in table.splitlines()[3:]]
        values = np.array([row[:2] + row[-4:] for row in rows], float)
        fields = values[:, 2::2] * np.exp(1j * np.radians(values[:, 3::2]))
        return unit_vectors(values[:, 1], 90 - values[:, 0]), fields

    return run


@pytest.fixture
def in_nec(run_deck):
    """The directions and fields of weights behind 50 ohms, through a deck written here."""

    def solve(design, weights, axis=(0, 0, 1), far_field="1 1440 1000 90. 0. 0. 0.25"):
        element = design.element
        arm = np.array(axis) * element.length_wavelengths / 2
        cards = ["CE"]
        for tag, centre in enumerate(design.layout.positions_m / design.wavelength_m, 1):
            ends = " ".join(f"{x:.7f}" for x in (*(centre - arm), *(centre + arm)))
            cards.append(f"GW {tag} 11 {ends} {element.radius_wavelengths}")
        cards += ["GE 0", *(f"LD 4 {n + 1} 6 6 50. 0." for n in range(len(weights)))]
        cards.append("FR 0 1 0 0 299.8 0.")
        cards += [f"EX 0 {n} 6 0 {w.real:.9f} {w.imag:.9f}" for n, w in enumerate(weights, 1) if w]
        return run_deck("\n".join([*cards, f"RP 0 {far_field}", "EN", ""]))

    return solve


@pytest.fixture
def tabulate():
    """A table of `field(directions) -> (directions, patterns, 3)`, in Cartesian vectors."""

    def table(field, thetas=range(0, 181, 5), phis=range(0, 360, 5), phased=True):
        theta, phi = np.meshgrid(np.array(thetas, float), np.array(phis, float), indexing="ij")
        vectors = field(unit_vectors(phi, 90 - theta).reshape(-1, 3))
        e_theta, e_phi = (
            np.einsum("dpc,dc->pd", vectors, unit.reshape(-1, 3)).reshape(-1, *theta.shape)
            for unit in (unit_vectors(phi, -theta), unit_vectors(phi + 90, 0))
        )
        if not phased:
            e_theta, e_phi = np.hypot(abs(e_theta), abs(e_phi)), 0 * e_phi
        return PatternTable(theta[:, 0], phi[0], e_theta, e_phi, "sample.ffd", phased)

    return table


@pytest.fixture
def wire_fields():
    """Each port's field vector under the built-in model, with its phase referred to the origin."""
    from dataclasses import replace

    from tests.coupling.models import manifold_of

    def fields(design, directions):
        axis = design.element.dipole_axis(design.target)
        across = directions * (directions @ axis)[:, None] - axis
        across /= np.maximum(np.linalg.norm(across, axis=1), 1e-12)[:, None]
        response = manifold_of(replace(design, coupling="dipole")).response(directions)
        return response[..., None] * across[:, None]

    return fields
