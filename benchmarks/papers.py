"""Rewrites docs/papers.md: ``python -m benchmarks.papers``. It takes about six minutes."""

import sys
from pathlib import Path

from benchmarks.paper_cases import abdullah, albagory, dawood, jayaprakasam, liang, optimisers

_PAGE = Path(__file__).resolve().parents[1] / "docs" / "papers.md"

_INTRODUCTION = """\
# The papers' figures beside ours

Each table sets a published figure beside what Beam Studio measures, whether or not they agree.
`python -m benchmarks.papers` rewrites this page, in about six minutes. No method is tuned to a
paper. Settings are the defaults unless stated, and every figure of ours comes from the exact
measurement. [Search methods](search-methods.md) says where a paper had to be completed.

Levels are in dB. "Agrees" means within 1 dB for the same layout. Where the paper's layouts are
random and unpublished, it means within a fifth of the figure, and at most 3 dB."""


def main() -> None:
    sections = [_INTRODUCTION]
    for paper in (abdullah, albagory, dawood, jayaprakasam, liang, optimisers):
        print(paper.__doc__, file=sys.stderr)
        sections.extend(paper.section())
    _PAGE.write_text("\n\n".join(sections) + "\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
