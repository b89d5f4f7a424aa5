"""Flags that several commands share."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable

from beamstudio.model.errors import InputError


def add_json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")


def add_project(parser: ArgumentParser) -> None:
    parser.add_argument("project", metavar="PROJECT", help="a project file")
    parser.add_argument("--run", metavar="NAME", help="the run's name or id (default: the latest)")


def add_settings(parser: ArgumentParser, help: str) -> None:
    parser.add_argument(
        "--set", action="append", default=[], dest="settings", metavar="KEY=VALUE", help=help
    )


def key_values(pairs: Iterable[str]) -> dict[str, str]:
    """KEY=VALUE words as a mapping."""
    values = {}
    for pair in pairs:
        key, equals, value = pair.partition("=")
        if not equals:
            raise InputError(f"'{pair}' is not of the form KEY=VALUE.")
        values[key.strip().replace("-", "_")] = value.strip()
    return values


def add_layout_options(parser: ArgumentParser) -> None:
    """How to read a layout file."""
    either = parser.add_mutually_exclusive_group()
    either.add_argument("--frequency", metavar="F", help="such as 2.4GHz")
    either.add_argument("--wavelength", metavar="METRES", help="instead of the frequency")
    parser.add_argument("--unit", help="of the file's lengths: m, cm, mm, in, ft or wavelength")
    parser.add_argument(
        "--column",
        action="append",
        dest="columns",
        metavar="NAME=ROLE[:UNIT]",
        help="say what a column, by name or number, holds",
    )


def frequency_hz(options: Namespace) -> float | None:
    """The frequency that --frequency or --wavelength gives, if any."""
    from beamstudio.model.quantities import SPEED_OF_LIGHT, parse_quantity

    for flag, unit in (("frequency", "Hz"), ("wavelength", "m")):
        if (text := getattr(options, flag)) is not None:
            try:
                value = parse_quantity(text, unit)
            except InputError as error:
                raise InputError(f"--{flag}: {error}") from None
            if value <= 0:
                raise InputError(f"--{flag} must be above zero, not {text}.")
            return value if flag == "frequency" else SPEED_OF_LIGHT / value
    return None


def add_source(parser: ArgumentParser) -> None:
    """SOURCE and every flag that changes its design; `load_source` reads them."""
    parser.add_argument(
        "source",
        metavar="SOURCE",
        help="a layout file, a project, a folder of HFSS element patterns, example:NAME or "
        "generate:KIND[,KEY=VALUE...]",
    )
    add_layout_options(parser)
    add = parser.add_argument_group("array and target").add_argument
    add("--azimuth", metavar="DEG", help="of the beam, from +x towards +y")
    add("--elevation", metavar="DEG", help="of the beam, up from the xy-plane")
    add("--theta", metavar="DEG", help="instead of the elevation: down from +z, of either sign")
    add("--phi", metavar="DEG", help="instead of the azimuth")
    add("--port-power", metavar="WATTS", help="of the strongest port, for the EIRP (default: 1)")
    add("--range", metavar="METRES", help="of the target from the origin (default: far field)")
    add("--region", metavar="cut|sphere|hemisphere", help="where sidelobes count")
    add(
        "--main-lobe",
        metavar="DEG[,DEG]",
        help="full width; a second is that in the elevation plane (default: the method's choice, "
        "or the uniform beam's first nulls)",
    )
    add("--count-mirror", action="store_const", const=True, help="do not halve the region")
    add("--off", metavar="ID,ID...", help="nodes to switch off")
    add = parser.add_argument_group("element and coupling").add_argument
    add("--element", metavar="KIND|FILE", help="isotropic, short-dipole, dipole, cosine or a file")
    add(
        "--element-axis",
        metavar="x|y|z",
        help="a dipole's wire, or where another element faces; also -x, -y, -z",
    )
    add("--cosine-exponent", metavar="N", help="of a cosine element's field")
    add("--dipole-length", metavar="WAVELENGTHS")
    add("--dipole-radius", metavar="WAVELENGTHS")
    add("--source-impedance", metavar="OHMS")
    add("--coupling", metavar="none|dipole|nec2|FILE", help="FILE holds embedded patterns")
    add = parser.add_argument_group("specification (it replaces that of a project)").add_argument
    add("--sidelobe", metavar="DB", help="the wanted peak sidelobe level, or none")
    add("--null", action="append", metavar="AZ[,EL[,DEPTH_DB[,WIDTH]]]", help="a null or sector")
    add("--mask", action="append", metavar="START,STOP,LEVEL_DB", help="angles from the target")
    add("--shape", metavar="KIND,START,STOP[,RIPPLE_DB[,KNEE]]|FILE", help="a shaped beam")
