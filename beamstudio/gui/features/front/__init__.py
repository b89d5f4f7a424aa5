"""The Pareto front of ``pesga`` and ``nsga2``, as a view."""

from functools import partial

from PySide6.QtWidgets import QWidget

from beamstudio.gui.shell.commands import Menu
from beamstudio.gui.shell.workbench import Workbench

_TIP = "The Pareto front of a search, from which to pick other weights"


def install(bench: Workbench) -> None:
    def build() -> QWidget:
        from beamstudio.gui.features.front.front_view import FrontView

        return FrontView(bench)

    view = bench.add_view("Front", build, _TIP)
    bench.commands.add(Menu.VIEW, "Pareto &front", partial(bench.reveal, view), tip=_TIP, section=0)
