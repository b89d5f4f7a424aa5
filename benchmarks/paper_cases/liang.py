"""Liang et al. 2019: JSSA."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from beamstudio import Run, Target, synthesize
from benchmarks.paper_cases.tables import beside, counted, disk, mean_of, table

_LAYOUTS = 5

# The means of tables 2 and 3.
_PAPER_DB = {
    16: {"bbo": -11.19, "cso": -10.07, "pso": -9.98, "cisov": -11.62, "vpcso": -12.35},
    128: {"bbo": -21.16, "cso": -20.34, "pso": -16.57, "cisov": -18.67, "vpcso": -23.21},
}

# Table 3's best for VPCSO, less the 7.17 dB that the text says it gained.
_UNIFORM_128_DB = -16.36


@dataclass(frozen=True)
class Case:
    """`count` of a disk's 128 nodes by `jssa`; without `settings`, a uniform disk of `count`."""

    count: int
    name: str
    paper_db: float
    settings: dict[str, object] | None = None

    def runs(self, region: str, elevation_deg: float = 0.0) -> list[Run]:
        if self.settings is None:
            nodes, method, settings = self.count, "uniform", {}
        else:
            nodes, method, settings = 128, "jssa", {"count": self.count, **self.settings}
        beam = {"region": region, "target": Target(0.0, elevation_deg)}
        return [
            synthesize(replace(disk(nodes, 1, seed), **beam), method, settings, seed=seed)
            for seed in range(_LAYOUTS)
        ]

    def cells(self, runs: list[Run]) -> list[object]:
        levels = beside(self.paper_db, mean_of(runs), same_layout=False)
        return [self.count, self.name, counted(runs), *levels, mean_of(runs, "hpbw_deg")]


def section() -> Iterator[str]:
    yield f"## {__doc__.rstrip('.')}"
    yield f"""\
"JSSA: Joint Sidelobe Suppression Approach for Collaborative Beamforming in Wireless Sensor
Networks". Mean peak sidelobes for {_LAYOUTS} random disks of 128 nodes and one wavelength's
radius, with the beam in their plane; the paper repeats one layout. It optimises the whole 3D
pattern, so ours are searched and measured with `region=sphere`. The last column does both on the
cut alone.

The paper gives neither its rings nor its SNR threshold. Our default rings are smaller than the
disk, which lowers the sidelobes and widens the beam, so a radius of 1 is shown too. Its uniform
level for 128 nodes is inferred from its best results and the gains that it quotes."""
    wide_rings = Case(16, "on rings of radius 1, `vpcso`", _PAPER_DB[16]["vpcso"], {"radius": 1})
    uniform = Case(128, "uniform", _UNIFORM_128_DB)
    cases = [
        Case(16, "at random, uniform", -6.77),
        Case(16, "on rings, uniform", -8.27, {"generations": 0}),
        Case(16, "on rings of radius 1, uniform", -8.27, {"generations": 0, "radius": 1}),
        wide_rings,
        *(_searched(16, name) for name in _PAPER_DB[16]),
        uniform,
        *(_searched(128, name) for name in _PAPER_DB[128]),
        Case(128, "`vpcso`, `amplitude_term=sum`", -23.21, {"amplitude_term": "sum"}),
    ]
    headings = ["Nodes", "Case", "Layouts", "Paper", "Ours", "Agrees", "HPBW, ours (°)"]
    rows = [[*case.cells(case.runs("sphere")), mean_of(case.runs("cut"))] for case in cases]
    yield table([*headings, "Ours, cut alone"], rows)
    yield """\
With all 128 nodes, the cut alone makes the searches look several dB better than they are on the
sphere. With 16, the paper's result for VPCSO lies between those of our two sizes of ring.

The paper's model puts the target at θ = 0, which by its eq. 3 is the zenith, while its eq. 6 sweeps
one full circle. So the beam's direction is open too. On the sphere, with the beam at the zenith:"""
    overhead = [wide_rings, uniform, _searched(128, "vpcso")]
    yield table(headings, [case.cells(case.runs("sphere", 90.0)) for case in overhead])


def _searched(count: int, optimiser: str) -> Case:
    return Case(count, f"`{optimiser}`", _PAPER_DB[count][optimiser], {"optimizer": optimiser})
