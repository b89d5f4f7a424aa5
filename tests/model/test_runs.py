from dataclasses import replace

import numpy as np
import pytest

from beamstudio import Layout, Project, example, load_project, save_project, synthesize


def test_equal_runs_are_told_apart_through_saving_and_renaming(tmp_path):
    first, second = (synthesize(example("wsn8"), "uniform") for _ in range(2))
    project = Project(first.design).with_run(first).with_run(second).with_run(first)
    ids = [run.id for run in project.runs]
    assert ids[:2] == [first.id, second.id] and len(set(ids)) == 3
    save_project(project, tmp_path / "a.h5")
    opened = load_project(tmp_path / "a.h5")
    assert [run.id for run in opened.runs] == ids
    assert opened.run(second.id).name == "uniform 2"
    assert replace(second, name="renamed").id == second.id


def test_a_project_built_from_copies_of_one_run_gives_each_its_own_id():
    run = synthesize(example("wsn8"), "uniform")
    runs = (run, replace(run, name="copy"))
    project = Project(run.design, runs)
    assert project.runs == runs and project.runs[0].id != project.runs[1].id


@pytest.mark.parametrize(
    "ids", [np.array([3, 1]), np.array(["3", "1"]), np.array([[3], [1]]), [3, 1], iter("31")]
)
def test_ids_may_be_any_sequence(ids):
    assert Layout([[0, 0], [1, 0]], ids=ids).ids == ("3", "1")


def test_absent_ids_and_switches_may_be_none_or_empty():
    for nothing in (None, np.array([]), []):
        assert Layout([[0, 0], [1, 0]], nothing, nothing) == Layout([[0, 0], [1, 0]])
