"""An outcome's evidence as labelled lines of plain text."""

from proofs.audit import Omitted
from proofs.result import Result
from proofs.running.outcomes import Outcome

Lines = list[tuple[str, str]]


def placed(item: Omitted) -> str:
    """Its name and its location, which is often the name too."""
    return item.item if item.location in item.item else f"{item.item} ({item.location})"


def caveats(result: Result) -> Lines:
    """What no output may leave out: the verdict could be about something that was not meant."""
    return [*(("assumed", sentence) for sentence in result.assumed), ("query", result.query or "")]


def reason_of(result: Result) -> str:
    """The reason without the remarks that the caveats show."""
    reason = result.reason
    for sentence in result.assumed:
        if sentence.endswith("."):
            reason = f" {reason}".replace(f" {sentence}", "").strip()
    return reason


def grounds(result: Result) -> Lines:
    """What the verdict rests on."""
    return [
        ("premises", ", ".join(result.premises)),
        ("reading", ", ".join(f"{name} ({how})" for name, how in result.reading.items())),
        ("trusts", ", ".join(result.trusts)),
    ]


def details(outcome: Outcome, *, verbose: bool = False) -> Lines:
    """What a reader needs beyond the verdict: next to nothing after a plain proof."""
    claim, result = outcome.claim, outcome.result
    explain = verbose or result.verdict != "proved" or not outcome.as_expected
    lines = [
        *caveats(result),
        ("witness", outcome.witness_text),
        *result.values.items(),
        ("conditions", ", ".join(result.conditions)),
        ("reason", reason_of(result) if explain or result.values else ""),
        ("suggestion", result.suggestion or ""),
        ("finding", (claim.finding or "") if result.verdict == "refuted" else ""),
    ]
    if verbose:
        lines += [(f"step {number}", step) for number, step in enumerate(result.steps, 1)]
        lines += [*grounds(result), ("corrects", claim.corrects or ""), ("note", claim.note)]
        lines += [("time", f"{result.seconds:.2f} s")]
    return [(label, text) for label, text in lines if text]
