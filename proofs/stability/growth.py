"""Whether V grows without bound in every direction."""

import dataclasses
from collections.abc import Iterator, Sequence

import sympy

from proofs.result import Result
from proofs.stability.certificates import nonnegative_squares
from proofs.stability.definiteness import definite
from proofs.stability.escape import (
    STATEMENT,
    bounded_along_curve,
    decide_by_quantifiers,
    is_bounded,
)
from proofs.stability.problem import Problem
from proofs.stability.relations import compare
from symbolic.algebra.polynomials import lowest_terms
from symbolic.algebra.signs import holds
from symbolic.lyapunov.dynamics import Dynamics

_SLACK = 1000


def radial_unboundedness(problem: Problem) -> Result:
    """The verdict for a V that is continuous everywhere."""
    problem = problem.on(sympy.true)
    for quantities in _bounded_with_V(problem):
        if (steps := _bound_states(problem, quantities)) is not None:
            return _by_leading_terms(steps)
    for floor in _floors(problem):
        if _top_is_definite(problem, floor, problem.states, sign=1):
            steps = (f"V is at least {floor} less a constant.", "Its leading terms are definite.")
            return _by_leading_terms(steps)
    for method in (bounded_along_curve, _above_a_cone):
        if (result := method(problem)) is not None:
            return result
    return decide_by_quantifiers(problem)


def _by_leading_terms(steps: tuple[str, ...]) -> Result:
    trusts = ("growth of leading terms",)
    return Result("proved", "leading terms", steps=steps, statement=STATEMENT, trusts=trusts)


def _floors(problem: Problem) -> Iterator[sympy.Expr]:
    """V without its bounded terms, then also without the nonnegative ones that mix states."""
    main = _unbounded_part(problem, sympy.expand_mul(problem.V))
    yield main
    mixed = [term for term in sympy.Add.make_args(main) if sum(map(term.has, problem.states)) > 1]
    yield main - sympy.Add(*(term for term in mixed if _is_evidently_nonnegative(problem, term)))


def _above_a_cone(problem: Problem) -> Result | None:
    for size in (lambda state: state**2, sympy.Abs):
        floor = sympy.Add(*map(size, problem.states)) / _SLACK - _SLACK
        result = problem.decide(compare(problem.V, ">=", floor), side=True)
        if result.verdict == "proved":
            proof = dataclasses.replace(result, method="a lower bound", steps=(f"V >= {floor}.",))
            return dataclasses.replace(proof, statement=STATEMENT, latex="")
    return None


def _unbounded_part(problem: Problem, function: sympy.Expr) -> sympy.Expr:
    terms = sympy.Add.make_args(function)
    return sympy.Add(*(term for term in terms if not is_bounded(term, problem.states)))


def _bounded_with_V(problem: Problem) -> Iterator[list[sympy.Expr]]:
    """Lists of functions that are bounded wherever V is bounded above."""
    main = _unbounded_part(problem, problem.V)
    expanded = _unbounded_part(problem, sympy.expand_mul(main))
    for function in dict.fromkeys([main, expanded]):
        terms = sympy.Add.make_args(function)
        if all(_is_evidently_nonnegative(problem, term) for term in terms):
            yield list(terms)
    if (squares := nonnegative_squares(problem, main)) is not None:
        yield [w * base**2 for w, base in zip(squares.weights, squares.bases, strict=True)]
    # A sum of functions of one state each, all of which rise at both ends.
    groups = [expanded.as_independent(state, as_Add=True)[1] for state in problem.states]
    if sympy.Add(*groups) == expanded and all(
        _rises(problem, group, state) for group, state in zip(groups, problem.states, strict=True)
    ):
        yield list(problem.states)


def _is_evidently_nonnegative(problem: Problem, term: sympy.Expr) -> bool:
    kept = [f for f in sympy.Mul.make_args(term) if not (f.is_Pow and f.exp.is_even)]
    return problem.shows(compare(sympy.Mul(*kept), ">="))


