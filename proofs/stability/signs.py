"""Verdicts on the sign of a function: by squares where it has them, else by the prover."""

import dataclasses

import sympy

from proofs.result import Result
from proofs.stability.certificates import nonnegative_squares, zero_equations
from proofs.stability.envelopes import envelopes
from proofs.stability.problem import Problem
from proofs.stability.relations import compare
from proofs.stability.zero_sets import components, only_origin
from symbolic.lyapunov.polynomials import lowest_terms
from symbolic.lyapunov.squares import SignedSquares

_MOST_SQUARES_SHOWN = 8
_MARGIN = sympy.Rational(1, 10**9)


def semidefinite(problem: Problem, function: sympy.Expr, sign: int) -> Result:
    """Whether sign * function >= 0 in the domain."""
    claim = compare(function, ">=" if sign > 0 else "<=")
    return _quick_proof(problem, function, sign) or problem.decide(claim)


def _quick_proof(problem: Problem, function: sympy.Expr, sign: int) -> Result | None:
    statement = f"{function} {'>=' if sign > 0 else '<='} 0"
    if (squares := nonnegative_squares(problem, sign * function)) is not None:
        signed = SignedSquares(tuple(sign * weight for weight in squares.weights), squares.bases)
        count = len(squares.bases)
        shown = signed.expression if count <= _MOST_SQUARES_SHOWN else f"{count} weighted squares"
        steps = (f"It equals {shown}.", "Each weight is proved to have that sign in the domain.")
        return Result("proved", "sum of squares", steps=steps, statement=statement)
    for bounds in envelopes(sign * function, problem.states):
        if all(_is_nonnegative(problem, lowest_terms(bound)) for bound in bounds):
            proof = (f"{sign * function} is at least one of these, each >= 0:", *map(str, bounds))
            return Result("proved", "Taylor bounds", steps=proof, statement=statement)
    return None


def _is_nonnegative(problem: Problem, function: sympy.Expr) -> bool:
    has_squares = nonnegative_squares(problem, function) is not None
    return has_squares or problem.shows(compare(function, ">="))


def definite(problem: Problem, function: sympy.Expr, sign: int) -> Result:
    """Whether `function` is 0 at the origin, and has the strict sign in the rest of the domain."""
    value = function.xreplace(problem.origin)
    if value.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo, sympy.AccumBounds):
        return Result("undecided", "inspection", reason=f"{function} is undefined at the origin.")
    at_origin = problem.on(sympy.true).decide(compare(value, "=="))
    if at_origin.verdict != "proved":
        return dataclasses.replace(at_origin, reason=f"It is {value} at the origin, and must be 0.")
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
    lessened = function - sign * _MARGIN * sympy.Add(*(state**2 for state in problem.states))
    if (proof := _quick_proof(problem, lessened, sign)) is not None:
        return dataclasses.replace(proof, reason=f"{proof.statement}.", statement=statement)
    return problem.decide(claim, problem.off_origin)
