"""The real zeros of some equations, and the part of them that a motion never leaves.

A motion that keeps g = 0 keeps g's Lie derivative at 0 too (for a map, g's next value). So each
equation brings a new one, until the new ones lie in the ideal of the old: then what is left is
invariant, by Gronwall's inequality. Equal zero sets would not be enough to stop on: x^2 and its
derivative 2x have the same zeros under x' = 1, which leaves them at once.
"""

import dataclasses
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import permutations

import sympy

from proofs.result import Result
from proofs.stability.problem import CHAIN_RULE, ELIMINATION, Problem
from proofs.stability.regularity import needed_to_advance, requirements
from proofs.stability.relations import all_zero, at, compare, substituted
from symbolic.algebra.polynomials import distinct_factors, lowest_terms, remainder
from symbolic.algebra.squares import signed_squares

_MOST_STEPS, _MOST_TERMS = 600, 400


@dataclass(frozen=True)
class Component:
    """Points where the `solved` states have those values, and the `others` vanish.

    `pending` are equations yet to be added. When `complete`, none was left out.
    """

    solved: dict[sympy.Symbol, sympy.Expr] = field(default_factory=dict)
    others: tuple[sympy.Expr, ...] = ()
    pending: tuple[sympy.Expr, ...] = ()
    complete: bool = True

    @property
    def condition(self) -> sympy.Basic:
        values = (compare(state, "==", value) for state, value in self.solved.items())
        return sympy.And(*values, all_zero(self.others))

    def decide(self, problem: Problem, claim: sympy.Basic, *, side: bool = False) -> Result:
        """The verdict on `claim` in this part of the domain, with the solved states eliminated."""
        here = problem.on(substituted(problem.domain, self.solved))
        result = here.decide(substituted(claim, self.solved), all_zero(self.others), side=side)
        if result.verdict != "refuted":
            return result
        point = problem.point(result)
        values = {state.name: value.xreplace(point) for state, value in self.solved.items()}
        return dataclasses.replace(result, witness={**(result.witness or {}), **values})

    def shows(self, problem: Problem, claim: sympy.Basic) -> bool:
        return self.decide(problem, claim, side=True).verdict == "proved"


def components(
    problem: Problem, equations: Iterable[sympy.Expr], *, follow: bool
) -> list[Component]:
    """Sets that cover the zeros in the domain; with `follow`, the motions that stay in them."""
    stack, found = [Component(pending=tuple(equations))], []
    for _ in range(_MOST_STEPS):
        if not stack or problem.seconds() <= 0:
            break
        part = stack.pop()
        if part.pending:
            stack += reversed(_add_next(problem, part, follow))
        elif part not in found:
            found.append(part)
    return found + [dataclasses.replace(part, complete=False) for part in stack]


def only_origin(problem: Problem, parts: Sequence[Component]) -> tuple[Result, Component | None]:
    """Proved, refuted by a point of the complete component that comes with it, or undecided."""
    outcome = Result("proved", "real algebra", trusts=(ELIMINATION,))
    for part in parts:
        result = _point_on_an_axis(problem, part)
        if result is None:
            result = _point_on_a_line(problem, part)
        if result is None:
            result = part.decide(problem, all_zero(problem.states))
        if result.verdict == "refuted" and part.complete:
            return result, part
        if result.verdict != "proved":
            reason = f"The set {part.condition} was not shown to hold the origin alone."
            outcome = Result("undecided", result.method, reason=reason)
    return outcome, None


def _point_on_an_axis(problem: Problem, part: Component) -> Result | None:
    """The simplest witnesses have one free state that the equations do not hold back."""
    free = [state for state in problem.states if state not in part.solved]
    for axis in free if part.others else ():
        zeros = {state: sympy.S.Zero for state in free if state != axis}
        if all(equation.xreplace(zeros) == 0 for equation in part.others):
            solved = {state: value.xreplace(zeros) for state, value in part.solved.items()}
            result = Component(solved | zeros).decide(problem, compare(axis, "=="), side=True)
            if result.verdict == "refuted":
                return result
    return None


def _point_on_a_line(problem: Problem, part: Component) -> Result | None:
    """A real root of the one equation left, with one state at 1. It is seldom rational."""
    if len(part.others) != 1 or problem.parameters or problem.domain is not sympy.true:
        return None
    free = [state for state in problem.states if state not in part.solved]
    for unit, unknown in permutations([state for state in free if part.others[0].has(state)], 2):
        point = dict.fromkeys(free, sympy.S.Zero) | {unit: sympy.S.One, unknown: unknown}
        line = part.others[0].xreplace(point).as_poly(unknown)
        if line is None or line.domain not in (sympy.ZZ, sympy.QQ) or line.degree() < 1:
            continue
        for factor, _ in line.factor_list()[1]:
            for (low, high), _ in factor.intervals()[:1]:
                q, cofactor = factor.as_expr(), line.to_field().quo(factor).as_expr()
                divides = compare(at(part.others[0], point), "==", q * cofactor)
                crosses = compare(at(q, {unknown: low}) * at(q, {unknown: high}), "<=")
                if problem.shows(sympy.And(divides, crosses)):
                    problem.relies_on("intermediate value theorem")
                    point[unknown] = factor.real_roots()[0]
                    point |= {state: value.xreplace(point) for state, value in part.solved.items()}
                    witness = {state.name: point[state] for state in problem.states}
                    return Result("refuted", "a change of sign", witness=witness)
    return None


