"""Verdicts on the sign of a function: by squares where it has them, else by the prover."""

import dataclasses

import sympy

from numeric.lyapunov.samples import negative_point
from proofs.result import Result
from proofs.stability.certificates import nonnegative_squares, zero_equations
from proofs.stability.envelopes import envelopes
from proofs.stability.problem import CHAIN_RULE, Problem
from proofs.stability.regularity import requirements
from proofs.stability.relations import compare
from proofs.stability.zero_sets import components, only_origin
from symbolic.algebra.polynomials import lowest_terms
from symbolic.algebra.squares import SignedSquares
from symbolic.lyapunov.dynamics import partial

_MOST_SQUARES_SHOWN, _MOST_TERMS_FOR_Z3 = 8, 12
_ENVELOPES = "enveloping Taylor series"
_MARGIN = sympy.Rational(1, 10**9)


def semidefinite(problem: Problem, function: sympy.Expr, sign: int) -> Result:
    """Whether sign * function >= 0 in the domain."""
    claim = compare(function, ">=" if sign > 0 else "<=")
    quick = _quick_verdict(problem, function, sign)
    return problem.decide(claim) if quick is None else quick


def _quick_verdict(problem: Problem, function: sympy.Expr, sign: int) -> Result | None:
    statement = f"{function} {'>=' if sign > 0 else '<='} 0"
    if (squares := nonnegative_squares(problem, sign * function)) is not None:
        signed = SignedSquares(tuple(sign * weight for weight in squares.weights), squares.bases)
        count = len(squares.bases)
        shown = signed.expression if count <= _MOST_SQUARES_SHOWN else f"{count} weighted squares"
        steps = (f"It equals {shown}.", "Each weight is proved to have that sign in the domain.")
        return Result("proved", "sum of squares", steps=steps, statement=statement)
    if (refutation := _at_a_sample(problem, function, sign)) is not None:
        return dataclasses.replace(refutation, statement=statement, latex="")
    if (proof := _with_multipliers(problem, sign * function)) is not None:
        return dataclasses.replace(proof, statement=statement)
    for bounds in envelopes(sign * function, problem.states):
        if sympy.Tuple(*bounds).has(sympy.pi) and not function.is_polynomial(sympy.pi):
            break  # Series about another point do not touch the function at the origin.
        if any(_at_a_sample(problem, bound, 1) is not None for bound in bounds):
            continue
        verdicts = (_nonnegative(problem, lowest_terms(bound)) for bound in bounds)
        obstacle = next((verdict for verdict in verdicts if verdict != "proved"), None)
        if obstacle == "undecided" and not problem.parameters:
            # The bounds seem to hold, and longer series would only be harder to prove.
            break
        if obstacle is None:
            lines = (f"{sign * function} is at least one of these, each >= 0:", *map(str, bounds))
            problem.relies_on(_ENVELOPES)
            return Result("proved", "Taylor bounds", steps=lines, statement=statement)
    return None


def _with_multipliers(problem: Problem, function: sympy.Expr) -> Result | None:
    """Where z3 would be the slower of the two."""
    size = len(problem.states) + len(problem.parameters)
    is_long = len(sympy.Add.make_args(sympy.numer(lowest_terms(function)))) > _MOST_TERMS_FOR_Z3
    calls = function.atoms(sympy.Function) - function.atoms(sympy.Abs)
    is_quick = (
        size < 3 and not (is_long or function.has(sympy.pi)) and problem.is_rational(function)
    )
    if is_quick or any(call.has(*problem.states) for call in calls):
        return None
    return problem.by_squares(compare(function, ">="))


def _at_a_sample(problem: Problem, function: sympy.Expr, sign: int) -> Result | None:
    """A refutation at a point that floats suggest and the prover confirms."""
    if problem.parameters:
        return None
    if (point := negative_point(sign * function, problem.states, problem.domain)) is None:
        return None
    if function.xreplace(point).has(sympy.nan, sympy.zoo):
        return None
    claim = compare(function, ">=" if sign > 0 else "<=")
    result = problem.decide_at(claim, point)
    return result if result.verdict == "refuted" else None


def _nonnegative(problem: Problem, function: sympy.Expr) -> str:
    if nonnegative_squares(problem, function) is not None:
        return "proved"
    if (proof := _with_multipliers(problem, function)) is not None:
        problem.relies_on(*proof.trusts)
        return "proved"
    return problem.decide(compare(function, ">="), side=True).verdict


