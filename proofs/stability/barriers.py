"""Barrier certificates: B <= 0 where motions start, B > 0 where they must not go, and B stays."""

import dataclasses
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal

import sympy

from proofs.result import Result
from proofs.stability.argument import Argument, Row, obstacle
from proofs.stability.definiteness import semidefinite
from proofs.stability.problem import CHAIN_RULE, Problem, pose, trusts_of
from proofs.stability.regularity import regularity
from proofs.stability.relations import as_condition, compare, substituted
from proofs.stability.templates import OBSTACLES, Requirement, combination, powers_of
from proofs.stability.time_dependence import TIME_FREE, possible_times, time_obstacle
from symbolic.algebra.polynomials import lowest_terms
from symbolic.errors import InputError
from symbolic.inputs import as_count
from symbolic.lyapunov.dynamics import Dynamics, as_dynamics, real_stand_ins

#: Values of c in B' <= c*B. For a map, none may be below -1.
_RATES = (sympy.S.Zero, -sympy.S.One, sympy.Rational(-1, 10), sympy.Integer(-10))
_NO_EVIDENCE = "This is no evidence that a motion is unsafe."


@dataclass(frozen=True)
class Safety(Argument):
    """If "safe", no motion from the initial set reaches the unsafe one while it is in the domain.

    `candidate` is the barrier B, or None if a search found none. The other fields are those of
    `Stability`. The report is false when the conclusion is "not shown".
    """

    conclusion: Literal["not shown", "safe"]
    candidate: sympy.Expr | None
    domain: sympy.Basic | None
    hypotheses: Mapping[str, Result]
    remedy: str
    assumed: tuple[str, ...] = ()
    tried: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.conclusion == "safe"

    @property
    def trusts(self) -> tuple[str, ...]:
        """The theorems, oracles and engines that the conclusion rests on."""
        return trusts_of(self.hypotheses, "comparison of motions with a barrier") if self else ()

    def _around_hypotheses(self) -> tuple[list[Row], list[Row]]:
        first = [("conclusion", self.conclusion), ("assumed", "; ".join(self.assumed))]
        last = [("tried", "" if self else "; ".join(self.tried)), ("remedy", self.remedy)]
        return [*first, ("while in the domain", self.domain), ("B", self.candidate)], last


def check_barrier(
    dynamics: Dynamics,
    B: Any,
    *,
    initial: Any,
    unsafe: Any,
    domain: Any = None,
    assume: Any = (),
    seed: int = 0,
    timeout: float = 30,
) -> Safety:
    """Decide whether B <= 0 on `initial`, B > 0 on `unsafe`, and no motion leaves B <= 0.

    The sets are conditions on the states. The other arguments are those of `check_stability`.

    >>> x, y = sympy.symbols("x y", real=True)
    >>> spiral = Dynamics([y - x, -x - y], [x, y])
    >>> check_barrier(spiral, x**2 + y**2 - 2, initial=x**2 + y**2 <= 1, unsafe=x >= 2).conclusion
    'safe'
    """
    return _checked(*_posed(dynamics, B, initial, unsafe, domain, assume, seed, timeout), _RATES)


def find_barrier(
    dynamics: Dynamics,
    *,
    initial: Any,
    unsafe: Any,
    domain: Any = None,
    assume: Any = (),
    degree: int = 6,
    seed: int = 0,
    timeout: float = 60,
) -> Safety:
    """Find a polynomial B of at most this degree, and check it as `check_barrier` does.

    >>> x = sympy.Symbol("x", real=True)
    >>> find_barrier(Dynamics([-x], [x]), initial=x <= 1, unsafe=x >= 3).candidate
    x - 2
    """
    degree = as_count(degree, "degree")
    problem, start, danger = _posed(dynamics, 0, initial, unsafe, domain, assume, seed, timeout)
    tried = []

    def requirements(parts: Sequence[sympy.Expr], rate: sympy.Expr) -> Iterator[Requirement]:
        for sign, where in ((-1, start), (1, danger)):
            for piece in _pieces(where & problem.domain):
                yield Requirement([sign * part for part in parts], piece, sympy.S.One, False)
        for piece in _pieces(problem.domain):
            falls = [rate * part - problem.change(part) for part in parts]
            yield Requirement(falls, piece, anchored=False)

    with suppress(*OBSTACLES):
        for top in (top for top in range(1, degree + 1) if top < 4 or top % 2 == 0):
            parts = powers_of(problem.states, 0, top)
            tried.append(f"degree {top}" if problem.seconds() > 0 else "the time ran out")
            for rate in _usable(problem, _RATES):
                if (B := combination(problem, parts, requirements(parts, rate))) is not None:
                    found = _checked(dataclasses.replace(problem, V=B), start, danger, [rate])
                    if found:
                        return dataclasses.replace(found, tried=tuple(tried))
    remedy = f"No barrier was found. {_NO_EVIDENCE} Try a higher degree, or a bounded domain."
    notes = possible_times(problem)[1]
    return Safety(
        "not shown", None, _domain(problem), {}, remedy, notes, tuple(dict.fromkeys(tried))
    )


