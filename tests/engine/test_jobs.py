import threading
from queue import SimpleQueue

import pytest

from beamstudio import InputError, Progress, example, synthesize
from beamstudio.engine.jobs import Engine, Job
from beamstudio.model.errors import CannotBeMet


@pytest.fixture
def engine():
    callbacks = SimpleQueue()
    engine = Engine(callbacks.put)

    def deliver_until(condition):
        while not condition():
            callbacks.get(timeout=60)()

    engine.deliver_until = deliver_until
    yield engine
    engine.close()


def logged(log, name, work):
    return Job(work, done=log.append, failed=log.append, ended=lambda: log.append(f"{name} ended"))


def forever(progress):
    while True:
        progress(Progress(0.0))


def test_a_newer_job_supersedes_the_running_one(engine):
    log = []
    engine.submit("lane", logged(log, "old", forever))
    engine.submit("lane", logged(log, "new", lambda _: threading.current_thread().name))
    engine.deliver_until(lambda: "new ended" in log)
    assert log == ["old ended", "lane", "new ended"]


def test_a_refusal_arrives_whole_where_it_is_wanted_and_as_text_elsewhere(engine):
    log, refusal = [], CannotBeMet("Too low.", "Ask for less", settings={"sidelobe_db": -20})

    def refuse(_):
        raise refusal

    for refused in (log.append, None):
        engine.submit("lane", Job(refuse, failed=log.append, refused=refused))
        engine.deliver_until(lambda: engine.idle)
    assert log == [refusal, "Too low."]


def test_without_interrupting_only_the_latest_waits(engine):
    log, gate = [], threading.Event()
    engine.submit("lane", logged(log, "a", lambda _: gate.wait() and "a"))
    for name in "bc":
        engine.submit("lane", logged(log, name, lambda _, name=name: name), interrupt=False)
    gate.set()
    engine.deliver_until(lambda: "c ended" in log)
    assert log == ["b ended", "a", "a ended", "c", "c ended"]


@pytest.mark.parametrize(
    ("error", "message"),
    [
        (InputError("No."), "No."),
        (KeyError("k"), "Unexpected KeyError: 'k'"),
        (MemoryError(), "memory"),
    ],
)
def test_an_exception_becomes_a_message(engine, error, message):
    def fail(_):
        raise error

    log = []
    engine.submit("lane", logged(log, "job", fail))
    engine.deliver_until(lambda: "job ended" in log)
    assert message in log[0]


def test_cancelling_keeps_the_best_so_far(engine):
    def work(progress):
        return synthesize(example("line20"), "damping", {"cycles": 1_000_000}, progress=progress)

    def progressed(update):
        if update.history is not None and len(update.history) > 1:
            job.cancel()

    runs = []
    job = Job(work, runs.append, progressed=progressed)
    engine.submit("lane", job)
    engine.deliver_until(lambda: runs)
    assert runs[0].cancelled
    assert runs[0].metrics.peak_sidelobe_db < -14


def test_closing_in_mid_run_leaves_no_thread(engine):
    engine.submit("endless", Job(forever))
    engine.close()
    assert "endless" not in [thread.name for thread in threading.enumerate()]
