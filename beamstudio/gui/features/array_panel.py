"""Frequency, target, region, element and coupling."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.forms import SettingsForm
from beamstudio.gui.toolkit.observing import observe
from beamstudio.gui.toolkit.pacer import at_reading_pace
from beamstudio.gui.toolkit.widgets import Label, Line, column
from beamstudio.model.design import Design
from beamstudio.model.element import Element
from beamstudio.model.quantities import SPEED_OF_LIGHT
from beamstudio.model.settings import describe, setting
from beamstudio.model.target import Target

_DIPOLE_ROWS = ("length_wavelengths", "radius_wavelengths", "source_ohm")


def install(bench: Workbench) -> None:
    left = Qt.DockWidgetArea.LeftDockWidgetArea
    bench.add_side_panel("Array and target", ArrayPanel(bench), left, letters=37)


@dataclass(frozen=True)
class _Carrier:
    frequency_hz: float = setting(
        SPEED_OF_LIGHT,
        "Such as 2.4 GHz. The nodes keep their places in metres.",
        unit="Hz",
        minimum=1,
        maximum=1e16,
    )
    wavelength_m: float = setting(1.0, "In free space.", unit="m", minimum=3e-8, maximum=2e8)


@dataclass(frozen=True)
class _Spherical:
    phi_deg: float = setting(
        0.0, "From +x towards +y.", label="φ", unit="deg", minimum=-360, maximum=360
    )
    theta_deg: float = setting(90.0, "Down from +z.", label="θ", unit="deg", minimum=0, maximum=180)


class ArrayPanel(QWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._document, self._preferences = bench.document, bench.preferences
        self.summary = Line()
        self.carrier = SettingsForm(_Carrier)
        self.spherical = SettingsForm(_Spherical)
        self.target = SettingsForm(Target)
        self.region = SettingsForm(Design, ["region", "main_lobe_deg", "count_mirror"])
        self.element = SettingsForm(Element)
        self.coupling = SettingsForm(Design, ["coupling"])
        self.stale = Label(
            "The imported solver results are stale: the nodes or the frequency have changed.",
            "warning",
        )
        self._layout = layout = column(self.summary, self.carrier, parent=self, spacing=4)
        for title, widgets in (
            ("Beam", (self.spherical, self.target)),
            ("Sidelobes", (self.region,)),
            ("Antenna", (self.coupling, self.element, self.stale)),
        ):
            layout.addSpacing(8)
            for widget in (Label(title, bold=True), *widgets):
                layout.addWidget(widget)
        layout.addStretch()
        forms = self.findChildren(SettingsForm)
        widest = max(form.label_width() for form in forms)
        for form in forms:
            form.align_labels(widest)
            form.edited.connect(self._edited)
        observe(self, self._document.design_changed, at_reading_pace(self, self._refresh))
        self._preferences.changed.connect(self._refresh)
        self._refresh()

    def add_section(self, section: QWidget) -> None:
        self._layout.insertSpacing(self._layout.count() - 1, 8)
        self._layout.insertWidget(self._layout.count() - 1, section)

    def _edited(self, name: str) -> None:
        form, design = self.sender(), self._document.design
        assert isinstance(form, SettingsForm)
        value = form.values()[name]
        change: dict[str, Any] = {name: value}
        if name == "wavelength_m":
            change = {"frequency_hz": SPEED_OF_LIGHT / value}
        elif form is self.spherical:
            change = {"azimuth_deg": value} if name == "phi_deg" else {"elevation_deg": 90 - value}
        if form in (self.target, self.spherical):
            change = {"target": replace(design.target, **change)}
        elif form is self.element:
            change = {"element": replace(design.element, **change)}
        self._document.edit_design(f"Change {form.label(name).lower()}", replace(design, **change))

    def _refresh(self) -> None:
        design = self._document.design
        target = design.target
        self.summary.setText(_summary(design))
        self.carrier.set_values(
            {"frequency_hz": design.frequency_hz, "wavelength_m": design.wavelength_m}
        )
        self.spherical.set_values(
            {"phi_deg": target.azimuth_deg, "theta_deg": 90 - target.elevation_deg}
        )
        # These models put a dipole at every node, whatever the element is.
        coupled = design.coupling in ("dipole", "nec2")
        self.element.editors["kind"].setEnabled(not coupled)
        for form, value in (
            (self.target, target),
            (self.region, design),
            (self.coupling, design),
            (self.element, replace(design.element, kind="dipole") if coupled else design.element),
        ):
            form.wavelength_m = design.wavelength_m
            form.set_values({name: getattr(value, name) for name in describe(type(value))})
        theta_phi = self._preferences.get("theta_phi", False)
        self.spherical.setVisible(theta_phi)
        self.target.hide_rows(("azimuth_deg", "elevation_deg") if theta_phi else ())
        wires = coupled or design.element.kind == "dipole"
        turnable = wires or design.element.kind in ("short-dipole", "cosine")
        self.element.hide_rows((() if wires else _DIPOLE_ROWS) + (() if turnable else ("axis",)))
        self.stale.setVisible(design.solver_data_is_stale)


def _summary(design: Design) -> str:
    layout = design.layout
    if len(layout) < 2:
        return "1 node" if len(layout) else "No nodes"
    off = len(layout) - int(layout.enabled.sum())
    spans = np.ptp(layout.positions_m, axis=0) / design.wavelength_m
    size = " × ".join(
        f"{span:,.0f}" if span >= 100 else f"{span:.3g}"
        for span in spans
        if span >= 0.01 * spans.max()
    )
    return f"{len(layout):,} nodes{f' ({off} off)' if off else ''}, {size} λ"
