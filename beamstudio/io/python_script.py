"""A run or a study as a script that gives the same numbers through the public API."""

from contextlib import suppress
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from beamstudio.io.project_file import load_project
from beamstudio.io.python_source import Code, SourceWriter
from beamstudio.methods.synthesis import synthesize
from beamstudio.model.design import Design
from beamstudio.model.errors import Cancelled, InputError
from beamstudio.model.progress import Progress, ProgressCallback, silent
from beamstudio.model.project import Project
from beamstudio.model.run import Run
from beamstudio.model.study import Study
from beamstudio.model.version import __version__

_STEPS_OF_PROOF = 20
_REFERENCES_TRIED = 8

_SHOW_RUN = """\
for name, value in asdict(run.metrics).items():
    print(name, value)"""
_SHOW_STUDY = """\
for table in study.tables:
    print(table.title)
    for row in table.rows():
        print(row)"""


def python_script(
    subject: Run | Study,
    project: Project,
    saved_at: Path | None = None,
    progress: ProgressCallback = silent,
) -> str:
    """A script that leaves its result in `run` or `study`, and prints it.

    Imported solver results are too large to write out, so they are read from the project's file,
    `saved_at`.
    """
    script = _Script(project, saved_at, progress)
    if isinstance(subject, Run):
        script.run(subject, "run")
        return script.text(_SHOW_RUN)
    script.study(subject)
    return script.text(_SHOW_STUDY)


class _Script:
    def __init__(self, project: Project, saved_at: Path | None, progress: ProgressCallback) -> None:
        self._project, self._saved_at, self._progress = project, saved_at, progress
        self._writer = SourceWriter()
        self._blocks: list[str] = []
        self._made: list[tuple[Design | Run, Code]] = []

    def text(self, ending: str) -> str:
        body = "\n\n".join([*self._blocks, ending])
        helpers = [name for name in ("asdict", "replace") if f"{name}(" in body]
        imports = [f"from dataclasses import {', '.join(helpers)}"] if helpers else []
        imports.append(f"from beamstudio import {', '.join(sorted(self._writer.names))}")
        return "\n\n".join([f'"""Written by Beam Studio {__version__}."""', *imports, body]) + "\n"

    def study(self, study: Study) -> None:
        keywords: dict[str, Any] = {"seed": study.seed}
        source: Code | list[Code]
        if study.subjects:
            source = [self.run(run) for run in study.subjects]
            keywords["errors"] = study.design.errors
        else:
            source = self._design(study.design)
        if study.cancelled:
            self._blocks.append("# The study was cancelled. This runs all of its trials.")
        call = self._writer.call("run_study", source, study.kind, study.settings, **keywords)
        self._blocks.append(f"study = {call}")

    def run(self, run: Run, name: str | None = None) -> Code:
        if known := self._known(run):
            return known
        call = self._writer.call
        recipe = self._recipe(run)
        if recipe is None:
            return self._assign(run, self._from_weights(run), name)
        design, reference = recipe
        keywords: dict[str, Any] = {"seed": run.seed}
        if reference is not None:
            keywords["reference"] = self.run(reference)
        code = call("synthesize", self._design(design), run.method, run.settings, **keywords)
        renamed = code if run.name == run.method else call("replace", code, name=run.name)
        return self._assign(run, renamed, name)

    def _recipe(self, run: Run) -> tuple[Design, Run | None] | None:
        """The design and reference that give the run again.

        The run that it started from may have been renamed, and it may have replaced the nodes.
        """
        if run.cancelled:
            return None
        references: list[Run | None] = [None]
        if run.started_from is not None:
            runs = self._project.runs
            earlier = runs[: runs.index(run)] if run in runs else ()
            likeliest = sorted(earlier, key=lambda each: each.name == run.started_from)[::-1]
            references = [*likeliest[:_REFERENCES_TRIED]]
        designs = [run.design]
        if not run.is_for(self._project.design):
            designs.append(self._project.design)
        for design, reference in product(designs, references):
            if _repeats(run, design, reference, self._progress):
                return design, reference
        return None

    def _from_weights(self, run: Run) -> Code:
        call, design = self._writer.call, self._design(run.design)
        layout = call("replace", Code(f"{design}.layout"), weights=run.weights, phased=True)
        with_weights = call("replace", design, layout=layout)
        given = call("synthesize", with_weights, "given", {"find_beam": False})
        self._blocks.append(
            "# These weights cannot be made again from the method's settings, so they are given.\n"
            f"given = {given}"
        )
        metrics = call("replace", Code("given.metrics"), fit_error_db=run.metrics.fit_error_db)
        kept = {key: getattr(run, key) for key in ("name", "method", "settings", "seed", "history")}
        return call("replace", Code("given"), design=design, metrics=metrics, **kept)

    def _design(self, design: Design) -> Code:
        if known := self._known(design):
            return known
        if design.element_pattern is None and design.solver_data is None:
            return self._assign(design, self._writer.spell(design))
        bare = self._writer.spell(replace(design, element_pattern=None, solver_data=None))
        self._blocks.append(f"saved = {self._saved(design)}")
        imported = {key: Code(f"saved.{key}") for key in ("element_pattern", "solver_data")}
        return self._assign(design, self._writer.call("replace", bare, **imported))

    def _saved(self, design: Design) -> str:
        """Source for a design in the project's file that has the same imported results."""
        if self._saved_at is not None:
            stored = load_project(self._saved_at)
            places = {
                "design": stored.design,
                **{f"runs[{i}].design": run.design for i, run in enumerate(stored.runs)},
                **{f"studies[{i}].design": each.design for i, each in enumerate(stored.studies)},
            }
            wanted = (design.element_pattern, design.solver_data)
            for place, found in places.items():
                if (found.element_pattern, found.solver_data) == wanted:
                    path = str(self._saved_at.resolve())
                    return f"{self._writer.call('load_project', path)}.{place}"
        raise InputError("Save the project first: the script reads the imported patterns from it.")

    def _known(self, value: Design | Run) -> Code | None:
        return next((name for made, name in self._made if made == value), None)

    def _assign(self, value: Design | Run, code: Code, name: str | None = None) -> Code:
        alike = sum(type(made) is type(value) for made, _ in self._made)
        if name is None:
            name = f"run_{alike + 1}" if isinstance(value, Run) else f"design_{alike + 1}"
        variable = Code(name.replace("design_1", "design") if not alike else name)
        self._made.append((value, variable))
        self._blocks.append(f"{variable} = {code}")
        return variable


class _Settled(Exception):
    """The first steps of a search have shown whether it is the recorded one."""


def _repeats(run: Run, design: Design, reference: Run | None, progress: ProgressCallback) -> bool:
    """Whether synthesis gives the run again. A long search is judged by its first steps."""
    agrees = False

    def watch(update: Progress) -> None:
        nonlocal agrees
        progress(Progress(update.fraction, "Checking that the run repeats"))
        steps = update.history
        if (
            steps is not None
            and _STEPS_OF_PROOF <= len(steps) < len(run.history)
            and run.seconds > 2
        ):
            agrees = np.allclose(steps[:-1], run.history[: len(steps) - 1], rtol=1e-9, atol=0)
            raise _Settled

    with suppress(InputError, _Settled):
        again = synthesize(
            design, run.method, run.settings, seed=run.seed, reference=reference, progress=watch
        )
        if again.cancelled:
            raise Cancelled
        return again.design == run.design and np.allclose(again.weights, run.weights, 0, 1e-12)
    return agrees
