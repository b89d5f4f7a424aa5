"""The trade-off curve."""

from typing import Any

from PySide6.QtWidgets import QWidget

from beamstudio.gui.shell.commands import Menu
from beamstudio.gui.shell.workbench import Workbench


def install(bench: Workbench) -> None:
    def build() -> QWidget:
        from beamstudio.gui.features.tradeoff.tradeoff_view import TradeoffView

        return TradeoffView(bench)

    def compute() -> None:
        bench.reveal(holder)
        view: Any = holder.content
        view.compute()

    tip = "The lowest sidelobe level against taper efficiency and against beamwidth"
    holder = bench.add_view("Trade-off", build, tip)
    bench.commands.add(Menu.SYNTHESIS, "&Trade-off curve", compute, tip=tip, section=10)
