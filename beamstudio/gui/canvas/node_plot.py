"""The drawing of the array."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtWidgets import QApplication

from beamstudio.document.document import Document
from beamstudio.document.layout_similarity import is_edit_of
from beamstudio.gui.canvas.compass import SHARE_OF_VIEW, Compass
from beamstudio.gui.canvas.marks import (
    PHASE_MAP,
    VALUE_MAP,
    ColourKey,
    largest_size,
    look_of,
    node_looks,
)
from beamstudio.gui.canvas.names import Names
from beamstudio.gui.toolkit.dots import Dots, Look
from beamstudio.gui.toolkit.observing import observe
from beamstudio.gui.toolkit.plot import Grip, Plot
from beamstudio.gui.toolkit.preferences import Preferences
from beamstudio.gui.toolkit.stroke import Stroke
from beamstudio.gui.toolkit.theme import colours, faded
from beamstudio.gui.toolkit.widgets import Hint
from beamstudio.model.retargeting import steered
from beamstudio.model.target import angles_deg
from beamstudio.model.value import ComplexArray, FloatArray

PLANES = {"xy": [0, 1], "xz": [0, 2], "yz": [1, 2]}


_INVITATION = (
    "Double-click to add a node, press Generate or Import, or drop a layout file on the window."
)


class NodePlot(Plot):
    """Coordinates are metres; the axes and their grid count wavelengths."""

    plane_changed = Signal(str)

    def __init__(self, document: Document, preferences: Preferences) -> None:
        super().__init__()
        self.document, self.preferences = document, preferences
        self.key = ColourKey()
        self.compass = Compass(self)
        self.grip_sources: list[Callable[[], list[Grip]]] = []
        self._values: tuple[FloatArray, str, float, float] | None = None
        self._known = document.design
        # The view is `_fitted` until a node moves, and `_zoomed` once the user has chosen it.
        self._fitted, self._zoomed = True, False
        self.hint = Hint(self)
        self.view.setAspectLocked(True)
        self.view.disableAutoRange()
        self.item.showGrid(x=True, y=True, alpha=0.3)
        self._nodes = self.add(Dots(), z=5)
        self._idle = self.add(Dots(), z=4)
        self._proposed = self.add(Dots(), z=6)
        self._halo = self.add(Dots(), z=7)
        self.names = self.add(Names(), z=8)
        self._rings = self.add(Stroke(), z=1)
        preferences.changed.connect(self._draw_selection)
        observe(self, document.design_changed, self._follow_design)
        observe(self, document.was_reset, self.fit)
        observe(self, document.current_changed, self._follow_run)
        observe(self, document.selection_changed, self._draw_selection)
        self.view.sigRangeChanged.connect(self.draw_directions)
        self.view.sigRangeChangedManually.connect(self._leave_fit)
        self.view.sigResized.connect(self._keep_fit)
        self.fit()

    @property
    def axes(self) -> list[int]:
        return self.compass.axes

    @property
    def points(self) -> FloatArray:
        return self.document.design.layout.positions_m[:, self.axes]

    def set_plane(self, name: str) -> None:
        self.compass.axes = PLANES[name]
        self.plane_changed.emit(name)
        self.redraw()
        self._frame()

    def fit(self) -> None:
        """Show every node, in the plane in which they are most spread."""
        positions = self.document.design.layout.positions_m
        spans = np.ptp(positions, axis=0) if len(positions) else np.zeros(3)
        upright = spans[2] > 3 * spans[:2].min()
        self.set_plane(("xz" if spans[0] >= spans[1] else "yz") if upright else "xy")

    def show_values(
        self, values: FloatArray | None, unit: str = "", low: float = 0, high: float = 1
    ) -> None:
        """Colour the nodes by one value each instead of by phase, until something changes."""
        self._values = None if values is None else (values, unit, low, high)
        self.redraw()

    def restyle(self) -> None:
        super().restyle()
        self.redraw()

    def redraw(self) -> None:
        design = self.document.design
        self.set_labels(*(f"{'xyz'[axis]} (λ)" for axis in self.axes))
        for side in ("bottom", "left"):
            axis = self.item.getAxis(side)
            if axis.scale != 1 / design.wavelength_m:
                axis.setScale(1 / design.wavelength_m)
        self.hint.say("" if len(design.layout) else _INVITATION)
        self._draw_nodes()
        self._draw_selection()
        self.draw_directions()

    def draw_directions(self) -> None:
        target = self.document.design.target.direction
        self.compass.draw(target)
        tip = "The beam. Drag to steer it; with Shift it also leaves this plane."
        x, y = self.compass.place(target)
        beam = Grip(x, y, self._steer, tip, "star", colours().accent, size=23)
        self.set_grips([beam, *(grip for source in self.grip_sources for grip in source())])

    def read_out(self, x: float, y: float) -> str:
        layout = self.document.design.layout
        row = self.nearest(self.points, self.to_pixel(x, y))
        if row is None:
            wavelength_m = self.document.design.wavelength_m
            return f"{x / wavelength_m:.3g}, {y / wavelength_m:.3g} λ ({x:.4g}, {y:.4g} m)"
        weights = self._weights()
        drive = (
            ""
            if weights is None
            else f": {abs(weights[row]):.3f} ∠ {np.angle(weights[row], True):z.1f}°"
        )
        return f"Node {layout.ids[row]}{drive if layout.enabled[row] else ', switched off'}"

    def _steer(self, x: float, y: float, gesture: object) -> None:
        design = self.document.design
        lift = bool(QApplication.keyboardModifiers() & Qt.KeyboardModifier.ShiftModifier)
        azimuth, elevation = angles_deg(self.compass.locate(x, y, design.target.direction, lift))
        target = replace(
            design.target,
            azimuth_deg=round(float(azimuth), 1),
            elevation_deg=round(float(elevation), 1),
        )
        self.document.edit_design("Steer the beam", steered(self.document.project, target), gesture)

    def _weights(self) -> ComplexArray | None:
        """The shown run's weights, if it has these nodes."""
        run, ids = self.document.current, self.document.design.layout.ids
        if run is None or run.design.layout.ids[: len(ids)] != ids:
            return None
        return run.weights[: len(ids)]

    def _draw_nodes(self) -> None:
        theme, layout, points = colours(), self.document.design.layout, self.points
        self.clear_readout()
        weights = self._weights()
        largest = largest_size(len(layout))
        driven = layout.enabled if weights is None else layout.enabled & (weights != 0)
        shown = np.ones(len(layout), complex) if weights is None else weights
        if self._values is None:
            shares, colour_map = np.angle(shown) / (2 * np.pi) + 0.5, PHASE_MAP
            self.key.set_scale("Phase −180°", "180°", colour_map)
        else:
            values, unit, low, high = self._values
            shares, colour_map = (values - low) / ((high - low) or 1), VALUE_MAP
            self.key.set_scale(f"{low:.3g}", f"{high:.3g} {unit}", colour_map)
        looks = node_looks(colour_map, largest, theme.muted if largest > 5.5 else "")
        self._nodes.draw(points[driven], looks, look_of(np.abs(shown), shares)[driven])
        idle = [
            Look("x", 0.6 * largest + 2, theme.danger),
            Look("o", 0.4 * largest + 1, "", f"{theme.muted}70"),
        ]
        self._idle.draw(points[~driven], idle, layout.enabled[~driven].astype(int))
        self._draw_proposed(weights is not None, largest)

    def _draw_proposed(self, run_fits: bool, largest: float) -> None:
        """What a method added to the layout: new nodes, or the rings that it aimed at."""
        run, theme = self.document.current, colours()
        self._proposed.clear()
        self._rings.clear()
        if run is None or not run_fits:
            return
        added = run.design.layout.positions_m[len(self.points) :]
        if len(added) and not self.document.is_preview:
            self._proposed.draw(
                added[:, self.axes], [Look("s", 0.7 * largest, theme.good, theme.base)]
            )
        if "ring_radii_m" in run.details:
            ideal = run.details["ideal_positions_m"][:, self.axes]
            self._proposed.draw(ideal, [Look("+", 9, theme.good)])
            turn = np.exp(1j * np.linspace(0, 2 * np.pi, 91))
            rings = np.outer(run.details["ring_radii_m"], turn).ravel()
            x, y = run.details["ring_centre_m"][self.axes]
            joined = np.arange(len(rings)) % len(turn) != len(turn) - 1
            self._rings.draw(x + rings.real, y + rings.imag, faded(theme.good, 0.7), shown=joined)

    def _draw_selection(self) -> None:
        chosen = self.points[list(self.document.selection)]
        size = largest_size(len(self.points)) + 6
        self._halo.draw(chosen, [Look("o", size, "", colours().warning, 2)])
        if self.preferences.get("node_ids", True):
            ids = self.document.design.layout.ids
            self.names.name(self.points, ids, self.document.selection, size / 2 - 2)
        else:
            self.names.name(self.points[:0], (), (), 0)

    def _follow_run(self) -> None:
        self._values = None
        self._draw_nodes()

    def _follow_design(self) -> None:
        before, design = self._known, self.document.design
        self._known, self._values = design, None
        moved = design.layout is not before.layout
        if moved:
            self._fitted = False
        if QApplication.mouseButtons():
            self.redraw()
        elif moved and not is_edit_of(before.layout, design.layout):
            self.fit()
        else:
            self.redraw()
            if (moved or design.frequency_hz != before.frequency_hz) and self._needs_framing():
                self._frame()

    def _needs_framing(self) -> bool:
        """Whether a view that the user did not choose has lost nodes, or shows them too small."""
        points, view, wanted = self.points, self.view.viewRect(), self._whole_view()
        if not len(points):
            return True
        low, high = np.array(self.view.viewRange()).T
        lost = bool(((points < low) | (points > high)).any())
        scale = wanted.width() / min(view.width(), view.height())
        return not self._zoomed and (lost or not 0.5 < scale < 2)

    def _whole_view(self) -> QRectF:
        points, wavelength_m = self.points, self.document.design.wavelength_m
        points = points if len(points) else np.zeros((1, 2))
        centre = (points.min(axis=0) + points.max(axis=0)) / 2
        reach = float(np.hypot(*(points - centre).T).max()) or 2 * wavelength_m
        half = reach / 0.86 / (2 * SHARE_OF_VIEW)
        return QRectF(centre[0] - half, centre[1] - half, 2 * half, 2 * half)

    def _frame(self) -> None:
        self.view.setRange(self._whole_view(), padding=0)
        self._fitted, self._zoomed = True, False

    def _leave_fit(self) -> None:
        self._fitted, self._zoomed = False, True

    def _keep_fit(self) -> None:
        if self._fitted:
            self._frame()
