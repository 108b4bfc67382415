"""LaSalle's largest invariant set, and the verdict that it is the origin alone."""

import dataclasses
from collections.abc import Sequence

import sympy

from proofs.result import Result
from proofs.stability.certificates import zero_equations
from proofs.stability.problem import Problem, at_rest, describe
from proofs.stability.relations import all_zero
from proofs.stability.time_dependence import uniform_decay
from proofs.stability.zero_sets import Component, components, only_origin

_METHOD = "repeated Lie derivatives"


def attraction(
    problem: Problem, times: Sequence[sympy.Symbol], change: sympy.Expr, strict: Result
) -> tuple[Result, sympy.Basic | None]:
    """Whether V falls to 0, given the verdict on `change` < 0, and the set where it need not."""
    if times:
        result = uniform_decay(problem, times, change, strict)
    elif strict.verdict == "proved":
        result = Result("proved", "V falls everywhere else", trusts=strict.trusts)
    else:
        problem.relies_on("LaSalle's invariance principle")
        return _invariant_set(problem, change)
    return result, all_zero(problem.states) if result.verdict == "proved" else None


def _invariant_set(problem: Problem, change: sympy.Expr) -> tuple[Result, sympy.Basic | None]:
    """Whether only the origin stays in the domain with `change` = 0, and the set that does.

    The set is None when it was not found in full.
    """
    parts = components(problem, zero_equations(problem, -change), follow=True)
    cover = sympy.Or(*(part.condition for part in parts))
    result, culprit = only_origin(problem, parts)
    steps = (f"A motion that keeps V constant stays in the set {cover}.",)
    statement = "no motion in the domain keeps V constant, except rest at the origin"
    if result.verdict == "proved":
        proof = dataclasses.replace(result, method=_METHOD, steps=steps, statement=statement)
        return proof, all_zero(problem.states)
    if culprit is not None:
        result = _refutation(problem, result, culprit)
    found = cover if all(part.complete for part in parts) else None
    return dataclasses.replace(result, steps=steps, statement=statement, latex=""), found


def _refutation(problem: Problem, start: Result, part: Component) -> Result:
    """A motion from `start` keeps V constant, but in a bounded domain it may not stay."""
    reason = f"V is constant along the motion from {describe(start)}"
    if problem.domain is sympy.true:
        return dataclasses.replace(start, method=_METHOD, values={}, reason=f"{reason}.")
    rest = part.decide(problem, sympy.Implies(at_rest(problem), all_zero(problem.states)))
    if rest.verdict == "refuted":
        reason = f"There is another equilibrium at {describe(rest)}."
        return dataclasses.replace(rest, method=_METHOD, values={}, reason=reason)
    reason += ", for as long as it stays in the domain."
    return Result("undecided", _METHOD, witness=start.witness, reason=reason)
