"""Frequency, sidelobe level, target, region, element and coupling."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QWidget

from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.forms import SettingsForm
from beamstudio.gui.toolkit.observing import observe
from beamstudio.gui.toolkit.pacer import at_reading_pace
from beamstudio.gui.toolkit.widgets import Label, Line, column, tipped
from beamstudio.model.array import WIRE_MODELS
from beamstudio.model.design import Design, element_kind, with_dipoles
from beamstudio.model.element import Element
from beamstudio.model.geometry import axis_words
from beamstudio.model.quantities import SPEED_OF_LIGHT
from beamstudio.model.retargeting import remounted, retuned, steered
from beamstudio.model.settings import describe, setting
from beamstudio.model.specification import Demands
from beamstudio.model.target import Target, ThetaPhi


def install(bench: Workbench) -> None:
    left = Qt.DockWidgetArea.LeftDockWidgetArea
    bench.add_side_panel("Array and target", ArrayPanel(bench), left, letters=40)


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


class ArrayPanel(QWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._document, self._preferences = bench.document, bench.preferences
        self._say = bench.say
        self.summary = Line()
        self.carrier = SettingsForm(_Carrier)
        self.spherical = SettingsForm(ThetaPhi)
        self.target = SettingsForm(Target)
        self.level = SettingsForm(Demands)
        self.region = SettingsForm(
            Design, ["region", "main_lobe_deg", "main_lobe_elevation_deg", "count_mirror"]
        )
        self.element = SettingsForm(Element)
        self.coupling = SettingsForm(Design, ["coupling"])
        self.power = SettingsForm(Design, ["port_power_w"])
        self.mounting = Label(tone="muted")
        self.turn = tipped(
            QPushButton("Turn to the beam"),
            "Choose the elements' axis anew, for the present target",
        )
        # It hides once clicked, which would pass the focus to a setting.
        self.turn.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.turn.clicked.connect(self._turn_to_the_beam)
        self.stale = Label(
            "The imported solver results are stale: the nodes or the frequency have changed.",
            "warning",
        )
        self._layout = layout = column(self.summary, self.carrier, parent=self, spacing=4)
        for title, widgets in (
            ("Sidelobes", (self.level, self.region)),
            ("Beam", (self.spherical, self.target)),
            (
                "Antenna",
                (self.coupling, self.element, self.mounting, self.turn, self.power, self.stale),
            ),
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
        form = self.sender()
        assert isinstance(form, SettingsForm)
        changed = self._changed_by(form, name, form.values()[name])
        self._document.edit_design(f"Change {form.label(name).lower()}", changed)

    def _changed_by(self, form: SettingsForm, name: str, value: Any) -> Design:
        project, design = self._document.project, self._document.design
        if form is self.carrier:
            changed, notes = retuned(
                project, value if name == "frequency_hz" else SPEED_OF_LIGHT / value
            )
            for note in notes:
                self._say(note)
            return changed
        if form is self.spherical:
            return steered(project, self._typed_target())
        if form is self.target:
            return steered(project, replace(design.target, **{name: value}))
        if form is self.level:
            return replace(design, demands=replace(design.demands, **{name: value}))
        if form is self.element:
            changed = replace(design, element=replace(design.element, **{name: value}))
        else:
            changed = replace(design, **{name: value})
        described_anew = name == "axis" or element_kind(changed) is not element_kind(design)
        return remounted(changed) if described_anew else changed

    def _typed_target(self) -> Target:
        return Target.from_theta_phi(
            **self.spherical.values(), range_m=self._document.design.target.range_m
        )

    def _turn_to_the_beam(self) -> None:
        self._document.edit_design("Turn the elements", remounted(self._document.design))

    def _refresh(self) -> None:
        design = self._document.design
        target = design.target
        self.summary.setText(_summary(design))
        self.carrier.set_values(
            {"frequency_hz": design.frequency_hz, "wavelength_m": design.wavelength_m}
        )
        # A negative theta stays as it was typed.
        if self._typed_target() != target:
            self.spherical.set_values({"phi_deg": target.phi_deg, "theta_deg": target.theta_deg})
        # These models put a dipole at every node, whatever the element is.
        wires = design.coupling in WIRE_MODELS
        self.element.editors["kind"].setEnabled(not wires)
        for form, value in (
            (self.target, target),
            (self.level, design.demands),
            (self.region, design),
            (self.coupling, design),
            (self.power, design),
            (self.element, (with_dipoles(design) if wires else design).element),
        ):
            form.wavelength_m = design.wavelength_m
            form.set_values({name: getattr(value, name) for name in describe(type(value))})
        theta_phi = self._preferences.get("theta_phi", False)
        self.spherical.setVisible(theta_phi)
        self.target.hide_rows(("azimuth_deg", "elevation_deg") if theta_phi else ())
        self._show_element(design)
        self.stale.setVisible(design.solver_data_is_stale)

    def _show_element(self, design: Design) -> None:
        """Embedded patterns hold their elements, so those need no description."""
        data = design.solver_data
        embedded = design.coupling == "imported" and data is not None and data.embedded is not None
        settings = () if embedded else ("kind", *element_kind(design).settings)
        self.element.hide_rows([name for name in describe(Element) if name not in settings])
        automatic = "axis" in settings and design.element.axis == "auto"
        axis = design.array.mounting[:, 2] if automatic else np.zeros(3)
        self.mounting.setText(f"The elements' axis is {axis_words(axis)}." if automatic else "")
        self.mounting.setVisible(automatic)
        suited = design.element.mounted_for is None or not automatic
        self.turn.setVisible(
            not (suited or np.allclose(axis, remounted(design).array.mounting[:, 2]))
        )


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
