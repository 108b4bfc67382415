"""The order and wording of a report."""

import platform
from collections.abc import Iterator, Sequence
from importlib import metadata

from proofs.readers.syntax.scope import Scope
from proofs.reports import blocks as b
from proofs.reports.cards import Cards
from proofs.reports.exhibits import Section
from proofs.reports.findings import omissions, opening
from proofs.reports.formulas import aligned_rows, is_typesettable
from proofs.reports.paper import Paper
from proofs.reports.setting import declarations, definitions, relations
from proofs.running.outcomes import AuditRun, counted, tally, unchecked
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


def outline(sections: Sequence[Section]) -> b.Outline:
    runs = [section.run for section in sections]
    cards = [Cards(run, number) for number, run in enumerate(runs, 1)]
    blocks = list(opening(runs, cards))
    if len(runs) == 1:
        title, subtitle = runs[0].audit.title, runs[0].audit.source
        blocks = [*_remarks(runs[0].audit.note), *blocks, *_parts(sections[0], cards[0], level=1)]
    else:
        kind = "paper" if all(run.audit.source for run in runs) else "document"
        title = f"The formulas of {counted(len(runs), kind)}, checked"
        subtitle = "Each has its own part below, which begins with its source and any caveats."
        for section, own in zip(sections, cards, strict=True):
            run = section.run
            blocks.append(b.Heading(1, run.audit.title, own.anchor))
            blocks += _remarks(
                run.audit.source, run.audit.note, f"{tally([run])} {unchecked([run])}"
            )
            blocks += _parts(section, own, level=2)
    return b.Outline(title, subtitle, [*blocks, *colophon(runs[0].settings)])


def as_paper(runs: Sequence[AuditRun]) -> b.Outline:
    """Manuscripts, each as its summary and then its own displays."""
    blocks: list[b.Block] = []
    for number, run in enumerate(runs, 1):
        paper = Paper(run, number)
        blocks += [b.Heading(0, run.audit.title)] * (len(runs) > 1)
        blocks += [*paper.summary(), *paper.body()]
    title = runs[0].audit.title if len(runs) == 1 else f"{len(runs)} manuscripts, checked"
    return b.Outline(title, "", [*blocks, *colophon(runs[0].settings)])


def _remarks(*texts: str) -> list[b.Block]:
    return [b.Paragraph([text]) for text in texts if text]


def _parts(section: Section, cards: Cards, *, level: int) -> Iterator[b.Block]:
    audit = section.run.audit
    scope = Scope(audit)
    setting = [
        ("Symbols", b.series(declarations(audit.symbols))),
        ("Assuming", relations(audit.assume, scope)),
        ("Definitions", b.series(definitions(audit.let, scope))),
    ]
    rows = [(label, line) for label, line in setting if line]
    problems = [[problem[0].upper() + problem[1:]] for problem in section.problems]
    parts: dict[str, Sequence[b.Block]] = {
        "Setting": [b.Fields(rows)] if rows else [],
        "Claims": [cards.card(outcome) for outcome in section.run.outcomes],
        "Not checked": [b.Bullets(omissions(audit.omitted))] if audit.omitted else [],
        "Closed forms": list(_closed_forms(section)),
        "Figures": section.pictures,
        "Missing from this report": [b.Bullets(problems)] if problems else [],
    }
    links = [
        b.Link(name, f"{cards.anchor}-part-{n}") for n, name in enumerate(parts) if parts[name]
    ]
    if len(links) > 2:
        yield b.Contents(links)
    for link in links:
        yield b.Heading(level, link.text, link.anchor)
        yield from parts[link.text]


def _closed_forms(section: Section) -> Iterator[b.Block]:
    if any(r"\exp\left[" in math.latex for math in section.closed_forms.values()):
        example = b.Math(r"\exp\left[a, b\right] = (e^a - e^b)/(a - b)", "exp[a, b]")
        meaning = (
            "Square brackets mark a divided difference, which stays finite as its nodes meet: "
        )
        yield b.Paragraph([meaning, example, "."], muted=True)
    for caption, math in section.closed_forms.items():
        yield b.Paragraph([caption])
        rows = aligned_rows(math.latex)
        if all(map(is_typesettable, rows)):
            yield from (b.Formula(b.Math(row, row)) for row in rows)
        else:
            yield b.Paragraph([b.Code(math.text)])


def colophon(settings: Settings) -> Iterator[b.Block]:
    yield b.Heading(1, "How this was checked", "method")
    yield b.Bullets([[b.Badge(verdict), f" {meaning}"] for verdict, meaning in _MEANINGS.items()])
    limits = f"{settings.timeout:g} s a claim" + ("; strict" if settings.strict else "")
    versions = [f"Lemmata {_version('lemmata')}", f"Python {platform.python_version()}"]
    versions += [f"{name} {_version(name)}" for name in _LIBRARIES]
    yield b.Fields(
        [("Versions", [", ".join(versions)]), ("Seed", [str(settings.seed)]), ("Limit", [limits])]
    )


def _version(distribution: str) -> str:
    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:
        return "(unknown)"
