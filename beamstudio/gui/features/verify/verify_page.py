"""The page that shows a run under each model of coupling."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QAction, QColor, QHideEvent, QShowEvent
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QHeaderView,
    QPushButton,
    QSplitter,
    QTableWidget,
    QTableWidgetItem,
    QTabWidget,
    QWidget,
)

from beamstudio.engine.pictures import Plane
from beamstudio.engine.verifying import Verifications
from beamstudio.gui.features.verify.matrix_view import MatrixView
from beamstudio.gui.features.verify.verifier import Verifier
from beamstudio.gui.patterns.cut_views import PolarView, RectangularView
from beamstudio.gui.patterns.pattern_tabs import PLANE_TITLES
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.theme import colours
from beamstudio.gui.toolkit.widgets import Label, column, scrolling, style_table, tooltip
from beamstudio.model.run import Run
from beamstudio.studies.verification import SOLVERS
from beamstudio.studies.verification_table import side_by_side

_TONES = {"holds": "good", "degraded": "warning", "ruined": "danger"}
_PLANES: tuple[Plane, ...] = ("auto", "azimuth", "elevation", "across")


class VerifyPage(QWidget):
    def __init__(
        self,
        bench: Workbench,
        verifier: Verifier,
        *,
        nec: QAction,
        reflection: QAction,
        compensate: QAction,
        cure: QAction,
    ) -> None:
        """The actions are the Verify menu's; the page has a button for each."""
        super().__init__()
        self.nec = _button("Run NEC-2", nec)
        self.reflection = _button("Reflections", reflection)
        self.compensate = _button("Compensate", compensate)
        self.cure = _button("Design for coupling", cure)
        self._bench, self._verifier = bench, verifier
        self._drawn: Verifications | None = None
        self._judge = ""
        self.verdict = Label(bold=True)
        self.subject = Label(tone="muted")
        self.messages = Label(tone="warning")
        self.messages.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.messages.setMargin(6)
        self.table = QTableWidget()
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.table.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        style_table(self.table)
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.setSizeAdjustPolicy(QTableWidget.SizeAdjustPolicy.AdjustToContents)
        figures = QWidget()
        column(self.table, parent=figures, margin=0, spacing=0).addWidget(
            scrolling(self.messages), 1
        )
        self._splitter = QSplitter(childrenCollapsible=False)
        self._splitter.addWidget(self._build_views())
        self._splitter.addWidget(figures)
        self._splitter.setStretchFactor(0, 1)
        layout = column(self.verdict, self.subject, self._build_controls(), parent=self, spacing=4)
        layout.addWidget(self._splitter, 1)
        verifier.changed.connect(self._show)
        bench.preferences.changed.connect(self._draw_patterns)

    def _build_views(self) -> QTabWidget:
        preferences = self._bench.preferences
        self.cut, self.polar = RectangularView(preferences), PolarView(preferences)
        self.matrix = MatrixView()
        self.views = QTabWidget(documentMode=True)
        for view, title in ((self.cut, "Cut"), (self.polar, "Polar"), (self.matrix, "S-matrix")):
            self.views.addTab(view, title)
        self.plane = QComboBox()
        for plane in _PLANES:
            self.plane.addItem(PLANE_TITLES[plane], plane)
        self.plane.setToolTip("The plane of the cut. The metrics do not depend on it.")
        self.plane.activated.connect(lambda: self._verifier.set_plane(self.plane.currentData()))
        self.views.setCornerWidget(self.plane)
        self.views.currentChanged.connect(
            lambda: self.plane.setEnabled(self.views.currentWidget() is not self.matrix)
        )
        return self.views

    def _build_controls(self) -> QHBoxLayout:
        self.model = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.model.setToolTip(
            "The model behind the verdict, the bold curve, the S-matrix and the cure"
        )
        self.model.activated.connect(lambda: self._verifier.prefer(self.model.currentData()))
        row = QHBoxLayout()
        for widget in (Label("Judge by", wrap=False), self.model, self.nec, self.reflection):
            row.addWidget(widget)
        row.addStretch()
        row.addWidget(self.compensate)
        row.addWidget(self.cure)
        return row

    def showEvent(self, event: QShowEvent) -> None:
        self._verifier.set_watched(True)
        super().showEvent(event)

    def hideEvent(self, event: QHideEvent) -> None:
        self._verifier.set_watched(False)
        super().hideEvent(event)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._fill_table(self._drawn)
        super().changeEvent(event)

    def _show(self) -> None:
        verifier, run = self._verifier, self._bench.document.current
        findings, check = verifier.findings, verifier.chosen
        judge = check.solver if check else ""
        if findings is not self._drawn or judge != self._judge:
            self._drawn, self._judge = findings, judge
            self._draw_patterns()
            self._fill_table(findings)
        self.model.clear()
        for solver in findings.checks if findings else ():
            self.model.addItem(SOLVERS[solver], solver)
        self.model.setCurrentIndex(self.model.findData(check.solver if check else None))
        self._show_verdict(run)
        self._offer_cures(run)
        messages = list(check.warnings) if check else []
        if findings is None:
            self.matrix.show_matrix(None, ())
        else:
            messages += [f"{SOLVERS[name]}: {why}" for name, why in findings.refusals.items()]
            source = check if check and check.s_matrix is not None else verifier.model
            self.matrix.show_matrix(
                source.s_matrix if source else None, findings.run.design.layout.ids
            )
        self.messages.setText("\n\n".join(f"⚠ {text}" for text in messages))

    def _show_verdict(self, run: Run | None) -> None:
        verifier = self._verifier
        check, findings = verifier.chosen, verifier.findings
        if run is None:
            text, tone = "There is no run to verify yet. Run a method first.", "muted"
        elif verifier.failure:
            text, tone = verifier.failure, "danger"
        elif findings is None or verifier.is_behind:
            text, tone = "Working out the coupling…", "muted"
        elif check is None:
            text, tone = "No model of coupling can be applied to this run.", "danger"
        else:
            text, tone = check.verdict, _TONES[check.grade]
        self.verdict.setText(text)
        self.verdict.set_tone(tone)
        self.subject.setText("" if run is None else self._describe(run))

    def _describe(self, run: Run) -> str:
        design, check = run.design, self._verifier.chosen
        element, axis = design.element, design.element.dipole_axis(design.target)
        model = (
            f"dipoles {element.length_wavelengths:g} λ long along {'xyz'[axis.argmax()]}, "
            f"behind {element.source_ohm:g} Ω"
        )
        if check is not None and check.solver in ("imported", "total"):
            model = "the imported results"
        made_for = "without coupling"
        if design.coupling != "none":
            made_for = f"for coupling ({SOLVERS[design.coupling]})"
        earlier = "" if run.is_for(self._bench.document.design) else " and for an earlier layout"
        return f"Run '{run.name}', made {made_for}{earlier}, on {model}."

    def _offer_cures(self, run: Run | None) -> None:
        model = self._verifier.model
        curable = run is not None and model is not None and run.design.coupling != model.solver
        self.nec.setEnabled(run is not None)
        self.cure.setEnabled(curable)
        self.cure.setDefault(curable and model is not None and model.grade != "holds")
        self.compensate.setEnabled(
            curable and run is not None and run.is_for(self._bench.document.design)
        )
        if run is not None and model is not None:
            method = self._verifier.cure_method(run).title
            tip = (
                f"Set the design's coupling to {SOLVERS[model.solver]}, and run '{method}' with it"
            )
            self.cure.setToolTip(tooltip(tip))

    def _draw_patterns(self) -> None:
        picture = self._drawn.picture_for(self._judge) if self._drawn else None
        for view in (self.cut, self.polar):
            view.show_picture(picture, self._bench.preferences.get("floor_db", -50))

    def _fill_table(self, findings: Verifications | None) -> None:
        table = self.table
        if findings is None or not findings.checks:
            table.setRowCount(0)
            return
        titles, rows = side_by_side(findings.run, list(findings.checks.values()))
        # The solvers have the last columns, and the rows' labels the first.
        solver_in_column = dict(enumerate(findings.checks, 1 + len(titles) - len(findings.checks)))
        more_columns = table.columnCount() != len(titles) + 1
        table.setColumnCount(len(titles) + 1)
        table.setHorizontalHeaderLabels(["", *titles])
        table.setRowCount(len(rows))
        for index, row in enumerate(rows):
            for place, text in enumerate([row.label, *row.cells]):
                item = QTableWidgetItem(text)
                item.setToolTip(tooltip(row.help))
                if solver_in_column.get(place) == self._judge:
                    item.setForeground(QColor(colours().accent))
                if place:
                    item.setTextAlignment(
                        Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
                    )
                table.setItem(index, place, item)
        if more_columns:
            header = table.horizontalHeader()
            needed = sum(
                max(table.sizeHintForColumn(place), header.sectionSizeHint(place))
                for place in range(header.count())
            )
            wanted = min(needed + 24, int(0.55 * self.width()))
            self._splitter.setSizes([self._splitter.width() - wanted, wanted])


def _button(text: str, action: QAction) -> QPushButton:
    button = QPushButton(text)
    button.setToolTip(action.toolTip())
    button.setCheckable(action.isCheckable())
    button.setChecked(action.isChecked())
    button.clicked.connect(action.trigger)
    action.toggled.connect(button.setChecked)
    return button
