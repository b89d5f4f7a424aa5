"""The methods that a study sets side by side, each with its settings."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from beamstudio.methods.registry import DEFAULT_METHOD, find_method
from beamstudio.methods.synthesis import synthesize_whole
from beamstudio.model.design import Design
from beamstudio.model.errors import InputError
from beamstudio.model.progress import ProgressCallback
from beamstudio.model.run import Run
from beamstudio.model.settings import Setting, build, describe, setting
from beamstudio.studies.plan import Plan

_BEFORE_A_SETTING = re.compile(r"\s+(?=\w+=)")


def method_setting() -> Any:
    return setting("", "A method and its settings to run first, in place of the chosen run.")


def methods_setting() -> Any:
    return setting(
        (),
        "Methods to set side by side. Settings follow a name, as in 'uniform, ga population=50'. "
        "With none, the chosen runs are studied.",
    )


@dataclass(frozen=True, eq=False)
class ComparedMethod:
    """`run` is its finished result on the design as it stands, where there is one."""

    label: str
    method: str
    settings: Mapping[str, Any]
    run: Run | None = None

    @property
    def known_settings(self) -> dict[str, Setting]:
        return describe(find_method(self.method).settings_type)

    def with_setting(self, name: str, value: Any) -> "ComparedMethod":
        """Unchanged if the method has no such setting."""
        if name not in self.known_settings:
            return self
        return replace(self, settings={**self.settings, name: value}, run=None)

    def synthesize(self, design: Design, seed: int, progress: ProgressCallback) -> Run:
        run = synthesize_whole(design, self.method, self.settings, seed, progress)
        return replace(run, name=self.label)

    def outcome(self, design: Design, seed: int, progress: ProgressCallback) -> Run:
        """The finished run, or else a new one."""
        return self.run or self.synthesize(design, seed, progress)


def read_method(text: str, design: Design) -> ComparedMethod:
    """Read a method's name followed by its settings, such as ``ga population=50``."""
    name, *pairs = _BEFORE_A_SETTING.split(text.strip())
    settings = dict(pair.split("=", 1) for pair in pairs)
    settings_type = find_method(name).settings_type
    try:
        build(settings_type, settings, design.wavelength_m)
    except InputError as error:
        raise InputError(f"In '{text}': {error}") from None
    return ComparedMethod(" ".join([name, *pairs]), name, settings)


def compared_methods(
    plan: Plan, methods: Sequence[str], fallback: Sequence[str] = ("uniform", DEFAULT_METHOD)
) -> list[ComparedMethod]:
    """The named methods, or else the plan's runs, or else the fallback, under distinct labels."""
    if plan.subjects and not methods:
        found = [ComparedMethod(run.name, run.method, run.settings, run) for run in plan.subjects]
    else:
        found = [read_method(text, plan.design) for text in methods or fallback]
    uses: Counter[str] = Counter()
    for index, compared in enumerate(found):
        uses[compared.label] += 1
        if uses[compared.label] > 1:
            found[index] = replace(compared, label=f"{compared.label} ({uses[compared.label]})")
    return found


def single_run(plan: Plan, method: str, fallback: str) -> Run:
    """The run for a study of one: the named method's, or else the plan's last."""
    compared = compared_methods(plan, [method] if method.strip() else [], [fallback])[-1]
    return compared.run or plan.trials.prepare(
        lambda progress: compared.synthesize(plan.design, plan.seed, progress)
    )


def spell_method(name: str, typed: Mapping[str, Any]) -> str:
    """The text that `read_method` reads. Every typed setting is named, since defaults can move."""
    known = describe(find_method(name).settings_type)
    pairs = (f"{key}={item.show(typed[key])}" for key, item in known.items() if key in typed)
    return " ".join([name, *pairs])
