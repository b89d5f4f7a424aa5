import json
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from beamstudio.cli.main import main
from beamstudio.model.errors import Cancelled

settings.register_profile(
    "quick",
    max_examples=25,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("quick")


@pytest.fixture
def shared():
    """Other people's sample files, which are kept beside the project and not in it."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("the third-party sample files are absent")
    return folder


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("BEAMSTUDIO_HOME", str(tmp_path_factory.mktemp("home")))


@pytest.fixture
def cancel(monkeypatch):
    """A callback that cancels, and is asked at every checkpoint."""
    monkeypatch.setattr("beamstudio.model.progress._POLL_S", 0.0)

    def callback(_):
        raise Cancelled

    return callback


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Runs a command line in a scratch folder, and returns its JSON."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        assert main([*line.split(), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run