def _rises(problem: Problem, function: sympy.Expr, state: sympy.Symbol) -> bool:
    if function.is_polynomial(state):
        return _top_is_definite(problem, function, [state], sign=1)
    ends = (sympy.Limit(function, state, end) for end in (sympy.oo, -sympy.oo))
    return all(problem.shows(sympy.Eq(end, sympy.oo, evaluate=False)) for end in ends)


def _bound_states(problem: Problem, quantities: list[sympy.Expr]) -> tuple[str, ...] | None:
    """Bound the states a few at a time; those already bounded count as coefficients."""
    free, steps = list(problem.states), []
    while free:
        cores = [_core(problem, quantity, free) for quantity in quantities]
        cores = [core for core in cores if core.has(*free) and core.is_polynomial(*free)]
        together = [sympy.Add(*(core**2 for core in cores))] if len(cores) > 1 else []
        for core in sorted(cores, key=lambda core: sum(map(core.has, free))) + together:
            moving = [state for state in free if core.has(state)]
            if _top_is_definite(problem, core, moving, sign=1 if core in together else 0):
                steps.append(f"Where V is bounded, so is {core}, and so {moving} is.")
                free = [state for state in free if state not in moving]
                break
        else:
            return None
    return tuple(steps)


def _core(problem: Problem, quantity: sympy.Expr, free: Sequence[sympy.Symbol]) -> sympy.Expr:
    """Something simpler that is bounded wherever `quantity` and the other states are."""
    if not quantity.has(*free):
        return quantity
    inner = quantity
    if quantity.is_Add:
        inner = sympy.Add(*(term for term in quantity.args if not is_bounded(term, free)))
    elif quantity.is_Mul:
        factor, rest = quantity.as_independent(*free)
        inner = rest if problem.shows(compare(factor, "!=")) else quantity
    elif isinstance(quantity, sympy.Abs | sympy.log | sympy.cosh | sympy.sinh) or (
        (quantity.is_Pow and not quantity.exp.has(*free) and holds(quantity.exp, ">"))
        or (isinstance(quantity, sympy.exp) and problem.shows(compare(quantity.exp, ">=")))
    ):
        inner = quantity.args[0]
    if inner != quantity:
        return _core(problem, inner, free)
    moving = [state for state in problem.states if quantity.has(state)]
    if len(moving) == 1 and not quantity.is_polynomial(*moving):
        return moving[0] if _rises(problem, quantity, moving[0]) else quantity
    return quantity


def _top_is_definite(
    problem: Problem, function: sympy.Expr, moving: Sequence[sympy.Symbol], *, sign: int
) -> bool:
    """Whether the leading part is positive, or for sign 0 nonzero, away from `moving` = 0.

    Each state weighs the inverse of its highest pure power. The leading part is then homogeneous
    of weighted degree 1, and outgrows all terms of lower degree.
    """
    function = lowest_terms(function)
    if not function.is_polynomial(*moving):
        return False
    terms = sympy.Poly(function, *moving).as_dict()
    pure = [max((m[i] for m in terms if m[i] == sum(m)), default=0) for i in range(len(moving))]
    if 0 in pure:
        return False
    degrees = {m: sum(map(sympy.Rational, m, pure)) for m in terms}
    if max(degrees.values()) > 1:
        return False
    leading = {m: coefficient for m, coefficient in terms.items() if degrees[m] == 1}
    if len(moving) == 1:
        even = pure[0] % 2 == 0
        (coefficient,) = leading.values()
        return (even or not sign) and problem.shows(compare(coefficient, ">" if sign else "!="))
    top = sympy.Poly.from_dict(leading, *moving).as_expr()
    if top.has(*(state for state in problem.states if state not in moving)):
        return False
    still = dataclasses.replace(problem, system=Dynamics([0] * len(moving), moving))
    return definite(still, top, 1).verdict == "proved"
