"""S-parameters, read by scikit-rf."""

import io
import re
from typing import Any

import numpy as np

from beamstudio.io.solver_files.frequencies import pick_frequency
from beamstudio.io.solver_files.ports import check_port_count
from beamstudio.model.design import Design
from beamstudio.model.errors import InputError
from beamstudio.model.imported import FREQUENCY_TOLERANCE
from beamstudio.model.quantities import format_frequency
from beamstudio.model.value import ComplexArray, FloatArray

_SUFFIX = re.compile(r"\.[syz](\d{1,9})p", re.IGNORECASE)
_PORT_COUNT = re.compile(r"^[ \t]*\[number of ports\]\s*(\d{1,9})", re.IGNORECASE | re.MULTILINE)
_STATED_REFERENCE = re.compile(r"^[ \t]*#[^!\n]*\sr\s", re.IGNORECASE | re.MULTILINE)
_IMPEDANCE_COMMENT = re.compile(r"! port impedance", re.IGNORECASE)
_WIDEST_GAP = 0.05
_LARGEST_S = 1e6


def is_touchstone(suffix: str) -> bool:
    return suffix.lower() == ".ts" or _SUFFIX.fullmatch(suffix) is not None


def read_touchstone(
    text: str, suffix: str, design: Design
) -> tuple[list[str], ComplexArray, list[str]]:
    """Port names, the S-matrix at the design's frequency and source impedance, and notes.

    For another reference impedance, S is turned into the impedance matrix Z, and then
    S = (Z - R) (Z + R)^-1 for the source's R ohms. Unless the file names another definition, its
    waves are power waves (Kurokawa 1965, Power waves and the scattering matrix).
    """
    from skrf.network import renormalize_s

    stated = [int(count) for count in (*_PORT_COUNT.findall(text), *_SUFFIX.findall(suffix))]
    if not stated:
        raise InputError("It does not say how many ports it has. Name it .s4p for 4, and so on.")
    for count in stated:
        check_port_count(count, "ports", design.layout)
    notes = []
    if _STATED_REFERENCE.search(text) and _IMPEDANCE_COMMENT.search(text):
        # scikit-rf would prefer the comments, which HFSS writes even after renormalising.
        text = _IMPEDANCE_COMMENT.sub("! impedance", text)
        notes.append("The reference is the R of the option line, not the impedances in comments.")
    network = _parse(text, suffix)
    shares = _shares(network.f, design.frequency_hz, notes)
    matrix, reference = np.tensordot(shares, network.s, 1), shares @ network.z0
    ohms = design.element.source_ohm
    if not np.allclose(reference, ohms):
        matrix = renormalize_s(matrix[None], reference[None], ohms, network.s_def or "power")[0]
        notes.append(f"The S-matrix was renormalised to the design's {ohms:g} ohms.")
    names = network.port_names if network.port_names and all(network.port_names) else []
    return names, matrix, notes


def _parse(text: str, suffix: str) -> Any:
    from skrf.io.touchstone import Touchstone

    # Not skrf.Network, which first tries to unpickle a file.
    stream = io.StringIO(text, newline=None)
    stream.name = f"network{suffix}"
    try:
        with np.errstate(all="ignore"):
            network = Touchstone(stream)
    except Exception as error:  # scikit-rf fails in many ways on a damaged file
        raise InputError(f"It is cut short, or not Touchstone ({str(error)[:100]}).") from None
    if not len(network.f) or np.shape(network.z0) != network.s.shape[:2]:
        raise InputError("It holds no S-parameters, or not an impedance for each of them.")
    if not np.isfinite(network.f).all():
        raise InputError("One of its frequencies is not a number.")
    if not (np.abs(network.s) < _LARGEST_S).all():
        raise InputError(f"One of its S-parameters is not a number below {_LARGEST_S:g}.")
    if not ((network.z0.real > 1e-9) & (np.abs(network.z0) < 1e12)).all():
        raise InputError("One of its port impedances has no positive, finite resistance.")
    return network


def _shares(offered: FloatArray, wanted: float, notes: list[str]) -> FloatArray:
    """How much of each frequency to take: one of them, or its two neighbours in a fine sweep."""
    shares = np.zeros(len(offered))
    above = int(np.searchsorted(offered, wanted))
    if 0 < above < len(offered) and np.abs(offered - wanted).min() > FREQUENCY_TOLERANCE * wanted:
        low, high = offered[above - 1 : above + 1]
        if 0 < high - low <= _WIDEST_GAP * wanted:
            shares[above - 1 : above + 1] = np.array([high - wanted, wanted - low]) / (high - low)
            notes.append(
                f"The S-matrix was interpolated between {format_frequency(low)} "
                f"and {format_frequency(high)}."
            )
            return shares
    shares[pick_frequency(offered, wanted)] = 1
    return shares
