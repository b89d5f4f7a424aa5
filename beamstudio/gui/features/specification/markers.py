"""The specification drawn on the plots, where its parts can be placed and dragged."""

from abc import abstractmethod
from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QObject
from PySide6.QtWidgets import QMenu

from beamstudio.document.document import Document
from beamstudio.gui.features.specification import requirements
from beamstudio.gui.features.specification.level_markers import CutLevel, UvLevel
from beamstudio.gui.patterns.cut_views import CutView
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.observing import observe
from beamstudio.gui.toolkit.plot import Grip, Plot
from beamstudio.gui.toolkit.stroke import Stroke
from beamstudio.gui.toolkit.theme import colours, faded
from beamstudio.model.geometry import angle_between, circle_about
from beamstudio.model.specification import MaskSegment, Null, Shape
from beamstudio.model.target import unit_vectors
from beamstudio.model.value import FloatArray
from beamstudio.pattern.region import Cut, choose_region

_NEAR_THE_CUT = np.radians(1)
_NULL_TIP = "A null. Drag to move it."
_END_TIP = "Drag to move this end."


class _Markers(QObject):
    """Subclasses gather grips, and lines as arrays of points."""

    def __init__(self, document: Document, plot: Plot) -> None:
        super().__init__(plot)
        self.document = document
        self.grips: list[Grip] = []
        self.lines: list[FloatArray] = []
        self._stroke = plot.add(Stroke(), z=15)
        plot.filling_menu.connect(self.fill_menu)

    @abstractmethod
    def gather(self, index: int, requirement: requirements.Requirement) -> None: ...

    @abstractmethod
    def direction_at(self, x: float, y: float, before: FloatArray) -> FloatArray | None: ...

    def draw(self) -> list[Grip]:
        self.grips, self.lines = [], []
        for index, requirement in enumerate(requirements.listed(self.document)):
            self.gather(index, requirement)
        if self.lines:
            joined = np.concatenate([np.arange(len(line)) < len(line) - 1 for line in self.lines])
            x, y = np.vstack(self.lines).T
            self._stroke.draw(x, y, faded(colours().danger, 0.6), 1.5, shown=joined)
        else:
            self._stroke.clear()
        return self.grips

    def fill_menu(self, menu: QMenu, x: float, y: float) -> None:
        direction = self.direction_at(x, y, self.document.design.target.direction)
        if direction is not None:
            null = Null(**requirements.aimed_at(direction))
            menu.addAction("Add a null here", partial(requirements.add, self.document, null))

    def grip_null(self, index: int, null: Null, at: FloatArray) -> None:
        def move(x: float, y: float, gesture: object) -> None:
            if (direction := self.direction_at(x, y, _direction(null))) is not None:
                requirements.change(
                    self.document, index, gesture, **requirements.aimed_at(direction)
                )

        self.grips.append(Grip(at[0], at[1], move, _NULL_TIP, "t", size=14))

    def grip_ends(
        self,
        index: int,
        requirement: MaskSegment | Shape,
        line: FloatArray,
        locate: Callable[[float, float], tuple[float, float | None]],
    ) -> None:
        """`locate` gives the offset at a point, and the level if the plot shows levels."""

        def move(end: str, x: float, y: float, gesture: object) -> None:
            offset, level = locate(x, y)
            values = {end: round(offset, 1)}
            if isinstance(requirement, Shape):
                # A shape must keep the target inside it.
                values[end] = (
                    min(values[end], -0.1) if end == "start_deg" else max(values[end], 0.1)
                )
            elif level is not None:
                values["level_db"] = round(float(np.clip(level, -150, 0)), 1)
            requirements.change(self.document, index, gesture, **values)

        self.lines.append(line)
        for end, at in (("start_deg", line[0]), ("stop_deg", line[-1])):
            self.grips.append(Grip(at[0], at[1], partial(move, end), _END_TIP, "s", size=9))


