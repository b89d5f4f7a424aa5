"""Keeps the shown run's verification up to date for as long as someone is looking at it."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, Signal

from beamstudio.coupling.dipoles import dipoles_of
from beamstudio.engine.pictures import Plane
from beamstudio.engine.verifying import Verifications, verify_all
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.observing import observe
from beamstudio.manifolds.building import s_matrix_of
from beamstudio.methods.registry import DEFAULT_METHOD, Group, Method, all_methods
from beamstudio.model.design import with_dipoles
from beamstudio.model.imported import SolverData
from beamstudio.model.run import Run
from beamstudio.studies.verification import (
    Verification,
    has_own_patterns,
    imported_solvers,
    results_for,
)

_QUICK_NODES = 150


class Verifier(QObject):
    """`findings` may lag behind the shown run; `failure` says why there are none."""

    changed = Signal()

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self._bench, self._document = bench, bench.document
        self.findings: Verifications | None = None
        self.failure = ""
        self.plane: Plane = "auto"
        self._preferred = self._made_for = ""
        self._watched = self._on_canvas = False
        self._asked: tuple[object, ...] = ()
        self._results: SolverData | None = None
        self._solved_by_nec: Hashable = None
        observe(self, self._document.about_to_reset, self._forget_project)
        observe(self, self._document.current_changed, self.refresh)
        observe(self, self._document.design_changed, self.refresh)

    @property
    def chosen(self) -> Verification | None:
        """The check that gives the verdict: the one asked for, the run's own, or the best."""
        checks = self.findings.checks if self.findings else {}
        return checks.get(self._preferred) or self.model or checks.get("total")

    @property
    def model(self) -> Verification | None:
        """As `chosen`, among the models that hold for any weights."""
        checks = self.findings.checks if self.findings else {}
        names = (self._preferred, "imported", "nec2", "dipole")
        return next((checks[name] for name in names if name in checks and name != "total"), None)

    @property
    def is_behind(self) -> bool:
        return self.findings is not None and not self._document.is_current(self.findings.run)

    def prefer(self, solver: str) -> None:
        self._preferred = solver
        self._announce()

    def set_plane(self, plane: Plane) -> None:
        self.plane = plane
        self.refresh()

    def set_watched(self, watched: bool) -> None:
        self._watched = watched
        self.refresh()

    def show_on_canvas(self, shown: bool) -> None:
        self._on_canvas = shown
        if not shown:
            self._bench.canvas.plot.show_values(None)
        self.refresh()

    def refresh(self) -> None:
        run, jobs = self._document.current, self._bench.jobs
        if run is None or not (self._watched or self._on_canvas):
            jobs.drop("verify")
            self._asked, self.failure = (), ""
            if self.is_behind:
                self.findings = None
            self._announce()
            return
        if run.design.coupling != self._made_for:
            self._made_for = run.design.coupling
            if self._made_for != "none":
                self._preferred = self._made_for
        results = results_for(run, self._document.design)
        imported = imported_solvers(run, results)
        if results is not self._results:
            self._results, self._preferred = results, imported[0] if imported else self._preferred
        has_nec = run.design.coupling == "nec2" or _wires_of(run) == self._solved_by_nec
        built_in = [] if has_own_patterns(run) and imported else ["dipole"]
        solvers = [*built_in, *(["nec2"] if has_nec else []), *imported]
        asked = (run.id, solvers, results, self.plane)
        if asked != self._asked:
            self._asked, self.failure = asked, ""
            quick = len(run.weights) <= _QUICK_NODES and not has_nec
            jobs.start(
                "verify",
                partial(verify_all, run, solvers, results, self.plane),
                self._take,
                title="" if quick else "Verify",
                failed=partial(self._take, None),
                ended=partial(self._allow_retry, asked),
                interrupt=not quick,
            )
        self._announce()

    def solve_in_nec(self) -> None:
        run = self._document.current
        if run is None:
            self._bench.complain("There is no run to verify yet. Run a method first.")
            return

        def solved(_: object) -> None:
            self._solved_by_nec, self._preferred = _wires_of(run), "nec2"
            self.refresh()

        work = partial(
            s_matrix_of, replace(run.design, coupling="nec2").array, run.design.frequency_hz
        )
        self._bench.jobs.start("nec", work, solved, title="NEC-2")

    def cure_method(self, run: Run) -> Method:
        """The run's own method, unless that is one of the simple ones that the optimum beats."""
        methods = all_methods()
        own, best = methods.get(run.method), methods[DEFAULT_METHOD]
        if own and own.group not in (Group.EVERYDAY, Group.PLAIN) and own.name != "compensate":
            return own
        return best if run.design.layout.enabled.sum() <= best.max_nodes else methods["damping"]

    def design_for_coupling(self) -> None:
        if (run := self._document.current) is not None:
            self._rerun(run, self.cure_method(run).name)

    def compensate(self) -> None:
        if (run := self._document.current) is not None:
            self._rerun(run, "compensate")

    def _rerun(self, run: Run, method: str) -> None:
        document, synthesis = self._document, self._bench.synthesis
        self._preferred = coupling = self.model.solver if self.model else "dipole"
        document.keep_current()
        settings = run.settings if method == run.method else None
        synthesis.choose(method, settings, run.seed, preview=False)
        design = replace(document.design, coupling=coupling)  # type: ignore[arg-type]
        document.edit_design("Design for coupling", design)
        synthesis.run()

    def _forget_project(self) -> None:
        self._asked, self.findings = (), None

    def _take(self, findings: Verifications | None, failure: str = "") -> None:
        self.findings, self.failure = findings, failure
        self._announce()

    def _allow_retry(self, asked: tuple[object, ...]) -> None:
        """A job that was cancelled must not count as done."""
        if asked is self._asked and (self.findings is None or self.is_behind):
            self._asked, self.findings = (), None
            self.failure = self.failure or "Verification was cancelled."
            self._announce()

    def _announce(self) -> None:
        self.changed.emit()
        if not self._on_canvas or self.findings is None or self.is_behind:
            return
        known = (c.active_reflection for c in (self.chosen, self.model) if c is not None)
        active = next((each for each in known if each is not None), None)
        if active is None:
            self._bench.say("No model gives this run an S-matrix; see the Verify page.", "warning")
        elif self.findings.run.design.layout.ids == self._document.design.layout.ids:
            self._bench.canvas.plot.show_values(np.abs(active), "active |Γ|", 0, 1)


def _wires_of(run: Run) -> Hashable:
    return dipoles_of(with_dipoles(run.design).array).in_units_of(run.design.wavelength_m).key
