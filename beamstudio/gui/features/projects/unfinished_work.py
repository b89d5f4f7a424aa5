"""Asking before a run or a study in progress is lost."""

from PySide6.QtCore import QEventLoop

from beamstudio.gui.shell.job_runner import Jobs
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.questions import Question

_TEXT = "A run or a study is still in progress. Stop it and keep what it has so far?"
_ANSWERS = ("&Stop and keep", "&Discard it", "Cancel")


def may_leave_unfinished_work(bench: Workbench) -> bool:
    """Work that is kept changes the project, so ask this before asking whether to save."""
    if not bench.jobs.unfinished_results:
        return True
    keeps = Question(bench, _TEXT, _ANSWERS).ask()
    if keeps:
        _stop_and_wait(bench.jobs)
    return keeps is not None


def _stop_and_wait(jobs: Jobs) -> None:
    for job in jobs.unfinished_results:
        job.cancel()
    loop = QEventLoop()
    jobs.job_ended.connect(loop.quit)
    while jobs.unfinished_results:
        loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    jobs.job_ended.disconnect(loop.quit)
