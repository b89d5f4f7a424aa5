"""Each optimiser's generations, worked member by member from its published equations.

The symbols are the papers'. `x` is the population, and `r` holds uniform numbers from 0 to 1.
"""

from math import comb, cos, exp, floor, inf, log, pi, sin, sqrt

import numpy as np
import pytest
from numpy.linalg import norm

from tests.methods.recorded_search import GENES, RecordedSearch, cost

pytestmark = pytest.mark.parametrize("seed", range(3))

N = 6
MANTEGNA_SIGMA = 0.6965745025577
"""For an index of 1.5."""


def best_first(x):
    return sorted(range(len(x)), key=lambda i: cost(x[i]))


def better_of(held, trials):
    return np.array([min(pair, key=cost) for pair in zip(held, trials, strict=True)])


def levy_flights(search):
    v, u = search.draw("normal"), search.draw("normal")
    return MANTEGNA_SIGMA * u / np.abs(v) ** (1 / 1.5)


class Stall:
    """Counts the generations since the last new best, or since the last variation."""

    def __init__(self, search):
        self._search, self._lowest = search, cost(search.best_seen())
        self._generations = self.variations = 0

    def has_lasted(self, generations):
        lowest = cost(self._search.best_seen())
        self._generations = 0 if lowest < self._lowest else self._generations + 1
        self._lowest = lowest
        return self._generations >= generations

    def new_member(self):
        """Liang et al. 2019, eq. 13."""
        member = self._search.scored(0 + (1 - 0) * self._search.draw())[0]
        self._generations, self._lowest = 0, cost(self._search.best_seen())
        self.variations += 1
        return member


def test_particle_swarm(seed):
    search = RecordedSearch("pso", seed, population=N, generations=6, inertia=0.7, max_speed=0.4)
    x = search.scored(search.draw())
    p, v = x.copy(), np.zeros_like(x)
    for _ in range(6):
        g, r1, r2 = search.best_seen(), search.draw(), search.draw()
        for i in range(N):
            v[i] = 0.7 * v[i] + 2 * r1[i] * (p[i] - x[i]) + 2.5 * r2[i] * (g - x[i])
        v = v.clip(-0.4, 0.4)
        x = search.scored(x + v)
        p = better_of(p, x)
    assert search.all_checked()


def test_civilised_swarm(seed):
    search = RecordedSearch("cisov", seed, population=N, generations=21, societies=2, stall=2)
    x = search.scored(search.draw())
    p, v, stall = x.copy(), np.zeros_like(x), Stall(search)
    for t in range(21):
        w = 0.9 - (0.9 - 0.4) * t / 20
        chief, leader = best_first(x)[:2]
        r1, r2 = search.draw(), search.draw()
        for i in range(N):
            if i == chief:
                v[i] = w * v[i] + 2 * r1[i] * (p[i] - x[i])
            elif i == leader:
                v[i] = w * v[i] + 0.5 * r1[i] * (p[i] - x[i]) + 1.5 * r2[i] * (x[chief] - x[i])
            else:
                nearest = chief if norm(x[chief] - x[i]) <= norm(x[leader] - x[i]) else leader
                v[i] = w * v[i] + 0.25 * r1[i] * (p[i] - x[i]) + 0.75 * r2[i] * (x[nearest] - x[i])
        x = search.scored(x + v)
        p = better_of(p, x)
        if stall.has_lasted(2):
            worst = best_first(x)[-1]
            x[worst] = p[worst] = stall.new_member()
            v[worst] = 0
    assert search.all_checked() and stall.variations


def pecking_order(search, x):
    """Ten birds: three roosters, five hens of which two are mothers, and two chicks."""
    order = best_first(x)
    roosters, hens, chicks = order[:3], order[3:8], order[8:]
    groups = search.draw("permutation") % 3
    mothers = [hens[k] for k in search.draw("permutation")[:2]]
    return roosters, hens, chicks, groups, [mothers[k] for k in search.draw("choice")]


