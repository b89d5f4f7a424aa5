"""A script that builds the array in HFSS. Its numbers are made here, its calls in `hfss_calls`."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from beamstudio.coupling.dipoles import Dipoles, dipoles_of
from beamstudio.io.exports.export_request import ExportRequest, Rendered
from beamstudio.io.exports.hfss_calls import CALLS
from beamstudio.io.exports.hfss_sources import (
    PortOptions,
    check_port_names,
    modal_magnitude,
    port_names,
    title_of,
)
from beamstudio.io.exports.pattern_table import coarse_step_warnings, round_step_deg
from beamstudio.io.exports.spelling import (
    fixed,
    identifier,
    phase_deg,
    python_literal,
    python_table,
)
from beamstudio.io.exports.wires import DipoleOptions, wired
from beamstudio.io.solver_files.embedded import MAX_SAMPLES
from beamstudio.model.design import Design
from beamstudio.model.errors import InputError
from beamstudio.model.geometry import aperture_of, axis_words
from beamstudio.model.progress import checkpoint
from beamstudio.model.settings import setting
from beamstudio.model.value import FloatArray

_PORT_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_]{0,49}")
_FARTHEST_ORIGIN_WAVELENGTHS = 1000
_LARGE_CUBIC_WAVELENGTHS = 2000
_PORT_STEPS_DEG = (2, 3, 5, 10, 15)
_IF_GROUND = {"ground": (True,)}
_IF_SOLVING = {"solve": (True,)}


@dataclass(frozen=True)
class HfssOptions(PortOptions, DipoleOptions):
    ground: bool = setting(False, "Put a conducting sheet under the array.", label="Ground plane")
    ground_distance: float = setting(
        0.25,
        "From the ground up to the lowest dipole's axis, or to its tip if it is upright.",
        unit="λ",
        minimum=0.001,
        maximum=100,
        only_if=_IF_GROUND,
    )
    ground_margin: float = setting(
        0.5,
        "How far the ground reaches beyond the dipoles.",
        unit="λ",
        minimum=0.01,
        maximum=100,
        only_if=_IF_GROUND,
    )
    solve: bool = setting(False, "Save and solve the design, and write out its results.")
    far_field: bool = setting(
        True, "Write the array's gain as CSV.", label="Write far field", only_if=_IF_SOLVING
    )
    port_patterns: bool = setting(
        True,
        "Write each port's embedded pattern as .ffd, to design for HFSS's coupling.",
        label="Write port patterns",
        only_if=_IF_SOLVING,
    )
    touchstone: bool = setting(
        True, "Write the S-matrix.", label="Write Touchstone", only_if=_IF_SOLVING
    )
    folder: str = setting(
        "",
        "Where, on the computer that runs HFSS, to make the results folder (empty: by the script).",
        only_if=_IF_SOLVING,
    )
    air: float = setting(
        0.3,
        "Air between the antenna and the radiation boundary.",
        unit="λ",
        minimum=0.25,
        maximum=10,
        advanced=True,
    )
    step_deg: float | None = setting(
        None,
        "Step of the far-field sphere (auto: several to a lobe).",
        label="Far-field step",
        unit="deg",
        minimum=0.05,
        maximum=30,
        advanced=True,
    )
    passes: int = setting(15, "The most adaptive passes.", minimum=2, maximum=100, advanced=True)
    delta_s: float = setting(
        0.01,
        "The change of the S-matrix between passes at which HFSS stops.",
        label="Delta S",
        minimum=1e-5,
        maximum=0.5,
        advanced=True,
    )


def hfss_script(request: ExportRequest, options: HfssOptions) -> Rendered:
    design, warnings = wired(request.design, options)
    wavelength = 1000 * design.wavelength_m
    decimals = max(0, 9 - math.floor(math.log10(wavelength)))
    dipoles = dipoles_of(design.array).in_units_of(0.001)
    if dipoles.axis.max() < 1 - 1e-9 or np.ptp(dipoles.polarities):
        raise InputError(
            "The HFSS script builds dipoles that all point the same way along x, y or z, and these "
            "are turned otherwise. Export the NEC deck, or the sources for a model of your own."
        )
    origin = _origin(dipoles, wavelength, warnings)
    ground, air = _surroundings(dipoles, wavelength, options)
    aperture = aperture_of(dipoles.centres / wavelength) + design.element.length_wavelengths
    step = options.step_deg or round_step_deg(aperture, 6, finest=0.25)
    warnings += [
        *coarse_step_warnings(step, aperture),
        *_cautions(design, options, air / wavelength),
    ]

    def length(millimetres: float) -> str:
        return fixed(round(millimetres, decimals), 17)

    def point(place: FloatArray) -> str:
        return f"({', '.join(map(length, place - origin))})"

    def rows() -> Iterator[list[str]]:
        nodes = zip(_ports(design, options), design.layout.ids, dipoles.centres, strict=True)
        for (port, node, centre), weight in zip(nodes, request.run.weights, strict=True):
            checkpoint()
            drive = modal_magnitude(weight, design.port_power_w), f"{phase_deg(weight)}deg"
            yield [port, *map(length, centre - origin), *drive, node[:100]]

    constants = {
        "TITLE": title_of(request),
        "NAME": python_literal(identifier(request.project.name)),
        "FREQUENCY": f'"{fixed(design.frequency_hz / 1e9)}GHz"',
        "OHMS": fixed(dipoles.source_ohm),
        "DECIMALS": decimals,
        "AXIS": f'"{axis_words(dipoles.axis).upper()}"',
        "HALF_LENGTH": length(dipoles.length / 2),
        "RADIUS": length(dipoles.radius),
        "HALF_GAP": length(min(dipoles.radius, dipoles.length / 100)),
        "HALF_PORT_WIDTH": length(0.6 * dipoles.radius),
        "GROUND": None if ground is None else f"({point(ground[0])}, {point(ground[1])})",
        "AIR": f"({point(air[0])}, {point(air[1])})",
        "PASSES": options.passes,
        "DELTA_S": fixed(options.delta_s),
        "STEP": f'"{fixed(180 / round(180 / step))}deg"',
        "PORT_STEP": f'"{_port_step_deg(len(dipoles))}deg"',
        "SOLVE": options.solve,
        "WRITE_FAR_FIELD": options.far_field,
        "WRITE_PORT_PATTERNS": options.port_patterns,
        "WRITE_TOUCHSTONE": options.touchstone,
        "FOLDER": python_literal(options.folder),
    }
    lines = [
        "# -*- coding: ascii -*-",
        "# Builds an array from Beam Studio in a new HFSS project: one dipole and one lumped port",
        "# for each node. Start it with Tools > Run Script. Lengths are in millimetres.",
        "",
        *(f"{name} = {value}" for name, value in constants.items()),
        "",
        "# Port, centre (x, y, z), incident power (the weight squared), phase, node id.",
        f"TABLE = {python_table(rows())}",
        "",
        CALLS,
    ]
    return Rendered("\n".join(lines), tuple(warnings))


def _ports(design: Design, options: HfssOptions) -> list[str]:
    names = list(port_names(design.layout, options))
    check_port_names(names)
    for name in names:
        if not _PORT_NAME.fullmatch(name):
            raise InputError(
                f"{name[:60]!r} cannot name a port or its file: use up to 50 letters, digits and "
                "underscores."
            )
    return names


def _origin(dipoles: Dipoles, wavelength: float, warnings: list[str]) -> FloatArray:
    """Survey coordinates lie beyond the reach of HFSS's modeller."""
    middle = dipoles.centres.mean(axis=0)
    if np.linalg.norm(middle) <= _FARTHEST_ORIGIN_WAVELENGTHS * wavelength:
        return np.zeros(3)
    place = ", ".join(f"{value / 1000:.12g}" for value in middle)
    warnings.append(f"The array is far from the origin, so HFSS's origin is put at ({place}) m.")
    return middle


