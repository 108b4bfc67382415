"""Ways to infinity on which V stays bounded: explicit curves, or z3's word that there is one."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations, permutations
from typing import Any

import sympy
from flint import arb

from proofs.result import Result
from proofs.stability.problem import Problem
from proofs.stability.relations import at, compare, sign_limits
from symbolic.algebra.polynomials import distinct_factors, lowest_terms
from symbolic.algebra.signs import holds
from symbolic.algebra.zeros import nonzero_ball
from symbolic.walker import COMPARISONS

_BOUNDED = (sympy.sin, sympy.cos, sympy.tanh, sympy.atan, sympy.erf, sympy.sech)
_LATE, _HIGH = 10**6, 10**12
STATEMENT = "V tends to infinity with the state"


def is_bounded(function: sympy.Expr, states: Sequence[sympy.Symbol]) -> bool:
    """Whether the form of a function that is real and continuous shows it to be bounded."""
    if not function.has(*states) or isinstance(function, _BOUNDED):
        return True
    if function.is_Pow:
        constant = holds(function.exp, ">") and not function.exp.has(*states)
        return bool(constant) and is_bounded(function.base, states)
    if isinstance(function, sympy.exp) and holds(function.exp, "<="):
        return True
    composite = isinstance(function, sympy.Add | sympy.Mul | sympy.Abs | sympy.exp)
    return composite and all(is_bounded(part, states) for part in function.args)


def bounded_along_curve(problem: Problem) -> Result | None:
    """A refutation whose witness is a curve, for some admissible values of the parameters."""
    values = {}
    if problem.parameters:
        # A counterexample to something that is always false is an admissible point.
        total = sympy.Add(*(parameter**2 for parameter in problem.parameters))
        sample = problem.decide(sympy.Lt(total, 0, evaluate=False), side=True)
        values = {p: value for p, value in problem.point(sample).items() if p in problem.parameters}
        if len(values) < len(problem.parameters):
            return None
    taken = {symbol.name for symbol in (*problem.states, *problem.parameters)}
    name = next(name for size in range(len(taken) + 1) if (name := "t" + "_" * size) not in taken)
    t, V = sympy.Symbol(name, positive=True), problem.V.xreplace(values)
    for curve in _curves(V, problem.states, t):
        point = problem.origin | curve | values
        along = V.xreplace(point)
        late = {symbol: value.xreplace({t: t + _LATE}) for symbol, value in point.items()}
        if _looks_low(along, t) and problem.shows(compare(at(problem.V, late), "<", _HIGH)):
            witness = {symbol.name: v for symbol, v in point.items()}
            reason = f"V is {along} on this curve, and stays bounded above as {t} grows."
            return Result("refuted", "a curve", (), witness, reason=reason, statement=STATEMENT)
    return None


def _curves(
    V: sympy.Expr, states: Sequence[sympy.Symbol], t: sympy.Symbol
) -> Iterator[dict[sympy.Symbol, sympy.Expr]]:
    """Axes, diagonals, and the curves on which a bracket of V vanishes. One state is always +-t."""
    for end in (t, -t):
        yield from ({state: end} for state in states)
        yield from ({a: end, b: s} for a, b in combinations(states, 2) for s in (t, -t))
        yield dict.fromkeys(states, end)
    brackets = {power.base for power in V.atoms(sympy.Pow)} | set(distinct_factors(V))
    for bracket in sympy.ordered(brackets):
        for driver, follower in permutations([s for s in states if bracket.has(s)], 2):
            rest = dict.fromkeys(set(states) - {follower}, sympy.S.Zero) | {driver: t}
            line = bracket.xreplace(rest).as_poly(follower)
            if line is not None and line.degree() == 1:
                value = lowest_terms(-line.TC() / line.LC())
                if value.is_rational_function(t) and not value.has(sympy.nan, sympy.zoo):
                    yield {driver: t, follower: value}


def _looks_low(along: sympy.Expr, t: sympy.Symbol) -> bool:
    """Whether it is below the ceiling so far out that even a logarithm would have passed it."""
    if along.has(sympy.nan, sympy.zoo):
        return False
    ball = nonzero_ball(lowest_terms(along - _HIGH), {t: arb(2) ** 2**60}, [128])
    return ball is not None and bool(ball.real < 0)


def decide_by_quantifiers(problem: Problem) -> Result:
    """Is there a level M such that, beyond every radius, some state has V <= M?"""
    import z3

    symbols = [*problem.states, *problem.parameters]
    limits = [problem.assume, *(limit for p in problem.parameters for limit in sign_limits(p))]
    reals = {symbol: z3.Real(f"symbol {index}") for index, symbol in enumerate(symbols)}
    level, radius = z3.Reals("level radius")
    advice = "V is not a rational function, and its growth is not evident from its terms."
    try:
        top, bottom = (_to_z3(part, reals) for part in sympy.fraction(lowest_terms(problem.V)))
        admissible = [_to_z3(limit, reals) for limit in limits]
    except KeyError:
        return Result("undecided", "leading terms", reason=advice, statement=STATEMENT)
    point = [reals[state] for state in problem.states]
    far = z3.Or(*(z3.Or(x > radius, x < -radius) for x in point))
    low = z3.If(bottom > 0, top <= level * bottom, top >= level * bottom)
    solver = z3.Tactic("nlqsat").solver()
    solver.set(timeout=max(1, int(1000 * problem.seconds())), ctrl_c=False)
    solver.add(*admissible, z3.ForAll([radius], z3.Exists(point, z3.And(far, low))))
    answer = solver.check()
    verdict = partial(Result, method="z3, with quantifiers", statement=STATEMENT, trusts=("z3",))
    if answer == z3.unsat:
        return verdict("proved")
    if answer == z3.sat:
        wanted = {p.name: reals[p] for p in problem.parameters} | {"level of V": level}
        found = {name: solver.model().eval(v, model_completion=True) for name, v in wanted.items()}
        if all(map(z3.is_rational_value, found.values())):
            witness = {name: sympy.Rational(value.as_fraction()) for name, value in found.items()}
            if all(witness[p.name].is_integer for p in problem.parameters if p.is_integer):
                reason = "The states where V is at most this level reach to infinity."
                return verdict("refuted", witness=witness, reason=reason)
    reason = "z3 gave no usable answer in time: write V as a sum of squares, or raise timeout."
    return verdict("undecided", reason=reason, trusts=())


def _to_z3(part: sympy.Basic, reals: dict[sympy.Symbol, Any]) -> Any:
    """A polynomial or a condition on polynomials. Anything else is a KeyError."""
    import z3

    if part is sympy.true:
        return z3.BoolVal(True)
    if part.is_Rational:
        return z3.Q(part.p, part.q)
    if part.is_Pow and part.exp.is_Integer and part.exp > 0:
        return z3.Product([_to_z3(part.base, reals)] * int(part.exp))
    if isinstance(part, sympy.Rel):
        return COMPARISONS[part.rel_op](*(_to_z3(side, reals) for side in part.args))
    joins = {sympy.Add: z3.Sum, sympy.Mul: z3.Product, sympy.And: z3.And, sympy.Or: z3.Or}
    return joins[part.func]([_to_z3(arg, reals) for arg in part.args]) if part.args else reals[part]
