"""One claim of an audit, from its text to its result."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import starmap
from typing import Any

import sympy

from proofs.audit import Audit, Claim
from proofs.errors import Disagreement, OutOfTime
from proofs.evidence import Argument, Experiment
from proofs.judging.explaining import result_of
from proofs.provers.session import PRECISION, Session
from proofs.readers.syntax.names import NameChecker
from proofs.readers.syntax.printing import text_of
from proofs.readers.syntax.problem import read_statement
from proofs.readers.syntax.scope import Scope, located, place_of_claim
from proofs.readers.syntax.syntax import Node
from proofs.readers.syntax.typesetting import latex_of
from proofs.result import Result
from symbolic.errors import InputError, LemmataError
from symbolic.precision import working_precision

_RECURSION_LIMIT = 20_000
_LARGEST_SHOWN = 5_000


def validate(audit: Audit) -> None:
    """Raise `InputError` for the faults that show without computing anything."""
    with _room_to_work():
        shared = NameChecker(Scope(audit))
        for name in (*shared.scope.symbols, *shared.scope.definitions):
            shared.entry(name)
        with located(audit.name):
            for text in (*audit.assume, *audit.closed_forms.values()):
                _check_text(text, shared)
        for claim in audit.claims:
            checker = NameChecker(Scope(audit, claim)) if claim.symbols or claim.let else shared
            scope = checker.scope
            for name in filter(scope.is_local, (*scope.symbols, *scope.definitions)):
                checker.entry(name)
            with located(place_of_claim(audit, claim)):
                for text in (*claim.assume, claim.says):
                    _check_text(text, checker)


def _check_text(source: Any, checker: NameChecker) -> None:
    if isinstance(source, str):
        checker.tree(checker.scope.parse(source))


def judge(
    audit: Audit, claim: Claim, *, seed: int = 0, timeout: float | None = None, suggest: bool = True
) -> Result:
    """The verdict on one claim of an audit that has passed `validate`."""
    # A guess would only distract from the correction that the audit itself gives.
    suggest = suggest and not any(other.corrects == claim.id for other in audit.claims)
    start, shown, session = time.perf_counter(), {}, Session(timeout)
    with _room_to_work(), located(place_of_claim(audit, claim)):
        try:
            says = claim.says
            says = says() if callable(says) and not isinstance(says, sympy.Basic) else says
            if isinstance(says, Experiment):
                shown = {"statement": says.statement}
                result = _observed(says, seed)
            elif isinstance(says, Argument):
                shown = {"statement": says.statement}
                result = _argued(says, audit, claim, seed, session)
            else:
                scope = Scope(audit, claim)
                node = _tree(says, scope)
                shown = _as_read(node)
                if isinstance(says, bool) or says is sympy.true or says is sympy.false:
                    result = _already_evaluated(says)
                else:
                    result = result_of(scope, node, session, seed, suggest=suggest)
        except InputError:
            raise
        except (LemmataError, RecursionError) as error:
            result = _stopped(error, timeout)
    return replace(result, **shown, seconds=time.perf_counter() - start)  # type: ignore[arg-type]


def _tree(says: Any, scope: Scope) -> Node:
    if not isinstance(says, str | bool | sympy.Basic):
        raise InputError(f"a statement is text or a SymPy relation, not {says!r}")
    return read_statement(says, scope)


def _as_read(node: Node) -> dict[str, str]:
    sizes: dict[Node, int] = {}

    def size(part: Node) -> int:
        if part not in sizes:
            sizes[part] = 1 + sum(map(size, part.children))
        return sizes[part]

    if size(node) > _LARGEST_SHOWN:
        return {"statement": f"(a statement of {len(sizes)} parts)"}
    return {"statement": text_of(node), "latex": latex_of(node)}


def _already_evaluated(says: Any) -> Result:
    reason = (
        f"The relation was already evaluated to {says} before Lemmata saw it, and that is not "
        "trusted. Pass it as text, or build it with evaluate=False."
    )
    return Result("undecided", "not checked", reason=reason)


def _observed(experiment: Experiment, seed: int) -> Result:
    seen = experiment.run(seed)
    method = f"simulation ({seen.accuracy})"
    if seen.holds:
        return Result("supported", method, reason=seen.detail)
    doubt = "The simulation speaks against it, which is not a rigorous refutation."
    return Result("undecided", method, reason=f"{doubt} {seen.detail}".strip())


def _argued(argument: Argument, audit: Audit, whole: Claim, seed: int, session: Session) -> Result:
    found = []
    for step in argument.steps:
        if not isinstance(step, Claim):
            raise InputError(f"a step of an argument is a Claim, not {step!r}")
        step = replace(
            step,
            symbols={**whole.symbols, **step.symbols},
            let={**whole.let, **step.let},
            assume=(*whole.assume, *step.assume),
        )
        left = session.deadline and max(session.deadline - time.monotonic(), 0.001)
        result = judge(audit, step, seed=seed, timeout=left, suggest=False)
        if result.method == "internal error":
            return result
        if result.verdict != "proved":
            reason = f"Its step {step.id} is {result.verdict}: {result.statement}. {result.reason}"
            return Result("undecided", "chain of steps", reason=reason.strip())
        found.append((step, result))

    def line(step: Claim, result: Result) -> str:
        given = " and ".join(map(str, step.assume))
        return (
            f"{step.id}: {result.statement}{f', given {given}' * bool(given)}. {step.note}".strip()
        )

    results = [result for _, result in found]
    return Result(
        "proved",
        "chain of steps",
        tuple(dict.fromkeys(c for result in results for c in result.conditions)),
        steps=tuple(starmap(line, found)),
        trusts=tuple(sorted({*argument.cites, *(x for result in results for x in result.trusts)})),
        assumed=tuple(dict.fromkeys(x for result in results for x in result.assumed)),
    )


def _stopped(error: Exception, timeout: float | None) -> Result:
    if isinstance(error, OutOfTime):
        reason = f"Not decided in {timeout:g} s. Allow more time, or state it in smaller steps."
        return Result("undecided", "time limit", reason=reason)
    if isinstance(error, Disagreement):
        return Result("undecided", "internal error", reason=f"Please report this claim: {error}.")
    cause = (
        "the statement is nested too deeply" if isinstance(error, RecursionError) else str(error)
    )
    return Result(
        "undecided", "out of reach", reason=f"{cause[:1].upper()}{cause[1:].rstrip('.')}."
    )


@contextmanager
def _room_to_work() -> Iterator[None]:
    with working_precision(PRECISION):
        limit = sys.getrecursionlimit()
        sys.setrecursionlimit(max(limit, _RECURSION_LIMIT))
        try:
            yield
        finally:
            sys.setrecursionlimit(limit)
