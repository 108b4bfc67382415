"""A copy of a manuscript with the inferred reading as comments, and what blocks the rest."""

import os
import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from proofs.audit import Audit
from proofs.readers.manuscript.files import source_text
from proofs.readers.manuscript.reading import read_with_remarks

_SETTLED_BY = {
    r"the command \\\w+ is not known": r"define it with \newcommand, or give --preamble",
    r"shapes do not fit": "% lemmata: read NAME as a scalar, or a vector",
    r"were real scalars": "% lemmata: read NAMES as scalars",
    r"may be a word or a unit": r"write the name in \mathit, or mark it % lemmata: skip",
    r"may be a function": r"write \cdot before a bracket that is a factor",
    r"may rest on others": "% lemmata: given, or state the missing equation before it",
}
_SHOWN_PLACES = 3


def annotated(path: str | os.PathLike[str], *, preamble: Sequence[str | Path] = ()) -> str:
    """The text of the main file, with comments that give the same verdicts.

    A display that is marked as a `step` there is refuted, and not queried, if it is later broken.
    """
    main, remarks = read_with_remarks(path, preamble)
    form = "% lemmata: {}" if main.lower().endswith(".tex") else "<!-- lemmata: {} -->"
    lines = source_text(main).split("\n")
    for location, comments in sorted(remarks.items(), key=lambda item: -_line_of(item[0])):
        if os.path.realpath(location.rpartition(":")[0]) == os.path.realpath(main):
            at = _line_of(location) - 1
            indent = lines[at][: len(lines[at]) - len(lines[at].lstrip())]
            lines[at:at] = [indent + form.format(comment) for comment in comments]
    return "\n".join([*lines, form.format("infer")])


def _line_of(location: str) -> int:
    return int(location.rpartition(":")[2])


def obstacles(audit: Audit) -> list[tuple[int, str]]:
    """What kept relations from being tried, the commonest first: how many, and what settles it."""
    found = [(claim.guess.obstacle, claim.location) for claim in audit.claims if claim.guess]
    found += [
        (item.reason, item.location) for item in audit.omitted if item.kind == "not checkable"
    ]
    places: dict[tuple[str, str], list[str]] = defaultdict(list)
    for reason, location in found:
        remedy = next((text for cue, text in _SETTLED_BY.items() if re.search(cue, reason)), "")
        if remedy:
            places[reason.partition(": write")[0].rstrip("."), remedy].append(location)
    ranked = sorted(places.items(), key=lambda item: -len(item[1]))
    return [
        (len(at), f"{reason} ({', '.join(at[:_SHOWN_PLACES])}). To settle it: {remedy}")
        for (reason, remedy), at in ranked
    ]
