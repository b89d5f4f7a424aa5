"""The setting with which an iterative method stops early."""

from typing import Any

from beamstudio.model.settings import setting


def target_setting(advanced: bool = False) -> Any:
    return setting(
        None,
        "Stop once the peak sidelobe is this low.",
        unit="dB",
        minimum=-200,
        maximum=0,
        none_means="none",
        advanced=advanced,
    )