def _add_next(problem: Problem, part: Component, follow: bool) -> list[Component]:
    """The components that `part` falls into when its first pending equation is added."""
    equation, part = part.pending[0], dataclasses.replace(part, pending=part.pending[1:])
    equation = equation.xreplace(part.solved)
    if equation.has(sympy.nan, sympy.zoo):
        return [dataclasses.replace(part, complete=False)]
    equation = lowest_terms(equation)
    # The derivative of x**p is p * x**p / x, which is no multiple of x**p where x = 0.
    divisors = distinct_factors(equation.as_numer_denom()[1])
    if not all(part.shows(problem, compare(divisor, "!=")) for divisor in divisors):
        return [dataclasses.replace(part, complete=False)]
    equation = remainder(equation, part.others)
    if equation == 0:
        return [part]
    if len(sympy.Add.make_args(equation)) > _MOST_TERMS:
        return [dataclasses.replace(part, complete=False)]
    factors = [f for f in distinct_factors(equation) if not _never_zero(problem, part, f)]
    if len(factors) > 1 and follow and problem.system.discrete:
        # A flow keeps one factor at zero for a while, but a map can hop between them.
        return [_with_factor(problem, part, sympy.Mul(*factors), follow)]
    return [_with_factor(problem, part, factor, follow) for factor in factors]


def _never_zero(problem: Problem, part: Component, factor: sympy.Expr) -> bool:
    if factor.has(*problem.states) and factor.xreplace(problem.origin) == 0:
        return False
    return Component(part.solved).shows(problem, compare(factor, "!="))


def _with_factor(problem: Problem, part: Component, factor: sympy.Expr, follow: bool) -> Component:
    """Add an equation, in the simplest form that has the same real zeros."""
    if factor.is_Pow or isinstance(factor, sympy.Abs):
        exact = not factor.is_Pow or part.shows(problem, compare(factor.exp, ">"))
        pending = (factor.args[0], *part.pending)
        return dataclasses.replace(part, pending=pending, complete=part.complete and exact)
    moving = [state for state in problem.states if factor.has(state)]
    for state in reversed(moving):
        rest, terms = factor.as_independent(state, as_Add=True)
        slope = sympy.Add(*(term / state for term in sympy.Add.make_args(terms)))
        if not slope.has(*problem.states) and part.shows(problem, compare(slope, "!=")):
            return _with_value(problem, part, state, lowest_terms(-rest / slope), follow)
    squares = signed_squares(factor, problem.states)
    if squares is not None and len(squares.bases) > 1 and squares.has_one_sign:
        signs = (sympy.And(*(compare(w, sign) for w in squares.weights)) for sign in "><")
        if any(part.shows(problem, claim) for claim in signs) and problem.adds_up(squares, factor):
            return dataclasses.replace(part, pending=squares.bases + part.pending)
    if len(moving) == 1 and factor.xreplace(problem.origin) == 0:
        alone = Component(part.solved, (factor,))
        if alone.shows(problem, compare(moving[0], "==")):
            return _with_value(problem, part, moving[0], sympy.S.Zero, follow)
    if len(moving) > 1 and (line := _vanishing_argument(problem, part, factor)) is not None:
        return dataclasses.replace(part, pending=(line, *part.pending))
    return _with_equation(problem, part, factor, follow)


def _vanishing_argument(problem: Problem, part: Component, factor: sympy.Expr) -> sympy.Expr | None:
    """A linear form u such that the factor is g(u), and g is zero at 0 alone: tanh(x + y)."""
    calls = factor.atoms(sympy.Function, sympy.Max, sympy.Min)
    for line in sympy.ordered({argument for call in calls for argument in call.args}):
        state = next((state for state in problem.states if line.has(state)), None)
        if state is None or not line.is_Add or not (slope := line.diff(state)).is_Rational:
            continue
        if slope == 0 or not line.is_polynomial(*problem.states):
            continue
        # In the new coordinates, that state stands for u.
        change = {state: sympy.expand(state + (state - line) / slope)}
        g = sympy.expand_mul(factor.xreplace(change))
        if sum(map(g.has, problem.states)) == 1 and g.has(state) and g.xreplace({state: 0}) == 0:
            there = problem.on(substituted(substituted(problem.domain, part.solved), change))
            if there.shows(compare(state, "=="), compare(g, "==")):
                return line
    return None


def _with_value(
    problem: Problem, part: Component, state: sympy.Symbol, value: sympy.Expr, follow: bool
) -> Component:
    solved = {other: lowest_terms(v.xreplace({state: value})) for other, v in part.solved.items()}
    known = Component(solved | {state: value}, (), part.others + part.pending, part.complete)
    return _followed(problem, known, state - value) if follow else known


def _with_equation(
    problem: Problem, part: Component, equation: sympy.Expr, follow: bool
) -> Component:
    known = dataclasses.replace(part, others=(*part.others, equation))
    enough = len(known.solved) + len(known.others) >= len(problem.states)
    if follow and enough and known.shows(problem, all_zero(problem.states)):
        return Component(problem.origin)
    surplus = len(known.solved) + len(known.others) > len(problem.states)
    if follow and surplus and not problem.is_rational(*known.others):
        # Further derivatives are ever longer, and need never fall into the ideal.
        return dataclasses.replace(known, complete=False)
    return _followed(problem, known, equation) if follow else known


def _followed(problem: Problem, part: Component, equation: sympy.Expr) -> Component:
    """Queue the equation's derivative or next value, if it has one."""
    smoothness = needed_to_advance(problem)
    if not part.shows(problem, sympy.And(*requirements(equation, smoothness, problem.states))):
        return dataclasses.replace(part, complete=False)
    problem.relies_on(CHAIN_RULE)
    return dataclasses.replace(part, pending=(*part.pending, problem.system.advance(equation)))
