"""Sums of squares that show a function to be nonnegative in the domain."""

from collections.abc import Iterator
from functools import lru_cache

import sympy

from numeric.lyapunov.squares import sum_of_squares
from proofs.stability.problem import ELIMINATION, Problem
from proofs.stability.relations import compare
from symbolic.algebra.polynomials import lowest_terms, row_reduced
from symbolic.algebra.signs import holds
from symbolic.algebra.squares import SignedSquares

States = tuple[sympy.Symbol, ...]


def nonnegative_squares(problem: Problem, function: sympy.Expr) -> SignedSquares | None:
    """`function` as squares whose weights are proved nonnegative in the domain."""
    for squares in _candidates(problem, function):
        if squares is not None:
            weights = {weight.as_content_primitive()[1] for weight in squares.weights}
            signs = (problem.shows(compare(weight, ">=")) for weight in sympy.ordered(weights))
            if all(signs) and problem.adds_up(squares, function):
                return squares
    return None


def zero_equations(problem: Problem, function: sympy.Expr) -> list[sympy.Expr]:
    """Simpler expressions that vanish together exactly where `function` does."""
    problem.relies_on(ELIMINATION)
    squares = nonnegative_squares(problem, function)
    if squares is None:
        return _nonnegative_parts(problem, function)
    pairs = list(zip(squares.weights, squares.bases, strict=True))
    plain = row_reduced([base for weight, base in pairs if weight.is_Rational])
    for weight, base in pairs:
        if not weight.is_Rational:
            plain += [part * base for part in _nonnegative_parts(problem, weight)]
    return plain


def _nonnegative_parts(problem: Problem, function: sympy.Expr) -> list[sympy.Expr]:
    """The terms grouped by the states in them if each group is nonnegative, or else the whole."""
    groups: dict[tuple[bool, ...], sympy.Expr] = {}
    for term in sympy.Add.make_args(sympy.numer(lowest_terms(function))):
        key = tuple(map(term.has, problem.states))
        groups[key] = groups.get(key, 0) + term
    parts = list(groups.values())
    separate = len(parts) > 1 and all(problem.shows(compare(part, ">=")) for part in parts)
    return parts if separate else [function]


def _candidates(problem: Problem, function: sympy.Expr) -> Iterator[SignedSquares | None]:
    yield _with_brackets_kept(function, problem.states)
    yield _everywhere(function, problem.states)


_everywhere = lru_cache(maxsize=64)(sum_of_squares)


def _with_brackets_kept(function: sympy.Expr, states: States) -> SignedSquares | None:
    """Terms written as even powers of a sum are squares already: arrange only the rest."""
    weights, bases, rest = [], [], []
    for term in sympy.Add.make_args(function):
        weight, power = term.as_independent(*states, as_Add=False)
        if power.is_Pow and power.base.is_Add and power.exp.is_even and holds(power.exp, ">"):
            weights.append(weight)
            bases.append(power.base ** sympy.expand(power.exp / 2))
        else:
            rest.append(term)
    others = _everywhere(sympy.Add(*rest), states) if bases else None
    if others is None:
        return None
    return SignedSquares((*others.weights, *weights), (*others.bases, *bases))