def chicken_moves(search, x, roosters, hens, chicks, groups, mothers):
    """Liang et al. 2019, eqs. 8 to 10, with Meng's spread and second factor."""
    f, moved = [cost(bird) for bird in x], np.empty_like(x)
    rivals, n = search.draw_others(range(3), 3), search.draw("normal")
    for place, i in enumerate(roosters):
        k = roosters[rivals[place]]
        spread = 1 if f[i] <= f[k] else exp((f[k] - f[i]) / abs(f[i]))
        moved[i] = x[i] * (1 + spread * n[place])
    others, rand1, rand2 = search.draw_others(groups, 8), search.draw(), search.draw()
    for place, i in enumerate(hens):
        r1, r2 = roosters[groups[place]], (roosters + hens)[others[place]]
        s1, s2 = exp((f[i] - f[r1]) / abs(f[i])), exp(f[r2] - f[i])
        moved[i] = x[i] + s1 * rand1[place] * (x[r1] - x[i]) + s2 * rand2[place] * (x[r2] - x[i])
    fl = 0.5 + (0.9 - 0.5) * search.draw()
    for place, i in enumerate(chicks):
        moved[i] = x[i] + fl[place] * (x[mothers[place]] - x[i])
    return moved


@pytest.mark.parametrize(
    ("name", "learns", "varies"),
    [("cso", False, False), ("pcso", True, False), ("vcso", False, True), ("vpcso", True, True)],
)
def test_chicken_swarms(seed, name, learns, varies):
    flock = {"population": 10, "roosters": 0.3, "hens": 0.5, "mothers": 0.2, "regroup": 3}
    if varies:
        flock["stall"] = 1 if learns else 2  # a flock that learns seldom stalls for longer
    search = RecordedSearch(name, seed, generations=20, **flock)
    x = search.scored(search.draw())
    stall = Stall(search)
    for t in range(20):
        if t % 3 == 0:
            roles = pecking_order(search, x)
        tried = search.scored(chicken_moves(search, x, *roles))
        failed = [i for i in range(10) if cost(tried[i]) >= cost(x[i])]
        x = better_of(x, tried)
        if learns and failed:
            g, r1, r2 = search.best_seen(), search.draw(), search.draw()
            y = 0.8 * r1 * (x[failed] - tried[failed]) + 3 * r2 * (g - tried[failed])  # eq. 11
            x[failed] = better_of(x[failed], search.scored(tried[failed] + y))  # eq. 12
        if varies and stall.has_lasted(flock["stall"]):
            x[best_first(x)[-1]] = stall.new_member()
    assert search.all_checked() and bool(stall.variations) == varies


def test_flower_pollination(seed):
    search = RecordedSearch("fpa", seed, population=N, generations=4, switch=0.6)
    x = search.scored(search.draw())
    for _ in range(4):
        g, flights = search.best_seen(), levy_flights(search)
        j, epsilon = search.draw("integers", 0, N), search.draw()
        k, r = search.draw_others(j, N), search.draw()
        moved = x.copy()
        for i in range(N):
            if r[i] < 0.6:
                moved[i] += 0.1 * flights[i] * (g - x[i])
            else:
                moved[i] += epsilon[i] * (x[j[i]] - x[k[i]])
        x = better_of(x, search.scored(moved))
    assert search.all_checked()


def test_cuckoo_search(seed):
    search = RecordedSearch("cuckoo", seed, population=N, generations=4)
    x = search.scored(search.draw())
    for _ in range(4):
        flown = x + 0.01 * levy_flights(search) * (x - search.best_seen())
        x = better_of(x, search.scored(flown))
        j, k = search.draw("permutation"), search.draw("permutation")
        share, r = search.draw(), search.draw()
        walked = x.copy()
        for i, d in np.ndindex(N, GENES):
            if r[i, d] < 0.25:
                walked[i, d] += share[i, 0] * (x[j[i], d] - x[k[i], d])
        x = better_of(x, search.scored(walked))
    assert search.all_checked()


def test_whales(seed):
    search = RecordedSearch("woa", seed, population=N, generations=8, spiral=0.8)
    x = search.scored(search.draw())
    for t in range(8):
        g, a = search.best_seen(), 2 - 2 * t / 8
        r1, r3, random_whale = search.draw(), search.draw(), search.draw("integers", 0, N)
        r2, p = search.draw(), search.draw()
        moved = np.empty_like(x)
        for i, d in np.ndindex(N, GENES):
            big_a, big_c = 2 * a * r1[i, 0] - a, 2 * r2[i, 0]
            if p[i, 0] < 0.5:
                prey = g[d] if abs(big_a) < 1 else x[random_whale[i, d], d]
                moved[i, d] = prey - big_a * abs(big_c * prey - x[i, d])
            else:
                turn = (-1 - t / 8) + (2 + t / 8) * r3[i, 0]
                moved[i, d] = abs(g[d] - x[i, d]) * exp(0.8 * turn) * cos(2 * pi * turn) + g[d]
        x = search.scored(moved)
    assert search.all_checked()