def _surroundings(
    dipoles: Dipoles, wavelength: float, options: HfssOptions
) -> tuple[FloatArray | None, FloatArray]:
    """The lowest and highest corners of the ground, if any, and of the air."""
    starts, ends = dipoles.tips
    low, high = starts.min(axis=0), ends.max(axis=0)
    girth = dipoles.radius * (1 - dipoles.axis)
    held = np.array([low - girth, high + girth])
    outward = np.array([[-1.0], [1.0]]) * wavelength
    ground = None
    if options.ground:
        ground = held + outward * options.ground_margin
        ground[:, 2] = low[2] - options.ground_distance * wavelength
        if ground[0, 2] >= held[0, 2]:
            raise InputError("The ground would touch the dipoles. Make ground_distance larger.")
        held = np.array([ground[0], [*ground[1, :2], held[1, 2]]])
    return ground, held + outward * options.air


def _cautions(design: Design, options: HfssOptions, air: FloatArray) -> list[str]:
    cautions = []
    if options.ground and design.coupling != "imported":
        cautions.append(
            "The weights were made without the ground plane, which changes the pattern."
        )
    volume = float(np.prod(air[1] - air[0]))
    if volume > _LARGE_CUBIC_WAVELENGTHS:
        cautions.append(
            f"The air box holds {volume:,.0f} cubic wavelengths, which is a very large problem "
            "for HFSS. NEC-2 solves the same wires far sooner."
        )
    return cautions


def _port_step_deg(ports: int) -> int:
    """The finest step at which all the ports' patterns can be imported again."""
    fitting = (s for s in _PORT_STEPS_DEG if ports * (180 // s + 1) * (360 // s) <= MAX_SAMPLES)
    return next(fitting, _PORT_STEPS_DEG[-1])
