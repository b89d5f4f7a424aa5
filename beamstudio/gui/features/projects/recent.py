"""File > Open recent."""

import json
from functools import partial
from pathlib import Path

from beamstudio.gui.shell.commands import Menu
from beamstudio.gui.shell.workbench import Workbench

_KEY = "files/recent"
_MOST = 9


def recent_files(bench: Workbench) -> list[Path]:
    try:
        return [Path(name) for name in json.loads(bench.preferences.get(_KEY, "[]"))]
    except (ValueError, TypeError):
        return []


def remember(bench: Workbench, path: Path) -> None:
    paths = dict.fromkeys([path, *recent_files(bench)])
    bench.preferences.set(_KEY, json.dumps(list(map(str, paths))[:_MOST]))


def last_folder(bench: Workbench) -> Path:
    paths = recent_files(bench)
    return paths[0].parent if paths else Path.cwd()


def add_recent_menu(bench: Workbench) -> None:
    menu = bench.commands.add_submenu(Menu.FILE, "Open &recent", section=0)

    def fill() -> None:
        menu.clear()
        paths = recent_files(bench)
        for number, path in enumerate(paths, 1):
            text = f"{path.name}  ({path.parent})".replace("&", "&&")
            menu.addAction(f"&{number} {text}", partial(bench.open_requested.emit, str(path)))
        menu.addSeparator()
        clear = menu.addAction("Clear the list", partial(bench.preferences.set, _KEY, "[]"))
        clear.setStatusTip("Forget the recent files")
        clear.setEnabled(bool(paths))

    menu.aboutToShow.connect(fill)
    fill()