def test_invasive_weeds(seed):
    search = RecordedSearch("iwo", seed, population=N, generations=4, seeds=4)
    x = search.scored(search.draw())
    for t in range(4):
        sigma = (4 - t) ** 3 / 4**3 * (0.1 - 0.001) + 0.001
        f = [cost(plant) for plant in x]
        counts = [floor(4 * (max(f) - each) / (max(f) - min(f))) for each in f]
        parents = np.array([x[i] for i in range(N) for _ in range(counts[i])])
        seeds = search.scored(parents + sigma * search.draw("normal"))
        x = np.array(sorted([*x, *seeds], key=cost)[:N])
    assert search.all_checked()


def atom_accelerations(search, x, t, total):
    f = np.array([cost(atom) for atom in x])
    mass = np.exp(-(f - f.min()) / (f.max() - f.min()))
    k_best = best_first(x)[: round(N - (N - 2) * sqrt(t / total))]
    r, accelerations = search.draw(), np.empty_like(x)
    for i in range(N):
        sigma, force = norm(x[i] - x[k_best].mean(axis=0)), np.zeros(GENES)
        for place, j in enumerate(k_best):
            if (distance := norm(x[j] - x[i])) > 0:
                h = min(
                    max(distance / max(sigma, 1e-12), 1.1 + 0.1 * sin(pi / 2 * t / total)), 1.24
                )
                force += r[i, place] * -6 * (2 * h**-13 - h**-7) * (x[j] - x[i]) / distance
        total_force = 50 * (1 - (t - 1) / total) ** 3 * force + 0.2 * (search.best_seen() - x[i])
        accelerations[i] = exp(-20 * t / total) * total_force / (mass[i] / mass.sum())
    return accelerations


def test_atom_search(seed):
    search = RecordedSearch("aso", seed, population=N, generations=8)
    x, v = search.scored(search.draw()), search.draw()
    stall = Stall(search)
    for t in range(1, 9):
        accelerations = atom_accelerations(search, x, t, 8)
        v = search.draw() * v + accelerations
        moved, afresh = x + v, search.draw()
        x = search.scored(np.where((moved >= 0) & (moved <= 1), moved, afresh))
        if stall.has_lasted(1):
            x[search.draw("integers", 0, N)] = search.best_seen()
    assert search.all_checked()


def test_biogeography(seed):
    rates = {"modification": 0.8, "immigration": 0.9, "emigration": 0.6, "mutation_rate": 0.4}
    search = RecordedSearch("bbo", seed, population=N, generations=8, **rates)
    species = [N - 1 - place for place in range(N)]
    immigration = [0.9 * (1 - s / N) for s in species]
    emigration = [0.6 * s / N for s in species]
    # With rates that are linear in s, the steady state is binomial.
    probability = [comb(N, s) * (0.9 / 0.6) ** s for s in species]
    mutation = [0.4 * (1 - each / max(probability)) for each in probability]
    x = search.scored(search.draw())
    for _ in range(8):
        x = x[best_first(x)]
        r_open, r_immigrate = search.draw(), search.draw()
        source = search.draw("choice", *(each / sum(emigration) for each in emigration))
        r_mutate, afresh = search.draw(), iter(search.draw())
        moved = x.copy()
        for i, d in np.ndindex(N, GENES):
            if r_open[i, 0] < 0.8 and r_immigrate[i, d] < immigration[i]:
                moved[i, d] = x[source[i, d], d]
            if r_mutate[i, d] < mutation[i]:
                moved[i, d] = next(afresh)
        x = np.array([*x[:2], *sorted(search.scored(moved), key=cost)[:-2]])
    assert search.all_checked()


def non_dominated(points, rows):
    """By rising first cost, and one of each set of equals."""

    def gives_way(i, j):
        no_worse = points[j][0] <= points[i][0] and points[j][1] <= points[i][1]
        return no_worse and (points[j] != points[i] or j < i)

    return sorted(
        (i for i in rows if not any(gives_way(i, j) for j in rows)), key=points.__getitem__
    )


