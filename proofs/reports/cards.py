"""Each claim of a report, with its evidence."""

from collections.abc import Sequence

from proofs.evidence import Argument, Experiment
from proofs.readers.syntax.scope import Scope
from proofs.reports import blocks as b
from proofs.reports.details import caveats, grounds, reason_of
from proofs.reports.setting import declarations, definitions, relations, typeset
from proofs.running.outcomes import AuditRun, Outcome

_SIDES = {"left": "Left side", "right": "Right side"}


class Cards:
    """The cards of one audit. Anchors are numbered, since an id may hold any character."""

    def __init__(self, run: AuditRun, number: int) -> None:
        self.anchor = f"audit-{number}"
        self._audit = run.audit
        self._positions = {outcome.claim.id: n for n, outcome in enumerate(run.outcomes, 1)}
        self._corrections: dict[str | None, list[Outcome]] = {}
        for outcome in run.outcomes:
            self._corrections.setdefault(outcome.claim.corrects, []).append(outcome)

    def anchor_of(self, claim_id: str) -> str:
        return f"{self.anchor}-claim-{self._positions[claim_id]}"

    def corrections(self, claim_id: str) -> list[Outcome]:
        return self._corrections.get(claim_id, [])

    def references(self, outcomes: Sequence[Outcome]) -> b.Line:
        lines = [[self._link(each.claim.id), f" ({each.result.verdict})"] for each in outcomes]
        return b.joined(lines, ", ")

    def card(self, outcome: Outcome) -> b.Card:
        claim, result = outcome.claim, outcome.result
        shown = statement(outcome)
        finding = claim.finding if result.verdict == "refuted" else None
        remark = "; ".join(filter(None, (finding, outcome.surprise)))
        head = b.Formula(shown) if isinstance(shown, b.Math) else b.Paragraph([shown])
        rows = [(label, line) for label, line in self._rows(outcome, shown) if any(line)]
        return b.Card(
            self.anchor_of(claim.id), claim.id, result.verdict, remark, [head, b.Fields(rows)]
        )

    def _link(self, claim_id: str) -> b.Span:
        return (
            b.Link(claim_id, self.anchor_of(claim_id)) if claim_id in self._positions else claim_id
        )

    def _rows(self, outcome: Outcome, shown: b.Span) -> list[tuple[str, b.Line]]:
        claim, result = outcome.claim, outcome.result
        scope = Scope(self._audit, claim)
        typed = isinstance(shown, b.Math) and isinstance(claim.says, str)
        explain = result.verdict != "proved" or bool(result.values)
        return [
            *((label.capitalize(), [text]) for label, text in caveats(result)),
            ("Note", [claim.note]),
            ("As written", [b.Code(outcome.written)] if typed else []),
            ("Where", b.series([*declarations(claim.symbols), *definitions(claim.let, scope)])),
            ("Assuming", relations(claim.assume, scope)),
            ("Method", [result.method]),
            ("Conditions", relations(result.conditions)),
            ("Witness", witness(outcome)),
            *(
                (_SIDES.get(key, key.capitalize()), [b.Code(text)])
                for key, text in result.values.items()
            ),
            ("Reason", [reason_of(result)] if explain else []),
            ("Suggestion", [typeset(result.suggestion)] if result.suggestion else []),
            *(
                ("Correction", [statement(each), ", in ", *self.references([each])])
                for each in self.corrections(claim.id)
            ),
            ("Corrects", [self._link(claim.corrects)] if claim.corrects else []),
            *((label.capitalize(), [text]) for label, text in grounds(result)),
            ("Covers", [", ".join(claim.covers)]),
            ("Source", [claim.location] if claim.location != "-e" else []),
        ]


def statement(outcome: Outcome) -> b.Span:
    """The claim as it was read. Only Lemmata's own LaTeX is typeset, never the author's."""
    if isinstance(outcome.claim.says, Argument | Experiment):
        return outcome.written
    if outcome.result.latex:
        return b.Math(outcome.result.latex, outcome.result.statement or outcome.written)
    return typeset(outcome.written) if outcome.written else "(The statement was not computed.)"


def witness(outcome: Outcome) -> b.Line:
    return relations([f"{name} = {value}" for name, value in (outcome.witness or {}).items()])
