"""A name says which module or class is meant, anywhere in the package."""

import ast
from collections import Counter
from pathlib import Path

import beamstudio

FILES = list(Path(beamstudio.__file__).parent.rglob("*.py"))


def repeated(names):
    return [name for name, uses in Counter(names).items() if uses > 1]


def test_no_two_modules_share_a_name():
    # The command line's modules bear the names of their commands.
    named = [path for path in FILES if path.parts[-3:-1] != ("cli", "commands")]
    assert repeated(path.stem for path in named) == ["__init__"]


def test_no_two_classes_share_a_name():
    nodes = (node for path in FILES for node in ast.parse(path.read_text("utf-8")).body)
    assert repeated(node.name for node in nodes if isinstance(node, ast.ClassDef)) == []
