"""Atom search optimisation (Zhao, Wang and Zhang 2019)."""

from dataclasses import dataclass

import numpy as np

from beamstudio.methods.population.shared.harness import optimiser, parameter
from beamstudio.methods.population.shared.members import Members
from beamstudio.methods.population.shared.operators import distances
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
    """Atoms are moved by forces from the best few, and by a bond to the best so far, g:

        a = exp(-20 t) (depth (1 - t + 1/T)^3 F + multiplier (g - x)) / m
        v <- r v + a,  then  x <- x + v

    x is an atom's amplitudes, v their velocity, m its mass and F the force of `_interaction`. t
    goes from 1/T to 1 over the T generations, and r is uniform from 0 to 1 for each amplitude. An
    amplitude that leaves its range is drawn afresh. After a generation without a new best, g
    replaces one atom.

    Zhao, Wang and Zhang 2019, "Atom search optimization", as in their code. Departures: that code
    rounds the number of best atoms up, not to the nearest. It also draws the random factor of F for
    each amplitude; here there is one for each pair of atoms.
    """
    rng = search.rng
    atoms, velocity = search.random_members(), rng.random(search.shape)
    for generation in search.generations():
        time = (generation + 1) / settings.generations
        depth = settings.depth * (1 - generation / settings.generations) ** 3
        force = depth * _interaction(search, atoms, time)
        force += settings.multiplier * (search.best.genes - atoms.genes)
        velocity *= rng.random(search.shape)
        velocity += np.exp(-20 * time) * force / _masses(atoms.cost)[:, None]
        moved = atoms.genes + velocity
        escaped = (moved < 0) | (moved > 1)
        atoms = search.evaluate(np.where(escaped, rng.random(search.shape), moved))
        if search.stalled_for:
            atoms[rng.integers(len(atoms), size=1)] = search.best


def _masses(cost: FloatArray) -> FloatArray:
    """exp(-(f - f_best) / (f_worst - f_best)) for the costs f, scaled to a sum of 1."""
    masses = np.exp((cost.min() - cost) / max(np.ptp(cost), 1e-300))
    return masses / masses.sum()


def _interaction(search: Search, atoms: Members, time: float) -> FloatArray:
    """The Lennard-Jones force on each atom x from the K best atoms x_j, of N:

        F = sum r (6 h^-7 - 12 h^-13) (x_j - x) / |x_j - x|,  with K = N - (N - 2) sqrt(t)

    h is |x_j - x| over the distance from x to the mean of those K, held between 1.1 + 0.1 sin(pi t
    / 2) and 1.24. t is `time`, and r is uniform from 0 to 1.
    """
    size, genes = len(atoms), atoms.genes
    count = round(size - (size - 2) * np.sqrt(time))
    best = genes[search.ranking(atoms)[:count]]
    distance = np.maximum(distances(genes, best), 1e-12)
    scale = np.maximum(np.linalg.norm(genes - best.mean(axis=0), axis=1, keepdims=True), 1e-12)
    ratio = np.clip(distance / scale, 1.1 + 0.1 * np.sin(np.pi / 2 * time), _FARTHEST)
    attraction = search.rng.random(ratio.shape) * (6 * ratio**-7 - 12 * ratio**-13) / distance
    attraction[distance <= 1e-12] = 0
    return attraction @ best - attraction.sum(axis=1, keepdims=True) * genes
