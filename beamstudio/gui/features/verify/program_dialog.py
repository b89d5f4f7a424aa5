"""Choosing where nec2c is."""

import os

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
)

from beamstudio.coupling.nec_run import (
    PROGRAM_VARIABLE,
    chosen_program_file,
    find_nec2c,
    saved_program,
    try_program,
)
from beamstudio.gui.shell.job_runner import Purpose
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.widgets import Label, column
from beamstudio.io.atomic import write_atomically
from beamstudio.model.errors import InputError
from beamstudio.model.progress import ProgressCallback

_LANE = "locate nec2c"


class ProgramDialog(QDialog):
    """The path is saved only once the program has solved a dipole. An empty one means the PATH."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self._bench = bench
        self.setWindowTitle("Locate nec2c")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(520)
        self.path = QLineEdit(saved_program(), placeholderText="Look on the PATH")
        self.path.setToolTip("The nec2c program, which the command line will use too")
        browse = QPushButton("Browse…", autoDefault=False)
        browse.clicked.connect(self._browse)
        row = QHBoxLayout()
        row.addWidget(self.path, 1)
        row.addWidget(browse)
        self.status = Label()
        self.status.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Save | QDialogButtonBox.StandardButton.Cancel
        )
        self.buttons.accepted.connect(self._save)
        self.buttons.rejected.connect(self.reject)
        self.finished.connect(lambda: bench.jobs.drop(_LANE))
        about = Label("Full-wave checks run nec2c, a free program that is installed separately.")
        column(about, row, self.status, self.buttons, parent=self, margin=12, spacing=10)
        try:
            named = f", as {PROGRAM_VARIABLE} says" if os.environ.get(PROGRAM_VARIABLE) else ""
            self._tell(f"In use: {find_nec2c()}{named}", "good")
        except InputError as error:
            self._tell(str(error))

    def _tell(self, text: str, tone: str = "warning") -> None:
        self.status.setText(text)
        self.status.set_tone(tone)
        self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))

    def _browse(self) -> None:
        if path := QFileDialog.getOpenFileName(self, "Locate nec2c", self.path.text())[0]:
            self.path.setText(path)

    def _save(self) -> None:
        typed = self.path.text().strip().strip('"')

        def work(_: ProgressCallback) -> None:
            file, program = chosen_program_file(), try_program(typed) if typed else ""
            file.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(file, program.encode())

        self._tell("Trying it…", "muted")
        self._bench.jobs.start(
            _LANE, work, lambda _: self.accept(), failed=self._tell, purpose=Purpose.INDEPENDENT
        )
