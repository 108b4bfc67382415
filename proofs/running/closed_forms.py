"""The task behind `lemmata derive` and a report's closed forms."""

from collections.abc import Sequence

from proofs.audit import Audit


def closed_forms(
    audit: Audit, expression: str, formats: Sequence[str], digits: int | None
) -> list[str]:
    """`expression`, derived once with the audit's names, and written in each format."""
    from proofs.export import render
    from proofs.readers.syntax.deriving import derive

    derived = derive(expression, audit)
    return [render(derived, format, digits) for format in formats]
