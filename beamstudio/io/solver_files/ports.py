"""Which of a solver's ports is which node."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from beamstudio.io.solver_files.rows import quoted
from beamstudio.model.design import Design
from beamstudio.model.errors import InputError, list_some
from beamstudio.model.layout import Layout
from beamstudio.model.value import FloatArray, IndexArray

_NEAR_WAVELENGTHS = 0.02


def default_port_names(layout: Layout) -> Sequence[str]:
    """P1, P2, ... by row, unless the nodes bear just those names in another order."""
    names = [f"P{row + 1}" for row in range(len(layout))]
    return layout.ids if set(names) == set(layout.ids) else names


def check_port_count(count: int, what: str, layout: Layout) -> None:
    if count != len(layout):
        off = int(np.count_nonzero(~layout.enabled))
        counted = f", counting the {off} switched off" if off else ""
        raise InputError(
            f"The number of {what} is {count}, but the design has {len(layout)} nodes{counted}."
        )


def same_ports(first: Sequence[str], second: Sequence[str]) -> bool:
    return set(map(_port, first)) == set(map(_port, second))


class Pairing:
    """Finds each node's port. Names once paired by position stay so for the other files."""

    def __init__(self, design: Design, names: Sequence[str] = ()) -> None:
        if names:
            check_port_count(len(names), "port names that you gave", design.layout)
        self._design = design
        self._chosen = [_port(name) for name in names]
        self._located: list[str] = []

    def order(
        self, names: Sequence[str], locations_m: FloatArray | None = None
    ) -> tuple[IndexArray, list[str]]:
        """For each node the index of its port among `names`, with notes."""
        layout = self._design.layout
        check_port_count(len(names), "ports", layout)
        ports = {_port(name): index for index, name in enumerate(names)}
        if len(ports) < len(names):
            repeated = [name for name, uses in Counter(map(_port, names)).items() if uses > 1]
            raise InputError(f"These ports occur more than once: {list_some(repeated)}.")
        if self._chosen and (missing := [name for name in ports if name not in self._chosen]):
            raise InputError(f"The port names that you gave lack {list_some(missing)}.")
        if locations_m is not None and not self._chosen:
            order = self._by_location(names, locations_m)
            self._located = [_port(names[index]) for index in order]
            return order, []
        for known in (self._chosen, self._located, default_port_names(layout), layout.ids):
            if set(known) == set(ports):
                return np.array([ports[name] for name in known]), []
        numbered = len({re.sub(r"\d+", "0", name) for name in ports}) == 1
        ordered = sorted(ports, key=_numbers_in) if numbered else list(ports)
        pairs = [f"{port} = node {node}" for port, node in zip(ordered, layout.ids, strict=True)]
        note = f"Ports were paired with nodes in order: {list_some(pairs, 3)}."
        return np.array([ports[name] for name in ordered]), [note]

    def _by_location(self, names: Sequence[str], locations_m: FloatArray) -> IndexArray:
        """The solver's origin may lie elsewhere, so the two centres are brought together."""
        from scipy.spatial import cKDTree

        layout = self._design.layout
        nodes, ports = (at - at.mean(axis=0) for at in (layout.positions_m, locations_m))
        near_m = _NEAR_WAVELENGTHS * self._design.wavelength_m
        if np.linalg.norm(nodes - ports, axis=1).max() < 1e-3 * near_m:
            return np.arange(len(layout))
        distances, order = cKDTree(ports).query(nodes)
        worst = int(np.argmax(distances))
        if distances[worst] > near_m:
            raise InputError(
                f"The ports do not lie at the nodes: the nearest to node {layout.ids[worst]} is "
                f"{quoted(names[order[worst]])}, {distances[worst]:.3g} m away. If the files are "
                "for this array all the same, give the port names in the order of the nodes."
            )
        if len(set(order)) < len(order):
            raise InputError(
                "Several ports lie at one node. Give the port names in the order of the nodes."
            )
        return order


def _port(source: str) -> str:
    """HFSS names a port's first mode with or without ``:1``."""
    return source.strip().removeprefix("'").removesuffix(":1")


def _numbers_in(name: str) -> list[float]:
    return [float(digits) for digits in re.findall(r"\d+", name)]
