"""The conclusion that a Lyapunov candidate allows, and the hypotheses behind it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import sympy

from proofs.result import Result
from proofs.stability.argument import Argument, Row, obstacle
from proofs.stability.definiteness import definite, semidefinite, zero_at_origin
from proofs.stability.growth import radial_unboundedness
from proofs.stability.invariance import attraction
from proofs.stability.problem import CHAIN_RULE, Problem, pose, trusts_of
from proofs.stability.regularity import regularity, require_equilibrium, require_neighbourhood
from proofs.stability.relations import compare
from proofs.stability.time_dependence import (
    TIME_FREE,
    UNIFORM,
    bounded_steps,
    possible_times,
    time_obstacle,
    uniform_bound,
)
from symbolic.lyapunov import Dynamics, derivative

Conclusion = Literal[
    "not shown", "unstable", "stable", "asymptotically stable", "globally asymptotically stable"
]
_INVARIANT, _RADIAL = "only the origin is invariant", "radially unbounded"
_LONGEST_SHOWN = 40
_STEPS = "steps bounded in time"
_FLOOR, _CEILING = "uniformly positive", "decrescent"
_FOR_STABILITY = (
    "equilibrium",
    "regular",
    "positive definite",
    "derivative nonpositive",
    _FLOOR,
    _STEPS,
)
_NO_VERDICT = (
    "This is no evidence of instability: try another V, a smaller domain, or region_of_attraction."
)


@dataclass(frozen=True)
class Stability(Argument):
    """What V shows about the origin, for all the values that the parameters may take.

    `hypotheses` maps each one that was tried to its verdict. `invariant_set` holds the states
    from which V stays constant while in the domain; it is None if it was not found in full.
    `remedy` says what stands in the way of a stronger conclusion, and `assumed` what was taken for
    granted. `candidate` is V, and `domain` is where the hypotheses hold, or None for all space.
    `tried` lists the attempts of a search. The report is true when some stability is shown.
    """

    conclusion: Conclusion
    derivative: sympy.Expr
    hypotheses: Mapping[str, Result]
    invariant_set: sympy.Basic | None
    remedy: str
    assumed: tuple[str, ...] = ()
    candidate: sympy.Expr | None = None
    domain: sympy.Basic | None = None
    tried: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.conclusion not in ("not shown", "unstable")

    @property
    def trusts(self) -> tuple[str, ...]:
        """The theorems, oracles and engines that the conclusion rests on."""
        if self.conclusion == "unstable":
            return trusts_of(self.hypotheses, "Chetaev's theorem")
        return trusts_of(self.hypotheses, "Lyapunov's theorem") if self else ()

    def _around_hypotheses(self) -> tuple[list[Row], list[Row]]:
        first: list[Row] = [("conclusion", self.conclusion), ("assumed", "; ".join(self.assumed))]
        if self.tried:
            place = "region of attraction" if "asymptotically" in self.conclusion else "domain"
            first += [("V", self.candidate), (place, self.domain)]
        if not self.tried or (self.candidate and self.derivative.count_ops() <= _LONGEST_SHOWN):
            first.append(("derivative", self.derivative))
        tried = "; ".join(self.tried) if self.conclusion == "not shown" else ""
        return first, [
            ("invariant set", self.invariant_set),
            ("tried", tried),
            ("remedy", self.remedy),
        ]


def check_stability(
    system: Dynamics,
    V: Any,
    *,
    domain: Any = None,
    assume: Any = (),
    seed: int = 0,
    timeout: float = 30,
) -> Stability:
    """Decide the hypotheses of Lyapunov's and LaSalle's theorems for the origin.

    `domain` is a condition on the states, all of space by default. `assume` lists conditions on
    the parameters, which add to those of their symbols. `timeout` is in seconds, for all of it.
    Where a symbol may be the time, as t may, the conclusion holds whether it is or not.

    >>> x, y = sympy.symbols("x y", real=True)
    >>> check_stability(Dynamics([y, -x - y**3], [x, y]), x**2 + y**2).conclusion
    'globally asymptotically stable'
    """
    problem = pose(system, V, domain, assume, seed, timeout)
    require_neighbourhood(problem)
    return analyse(problem)


def analyse(problem: Problem) -> Stability:
    times, assumed = possible_times(problem)
    change, invariant = derivative(problem.system, problem.V), None
    found: dict[str, Result] = {}

    def holds(name: str, result: Result, *trusts: str) -> bool:
        found[name] = problem.settled(result, *trusts)
        return result.verdict == "proved"

    holds("equilibrium", require_equilibrium(problem))
    if not holds("regular", regularity(problem)):
        # Squares say nothing about a sign where their bases may not be real.
        holds("positive definite", _irregular_definiteness(problem))
        holds("derivative nonpositive", problem.decide(compare(change, "<=")), CHAIN_RULE)
    else:
        holds("positive definite", definite(problem, problem.V, 1))
        if holds("derivative nonpositive", semidefinite(problem, change, -1), CHAIN_RULE):
            holds("derivative negative definite", definite(problem, change, -1), CHAIN_RULE)
            strict = found["derivative negative definite"]
            result, invariant = attraction(problem, times, change, strict)
            holds(UNIFORM if times else _INVARIANT, result, CHAIN_RULE)
        is_proper = problem.domain is sympy.true and holds(_RADIAL, radial_unboundedness(problem))
        if problem.system.time is not None and problem.V.has(problem.system.time):
            holds(_FLOOR, uniform_bound(problem, 1))
            holds(_CEILING, uniform_bound(problem, -1))
        if times and problem.system.discrete and not is_proper:
            holds(_STEPS, bounded_steps(problem))
    if (varies := time_obstacle(problem, times)) is not None:
        holds(TIME_FREE, varies)
    conclusion, remedy = _conclude(found)
    change, V = problem.restored(change), problem.restored(problem.V)
    invariant = None if invariant is None else problem.restored(invariant)
    domain = None if problem.domain is sympy.true else problem.restored(problem.domain)
    return Stability(conclusion, change, found, invariant, remedy, assumed, V, domain)


def _irregular_definiteness(problem: Problem) -> Result:
    at_origin = zero_at_origin(problem, problem.V)
    if at_origin.verdict != "proved":
        return Result("undecided", "inspection", reason="V was not shown to be 0 at the origin.")
    return problem.decide(compare(problem.V, ">"), problem.off_origin)


def _conclude(found: Mapping[str, Result]) -> tuple[Conclusion, str]:
    if TIME_FREE in found:
        return "not shown", found[TIME_FREE].reason
    for name in _FOR_STABILITY:
        if name in found and found[name].verdict != "proved":
            return "not shown", f"{obstacle(name, found[name])} {_NO_VERDICT}"
    attracts = UNIFORM if UNIFORM in found else _INVARIANT
    for name in (attracts, _CEILING):
        if name in found and found[name].verdict != "proved":
            return "stable", obstacle(name, found[name])
    if _RADIAL not in found:
        return "asymptotically stable", "A global conclusion needs all of space as the domain."
    if found[_RADIAL].verdict != "proved":
        return "asymptotically stable", obstacle(_RADIAL, found[_RADIAL])
    return "globally asymptotically stable", ""
