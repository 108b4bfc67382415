"""What the theorems take for granted: an equilibrium, a neighbourhood of it, and smoothness."""

from collections.abc import Collection, Iterator
from typing import Literal

import sympy

from proofs.result import Result
from proofs.stability.problem import Problem, describe
from proofs.stability.relations import all_zero, compare, interior
from symbolic.algebra.signs import holds
from symbolic.errors import InputError

Smoothness = Literal["continuous", "Lipschitz", "differentiable"]
_SMOOTH = (sympy.exp, sympy.sin, sympy.cos, sympy.sinh, sympy.cosh, sympy.tanh, sympy.sech)
_SMOOTH_TOO = (sympy.Add, sympy.Mul, sympy.atan, sympy.asinh, sympy.erf, sympy.erfc)


def requirements(
    expression: sympy.Expr, smoothness: Smoothness, states: Collection[sympy.Symbol]
) -> Iterator[sympy.Basic]:
    """Conditions under which `expression` is real and that smooth; `false` if none is known."""
    if expression.is_Atom or isinstance(expression, sympy.CRootOf):
        yield sympy.true if expression.is_real else sympy.false
        return
    smoothness = smoothness if expression.has(*states) else "continuous"
    parts, inner = expression.args, expression.args[0]
    if expression.is_Pow:
        yield _power_requirement(inner, expression.exp, smoothness, states)
        if isinstance(inner, sympy.Abs) and holds(expression.exp - 1, ">"):
            parts = (inner.args[0], expression.exp)
    elif isinstance(expression, sympy.log):
        yield compare(inner, ">")
    elif isinstance(expression, sympy.tan | sympy.sec):
        yield compare(sympy.cos(inner), "!=")
    elif isinstance(expression, sympy.asin | sympy.acos | sympy.atanh):
        yield compare(inner**2, "<", 1)
    elif isinstance(expression, sympy.Abs | sympy.Max | sympy.Min):
        if smoothness == "differentiable":
            yield compare(inner, "!=") if len(parts) == 1 else sympy.false
    elif isinstance(expression, sympy.sign):
        yield compare(inner, "!=")
    elif not isinstance(expression, _SMOOTH + _SMOOTH_TOO):
        yield sympy.false
        return
    for part in parts:
        yield from requirements(part, smoothness, states)


def _power_requirement(
    base: sympy.Expr, exponent: sympy.Expr, smoothness: Smoothness, states: Collection[sympy.Symbol]
) -> sympy.Basic:
    if exponent.is_integer:
        return sympy.Or(compare(exponent, ">="), compare(base, "!="))
    if exponent.has(*states):
        return compare(base, ">")
    least = compare(exponent, ">", 0 if smoothness == "continuous" else 1)
    return sympy.Or(compare(base, ">"), sympy.And(compare(base, ">="), least))


def needed_to_advance(problem: Problem) -> Smoothness:
    """How smooth a function must be to have a derivative, or a difference, along the system."""
    return "continuous" if problem.system.discrete else "differentiable"


def smoothness_of(
    problem: Problem, expression: sympy.Expr, smoothness: Smoothness, name: str
) -> Result:
    """Proved or undecided: the requirements are enough, but a singularity can be removable."""
    varying = problem.system.moving if smoothness == "differentiable" else problem.states
    for requirement in dict.fromkeys(requirements(expression, smoothness, varying)):
        if requirement is sympy.false:
            reason = f"{name} = {expression} holds a function not known to be {smoothness}."
            return Result("undecided", "inspection", reason=reason)
        result = problem.decide(requirement)
        if result.verdict != "proved":
            outcome = f"fails at {describe(result)}" if result.witness else "was not proved"
            reason = f"{name} is {smoothness} where {requirement}, which {outcome}."
            return Result("undecided", result.method, witness=result.witness, reason=reason)
    problem.relies_on("smoothness of elementary functions")
    return Result("proved", "inspection", statement=f"{name} is {smoothness}")


def regularity(problem: Problem) -> Result:
    """Whether solutions are unique, and V has a derivative or a difference along them."""
    system = problem.system
    needs: list[tuple[sympy.Expr, Smoothness, str]] = [
        (rate, "continuous" if system.discrete else "Lipschitz", f"rhs[{index}]")
        for index, rate in enumerate(system.rhs, 1)
    ]
    needs.append((problem.V, needed_to_advance(problem), "V"))
    if system.discrete:
        needs.append((system.advance(problem.V), "continuous", "the next V"))
    for need in needs:
        if (result := smoothness_of(problem, *need)).verdict != "proved":
            return result
    return Result("proved", "inspection", reason="No pole, jump or branch point is in the domain.")


def require_equilibrium(problem: Problem) -> Result:
    """The verdict that the origin is an equilibrium, or an error if it is not."""
    values = problem.system.rhs.xreplace(problem.origin)
    rest = problem.equilibrium
    place = f"the point {rest}" if any(value != 0 for value in rest) else "the origin"
    for index, value in enumerate(values, 1):
        if value.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo, sympy.AccumBounds):
            raise InputError(f"{place} is not an equilibrium: rhs[{index}] is undefined there")
    everywhere = problem.on(sympy.true)
    result = everywhere.decide_at(all_zero(problem.system.rhs), problem.origin)
    for index, rate in enumerate(problem.system.rhs if result.verdict != "proved" else (), 1):
        if everywhere.decide_at(compare(rate, "=="), problem.origin).verdict == "refuted":
            wrong = "moves it by" if problem.system.discrete and place != "the origin" else "is"
            raise InputError(
                f"{place} is not an equilibrium: rhs[{index}] {wrong} {values[index - 1]} there, "
                "not 0. Give the equilibrium, as in Dynamics(rhs, states, equilibrium=[...])"
            )
    return result


def require_neighbourhood(problem: Problem) -> None:
    """Refuse a domain with jumps in its sides, or without a ball around the origin."""
    everywhere = problem.on(sympy.true)
    for relation in sympy.ordered(problem.domain.atoms(sympy.Rel)):
        for side in relation.args:
            result = smoothness_of(everywhere, side, "continuous", str(side))
            if result.verdict != "proved":
                raise InputError(f"domain must compare continuous functions. {result.reason}")
    result = everywhere.decide_at(interior(problem.domain), problem.origin)
    if result.verdict != "proved":
        raise InputError(
            "domain must hold a ball around the origin, for all values of the parameters; "
            f"{problem.domain} {'does not' if result.witness else 'was not shown to'}"
        )