class CutMarkers(_Markers):
    def __init__(self, document: Document, view: CutView) -> None:
        super().__init__(document, view)
        self._view = view
        self.level = CutLevel(document, view)
        view.redrawn.connect(self._redraw)
        observe(self, document.design_changed, self._redraw)

    def _redraw(self) -> None:
        if self._view.isVisible():
            self._view.set_grips([*self.draw(), *self.level.draw()])

    def _points(
        self, offsets: FloatArray | list[float], levels: FloatArray | list[float]
    ) -> FloatArray:
        return np.column_stack(self._view.place(offsets, levels))

    def direction_at(self, x: float, y: float, before: FloatArray) -> FloatArray | None:
        picture = self._view.picture
        return (
            None
            if picture is None
            else picture.cut.directions(np.radians(self._view.locate(x, y)[0]))
        )

    def gather(self, index: int, requirement: requirements.Requirement) -> None:
        view = self._view
        if view.picture is None:
            return
        if isinstance(requirement, Null):
            self._gather_null(index, requirement, view.picture.cut)
            return
        offsets = np.linspace(requirement.start_deg, requirement.stop_deg, 91)
        if isinstance(requirement, Shape):
            levels = 20 * np.log10(
                requirement.amplitude(offsets) / (requirement.amplitude(np.zeros(1))[0] or 1) + 1e-9
            )
        else:
            levels = np.full(len(offsets), requirement.level_db)
        self.grip_ends(index, requirement, self._points(offsets, levels), view.locate)

    def _gather_null(self, index: int, null: Null, cut: Cut) -> None:
        view, half = self._view, null.width_deg / 2
        along = cut.offsets(_direction(null))
        if angle_between(cut.directions(along), _direction(null)) > _NEAR_THE_CUT + np.radians(
            half
        ):
            return
        offset = float(np.degrees(along))
        span = offset + np.linspace(-half, half, 31)
        outline = (
            [span[0], *span, span[-1]],
            [view.top_db, *[null.depth_db] * len(span), view.top_db],
        )
        self.lines.append(self._points(*outline))
        self.grip_null(index, null, self._points([offset], [view.top_db])[0])

        def widen(x: float, y: float, gesture: object) -> None:
            apart = abs((view.locate(x, y)[0] - offset + 180) % 360 - 180)
            requirements.change(self.document, index, gesture, width_deg=round(2 * apart, 1))

        for x, y in self._points([span[0], span[-1]], [view.top_db - 4] * 2) if half else ():
            self.grips.append(Grip(x, y, widen, "Drag to widen the sector.", "s", size=8))

    def fill_menu(self, menu: QMenu, x: float, y: float) -> None:
        super().fill_menu(menu, x, y)
        offset, level = np.round(self._view.locate(x, y))
        segment = MaskSegment(
            max(offset - 15, -180), min(offset + 15, 180), float(np.clip(level, -150, 0))
        )
        menu.addAction("Add a mask segment here", partial(requirements.add, self.document, segment))


class CanvasMarkers(_Markers):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench.document, bench.canvas.plot)
        self._compass = bench.canvas.plot.compass
        bench.canvas.plot.grip_sources.append(self.draw)

    def direction_at(self, x: float, y: float, before: FloatArray) -> FloatArray | None:
        return self._compass.locate(x, y, before)

    def gather(self, index: int, requirement: requirements.Requirement) -> None:
        if isinstance(requirement, Null):
            self.lines.append(self._compass.place(_outline(requirement)))
            self.grip_null(index, requirement, self._compass.place(_direction(requirement)))
            return
        design = self.document.design
        cut = choose_region(design.array, design.beam)[0] if design.layout.enabled.any() else None
        if not isinstance(cut, Cut):
            return

        def locate(x: float, y: float) -> tuple[float, None]:
            return float(
                np.degrees(cut.offsets(self._compass.locate(x, y, cut.directions(np.zeros(())))))
            ), None

        arc = cut.directions(
            np.radians(np.linspace(requirement.start_deg, requirement.stop_deg, 61))
        )
        self.grip_ends(index, requirement, self._compass.place(arc), locate)


class UvMarkers(_Markers):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench.document, bench.views.uv)
        self._view = bench.views.uv
        self.level = UvLevel(bench.document, self._view)
        self._view.redrawn.connect(self._redraw)
        observe(self, bench.document.design_changed, self._redraw)

    def _redraw(self) -> None:
        if self._view.isVisible():
            self.level.draw()
            self._view.set_grips(self.draw())

    def direction_at(self, x: float, y: float, before: FloatArray) -> FloatArray | None:
        return None if self._view.picture is None else self._view.locate(x, y)

    def gather(self, index: int, requirement: requirements.Requirement) -> None:
        if isinstance(requirement, Null) and self._view.picture is not None:
            self.lines.append(self._view.place(_outline(requirement)))
            self.grip_null(index, requirement, self._view.place(_direction(requirement)))


def _direction(null: Null) -> FloatArray:
    return unit_vectors(null.azimuth_deg, null.elevation_deg)


def _outline(null: Null) -> FloatArray:
    return circle_about(
        _direction(null), np.radians(null.width_deg) / 2, np.linspace(0, 2 * np.pi, 49)
    )
