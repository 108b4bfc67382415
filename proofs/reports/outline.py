"""The order and wording of a report."""

import platform
from collections.abc import Iterator, Sequence
from importlib import metadata

from proofs.audit import Omitted
from proofs.reports.blocks import (
    Badge,
    Block,
    Bullets,
    Fields,
    Formula,
    Heading,
    Line,
    Outline,
    Paragraph,
    Strong,
    joined,
)
from proofs.reports.cards import Cards
from proofs.reports.exhibits import Section
from proofs.reports.findings import opening
from proofs.reports.setting import declarations, definitions, relations
from proofs.running.outcomes import counted, tally, unchecked
from proofs.running.settings import Settings

_MEANINGS = {
    "proved": "True for every value that the assumptions allow, apart from any listed conditions: "
    "by exact algebra, a decision procedure or rigorous enclosure.",
    "refuted": "False at exact values that meet the assumptions, confirmed in exact or ball "
    "arithmetic.",
    "supported": "Not proved, but it survived a search for counterexamples or a simulation.",
    "undecided": "Out of time, out of reach, or doubted on evidence that is not rigorous.",
}
_LIBRARIES = ("sympy", "python-flint", "z3-solver", "mpmath", "numpy", "scipy", "hypothesis")


def outline(sections: Sequence[Section]) -> Outline:
    runs = [section.run for section in sections]
    cards = [Cards(run, number) for number, run in enumerate(runs, 1)]
    alone = len(runs) == 1
    blocks = list(opening(runs, cards))
    for section, own in zip(sections, cards, strict=True):
        blocks += _section(section, own, alone=alone)
    blocks += _colophon(runs[0].settings)
    if alone:
        return Outline(runs[0].audit.title, runs[0].audit.source, blocks)
    names = ", ".join(run.audit.name for run in runs)
    return Outline(f"The formulas of {counted(len(runs), 'audit')}, checked", names, blocks)


def _section(section: Section, cards: Cards, *, alone: bool) -> Iterator[Block]:
    run, audit = section.run, section.run.audit
    level = 1 if alone else 2
    if not alone:
        yield Heading(1, audit.title, cards.anchor)
        if audit.source:
            yield Paragraph([audit.source], muted=True)
        yield Paragraph([f"{tally([run])} {unchecked([run])}"])
    if audit.note:
        yield Paragraph([audit.note], muted=alone)
    setting = [
        ("Symbols", joined(declarations(audit.symbols), "; ")),
        ("Assuming", relations(audit.assume)),
        *(("" if n else "Definitions", line) for n, line in enumerate(definitions(audit.let))),
    ]
    if rows := [(label, line) for label, line in setting if line]:
        yield Heading(level, "Setting")
        yield Fields(rows)
    yield Heading(level, "Claims")
    yield from map(cards.card, run.outcomes)
    if audit.omitted:
        yield Heading(level, "Not checked")
        yield Bullets(_omissions(audit.omitted))
    if section.closed_forms:
        yield Heading(level, "Closed forms")
    for caption, math in section.closed_forms.items():
        yield Paragraph([caption])
        yield Formula(math)
    if section.pictures:
        yield Heading(level, "Figures")
        yield from section.pictures
    if section.problems:
        yield Heading(level, "Missing from this report")
        yield Bullets([[problem[0].upper() + problem[1:]] for problem in section.problems])


def _omissions(omitted: Sequence[Omitted]) -> list[Line]:
    """Items left out for the same reason share a line."""
    groups: dict[tuple[str, str], list[str]] = {}
    for item in omitted:
        placed = item.location and item.location not in item.item
        name = f"{item.item} ({item.location})" if placed else item.item
        groups.setdefault((item.kind, item.reason), []).append(name)
    return [
        [Strong(", ".join(names)), f": {kind}. {reason}".rstrip()]
        for (kind, reason), names in groups.items()
    ]


def _colophon(settings: Settings) -> Iterator[Block]:
    yield Heading(1, "How this was checked", "method")
    yield Bullets([[Badge(verdict), f" {meaning}"] for verdict, meaning in _MEANINGS.items()])
    limits = f"{settings.timeout:g} s a claim" + ("; strict" if settings.strict else "")
    versions = [f"Lemmata {_version('lemmata')}", f"Python {platform.python_version()}"]
    versions += [f"{name} {_version(name)}" for name in _LIBRARIES]
    yield Fields(
        [("Versions", [", ".join(versions)]), ("Seed", [str(settings.seed)]), ("Limit", [limits])]
    )


def _version(distribution: str) -> str:
    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:
        return "(unknown)"
