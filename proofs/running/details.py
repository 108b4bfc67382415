"""An outcome's evidence as labelled lines of plain text."""

from proofs.running.outcomes import Outcome


def details(outcome: Outcome, *, verbose: bool = False) -> list[tuple[str, str]]:
    """What a reader needs beyond the verdict: next to nothing after a plain proof."""
    claim, result = outcome.claim, outcome.result
    explain = verbose or result.verdict != "proved" or not outcome.as_expected
    lines = [
        ("witness", outcome.witness_text),
        *result.values.items(),
        ("conditions", ", ".join(result.conditions)),
        ("reason", result.reason if explain or result.values else ""),
        ("suggestion", result.suggestion or ""),
        ("finding", (claim.finding or "") if result.verdict == "refuted" else ""),
    ]
    if verbose:
        lines += [(f"step {number}", step) for number, step in enumerate(result.steps, 1)]
        lines += [("corrects", claim.corrects or ""), ("note", claim.note)]
        lines += [("time", f"{result.seconds:.2f} s")]
    return [(label, text) for label, text in lines if text]
