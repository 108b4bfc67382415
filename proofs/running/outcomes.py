"""Verdicts set against what was expected, and their totals."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import get_args

from proofs.audit import Audit, Claim, Omitted
from proofs.evidence import Argument, Experiment
from proofs.result import Result, Verdict
from proofs.running.settings import Settings
from symbolic.display import Displayed, latex_of

_MEETS = {"holds": ("proved", "supported"), "proved": ("proved",), "refuted": ("refuted",)}


@dataclass(frozen=True)
class Outcome(Displayed):
    """A claim and its result: true when as expected, which under `strict` no supported one is."""

    claim: Claim
    result: Result
    strict: bool = False

    def __bool__(self) -> bool:
        return self.as_expected

    @property
    def as_expected(self) -> bool:
        verdict = self.result.verdict
        return verdict in _MEETS[self.claim.expect] and not (self.strict and verdict == "supported")

    @property
    def against(self) -> bool:
        """Decided, and not as expected."""
        return not self.as_expected and self.result.verdict != "undecided"

    @property
    def excused(self) -> bool:
        """Undecided, which is no failure where the reading was a guess and nothing broke."""
        guessed = getattr(self.claim, "guess", None) is not None and not self.strict
        guessed = guessed and self.claim.expect == "holds"
        broke = self.internal_error or self.result.method == "crash"
        return guessed and self.result.verdict == "undecided" and not broke

    @property
    def internal_error(self) -> bool:
        return self.result.method == "internal error"

    @property
    def written(self) -> str:
        """The statement as its author wrote it, or else as it was read."""
        says = self.claim.says
        if isinstance(says, Argument | Experiment):
            return says.statement
        return says.strip() if isinstance(says, str) else self.result.statement

    @property
    def surprise(self) -> str:
        """What was expected instead, unless that is simply that a refuted claim would hold."""
        if not self.against:
            return ""
        if self.claim.expect != "holds":
            return f"expected to be {self.claim.expect}"
        return "" if self.result.verdict == "refuted" else "--strict wants a proof"

    @property
    def witness(self) -> dict[str, str] | None:
        """The witness, exactly, in the claims syntax."""
        if not self.result.witness:
            return None if self.result.witness is None else {}
        if all(isinstance(value, str) for value in self.result.witness.values()):
            return dict(self.result.witness)  # It comes from the cache.
        from proofs.readers.syntax.printing import sympy_text

        return {name: sympy_text(value) for name, value in self.result.witness.items()}

    @property
    def witness_text(self) -> str:
        return ", ".join(f"{name} = {value}" for name, value in (self.witness or {}).items())

    def as_latex(self) -> str:
        query = rf"\quad {latex_of(self.result.query)}" if self.result.query else ""
        return rf"{latex_of(self.claim.id + ': ')}{self.result.as_latex()}{query}"


@dataclass(frozen=True)
class AuditRun(Displayed):
    """The outcomes of an audit's claims, in the audit's order. It is true unless one fails."""

    audit: Audit
    outcomes: tuple[Outcome, ...]
    settings: Settings

    def __bool__(self) -> bool:
        return all(outcome.as_expected or outcome.excused for outcome in self.outcomes)

    @property
    def results(self) -> dict[str, Result]:
        """The results by claim id."""
        return {outcome.claim.id: outcome.result for outcome in self.outcomes}

    @property
    def as_expected(self) -> bool:
        return all(self.outcomes)

    def as_latex(self) -> str:
        rows = []
        for claim_id, result in self.results.items():
            statement = result.latex or latex_of(result.statement)
            rows.append(f"{latex_of(claim_id)} & {latex_of(result.verdict)} & {statement}")
            rows += [f"& & {latex_of(text)}" for text in (*result.assumed, result.query) if text]
        return r"\begin{array}{lll}" + r" \\ ".join(rows) + r"\end{array}"


def exit_status(runs: Sequence[AuditRun]) -> int:
    """1 when a claim is decided against its expectation, else 3 when one fails, else 0."""
    if any(outcome.against for run in runs for outcome in run.outcomes):
        return 1
    return 0 if all(runs) else 3


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def verdict_counts(outcomes: Iterable[Outcome]) -> dict[str, int]:
    counts = Counter(outcome.result.verdict for outcome in outcomes)
    return {verdict: counts[verdict] for verdict in get_args(Verdict)}


def tally(runs: Sequence[AuditRun]) -> str:
    """Such as `3 claims: 2 proved, 1 refuted.`"""
    counts = verdict_counts(outcome for run in runs for outcome in run.outcomes)
    parts = ", ".join(f"{count} {verdict}" for verdict, count in counts.items() if count)
    return f"{counted(sum(counts.values()), 'claim')}: {parts}." if parts else "No claims."


def unchecked(runs: Sequence[AuditRun]) -> str:
    """What the verdicts do not cover, or nothing when they cover all."""
    kinds = Counter(item.kind for run in runs for item in run.audit.omitted)
    del kinds["unread"]
    parts = [
        counted(count, kind) if kind in ("definition", "given") else f"{count} {kind}"
        for kind, count in sorted(kinds.items())
    ]
    if left_out := sum(len(run.audit.claims) - len(run.outcomes) for run in runs):
        parts.append(f"{counted(left_out, 'claim')} left out by --only")
    return f"Not checked: {', '.join(parts)}." if parts else ""


def unread(runs: Sequence[AuditRun]) -> list[Omitted]:
    """The files and macros that could not be read, and so may hide displays or premises."""
    return [item for run in runs for item in run.audit.omitted if item.kind == "unread"]
