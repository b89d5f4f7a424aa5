"""The entry point: a command, or else the window."""

import argparse
import io
import os
import pkgutil
import re
import sys
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from importlib import import_module
from pathlib import Path
from typing import NoReturn

from beamstudio.cli import commands
from beamstudio.cli.display import require_display
from beamstudio.model.errors import Cancelled, InputError
from beamstudio.model.version import __version__

_BAD_INPUT = 2
_INTERRUPTED = 130


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See '{self.prog} --help'.")


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        return _dispatch(_join_negative_values(sys.argv[1:] if arguments is None else arguments))
    except (Cancelled, KeyboardInterrupt):
        print("Cancelled.", file=sys.stderr)
        return _INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (InputError, MemoryError) as error:
        from beamstudio.engine.jobs import explain

        print(f"beamstudio: {explain(error)}", file=sys.stderr)
        return _BAD_INPUT


def _dispatch(words: list[str]) -> int:
    if not words:
        return _open_window(None)
    parser = _Parser(
        prog="beamstudio",
        usage="beamstudio [FILE]\n       beamstudio COMMAND ...",
        description="Design antenna-array beams. Without a command, open the window on a project, "
        "a layout, a folder of HFSS element patterns or example:NAME.",
    )
    parser.add_argument("--version", action="version", version=f"Beam Studio {__version__}")
    known = add_commands(parser)
    first = words[0]
    if len(words) == 1 and first not in known and not first.startswith("-"):
        if not (first.startswith(("example:", "generate:")) or Path(first).exists()):
            close = get_close_matches(first, known, n=1)
            hint = f" Did you mean 'beamstudio {close[0]}'?" if close else ""
            raise InputError(f"There is no file or command '{first}'.{hint}")
        return _open_window(first)
    options = parser.parse_args(words)
    return options.execute(options) or 0


def add_commands(parser: argparse.ArgumentParser) -> Mapping[str, argparse.ArgumentParser]:
    subparsers = parser.add_subparsers(
        title="commands", metavar="COMMAND", prog="beamstudio", required=True
    )
    for module in pkgutil.iter_modules(commands.__path__):
        import_module(f"{commands.__name__}.{module.name}").add_parser(subparsers)
    return subparsers.choices


def _open_window(source: str | None) -> int:
    require_display()
    from beamstudio.gui.app import run_application

    return run_application(source)


def _join_negative_values(words: Sequence[str]) -> list[str]:
    """argparse would take a value such as -35deg for an option."""
    joined: list[str] = []
    for word in words:
        if re.match(r"-([\d.]|[xyz]$)", word) and joined and re.fullmatch(r"--[\w-]+", joined[-1]):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined
