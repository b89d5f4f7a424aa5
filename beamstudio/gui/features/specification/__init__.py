"""The specification: nulls, the mask and the shaped beam, and its markers on the plots."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from beamstudio.gui.features.array_panel import ArrayPanel
from beamstudio.gui.features.specification import requirements
from beamstudio.gui.features.specification.markers import CanvasMarkers, CutMarkers, UvMarkers
from beamstudio.gui.features.specification.specification_panel import SpecificationPanel
from beamstudio.gui.shell.commands import Menu
from beamstudio.gui.shell.file_dialogs import file_dialog
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.observing import observe
from beamstudio.model.specification import MaskSegment, Null, Shape


def install(bench: Workbench) -> None:
    document = bench.document

    def add(make: Callable[[], requirements.Requirement]) -> None:
        requirements.add(document, make())

    menu = bench.commands.add_submenu(Menu.SYNTHESIS, "&Add to the specification", section=20)
    for text, make, tip in (
        (
            "&Null",
            partial(_null_beside_beam, bench, 0),
            "A direction in which the level must stay low",
        ),
        (
            "Null &sector",
            partial(_null_beside_beam, bench, 10),
            "A range of directions in which the level must stay low",
        ),
        ("&Mask segment", MaskSegment, "An upper limit between two angles from the target"),
        ("&Flat-top beam", Shape, "A beam of even level between two angles"),
        (
            "&Cosecant-squared beam",
            partial(Shape, "cosecant-squared", -2, 45),
            "A beam for even coverage of the ground",
        ),
    ):
        bench.commands.add(menu, text, partial(add, make), tip=tip)
    bench.commands.add(
        menu,
        "Beam from a &table…",
        partial(_load_shape, bench),
        tip="A file of angles from the target, and levels",
    )
    panel = SpecificationPanel(bench, menu)
    remove = bench.commands.add(
        Menu.SYNTHESIS,
        "Remo&ve from the specification",
        panel.remove,
        tip="Remove the chosen null, mask segment or shape",
        section=20,
    )

    def enable() -> None:
        remove.setEnabled(bool(requirements.listed(document)))

    observe(bench, document.design_changed, enable)
    enable()
    bench.part(ArrayPanel).add_section(panel)
    for view in (bench.views.polar, bench.views.cut):
        CutMarkers(document, view)
    CanvasMarkers(bench)
    UvMarkers(bench)


def _null_beside_beam(bench: Workbench, width_deg: float) -> Null:
    design = bench.document.design
    azimuth = (design.target.azimuth_deg + 60 + 25 * len(design.demands.nulls) + 180) % 360 - 180
    return Null(azimuth, design.target.elevation_deg / 2, width_deg, -45 if width_deg else -60)


def _load_shape(bench: Workbench) -> None:
    from beamstudio.io.shape_table import read_shape_table

    def read(paths: list[Path]) -> None:
        bench.jobs.start(
            "shape", lambda _: read_shape_table(paths[0]), partial(requirements.add, bench.document)
        )

    file_dialog(bench, bench, "Beam from a table", "Tables (*.csv *.txt *.xlsx)", read).open()
