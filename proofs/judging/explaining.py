"""A judgement as a result: its conditions, witness, values and correction."""

from dataclasses import replace
from typing import Any

from proofs.errors import Disagreement
from proofs.judging import sides
from proofs.judging.alarm import abandoned_at
from proofs.judging.conditions import with_conditions
from proofs.judging.deciding import judged, link_at_fault
from proofs.judging.engines import with_engines_checked
from proofs.judging.verdicts import Judgement
from proofs.kernel.conversion import SympyWriter
from proofs.kernel.printing import brief
from proofs.provers.session import Session
from proofs.readers.syntax.comparing import Link
from proofs.readers.syntax.printing import text_of
from proofs.readers.syntax.problem import Problem
from proofs.readers.syntax.python_values import written
from proofs.readers.syntax.scope import Scope
from proofs.readers.syntax.syntax import Node
from proofs.readers.syntax.values import Value, entrywise
from proofs.result import Result, Witness
from proofs.search.hunting import Point
from proofs.search.sampling import settled

_MAX_TRUE_VALUES = 12


def result_of(scope: Scope, node: Node, session: Session, seed: int, *, suggest: bool) -> Result:
    problem, judgement = judged(scope, node, session, seed)
    judgement = with_engines_checked(problem, judgement, session)
    judgement, conditions = with_conditions(problem, judgement, session)
    refuted, point = judgement.verdict == "refuted", judgement.point or {}
    link = None if judgement.point is None else link_at_fault(problem, judgement)
    result = Result(
        judgement.verdict,
        judgement.method,
        conditions,
        Witness(_witness(problem, judgement)) if refuted else None,
        (sides.both_sides(link, point) if link else {}) | _true_values(problem, link, point),
        reason=_reason(problem, judgement, link),
        steps=judgement.steps,
        trusts=tuple(sorted(judgement.trusts)),
        assumed=(*_undeclared(problem), *dict.fromkeys(problem.inventory.remarks)),
        reading=_reading(problem),
    )
    if not (refuted and suggest):
        return result
    from proofs.judging.corrections import correction

    def verdict_of(changed: Node) -> str:
        return with_engines_checked(
            *judged(scope, changed, session, seed, thorough=False), session
        ).verdict

    session.hurry()
    try:
        with abandoned_at(session.deadline):
            if found := correction(problem, judgement, link, verdict_of, session.tick):
                reason = f"{result.reason} {found.reason}".strip()
                return replace(result, suggestion=found.statement, reason=reason)
    # The kernel has checked the refutation, so it stands whatever becomes of a changed claim.
    except Disagreement as error:
        said = f"Internal error in the search for a correction. Please report this claim: {error}."
        return replace(result, reason=f"{result.reason} {said}".strip())
    except Exception:
        return result
    return result


def _reason(problem: Problem, judgement: Judgement, link: Link | None) -> str:
    said = []
    if len(problem.steps) > 1 and judgement.verdict == "refuted":
        step = text_of(problem.steps[judgement.step].node)
        said.append(f"Step {judgement.step + 1} is the first that fails: {step[:200]}.")
    if link and link.entry:
        said.append(f"The values are those of entry {link.entry}.")
    said.append(judgement.reason)
    if judgement.point and judgement.verdict != "refuted":
        values = ", ".join(f"{s.name} = {brief(value)}" for s, value in judgement.point.items())
        said.append(f"The point is {values}.")
    return " ".join(filter(None, [*said, *dict.fromkeys(problem.inventory.remarks)]))


def _undeclared(problem: Problem) -> list[str]:
    *others, last = names = sorted(set(problem.inventory.undeclared)) or [""]
    if not last:
        return []
    said = f"{last} is not declared, and was taken as a real scalar."
    if others:
        said = f"{', '.join(others)} and {last} are not declared, and were taken as real scalars."
    if not {"i", "j"}.isdisjoint(names):
        said += " The imaginary unit is I."
    if sum(name[0] == "d" and len(name) > 1 for name in names) > 1:
        said += " A derivative is written diff(y, t)."
    return [said]


def _reading(problem: Problem) -> dict[str, str]:
    scope, inventory = problem.context.scope, problem.inventory
    declared = {
        name: f"{scope.symbols[name]} (declared)"
        for name in (*problem.context.declared, *inventory.functions)
        if name in scope.symbols
    }
    return dict(sorted((declared | dict.fromkeys(inventory.undeclared, "real (assumed)")).items()))


def _true_values(problem: Problem, failing: Link | None, point: Point) -> dict[str, str]:
    links = [failing] if failing else problem.inventory.links
    links = [k for k in links if k.printed and k.left.plain and k.left.free <= point.keys()][
        :_MAX_TRUE_VALUES
    ]
    texts = [sides.true_value_text(link, point) for link in links]
    if not links or "unknown" in texts:
        return {}
    digits = ", ".join(str(sides.agreeing_digits(link, point)) for link in links)
    return ({} if failing else {"true value": ", ".join(texts)}) | {"digits that agree": digits}


def _witness(problem: Problem, judgement: Judgement) -> dict[str, Any]:
    def at_point(value: Value) -> Value:
        return entrywise(value, lambda entry: settled(entry, judgement.point or {}))

    if judgement.example:
        found = judgement.example.values
    else:
        found = {name: at_point(value) for name, value in problem.inventory.unknowns.items()}
    writer = SympyWriter()
    return {name: written(value, writer) for name, value in sorted(found.items())}
