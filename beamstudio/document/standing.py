"""What the window says of a run and the specification, and in which colour."""

from typing import NamedTuple

from beamstudio.document.staleness import Change
from beamstudio.model.headline import brief_verdict_words, verdict_words
from beamstudio.model.run import Run


class Verdict(NamedTuple):
    """`tone` names one of the theme's colours."""

    text: str
    tone: str


def verdict_of(run: Run, changes: tuple[Change, ...], *, brief: bool = False) -> Verdict:
    """A run is judged by its own specification, and has no colour once the design has `changes`."""
    if run.met is None:
        unjudged = Change.SPECIFICATION in changes
        return Verdict("Not judged" if unjudged else "No specification", "muted")
    words = brief_verdict_words(run) if brief else verdict_words(run)
    if not changes:
        return Verdict(words, "good" if run.met else "danger")
    earlier = "specification" if Change.SPECIFICATION in changes else "design"
    return Verdict(f"Earlier {earlier}: {words[0].lower()}{words[1:]}", "muted")
