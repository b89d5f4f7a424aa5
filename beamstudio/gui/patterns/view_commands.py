"""The pattern views' entries in the View menu."""

from functools import partial

from beamstudio.gui.shell.commands import Menu
from beamstudio.gui.shell.workbench import Workbench


def install(bench: Workbench) -> None:
    add, views = partial(bench.commands.add, Menu.VIEW), bench.views
    for text, view, shortcut in (
        ("&Polar", views.polar, "Ctrl+1"),
        ("&Cut", views.cut, "Ctrl+2"),
        ("&3D", views.surface, "Ctrl+3"),
        ("&u-v", views.uv, "Ctrl+4"),
    ):
        page = views.page_of(view)
        tip = views.tabToolTip(views.indexOf(page))
        add(text, partial(bench.reveal, page), tip=tip, section=0, shortcut=shortcut)
    for key, text, tip in (
        (
            "theta_phi",
            "Angle&s as θ and φ",
            "Theta from +z and phi from +x, instead of azimuth and elevation",
        ),
        ("software_3d", "3D &without OpenGL", "For remote desktops and virtual machines"),
    ):
        toggle = partial(bench.preferences.toggle, key, False)
        add(text, toggle, tip=tip, section=60, checked=bench.preferences.get(key, False))
