"""A design with every run and study made so far."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import chain, count

from beamstudio.model.design import Design
from beamstudio.model.errors import InputError
from beamstudio.model.run import Run, new_run_id
from beamstudio.model.settings import unknown
from beamstudio.model.study import Study


@dataclass(frozen=True)
class Project:
    """A design with its runs and studies: what a project file holds."""

    design: Design
    runs: tuple[Run, ...] = ()
    studies: tuple[Study, ...] = ()
    name: str = "Untitled"

    def __post_init__(self) -> None:
        if len({run.id for run in self.runs}) < len(self.runs):
            object.__setattr__(self, "runs", _with_distinct_ids(self.runs))

    def run(self, name: str | None = None) -> Run:
        """The run of that name or id, or the latest."""
        if not self.runs:
            raise InputError("The project has no run yet. Run a method first.")
        if name is None:
            return self.runs[-1]
        for named in self.runs:
            if named.name == name:
                return named
        if (run := self.run_with_id(name)) is not None:
            return run
        raise unknown("run", name, [run.name for run in self.runs])

    def run_with_id(self, run_id: str) -> Run | None:
        return next((run for run in self.runs if run.id == run_id), None)

    def with_run(self, run: Run) -> "Project":
        """Append a run, numbering its name if that is taken."""
        name = _unused(run.name, (kept.name for kept in self.runs))
        return replace(self, runs=(*self.runs, replace(run, name=name)))

    def with_study(self, study: Study) -> "Project":
        """Append a study, numbering its name if that is taken."""
        name = _unused(study.name, (kept.name for kept in self.studies))
        return replace(self, studies=(*self.studies, replace(study, name=name)))


def _with_distinct_ids(runs: Iterable[Run]) -> tuple[Run, ...]:
    """A copy of a run is another run: the first keeps the id."""
    by_id: dict[str, Run] = {}
    for run in runs:
        distinct = replace(run, id=new_run_id()) if run.id in by_id else run
        by_id[distinct.id] = distinct
    return tuple(by_id.values())


def _unused(name: str, taken: Iterable[str]) -> str:
    names = set(taken)
    candidates = chain([name], (f"{name} {number}" for number in count(2)))
    return next(candidate for candidate in candidates if candidate not in names)