@pytest.mark.parametrize("name", ["ga", "pesga"])
def test_genetic_algorithms(seed, name):
    """Jayaprakasam, Rahim and Leow 2013, steps 1 to 5, with a stand-in for the sidelobe count."""

    def count(x):
        return np.round(10 * x[..., 1])

    values = {"population": 8, "generations": 8, "mutation_rate": 0.3}
    if name == "pesga":
        values["threshold_db"] = 2
    search = RecordedSearch(name, seed, count, **values)
    assert search.within_db == values.get("threshold_db")
    x, most_elite = search.scored(np.ones((8, GENES))), 0
    for _ in range(8):
        front = non_dominated([(cost(each), count(each)) for each in x], range(8))
        elite = x[front[: 1 if name == "ga" else 4]]
        most_elite = max(most_elite, len(elite))
        parents, first = x[best_first(x)[:4]], search.draw("integers", 0, 4)
        second, points = search.draw_others(first, 4), search.draw("integers", 1, GENES)[:, 0]
        pairs = list(zip(parents[first], parents[second], points, strict=True))
        children = [[*a[:c], *b[c:]] for a, b, c in pairs] + [[*b[:c], *a[c:]] for a, b, c in pairs]
        children = np.array(children[: 8 - len(elite)])
        mutations = search.draw("binomial", children.size, 0.3)
        places, afresh = search.draw("choice"), search.draw()
        assert len(set(places)) == mutations
        for place, value in zip(places, afresh, strict=True):
            children[divmod(place, GENES)] = value
        x = np.vstack([elite, search.scored(children)])
    assert search.all_checked() and (most_elite > 1) == (name == "pesga")


def crowded_comparison(points):
    """Rows in order of front, and within a front by falling crowding distance."""
    left, order = list(range(len(points))), []
    while left:
        front = non_dominated(points, left)
        distance = dict.fromkeys(front, 0.0)
        for axis in (0, 1):
            values = [points[i][axis] for i in front]
            for k in range(1, len(front) - 1):
                distance[front[k]] += (values[k + 1] - values[k - 1]) / (values[-1] - values[0])
        distance[front[0]] = distance[front[-1]] = inf
        order += sorted(front, key=distance.get, reverse=True)
        left = [i for i in left if i not in front]
    return order


def simulated_binary_crossover(search, a, b):
    u, swapped = search.draw(), search.draw("choice") == 0
    r_pair, r_gene = search.draw(), search.draw()
    first, second = a.copy(), b.copy()
    for at in np.ndindex(a.shape):
        if r_pair[at[0], 0] < 0.7 and r_gene[at] < 0.5:
            beta = (2 * u[at] if u[at] < 0.5 else 1 / (2 * (1 - u[at]))) ** (1 / (2 + 1))
            near_a = ((1 + beta) * a[at] + (1 - beta) * b[at]) / 2
            near_b = ((1 - beta) * a[at] + (1 + beta) * b[at]) / 2
            first[at], second[at] = (near_b, near_a) if swapped[at] else (near_a, near_b)
    return np.vstack([first, second])


def polynomial_mutation(search, x):
    chosen = np.argwhere(search.draw() < 1 / x.shape[1])
    for (i, d), drawn in zip(chosen, search.draw(), strict=True):
        # The published u is as uniform as the number drawn: each half of the range is mirrored.
        u = (0.5 - drawn) % 1
        x[i, d] += (2 * u) ** (1 / (4 + 1)) - 1 if u < 0.5 else 1 - (2 * (1 - u)) ** (1 / (4 + 1))
    return x


def test_nsga2(seed):
    constants = {"crossover_rate": 0.7, "crossover_index": 2, "mutation_index": 4}
    search = RecordedSearch("nsga2", seed, population=N, generations=5, **constants)
    start = np.hstack([search.draw(), 0.5 + 0.05 * search.draw("normal")])
    start[0] = [1] * GENES + [0.5] * GENES
    x, points = np.empty((0, 2 * GENES)), []
    for t in range(6):
        if t == 0:
            children = start
        else:
            one, other = search.draw("integers", 0, N)
            a, b = x[np.minimum(one, other)]
            children = polynomial_mutation(search, simulated_binary_crossover(search, a, b))
        children = search.scored(children)
        losses = search.last_batch.second_cost
        points += [(log(cost(child)), loss) for child, loss in zip(children, losses, strict=True)]
        survivors = crowded_comparison(points)[:N]
        x, points = np.vstack([x, children])[survivors], [points[i] for i in survivors]
    assert search.all_checked()
