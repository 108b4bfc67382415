"""The largest sublevel set of V that is certified to lie in the region of attraction."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import sympy

from numeric.lyapunov.levels import estimate_level
from proofs.result import Result
from proofs.stability.definiteness import definite, semidefinite
from proofs.stability.growth import radial_unboundedness
from proofs.stability.invariance import attraction
from proofs.stability.level_search import largest_level
from proofs.stability.problem import CHAIN_RULE, Problem, describe, pose, trusts_of
from proofs.stability.regularity import (
    needed_to_advance,
    regularity,
    require_equilibrium,
    require_neighbourhood,
    smoothness_of,
)
from proofs.stability.relations import closure, compare, interior, substituted
from proofs.stability.time_dependence import TIME_FREE, UNIFORM, possible_times, time_obstacle
from symbolic.display import Displayed
from symbolic.inputs import as_count, as_positive
from symbolic.lyapunov import Dynamics, derivative

_FAR = 10**12
Hypothesis = Callable[[sympy.Expr], Result]


@dataclass(frozen=True)
class RegionOfAttraction(Displayed):
    """Every motion from `region`, the part of the domain with V < `level`, tends to the origin.

    The level may be infinite. If nothing is certified it is 0, and the result is false.
    `limited_by` names the hypothesis that kept it from being higher. If that was refuted, `witness`
    is where, and no level above `ceiling` can be certified with this V and domain. `assumed` says
    what was taken for granted.
    """

    level: sympy.Expr
    region: sympy.Basic
    ceiling: sympy.Expr | None
    limited_by: str
    witness: Mapping[str, Any] | None
    reason: str
    hypotheses: Mapping[str, Result] = field(repr=False)
    assumed: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.level != 0)

    @property
    def trusts(self) -> tuple[str, ...]:
        """The theorems, oracles and engines that the region rests on."""
        return trusts_of(self.hypotheses, "Lyapunov's theorem") if self else ()


def region_of_attraction(
    system: Dynamics,
    V: Any,
    *,
    domain: Any = None,
    assume: Any = (),
    level: Any = None,
    digits: int = 4,
    seed: int = 0,
    timeout: float = 60,
) -> RegionOfAttraction:
    """Search for the highest level, to `digits` significant digits, and prove it.

    A level that is found holds for all values of the parameters. Give `level`, which may depend
    on them, to try that one alone. The other arguments are those of `check_stability`.

    >>> x = sympy.Symbol("x", real=True)
    >>> region_of_attraction(Dynamics([-x + x**3], [x]), x**2).region
    x**2 < 1
    """
    digits = as_count(digits, "digits")
    problem = pose(system, V, domain, assume, seed, timeout)
    require_neighbourhood(problem)
    best = sympy.oo if level is None else problem.as_constant(as_positive(level, "level"), "level")
    return certified_region(problem, best, None if level is not None else digits)


def certified_region(
    problem: Problem, best: sympy.Expr, digits: int | None, *, strict: bool = False
) -> RegionOfAttraction:
    """At the level `best`, or with `digits` at the highest below it that can be proved.

    If `strict`, V' must be negative definite, and LaSalle's principle is not tried.
    """
    change, (times, assumed) = derivative(problem.system, problem.V), possible_times(problem)
    if (obstacle := time_obstacle(problem, times, best, problem.V)) is not None:
        nothing = sympy.S.Zero, sympy.false, None, TIME_FREE, None
        return RegionOfAttraction(*nothing, obstacle.reason, {TIME_FREE: obstacle}, assumed)
    found: dict[str, Result] = {}
    limited_by, failure = "", None
    for name, attempt, depends_on_level in _hypotheses(problem, times, change, best, strict):
        found[name] = attempt(best)
        if found[name].verdict == "proved":
            continue
        limited_by, failure, limit, best = name, found[name], best, sympy.S.Zero
        if digits and depends_on_level:
            guess = _guess(problem, change, failure, limit)
            best, proof, lowest = largest_level(
                attempt, lambda result: _height(problem, result), guess, limit, digits
            )
            failure = failure if lowest is None else lowest[1]
            found[name] = failure if proof is None else proof
        if best == 0:
            break
    return replace(_summary(problem, best, limited_by, failure, found), assumed=assumed)


def _below(problem: Problem, level: sympy.Expr) -> Problem:
    if level == sympy.oo:
        return problem
    return problem.on(sympy.And(problem.domain, compare(problem.V, "<", level)))


def _hypotheses(
    problem: Problem,
    times: list[sympy.Symbol],
    change: sympy.Expr,
    first_level: sympy.Expr,
    strict: bool,
) -> list[tuple[str, Hypothesis, bool]]:
    """Each one's name, its verdict at a level, and whether a lower level can help."""
    closed = problem.on(closure(problem.domain))
    edge = problem.on(sympy.And(closed.domain, sympy.Not(interior(problem.domain)).to_nnf(False)))
    positive = sympy.true if first_level == sympy.oo else compare(first_level, ">")
    smoothness = needed_to_advance(problem)

    def continuous(_: sympy.Expr) -> Result:
        result = smoothness_of(closed, problem.V, "continuous", "V")
        return smoothness_of(problem, problem.V, smoothness, "V") if _holds(result) else result

    def inside(level: sympy.Expr) -> Result:
        away = sympy.false if level == sympy.oo else compare(problem.V, ">=", level)
        result = edge.decide(away)
        if _holds(result) and problem.system.discrete:
            image = dict(zip(problem.states, problem.system.rhs, strict=True))
            return _below(problem, level).decide(substituted(problem.domain, image))
        return result

    def bounded(level: sympy.Expr) -> Result:
        if problem.domain is sympy.true and _holds(result := radial_unboundedness(problem)):
            return result
        box = [compare(state**2, "<", _FAR**2) for state in problem.states]
        result = _below(problem, level).decide(sympy.And(*box))
        reason = "The sublevel set was not shown to be bounded."
        return result if _holds(result) else Result("undecided", result.method, reason=reason)

    def falls(level: sympy.Expr) -> Result:
        problem.relies_on(CHAIN_RULE)
        return semidefinite(_below(problem, level), change, -1)

    def attracts(level: sympy.Expr) -> Result:
        return attraction(_below(problem, level), times, change, strictly(level))[0]

    @cache
    def strictly(level: sympy.Expr) -> Result:
        problem.relies_on(CHAIN_RULE)
        return definite(_below(problem, level), change, -1)

    def settled(attempt: Hypothesis) -> Hypothesis:
        return lambda level: problem.settled(attempt(level))

    hypotheses: list[tuple[str, Hypothesis, bool]] = [
        ("equilibrium", lambda _: require_equilibrium(problem), False),
        ("positive level", lambda _: problem.on(sympy.true).decide(positive), False),
        ("V regular", continuous, False),
        ("positive definite", lambda _: definite(problem, problem.V, 1), False),
        ("regular", lambda c: regularity(_below(problem, c)), True),
        ("inside the domain", inside, True),
        *([] if strict else [("derivative nonpositive", falls, True)]),
        *([("derivative negative definite", strictly, True)] if times or strict else []),
        (UNIFORM if times else "only the origin is invariant", attracts, not times),
        ("bounded", bounded, True),
    ]
    return [(name, settled(attempt), varies) for name, attempt, varies in hypotheses]


