"""Making sure that taking a refusal's offer succeeds."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from beamstudio.methods.registry import Outcome
from beamstudio.model.errors import CannotBeMet, InputError
from beamstudio.model.progress import Progress, ProgressCallback
from beamstudio.pattern.problem import Problem

_MOST_CONCESSIONS = 8


class LevelOutOfReach(CannotBeMet):
    """Its offer needs no trial: weights with that sidelobe level were found on the way."""


def with_a_sure_offer(
    solve: Callable[[Problem, Any, ProgressCallback], Outcome],
    problem: Problem,
    settings: Any,
    progress: ProgressCallback,
) -> Outcome:
    """Solve, or refuse with an offer that is known to succeed.

    A refusal names only the first constraint that fails. So its offer is tried, and so is that of
    any further refusal, and they are all offered together.
    """
    try:
        return solve(problem, settings, progress)
    except CannotBeMet as refusal:
        refusals = [_within(refusal, settings)]

    def without_weights(update: Progress) -> None:
        """Weights for an offer must not pass for the best so far."""
        progress(Progress(update.fraction, "Finding what can be had"))

    while (last := refusals[-1]).offer and len(refusals) <= _MOST_CONCESSIONS:
        if isinstance(last, LevelOutOfReach):
            raise _together(refusals)
        problem = problem.for_design(
            replace(problem.design, demands=last.demands or problem.design.demands)
        )
        settings = replace(settings, **last.settings)
        try:
            solve(problem, settings, without_weights)
        except CannotBeMet as refusal:
            refusals.append(_within(refusal, settings))
        except InputError as error:
            refusals.append(CannotBeMet(str(error)))
        else:
            raise _together(refusals)
    raise CannotBeMet(_message(refusals))


def _within(refusal: CannotBeMet, settings: Any) -> CannotBeMet:
    """The refusal, without an offer to change a setting that the method does not have."""
    known = {name: value for name, value in refusal.settings.items() if hasattr(settings, name)}
    offer = refusal.offer if known or refusal.demands is not None else ""
    return type(refusal)(str(refusal), offer, refusal.demands, known)


def _together(refusals: list[CannotBeMet]) -> CannotBeMet:
    if len(refusals) == 1:
        return refusals[0]
    demands = [each.demands for each in refusals if each.demands is not None]
    return CannotBeMet(
        _message(refusals),
        "Ask for what can be had",
        demands[-1] if demands else None,
        {name: value for each in refusals for name, value in each.settings.items()},
    )


def _message(refusals: list[CannotBeMet]) -> str:
    return " Even then: ".join(str(each) for each in refusals)
