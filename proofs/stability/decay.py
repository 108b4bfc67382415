"""Exponential rates and input-to-state bounds, from V' <= -rate*V + gain*|u|**2."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import sympy

from numeric.lyapunov.levels import estimate_level
from proofs.result import Result
from proofs.stability.argument import Argument, Row, obstacle
from proofs.stability.definiteness import semidefinite
from proofs.stability.level_search import Decimals, largest_level
from proofs.stability.problem import CHAIN_RULE, Problem, pose, trusts_of
from proofs.stability.regularity import regularity, require_neighbourhood
from proofs.stability.search import find_lyapunov
from proofs.stability.time_dependence import TIME_FREE, possible_times, time_obstacle
from symbolic.algebra.polynomials import lowest_terms
from symbolic.errors import InputError
from symbolic.inputs import as_count, as_symbols
from symbolic.lyapunov.dynamics import Dynamics, as_dynamics, real_stand_ins

_SHARES_OF_RATE = (sympy.S.Half, sympy.Rational(1, 10))


@dataclass(frozen=True)
class DecayBound(Argument):
    """|x(t)| <= overshoot * exp(-rate*t) * |x(0)| + gain * sup|u|, while x stays in the domain.

    For a map, `rate`**k stands in place of exp(-rate*t). The state is measured from the
    equilibrium, in the Euclidean norm. The numbers are None when the conclusion is "not shown",
    and the report is then false. The other fields are those of `Stability`.
    """

    conclusion: Literal["not shown", "exponentially stable", "input-to-state stable"]
    candidate: sympy.Expr | None
    domain: sympy.Basic | None
    hypotheses: Mapping[str, Result]
    remedy: str = ""
    assumed: tuple[str, ...] = ()
    rate: sympy.Expr | None = None
    overshoot: sympy.Expr | None = None
    gain: sympy.Expr | None = None
    bound: str = ""

    def __bool__(self) -> bool:
        return self.conclusion != "not shown"

    @property
    def trusts(self) -> tuple[str, ...]:
        """The theorems, oracles and engines that the bound rests on."""
        return trusts_of(self.hypotheses, "comparison lemma") if self else ()

    def _around_hypotheses(self) -> tuple[list[Row], list[Row]]:
        first: list[Row] = [("conclusion", self.conclusion), ("assumed", "; ".join(self.assumed))]
        first += [
            ("bound", self.bound),
            ("while in the domain", self.domain),
            ("V", self.candidate),
        ]
        return first, [("remedy", self.remedy)]


def decay_bound(
    dynamics: Dynamics,
    V: Any = None,
    *,
    inputs: Any = (),
    domain: Any = None,
    assume: Any = (),
    digits: int = 2,
    seed: int = 0,
    timeout: float = 60,
) -> DecayBound:
    """Prove how fast the state decays, and how far the `inputs` can push it.

    `inputs` are the symbols of the field that may vary at will. Without V, a quadratic one is
    searched for. The constants are the best with `digits` significant digits that V gives. The
    other arguments are those of `check_stability`.

    >>> x, u = sympy.symbols("x u", real=True)
    >>> decay_bound(Dynamics([-2 * x - x**3 + u], [x]), x**2, inputs=[u]).bound
    '|x(t)| <= 1*exp(-1*t)*|x(0)| + 0.5*sup|u|'
    """
    system, grid = as_dynamics(dynamics), Decimals(as_count(digits, "digits"))
    given = as_symbols(inputs, "inputs")
    if any(u in system.moving or not system.rhs.has(u) for u in given):
        raise InputError(f"inputs must be symbols of rhs other than states and time, not {inputs}")
    if V is None:
        idle = dataclasses.replace(system, rhs=system.rhs.xreplace(dict.fromkeys(given, 0)))
        found = find_lyapunov(idle, assume=assume, degree=2, seed=seed, timeout=timeout / 2)
        if not found:
            remedy = "No quadratic Lyapunov function was found without the inputs."
            return DecayBound("not shown", None, None, {}, remedy, found.assumed)
        V, domain, timeout = (
            found.candidate,
            found.domain if domain is None else domain,
            timeout / 2,
        )
    problem = pose(system, V, domain, assume, seed, timeout)
    require_neighbourhood(problem)
    real = real_stand_ins(given)
    signals = [real.get(u, u) for u in given]
    if sympy.Tuple(problem.V, problem.domain, *problem.equilibrium).has(*signals):
        raise InputError("V, the domain and the equilibrium must be free of the inputs")
    return _Bounds(problem, signals, grid).report()


class _Bounds:
    def __init__(self, problem: Problem, inputs: list[sympy.Symbol], grid: Decimals) -> None:
        self.problem, self.inputs, self.grid = problem, inputs, grid
        self.found: dict[str, Result] = {}

    def largest(self, name: str, spare: sympy.Expr, unit: sympy.Expr, limit: Any = sympy.oo) -> Any:
        """The largest c > 0 for which spare >= c*unit is proved, or 0."""
        problem = self.problem

        def height(result: Result) -> sympy.Rational | None:
            value = (spare / unit).xreplace(problem.point(result)) if result.witness else sympy.nan
            return (
                sympy.Rational(value.evalf(30)) if value.is_comparable and value.is_finite else None
            )

        def attempt(c: sympy.Expr) -> Result:
            return problem.settled(semidefinite(problem, spare - c * unit, 1), CHAIN_RULE)

        symbols = [*problem.states, *problem.parameters]
        guess = estimate_level(spare / unit, symbols, problem.domain & problem.assume) or 1.0
        start = sympy.Rational(max(guess, 1e-9) * (1 + 1e-6))
        best, proof, failure = largest_level(attempt, height, start, limit, self.grid.digits)
        self.found[name] = proof or (failure[1] if failure else Result("undecided", "search"))
        return best

    def rounded_up(self, square: sympy.Rational) -> sympy.Rational:
        """The least decimal that is at least the root."""
        index = self.grid.index_below(sympy.Rational(sympy.sqrt(square).evalf(20))) - 1
        while self.grid.value(index) ** 2 < square:
            index += 1
        return self.grid.value(index)

    def constants(self) -> tuple[Any, Any, Any] | None:
        """The rate, the overshoot and the gain."""
        problem, V, discrete = self.problem, self.problem.V, self.problem.system.discrete
        size, push = (sympy.Add(*(x**2 for x in part)) for part in (problem.states, self.inputs))
        change = lowest_terms(problem.change(V))
        idle = change.xreplace(dict.fromkeys(self.inputs, sympy.S.Zero))
        if not (
            (lower := self.largest("V above a multiple of |x|^2", V, size))
            and (inverse := self.largest("V below a multiple of |x|^2", size, V))
            and (
                fastest := self.largest(
                    "V' below a multiple of -V", -idle, V, 1 if discrete else sympy.oo
                )
            )
        ):
            return None
        rate, gain = min(fastest, 1) if discrete else fastest, sympy.S.Zero
        for share in _SHARES_OF_RATE if self.inputs else ():
            # V' + rate*V <= |u|^2 / weight.
            if weight := self.largest(
                "the inputs add a multiple of |u|^2", push, change + share * rate * V
            ):
                rate *= share
                gain = self.rounded_up(1 / (weight * rate * lower))
                break
        if self.inputs and not gain:
            return None
        if discrete:
            rate = sympy.S.Zero if rate == 1 else sympy.Min(self.rounded_up(1 - rate), 1 - rate / 2)
        return rate if discrete else rate / 2, self.rounded_up(1 / (inverse * lower)), gain

    def report(self) -> DecayBound:
        problem, (times, assumed) = self.problem, possible_times(self.problem)
        self.found["regular"] = problem.settled(regularity(problem))
        if (varies := time_obstacle(problem, times)) is not None:
            self.found[TIME_FREE] = varies
        usable = all(result.verdict == "proved" for result in self.found.values())
        V = problem.restored(problem.V)
        domain = None if problem.domain is sympy.true else problem.restored(problem.domain)
        if not usable or (constants := self.constants()) is None:
            remedy = next(obstacle(n, r) for n, r in self.found.items() if r.verdict != "proved")
            return DecayBound("not shown", V, domain, self.found, remedy, assumed)
        rate, overshoot, gain = (_decimal(value) for value in constants)
        time, decay = ("k", f"{rate}^k") if problem.system.discrete else ("t", f"exp(-{rate}*t)")
        bound = f"|x({time})| <= {overshoot}*{decay}*|x(0)|" + f" + {gain}*sup|u|" * bool(
            self.inputs
        )
        conclusion: Any = "input-to-state stable" if self.inputs else "exponentially stable"
        return DecayBound(conclusion, V, domain, self.found, "", assumed, *constants, bound)


def _decimal(value: sympy.Rational) -> str:
    """Exactly: as a decimal if it is a short one."""
    text = f"{float(value):.12g}"
    return text if sympy.Rational(text) == value else f"({value})"
