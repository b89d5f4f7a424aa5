"""A spread of designs, written in the public API of 0.1.0 alone, so that any release can run it."""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import beamstudio as bs
from tests.solver_files.writers import basis, ffd_text, long_report, touchstone_text

THETAS, PHIS = np.arange(0, 181, 10), np.arange(0, 361, 10)
HERTZ = 2.4e9
WAVELENGTH_M = 299_792_458 / HERTZ


def patch_field(ripple=0.0):
    """r E, in volts, of a one-sided antenna that is fed with about a watt."""
    radial, *across = basis(THETAS, PHIS)
    level = 6 * (1 + radial[..., 2]) * (1 + ripple * np.exp(3j * radial[..., 1]))
    return np.stack([level * (unit @ np.array([1, 0.1j, 0])) for unit in across], -1)


def grid(columns, rows, **fields):
    sizes = {"columns": columns, "rows": rows}
    layout = bs.generate_layout("grid", sizes, wavelength_m=WAVELENGTH_M)
    return bs.Design(layout, HERTZ, **fields)


def imported(design, files):
    with TemporaryDirectory() as folder:
        for name, text in files.items():
            Path(folder, name).write_text(text)
        return replace(bs.import_solver_data(design, folder)[0], coupling="imported")


def embedded_panel():
    design = grid(4, 3, target=bs.Target(90, 70))
    files = {"index.txt": "Source Name File Name X Y Z\n"}
    for row, place in enumerate(design.layout.positions_m, 1):
        field = patch_field(0.15 * np.exp(2j * row))
        files[f"port{row}.ffd"] = ffd_text(THETAS, PHIS, {HERTZ: field})
        files["index.txt"] += f"P{row} port{row} {' '.join(map(str, place))}\n"
    return imported(design, files)


def matrix_only():
    design = replace(grid(1, 5), element=bs.Element("dipole"))
    apart = np.abs(np.subtract.outer(np.arange(5), np.arange(5)))
    matrix = 0.2 * np.exp(-2.5j * apart) / (1 + apart)
    return imported(design, {"array.s5p": touchstone_text({HERTZ: matrix})})


def measured_element():
    with TemporaryDirectory() as folder:
        path = Path(folder, "element.csv")
        path.write_text(long_report(THETAS, PHIS, {HERTZ: patch_field(0.2)}))
        table = bs.read_pattern(path, HERTZ)
    element = bs.Element("imported")
    return grid(4, 4, target=bs.Target(20, 65), element=element, element_pattern=table)


def designs():
    field, line = bs.example("wsn16"), grid(1, 12)
    dipole, cosine = bs.Element("dipole"), bs.Element("cosine", exponent=1.5)
    tilt = np.array([[0.8, 0, 0.6], [0, 1, 0], [-0.6, 0, 0.8]])
    tilted = bs.Layout(grid(4, 4).layout.positions_m @ tilt.T)
    demands = bs.Demands((bs.Null(90, 0, 10, -45),), (bs.MaskSegment(-120, -60, -30),))
    flat_top = bs.Demands(shape=bs.Shape("flat-top", -20, 20, 2))
    return {
        "field": field,
        "field, nodes off": replace(field, layout=field.layout.switched([2, 7], False)),
        "field, null and mask": replace(field, demands=demands),
        "field, near target": replace(field, target=bs.Target(40, 0, 30)),
        "field, coupled": replace(field, coupling="dipole"),
        "field, in NEC": replace(bs.example("wsn8"), coupling="nec2"),
        "given weights": bs.example("wsn16-published"),
        "line": line,
        "line, flat top": replace(line, demands=flat_top),
        "line, mirror counted": replace(line, target=bs.Target(25), count_mirror=True),
        "line of cosines": replace(line, target=bs.Target(20, 30), element=cosine),
        "upright dipoles": grid(4, 4, target=bs.Target(10, 44), element=dipole),
        "level dipoles": grid(4, 4, target=bs.Target(80, 46), element=dipole),
        "level dipoles, coupled": grid(3, 3, target=bs.Target(0, 60), coupling="dipole"),
        "short dipoles": grid(4, 4, target=bs.Target(0, 90), element=bs.Element("short-dipole")),
        "panel, downwards": grid(5, 4, target=bs.Target(45, -60), element=cosine),
        "panel, tilted": bs.Design(tilted, HERTZ, bs.Target(0, 60), element=cosine),
        "ball": bs.Design(bs.generate_layout("ball", {"count": 20, "radius": 1}), region="sphere"),
        "measured element": measured_element(),
        "embedded patterns": embedded_panel(),
        "S-matrix alone": matrix_only(),
    }


_SHORT = {"generations": 8, "population": 12}
_SEARCHES = "ga nsga2 pesga aso bbo cisov cso cuckoo fpa iwo pcso pso vcso vpcso woa"
_EVERYWHERE = {"uniform": {}, "taper": {}, "least-squares": {}, "damping": {"cycles": 10}}
_BESIDES = {
    "field": {
        **dict.fromkeys(_SEARCHES.split(), _SHORT),
        "jssa": {"count": 8, **_SHORT},
        "reduce": {"count": 10},
        "fewest": {"sidelobe_db": -12, "exchanges": 1},
        "quantize": {"moves": 40},
        "phase-only": {"starts": 1},
    },
    "field, coupled": {"compensate": {}},
    "given weights": {"given": {}},
    "embedded patterns": {"pso": _SHORT, "reduce": {"count": 9}},
}
EXPORTS = {
    "csv": {},
    "geometry": {},
    "pattern": {"step_deg": 30},
    "hfss-sources": {},
    "hfss-sources-script": {},
    "hfss": {},
    "nec": {},
    "cst": {},
    "cst-table": {},
}


def methods_for(name):
    return {**_EVERYWHERE, "optimal": {}, **_BESIDES.get(name, {})}


def exports_of(run, folder):
    """Each format's text, or None where the format refuses this design."""
    texts = {}
    for name, options in EXPORTS.items():
        path = Path(folder, "export.txt")
        try:
            bs.export(bs.Project(run.design, (run,)), name, path, options=options)
            texts[name] = path.read_text("utf-8")
        except bs.InputError:
            texts[name] = None
    return texts
