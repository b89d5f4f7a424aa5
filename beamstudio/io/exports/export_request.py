"""What every exporter is given, and what it gives back."""

from dataclasses import dataclass

from beamstudio.model.design import Design
from beamstudio.model.progress import ProgressCallback
from beamstudio.model.project import Project
from beamstudio.model.run import Run


@dataclass(frozen=True)
class ExportRequest:
    """Without a chosen run, the latest is meant."""

    project: Project
    chosen: Run | None
    progress: ProgressCallback

    @property
    def run(self) -> Run:
        return self.chosen or self.project.run()

    @property
    def design(self) -> Design:
        """The run's own design, or the project's if there is no run."""
        return self.run.design if self.chosen or self.project.runs else self.project.design


@dataclass(frozen=True)
class Rendered:
    text: str
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class NoOptions:
    pass
