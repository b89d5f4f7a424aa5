"""Atom search optimisation (Zhao, Wang and Zhang 2019)."""

from dataclasses import dataclass

import numpy as np

from beamstudio.methods.population.shared.harness import distances, optimiser, parameter
from beamstudio.methods.population.shared.members import Members
from beamstudio.methods.population.shared.search import Search, SearchSettings
from beamstudio.methods.registry import Group
from beamstudio.model.value import FloatArray

_FARTHEST = 1.24


@dataclass(frozen=True)
class AsoSettings(SearchSettings):
    depth: float = parameter(50.0, "Weight of the forces between atoms.", 1000)
    multiplier: float = parameter(0.2, "Weight of the bond to the best atom.", 100)


@optimiser(
    "aso",
    "Atom search",
    Group.SWARM,
    "Candidates attract and repel like atoms. The strongest rival in the damping paper.",
    "Zhao, Wang and Zhang 2019",
)
def aso(search: Search, settings: AsoSettings) -> None:
    rng = search.rng
    atoms, velocity = search.scatter(), rng.random(search.shape)
    for generation in search.generations():
        time = (generation + 1) / settings.generations
        depth = settings.depth * (1 - generation / settings.generations) ** 3
        force = depth * _interaction(search, atoms, time)
        force += settings.multiplier * (search.best.genes - atoms.genes)
        mass = np.exp((atoms.cost.min() - atoms.cost) / max(np.ptp(atoms.cost), 1e-300))
        velocity *= rng.random(search.shape)
        velocity += np.exp(-20 * time) * force / (mass / mass.sum())[:, None]
        moved = atoms.genes + velocity
        escaped = (moved < 0) | (moved > 1)
        atoms = search.evaluate(np.where(escaped, rng.random(search.shape), moved))
        if search.stalled_for:
            atoms[rng.integers(len(atoms), size=1)] = search.best


def _interaction(search: Search, atoms: Members, time: float) -> FloatArray:
    """The Lennard-Jones forces from the best atoms, of which ever fewer count."""
    size, genes = len(atoms), atoms.genes
    best = genes[search.ranking(atoms)[: round(size - (size - 2) * np.sqrt(time))]]
    distance = np.maximum(distances(genes, best), 1e-12)
    scale = np.maximum(np.linalg.norm(genes - best.mean(axis=0), axis=1, keepdims=True), 1e-12)
    ratio = np.clip(distance / scale, 1.1 + 0.1 * np.sin(np.pi / 2 * time), _FARTHEST)
    attraction = search.rng.random(ratio.shape) * (6 * ratio**-7 - 12 * ratio**-13) / distance
    attraction[distance <= 1e-12] = 0
    return attraction @ best - attraction.sum(axis=1, keepdims=True) * genes