def _pieces(condition: sympy.Basic) -> Sequence[sympy.Basic]:
    return list(sympy.ordered(sympy.Or.make_args(sympy.to_dnf(condition))))


def _usable(problem: Problem, rates: Sequence[sympy.Expr]) -> list[sympy.Expr]:
    return [rate for rate in rates if rate >= -1 or not problem.system.discrete]


def _domain(problem: Problem) -> sympy.Basic | None:
    return None if problem.domain is sympy.true else problem.restored(problem.domain)


def _posed(
    dynamics: Any, B: Any, initial: Any, unsafe: Any, domain: Any, *settings: Any
) -> tuple[Problem, sympy.Basic, sympy.Basic]:
    system = dataclasses.replace(as_dynamics(dynamics), equilibrium=None)
    problem = pose(system, B, domain, *settings)
    sets = {"initial": as_condition(initial, "initial"), "unsafe": as_condition(unsafe, "unsafe")}
    known = map(problem.restored, (*problem.states, *problem.parameters))
    real = real_stand_ins({*known, *sympy.Tuple(*sets.values()).free_symbols})
    for name, condition in sets.items():
        sets[name] = substituted(condition, real)
        if problem.shows(sympy.false, sets[name]):
            raise InputError(f"{name} holds no state{' of the domain' * bool(domain)}: {condition}")
    return problem, sets["initial"], sets["unsafe"]


def _checked(
    problem: Problem, initial: sympy.Basic, unsafe: sympy.Basic, rates: Sequence[sympy.Expr]
) -> Safety:
    B, (times, assumed) = problem.V, possible_times(problem)
    start, danger = (problem.on(problem.domain & where) for where in (initial, unsafe))
    found = {"regular": problem.settled(regularity(problem))}
    if (varies := time_obstacle(problem, times)) is not None:
        found[TIME_FREE] = varies
    if found["regular"].verdict == "proved":
        found["nonpositive at the start"] = problem.settled(semidefinite(start, B, -1))
        positive = danger.by_squares(compare(B, ">")) or danger.decide(compare(B, ">"))
        found["positive where unsafe"] = problem.settled(positive)
        found["never crossed"] = problem.settled(_never_crossed(problem, rates), CHAIN_RULE)
    failures = [obstacle(name, r) for name, r in found.items() if r.verdict != "proved"]
    conclusion: Any = "not shown" if failures else "safe"
    remedy = f"{failures[0]} {_NO_EVIDENCE}" if failures else ""
    return Safety(conclusion, problem.restored(B), _domain(problem), found, remedy, assumed)


def _never_crossed(problem: Problem, rates: Sequence[sympy.Expr]) -> Result:
    """B' <= 0 only where B = 0 would not do: B = x**2 has that along any field."""
    B, change = problem.V, lowest_terms(problem.change(problem.V))
    for rate in _usable(problem, rates):
        hurried = problem.within(problem.timeout / (2 + len(rates)))
        if (result := semidefinite(hurried, change - rate * B, -1)).verdict == "proved":
            return dataclasses.replace(result, reason=f"B' <= {rate}*B.")
    if problem.system.discrete:
        return problem.decide(compare(B + change, "<="), compare(B, "<="))
    return problem.decide(compare(change, "<"), compare(B, "=="))
