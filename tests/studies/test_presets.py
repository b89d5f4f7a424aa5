import pytest

from beamstudio import run_study
from beamstudio.model.built_in import built_in_project
from beamstudio.studies.presets import all_presets
from beamstudio.studies.trials import Trials


class Planned(Exception):
    pass


@pytest.mark.parametrize("name", all_presets())
def test_every_preset_plans_its_trials(name, monkeypatch):
    def stop(self, trials, span=None):
        raise Planned(len(trials))

    monkeypatch.setattr(Trials, "run", stop)
    preset = all_presets()[name]
    with pytest.raises(Planned) as planned:
        run_study(built_in_project(preset.array).design, preset.kind, preset.settings)
    assert planned.value.args[0] > 1


def test_all_five_papers_have_presets():
    assert len({preset.paper for preset in all_presets().values()}) == 5
