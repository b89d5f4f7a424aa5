"""The shown run's Pareto front; a click on a point makes a run of it."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSpinBox, QWidget

from beamstudio.gui.features.front.front_plot import FrontPlot, describe_point
from beamstudio.gui.shell.job_runner import Purpose
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.observing import observe
from beamstudio.gui.toolkit.widgets import Label, column
from beamstudio.methods.population.shared.pareto import adopt_front_point, front_of
from beamstudio.model.run import Run
from beamstudio.model.value import same

_LANE = "front"
_NO_FRONT = (
    "The run on show has no Pareto front.\n\nRun NSGA-II or the Pareto elite GA, under Genetic "
    "search, to its end. Then click a point here to use its weights."
)


class FrontView(QWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._document, self._jobs = bench.document, bench.jobs
        self.plot = FrontPlot()
        self.plot.setToolTip(
            "Click a point of the front to make a run of it. Grey dots are the last generation."
        )
        self.point = QSpinBox(minimum=1, prefix="Point ")
        self.point.setToolTip("A point of the front, counted from the lowest sidelobe")
        self.use = QPushButton("Use")
        self.use.setToolTip("Make a run of this point's weights, and measure it exactly")
        self.figures = Label(tone="muted", wrap=False)
        self.figures.setMinimumWidth(1)
        self.empty = Label(_NO_FRONT, tone="muted")
        self.empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.empty.setMargin(24)

        row = QHBoxLayout()
        row.setContentsMargins(4, 3, 4, 3)
        row.setSpacing(6)
        row.addWidget(self.point)
        row.addWidget(self.use)
        row.addWidget(self.figures, 1)
        self._content = QWidget()
        column(self.plot, row, parent=self._content, margin=0, spacing=0)
        column(self._content, self.empty, parent=self, margin=0, spacing=0)

        self.plot.point_clicked.connect(self._adopt)
        self.use.clicked.connect(lambda: self._adopt(self.point.value()))
        self.point.valueChanged.connect(self._mark)
        observe(self, self._document.current_changed, self._show_run)
        self._show_run()

    def _show_run(self) -> None:
        run = self._document.current
        front = None if run is None else front_of(run)
        self._content.setVisible(front is not None)
        self.empty.setVisible(front is None)
        self.plot.show_front(front)
        if run is not None and front is not None:
            self.point.setMaximum(len(front.points))
            self.point.setSuffix(f" of {len(front.points)}")
            self.point.setValue(run.settings.get("pick", 1))
            self._mark()

    def _mark(self) -> None:
        if self.plot.front is not None:
            self.plot.mark(self.point.value())
            self.figures.setText(describe_point(self.plot.front, self.point.value()))

    def _adopt(self, number: int) -> None:
        """Show the point's run if the project has it already."""
        document = self._document
        shown = document.current
        if shown is None or self.plot.front is None:
            return
        self.point.setValue(number)
        for run in (shown, *document.project.runs):
            if run.settings.get("pick") == number and _share_a_front(run, shown):
                self._jobs.drop(_LANE)
                document.show_run(run)
                return
        self._jobs.start(
            _LANE,
            lambda progress: adopt_front_point(shown, number, progress=progress),
            document.add_run,
            title="Measuring the point",
            purpose=Purpose.RESULT,
        )


def _share_a_front(first: Run, second: Run) -> bool:
    fronts = (run.details.get("front_weights") for run in (first, second))
    return same(*fronts) and first.design == second.design