def zero_at_origin(problem: Problem, function: sympy.Expr) -> Result:
    value = function.xreplace(problem.origin)
    if value.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo, sympy.AccumBounds):
        return Result("undecided", "inspection", reason=f"{function} is undefined at the origin.")
    result = problem.on(sympy.true).decide_at(compare(function, "=="), problem.origin)
    return dataclasses.replace(result, reason=f"It is {value} at the origin, and must be 0.")


def definite(problem: Problem, function: sympy.Expr, sign: int) -> Result:
    """Whether `function` is 0 at the origin, and has the strict sign in the rest of the domain."""
    if (at_origin := zero_at_origin(problem, function)).verdict != "proved":
        return at_origin
    claim = compare(function, ">" if sign > 0 else "<")
    statement = f"{claim} away from the origin"
    if nonnegative_squares(problem, sign * function) is not None:
        zeros = components(problem, zero_equations(problem, sign * function), follow=False)
        result, _ = only_origin(problem, zeros)
        if result.verdict in ("proved", "refuted"):
            ending = "only at the origin" if result.verdict == "proved" else "at the witness too"
            return Result(
                result.verdict,
                "sum of squares",
                witness=result.witness,
                reason=f"It is a sum of squares of one sign, which all vanish {ending}.",
                steps=semidefinite(problem, function, sign).steps,
                statement=statement,
            )
    # A weak inequality with a margin is often far easier than a strict one with an exception.
    lessened = function - sign * _MARGIN * _lowest_powers(problem, function)
    proof = _quick_verdict(problem, lessened, sign)
    if proof is None and problem.is_rational(function) and not problem.parameters:
        # Its negation is an open set, so z3 needs no point with algebraic coordinates.
        proof = problem.decide(compare(lessened, ">=" if sign > 0 else "<="))
    if proof is not None and proof.verdict == "proved":
        return dataclasses.replace(proof, reason=f"{proof.statement}.", statement=statement)
    steps = _above_definite_bounds(problem, sign * function) or _rising(problem, sign * function)
    if steps is not None:
        return Result("proved", "comparison", steps=steps, statement=statement)
    if proof is None and problem.domain is not sympy.true:
        proof = problem.decide(compare(lessened, ">=" if sign > 0 else "<="))
        if proof.verdict == "proved":
            return dataclasses.replace(proof, reason=f"{proof.statement}.", statement=statement)
    return problem.decide(claim, problem.off_origin)


def _lowest_powers(problem: Problem, function: sympy.Expr) -> sympy.Expr:
    """An even power of each state, as flat at the origin as the function is along that axis."""
    powers = []
    for state in problem.states:
        along = function.xreplace(problem.origin | {state: state})
        line = along.as_poly(state) if along.is_polynomial(state) else None
        order = 0 if line is None else line.monoms()[-1][0]
        powers.append(state ** (order if order > 0 and order % 2 == 0 else 2))
    return sympy.Add(*powers)


def _above_definite_bounds(problem: Problem, function: sympy.Expr) -> tuple[str, ...] | None:
    """With parameters no one margin need hold for all of them, so each bound must be strict."""
    bounds = next(envelopes(function, problem.states), None) if problem.parameters else None
    if bounds is None or not problem.is_rational(*bounds):
        return None
    if not all(_positive(problem, bound, problem.off_origin) for bound in bounds):
        return None
    problem.relies_on(_ENVELOPES)
    return (f"{function} is at least one of these, each > 0 off the origin:", *map(str, bounds))


def _rising(problem: Problem, function: sympy.Expr) -> tuple[str, ...] | None:
    """The integral of a sector nonlinearity is hard to bound, but plainly rises along each ray."""
    if function != problem.V or problem.is_rational(function):
        return None
    everywhere = problem.on(sympy.true)
    smooth = sympy.And(*requirements(function, "differentiable", problem.states))
    parts = [state * partial(function, state) for state in problem.states]
    if smooth is sympy.false or not everywhere.shows(smooth):
        return None
    slope = sympy.Add(*parts)
    separately = (
        _positive(everywhere, part, compare(state, "!="))
        for part, state in zip(parts, problem.states, strict=True)
    )
    if not (all(separately) or _positive(everywhere, slope, problem.off_origin)):
        return None
    problem.relies_on("mean value theorem", CHAIN_RULE)
    return (f"It is 0 at the origin, and its slope along each ray, {slope}, is positive.",)


def _positive(problem: Problem, function: sympy.Expr, given: sympy.Basic) -> bool:
    """With no point left out as a pole: the original function may well be zero there."""
    result = problem.decide(compare(function, ">"), given, side=True)
    return result.verdict == "proved" and not result.conditions
