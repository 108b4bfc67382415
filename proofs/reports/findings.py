"""A report's opening: what is wrong, and how much that matters."""

from collections.abc import Iterator, Sequence

from proofs.audit import Omitted
from proofs.reports import blocks as b
from proofs.reports.cards import Cards, statement, witness
from proofs.reports.details import caveats, placed, reason_of
from proofs.reports.setting import typeset
from proofs.running.outcomes import (
    AuditRun,
    Outcome,
    counted,
    tally,
    unchecked,
    unread,
    verdict_counts,
)

# From the gravest down. A refutation that nobody has classed could be any of them.
_FINDINGS = {
    "wrong result": (
        "Wrong results",
        "The statement is false, and whatever rests on it needs a new look.",
    ),
    None: ("Refuted", "False as written. Check what rests on each before correcting it."),
    "gap in a proof": ("Gaps in proofs", "A step does not follow; the conclusion may still stand."),
    "limit of the method": ("Limits of the method", "The result holds in fewer cases than stated."),
    "misprint": ("Misprints", "Wrong as printed, and put right by a local change."),
}


def opening(runs: Sequence[AuditRun], cards: Sequence[Cards]) -> Iterator[b.Block]:
    outcomes = [outcome for run in runs for outcome in run.outcomes]
    refuted = [outcome for outcome in outcomes if outcome.result.verdict == "refuted"]
    yield b.Heading(1, "What is wrong" if refuted else "Summary", "summary")
    yield b.Paragraph([b.Strong(_headline(outcomes, refuted))])
    yield b.Paragraph([f"{tally(runs)} {unchecked(runs)}"])
    if missing := unread(runs):
        yield b.Bullets(omissions(missing))
    if len(runs) > 1:
        rows = [
            (b.Link(run.audit.title, own.anchor), list(verdict_counts(run.outcomes).values()))
            for run, own in zip(runs, cards, strict=True)
        ]
        yield b.Counts(["", *verdict_counts([])], rows)
    groups: dict[tuple[str, str], list[b.Line]] = {}
    for run, own in zip(runs, cards, strict=True):
        for outcome in run.outcomes:
            if group := _group(outcome):
                prefix = f"{run.audit.name}, " if len(runs) > 1 else ""
                line = [*_entry(outcome, own, prefix), *_caveats(outcome)]
                groups.setdefault(group, []).append(line)
    for group in (_INTERNAL, *_FINDINGS.values(), _UNEXPECTED, _QUERIED, _UNDECIDED):
        if group in groups:
            yield b.Heading(2, group[0])
            yield b.Paragraph([group[1]], muted=True)
            yield b.Bullets(groups[group])


_INTERNAL = ("Internal errors", "A fault in Lemmata. These claims have no verdict.")
_UNEXPECTED = ("Not as expected", "Not refuted, but not the verdict that was asked for.")
_QUERIED = ("Queries", "These fail as they were read, and the reading may be at fault.")
_UNDECIDED = ("Undecided", "Neither confirmed nor refuted: these still need a reader.")


def _group(outcome: Outcome) -> tuple[str, str] | None:
    if outcome.internal_error:
        return _INTERNAL
    if outcome.result.verdict == "refuted":
        return _FINDINGS[outcome.claim.finding]
    if outcome.result.verdict == "undecided":
        return _QUERIED if outcome.result.query else _UNDECIDED
    return _UNEXPECTED if outcome.against else None


def _headline(outcomes: Sequence[Outcome], refuted: Sequence[Outcome]) -> str:
    if not outcomes:
        return "Nothing could be checked."
    if not refuted:
        undecided = verdict_counts(outcomes)["undecided"]
        verb = "is" if undecided == 1 else "are"
        return "No claim is refuted" + (
            f", but {undecided} {verb} undecided." if undecided else "."
        )
    found = [outcome.claim.finding for outcome in refuted]
    kinds = [
        f"{found.count(kind)} {kind if found.count(kind) == 1 else plural.lower()}"
        for kind, (plural, _) in _FINDINGS.items()
        if kind is not None and kind in found
    ]
    if kinds and None in found:
        kinds.append(counted(found.count(None), "other"))
    lead = f"{counted(len(refuted), 'claim')} {'is' if len(refuted) == 1 else 'are'} false"
    return f"{lead}: {', '.join(kinds)}." if kinds else f"{lead}."


def _caveats(outcome: Outcome) -> b.Line:
    return [
        f" {label.capitalize()}: {text}{'' if text.endswith(('.', '?')) else '.'}"
        for label, text in caveats(outcome.result)
        if text
    ]


def _entry(outcome: Outcome, cards: Cards, prefix: str) -> b.Line:
    claim, result = outcome.claim, outcome.result
    line: list[b.Span] = [b.Link(prefix + claim.id, cards.anchor_of(claim.id)), ". "]
    if result.verdict != "refuted":
        surprise = f"It is {result.verdict}, but {outcome.surprise}." if outcome.against else ""
        return [*line, surprise or reason_of(result)]
    if claim.note and claim.finding:
        line.append(claim.note)
    else:
        line += [statement(outcome), " is false"]
        line += [" at ", *witness(outcome)] if result.witness else []
        if {"left", "right"} <= set(result.values):
            line.append(f": {result.values['left']} against {result.values['right']}")
        line.append(".")
        line.append(f" {claim.note}" if claim.note else "")
    if corrections := cards.corrections(claim.id):
        line += [" Corrected in ", *cards.references(corrections), "."]
    elif result.suggestion:
        line += [" Checked correction: ", typeset(result.suggestion), "."]
    return line


def omissions(omitted: Sequence[Omitted]) -> list[b.Line]:
    """Items left out for the same reason share a line."""
    groups: dict[tuple[str, str], list[str]] = {}
    for item in omitted:
        groups.setdefault((item.kind, item.reason), []).append(placed(item))
    return [
        [b.Strong(f"{kind.capitalize()}:"), f" {'; '.join(names)}. {reason}".rstrip()]
        for (kind, reason), names in groups.items()
    ]
