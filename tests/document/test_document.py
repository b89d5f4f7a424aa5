"""The document and its history, with no window."""

import random
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from beamstudio import Layout, Project, example, synthesize
from beamstudio.document.document import Document
from beamstudio.document.layout_similarity import is_edit_of
from beamstudio.model.run import new_run_id

SIGNALS = (
    "design_changed",
    "selection_changed",
    "runs_changed",
    "current_changed",
    "changed",
    "about_to_reset",
    "was_reset",
)


@pytest.fixture(scope="module")
def run():
    return synthesize(example("wsn8"), "uniform")


@pytest.fixture
def document(run):
    """Two runs that differ only in name and id, and share one array of weights."""
    return Document(Project(run.design).with_run(run).with_run(run))


def listen(document):
    heard = []
    for name in SIGNALS:
        getattr(document, name).connect(lambda name=name: heard.append(name), check_nargs=False)
    return heard


def test_the_document_loads_no_qt():
    code = "import sys, beamstudio.document.document; print('PySide6' in sys.modules)"
    output = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert output.stdout.strip() == "False", output.stderr


@pytest.mark.parametrize("seed", range(20))
def test_edits_undo_and_redo_agree_with_a_list_of_states(run, seed):
    rng, start = random.Random(seed), Project(run.design)
    document = Document(start)
    # Each state has the text and the gesture of the edit that led to it.
    states, place, saved, drag = [(start, "", None)], 0, start, object()
    for step in range(200):
        action = rng.choice(["edit", "drag", "drag", "release", "undo", "undo", "redo", "save"])
        if action in ("edit", "drag"):
            project, text = replace(start, name=str(step)), f"Edit {step}"
            gesture = drag if action == "drag" else None
            document.edit(text, project, gesture)
            del states[place + 1 :]
            if gesture is not None and states[place][2] is gesture:
                states[place] = (project, states[place][1], gesture)
            else:
                states.append((project, text, gesture))
                place += 1
        elif action == "release":
            drag = object()
        elif action == "undo":
            document.undo()
            place = max(place - 1, 0)
        elif action == "redo":
            document.redo()
            place = min(place + 1, len(states) - 1)
        else:
            saved = document.project
            document.mark_saved(saved, Path("a.h5"))
        texts = [text for _, text, _ in states]
        assert document.project is states[place][0]
        assert document.modified == (states[place][0] is not saved)
        assert [edit.text for edit in document.history.done] == texts[1 : place + 1]
        assert [edit.text for edit in reversed(document.history.undone)] == texts[place + 1 :]


def test_only_what_changed_is_announced(document, run):
    heard = listen(document)
    document.edit_design("Nothing", replace(document.design))
    document.delete_runs([])
    document.undo()
    document.redo()
    assert heard == []
    document.edit_layout("Move", document.design.layout.moved([0], [2, 2, 0]))
    assert heard == ["design_changed", "changed"]
    heard.clear()
    document.add_run(run)
    assert heard == ["runs_changed", "current_changed", "changed"]


def test_a_reset_is_announced_first_and_forgets_everything(document, run):
    document.edit_layout("Move", document.design.layout.moved([0], [2, 2, 0]))
    document.select([1])
    document.overlay(document.project.runs)
    heard = listen(document)
    document.reset(Project(run.design))
    assert (heard[0], heard[-1]) == ("about_to_reset", "was_reset")
    assert (document.history.done, document.selection, document.overlays) == ([], (), ())
    assert document.current is None and not document.modified


def test_the_selection_outlasts_a_move_but_not_a_change_of_nodes(document):
    document.select([3, 1, 3])
    document.edit_layout("Move", document.design.layout.moved([0], [2, 2, 0]))
    assert document.selection == (1, 3)
    document.edit_layout("Delete", document.design.layout.without([0]))
    assert document.selection == ()


def test_the_shown_and_overlaid_run_follow_a_rename_and_its_undo(document):
    second = document.project.runs[1]
    document.show_run(second)
    document.overlay([second])
    document.rename_run(second.id, "B")
    assert [run.name for run in (document.current, *document.overlays)] == ["B", "B"]
    document.show_run(second)
    assert document.current.name == "B"
    document.undo()
    assert document.current is second and document.overlays[0] is second


def test_a_deleted_run_is_not_replaced_by_its_twin_among_the_overlays(document):
    first, second = document.project.runs
    document.show_run(second)
    document.overlay([second])
    document.delete_runs([second.id])
    assert document.current is first and document.overlays == ()


def test_a_preview_equal_to_a_kept_run_is_a_preview_until_it_is_kept(document, run):
    preview = replace(run, id=new_run_id())
    document.show_run(preview)
    document.delete_runs([document.project.runs[1].id])
    assert document.current is preview and document.is_preview
    kept = document.keep_current()
    assert (kept.id, kept.name, document.is_preview) == (preview.id, "uniform 2", False)
    assert document.keep_current() is kept and len(document.project.runs) == 2


def test_a_run_that_is_added_again_is_shown_as_the_new_copy(document, run):
    kept = document.add_run(run)
    assert document.current is kept and kept.id != run.id


def test_runs_of_one_name_get_different_labels(run):
    document = Document(Project(run.design, (run, run)))
    runs = (*document.project.runs, replace(run, id=new_run_id()))
    assert [document.label_of(each) for each in runs] == [
        "uniform",
        "uniform (2)",
        "uniform (preview)",
    ]


def test_an_edited_layout_is_told_from_another(run):
    layout = run.design.layout
    for edited in (
        layout.moved([0], [2, 2, 0]),
        layout.without([1]),
        Layout(layout.positions_m + 1),
    ):
        assert is_edit_of(layout, edited)
    assert not is_edit_of(layout, Layout(layout.positions_m * 2))
