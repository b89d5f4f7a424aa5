"""Figures of a run that take their own computation, made in the background."""

from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QGuiApplication

from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.observing import observe
from beamstudio.model.hardware_errors import HardwareErrors
from beamstudio.model.metrics import MetricInfo
from beamstudio.model.run import Run

BEAMWIDTH = MetricInfo(
    "Beamwidth", "°", "Half-power width; on the sphere, across the elevation plane × in it."
)
FIGURES = {
    "sll_with_errors": MetricInfo(
        "SLL with errors",
        "dB",
        "The median peak sidelobe under the design's hardware errors (Tolerance).",
    ),
    "gap_to_optimum": MetricInfo(
        "Gap to optimum",
        "dB",
        "How far the sidelobes are above the best possible with the same main lobe, control and "
        "taper efficiency. For large arrays, ask for it in the Synthesis menu.",
    ),
}
_MOST_NODES_UNASKED = {"sll_with_errors": 1000, "gap_to_optimum": 128}
_MOST_PREVIEW_NODES = 64
_FRAGILE_DB = 10
_REST_MS = 500
_LANE = "figures"


class RunFigures(QObject):
    """Computed one at a time for every kept run, and for a small preview once edits pause."""

    changed = Signal()

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self._bench, self._document = bench, bench.document
        self._errors = self._document.design.errors
        # Both are keyed by a run's id and a figure's name.
        self._known: dict[tuple[str, str], float | None] = {}
        self._computing: tuple[str, str] | None = None
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self._end_rest)
        observe(self, self._document.about_to_reset, self._forget_all)
        observe(self, self._document.changed, self._work_on)
        observe(self, self._document.current_changed, self._follow_run)

    @classmethod
    def of(cls, bench: Workbench) -> "RunFigures":
        return bench.findChild(cls) or cls(bench)

    def get(self, run: Run, key: str) -> float | None:
        return self._known.get((run.id, key))

    def is_fragile(self, run: Run) -> bool:
        built, designed = self.get(run, "sll_with_errors"), run.metrics.peak_sidelobe_db
        return built is not None and designed is not None and built - designed > _FRAGILE_DB

    def ask_for_gap(self) -> None:
        """Find the shown run's gap to the optimum, however long that takes."""
        if (run := self._document.keep_current()) is None:
            return

        def tell(gap: float | None) -> None:
            self._store(run, "gap_to_optimum", gap)
            self._bench.say(
                f"{run.name} has no sidelobe to compare."
                if gap is None
                else f"{run.name} is {gap:.2f} dB above the best possible."
            )

        work = partial(_compute, run, "gap_to_optimum", self._errors)
        self._bench.jobs.start("gap", work, tell, title="Gap to optimum")

    def _store(self, run: Run, key: str, value: float | None) -> None:
        self._known[run.id, key] = value
        self.changed.emit()

    def _follow_run(self) -> None:
        self._rest.start()
        self._forget_outdated()

    def _end_rest(self) -> None:
        if QGuiApplication.mouseButtons():
            self._rest.start()
        else:
            self._work_on()

    def _forget_all(self) -> None:
        self._known = {}

    def _forget_outdated(self) -> None:
        document = self._document
        errors_changed = document.design.errors != self._errors
        self._errors = document.design.errors
        present = {run.id for run in (*document.project.runs, document.current) if run}
        self._known = {
            (run_id, key): value
            for (run_id, key), value in self._known.items()
            if run_id in present and not (errors_changed and key == "sll_with_errors")
        }
        if self._computing is not None and self._computing not in self._known:
            self._bench.jobs.drop(_LANE)

    def _wanted(self) -> list[Run]:
        document, shown = self._document, self._document.current
        runs = list(reversed(document.project.runs))
        if shown and not self._rest.isActive() and len(shown.weights) <= _MOST_PREVIEW_NODES:
            runs.insert(0, shown)
        return runs

    def _work_on(self) -> None:
        self._forget_outdated()
        if self._computing is not None:
            return
        for key, most in _MOST_NODES_UNASKED.items():
            for run in self._wanted():
                proven = key == "gap_to_optimum" and run.bound_db is not None
                if (run.id, key) not in self._known and (proven or len(run.weights) <= most):
                    self._start(run, key)
                    return

    def _start(self, run: Run, key: str) -> None:
        self._computing = run.id, key
        self._known[self._computing] = None
        self._bench.jobs.start(
            _LANE,
            partial(_compute, run, key, self._errors),
            partial(self._store, run, key),
            failed=lambda _: None,
            ended=self._go_on,
        )

    def _go_on(self) -> None:
        self._computing = None
        self._work_on()


def _compute(run: Run, key: str, errors: HardwareErrors, _progress: object) -> float | None:
    if key == "sll_with_errors":
        from beamstudio.studies.tolerance import level_under_errors

        return level_under_errors(run, errors)
    from beamstudio.studies.tradeoff import distance_from_optimum

    return distance_from_optimum(run)