def _holds(result: Result) -> bool:
    return result.verdict == "proved"


def _value_at_witness(problem: Problem, result: Result) -> sympy.Expr | None:
    value = problem.V.xreplace(problem.point(result)) if result.witness else None
    return value if value is not None and value.is_comparable and value.is_finite else None


def _height(problem: Problem, result: Result) -> sympy.Rational | None:
    """V at the witness, if there is one. It only steers the search, so it may be rounded."""
    value = _value_at_witness(problem, result)
    return value if value is None or value.is_Rational else sympy.Rational(value.evalf(30))


def _guess(
    problem: Problem, change: sympy.Expr, failure: Result, limit: sympy.Expr
) -> sympy.Rational:
    guesses = [_height(problem, failure), None if limit == sympy.oo else limit]
    if not problem.parameters:
        trouble = sympy.Or(compare(change, ">"), sympy.Not(problem.domain))
        estimate = estimate_level(problem.V, problem.states, trouble, seed=problem.seed)
        guesses.append(None if estimate is None else sympy.Rational(estimate * (1 + 1e-9)))
    return min((guess for guess in guesses if guess is not None), default=sympy.S.One)


def _summary(
    problem: Problem, level: sympy.Expr, name: str, failure: Result | None, found: dict[str, Result]
) -> RegionOfAttraction:
    region = sympy.false if level == 0 else _below(problem, level).domain
    ceiling, witness, reason = None, None, ""
    if failure is not None and failure.verdict == "refuted":
        witness, reason = failure.witness, f"'{name}' fails at {describe(failure)}."
        ceiling = _value_at_witness(problem, failure)
        if name == "positive definite":
            ceiling = sympy.S.Zero
            reason += " Give a domain that leaves such points out."
    elif failure is not None:
        reason = f"'{name}' was not proved at a higher level. {failure.reason}".strip()
    level, region = map(problem.restored, (level, region))
    return RegionOfAttraction(level, region, ceiling, name, witness, reason, found)
