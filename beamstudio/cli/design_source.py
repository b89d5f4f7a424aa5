"""Turning SOURCE and the flags of `options.add_source` into a project."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from beamstudio.cli.options import frequency_hz
from beamstudio.cli.output import progress_bar
from beamstudio.io.atomic import check_writable
from beamstudio.model.built_in import built_in_project
from beamstudio.model.design import Design, element_kind
from beamstudio.model.errors import InputError, list_some
from beamstudio.model.project import Project
from beamstudio.model.quantities import SPEED_OF_LIGHT
from beamstudio.model.retargeting import change_of_side, remounted, retuned, steered
from beamstudio.model.settings import build, describe
from beamstudio.model.specification import Demands, MaskSegment, Null, Shape
from beamstudio.model.target import Target, ThetaPhi

T = TypeVar("T")

_TARGET_FLAGS = {"azimuth": "azimuth_deg", "elevation": "elevation_deg", "range": "range_m"}
_DESIGN_FLAGS = {
    "region": "region",
    "count_mirror": "count_mirror",
    "port_power": "port_power_w",
}
_THETA_PHI_FLAGS = {"theta": "theta_deg", "phi": "phi_deg"}
_ELEMENT_FLAGS = {
    "element_axis": "axis",
    "cosine_exponent": "exponent",
    "dipole_length": "length_wavelengths",
    "dipole_radius": "radius_wavelengths",
    "source_impedance": "source_ohm",
}


def load_source(options: Namespace) -> tuple[Project, list[str]]:
    """The project with the flags applied to its design, and what was assumed in reading it.

    A saved project's hardware stays as it is when the beam changes, unless flags describe it anew.
    """
    frequency = frequency_hz(options)
    project, warnings = _read(options, frequency)
    design = project.design
    if frequency is not None:
        design, resized = retuned(project, frequency)
        warnings += [] if options.dipole_length else resized
    wavelength_m = design.wavelength_m
    target = _target(design.target, options, wavelength_m)
    if (options.theta or options.phi) and not _both_angles_given(options):
        warnings += change_of_side(project, target)
    design = steered(replace(project, design=design), target)
    design = replace(
        _with_main_lobe(_apply(design, options, _DESIGN_FLAGS, wavelength_m), options.main_lobe),
        element=_apply(design.element, options, _ELEMENT_FLAGS, wavelength_m),
        demands=_specification(design.demands, options),
    )
    design, assumed = _with_element(_switch_off(design, options.off), options.element)
    design, notes = _with_coupling(design, options.coupling)
    if options.element_axis or element_kind(design) is not element_kind(project.design):
        design = remounted(design)
    return replace(project, design=design), [*warnings, *assumed, *notes]


def _read(options: Namespace, frequency: float | None) -> tuple[Project, list[str]]:
    path = Path(options.source)
    found = _read_whole_design(options.source, frequency)
    if found is not None:
        if options.unit or options.columns:
            raise InputError(f"--unit and --column are for layout files, not {options.source}.")
        return found
    from beamstudio.io.layouts import read_layout

    wavelength_m = SPEED_OF_LIGHT / frequency if frequency else 1.0
    reading = read_layout(
        path, unit=options.unit, wavelength_m=wavelength_m, columns=options.columns
    )
    assumed = [] if frequency else ["No --frequency was given, so a wavelength of 1 m is assumed."]
    return Project(Design(reading.layout), name=path.stem), [*reading.warnings, *assumed]


def _read_whole_design(source: str, frequency: float | None) -> tuple[Project, list[str]] | None:
    """None if the source is a layout file."""
    if (project := built_in_project(source, frequency)) is not None:
        return project, []
    from beamstudio.io.project_file import is_project_file, load_project
    from beamstudio.io.solver_files.archives import is_folder_or_archive

    path = Path(source)
    if is_folder_or_archive(path):
        from beamstudio.io.solver_files.solver_array import solver_project

        with progress_bar() as progress:
            return solver_project(path, frequency, progress)
    return (load_project(path), []) if is_project_file(path) else None


def _target(target: Target, options: Namespace, wavelength_m: float) -> Target:
    for first, second in (("theta", "elevation"), ("phi", "azimuth")):
        if getattr(options, first) is not None and getattr(options, second) is not None:
            raise InputError(f"Give --{first} or --{second}, not both.")
    target = _apply(target, options, _TARGET_FLAGS, wavelength_m)
    if options.theta is None and options.phi is None:
        return target
    angles = ThetaPhi(target.theta_deg, target.phi_deg)
    angles = _apply(angles, options, _THETA_PHI_FLAGS, wavelength_m)
    return Target.from_theta_phi(angles.theta_deg, angles.phi_deg, target.range_m)


def _both_angles_given(options: Namespace) -> bool:
    return bool((options.theta or options.elevation) and (options.phi or options.azimuth))


def _apply(value: Any, options: Namespace, flags: dict[str, str], wavelength_m: float) -> Any:
    for flag, name in flags.items():
        if (typed := getattr(options, flag)) is not None:
            try:
                value = replace(
                    value, **{name: describe(type(value))[name].read(typed, wavelength_m)}
                )
            except InputError as error:
                raise InputError(
                    f"--{flag.replace('_', '-')}{str(error).removeprefix(name)}"
                ) from None
    return value


def _with_main_lobe(design: Design, typed: str | None) -> Design:
    if typed is None:
        return design
    across, _, along = typed.partition(",")
    for name, width in (("main_lobe_deg", across), ("main_lobe_elevation_deg", along)):
        design = _apply(design, Namespace(main_lobe=width), {"main_lobe": name}, 1.0)
    return design


def _switch_off(design: Design, listed: str | None) -> Design:
    if not listed:
        return design
    row_of = {name: row for row, name in enumerate(design.layout.ids)}
    names = [name.strip() for name in listed.split(",")]
    if absent := [name for name in names if name not in row_of]:
        raise InputError(f"--off: no node has the id {list_some(absent)}.")
    return replace(design, layout=design.layout.switched([row_of[name] for name in names], False))


def _is_choice(flag: str, typed: str, choices: tuple[str, ...]) -> bool:
    """Whether a flag that takes a word or a file was given a word."""
    if typed.lower() not in choices and not Path(typed).exists():
        raise InputError(f"{flag}: '{typed}' is neither a file nor one of {', '.join(choices)}.")
    return typed.lower() in choices


def _with_element(design: Design, typed: Any) -> tuple[Design, list[str]]:
    if typed is None:
        return design, []
    if _is_choice("--element", typed, describe(type(design.element))["kind"].choices):
        return replace(design, element=replace(design.element, kind=typed)), []
    from beamstudio.io.solver_files import read_pattern_with_notes

    pattern, notes = read_pattern_with_notes(Path(typed), design.frequency_hz)
    return replace(
        design, element=replace(design.element, kind="imported"), element_pattern=pattern
    ), notes


def _with_coupling(design: Design, typed: Any) -> tuple[Design, list[str]]:
    if typed is None:
        return design, []
    if _is_choice("--coupling", typed, describe(Design)["coupling"].choices):
        return replace(design, coupling=typed), []
    from beamstudio.io.solver_files import import_solver_data

    design, notes = import_solver_data(design, [Path(typed)])
    return replace(design, coupling="imported"), notes


def _specification(specification: Demands, options: Namespace) -> Demands:
    specification = _apply(specification, options, {"sidelobe": "sidelobe_db"}, 1.0)
    if options.null:
        names = ["azimuth_deg", "elevation_deg", "depth_db", "width_deg"]
        specification = replace(
            specification, nulls=tuple(_listed("--null", Null, names, 1, t) for t in options.null)
        )
    if options.mask:
        names = ["start_deg", "stop_deg", "level_db"]
        mask = tuple(_listed("--mask", MaskSegment, names, 3, t) for t in options.mask)
        specification = replace(specification, mask=mask)
    if options.shape and Path(options.shape).is_file():
        from beamstudio.io.shape_table import read_shape_table

        return replace(specification, shape=read_shape_table(Path(options.shape)))
    if options.shape:
        names = ["kind", "start_deg", "stop_deg", "ripple_db", "knee_deg"]
        return replace(specification, shape=_listed("--shape", Shape, names, 3, options.shape))
    return specification


def _listed(flag: str, kind: type[T], names: list[str], fewest: int, typed: str) -> T:
    parts = typed.split(",")
    try:
        if not fewest <= len(parts) <= len(names):
            raise InputError(f"give {', '.join(names)}, of which the first {fewest} must be there.")
        return build(kind, dict(zip(names, parts, strict=False)))
    except InputError as error:
        raise InputError(f"{flag} {typed}: {error}") from None


def project_to_write(source: Project, output: Path | None) -> Project:
    """The source, with the runs and studies that the output file already holds, so none is lost."""
    if output is None:
        return source
    check_writable(output)
    if not output.exists() or output.stat().st_size == 0:
        return source
    from beamstudio.io.project_file import load_project

    merged = kept = replace(load_project(output), design=source.design)
    for run in source.runs:
        merged = merged if run in kept.runs else merged.with_run(run)
    for study in source.studies:
        merged = merged if study in kept.studies else merged.with_study(study)
    return merged
