"""A system, a candidate and a domain, and the one way in which claims about them are decided."""

import dataclasses
import time
from dataclasses import dataclass, field
from typing import Any

import sympy

from proofs.checking import check
from proofs.result import Result
from proofs.stability.relations import all_zero, as_condition, compare
from symbolic.errors import InputError
from symbolic.inputs import as_count, as_seconds
from symbolic.lyapunov.dynamics import Dynamics, as_candidate, as_dynamics, real_stand_ins

# Shares of the whole time limit: for a hypothesis, and for a side question that may only help.
# Only for rational functions is there a decision procedure, which more time brings to an end.
_HYPOTHESIS, _OTHER_HYPOTHESIS, _SIDE_QUESTION = 1 / 4, 1 / 12, 1 / 30
# Questions without one share an allowance for failure, so that many cannot add up to a long wait.
_ALLOWANCE, _LEAST = 1 / 8, 1 / 120
_SIGNS = {"positive": ">", "negative": "<", "nonnegative": ">=", "nonpositive": "<="}


@dataclass(frozen=True)
class Problem:
    """Every symbol here is real. `originals` leads back to the user's own."""

    system: Dynamics
    V: sympy.Expr
    domain: sympy.Basic
    assume: sympy.Basic
    originals: dict[sympy.Symbol, sympy.Symbol]
    seed: int
    timeout: float
    deadline: float
    _decided: dict[tuple[sympy.Basic, bool], Result] = field(default_factory=dict)
    _wasted: list[float] = field(default_factory=list)

    @property
    def states(self) -> tuple[sympy.Symbol, ...]:
        return self.system.states

    @property
    def origin(self) -> dict[sympy.Symbol, sympy.Expr]:
        return dict.fromkeys(self.states, sympy.S.Zero)

    @property
    def off_origin(self) -> sympy.Basic:
        return sympy.Or(*(compare(state, "!=") for state in self.states))

    @property
    def parameters(self) -> list[sympy.Symbol]:
        parts = sympy.Tuple(self.system.rhs, self.V, self.domain, self.assume)
        return sorted(parts.free_symbols - set(self.states), key=str)

    def on(self, domain: sympy.Basic) -> "Problem":
        return dataclasses.replace(self, domain=domain)

    def as_constant(self, value: sympy.Expr, name: str) -> sympy.Expr:
        """The user's expression in the parameters, in this problem's symbols."""
        known = {parameter.name: parameter for parameter in self.parameters}
        if not all(symbol.name in known for symbol in value.free_symbols):
            raise InputError(f"{name} may hold the system's parameters only, not {value}")
        return value.xreplace({symbol: known[symbol.name] for symbol in value.free_symbols})

    def is_rational(self, *functions: sympy.Basic) -> bool:
        """Whether no state stands in a root or a function."""
        parts = sympy.Tuple(*functions).atoms(sympy.Function, sympy.Pow, sympy.Max, sympy.Min)
        return not any(
            part.has(*self.states) and not (part.is_Pow and part.exp.is_integer) for part in parts
        )

    def seconds(self, *, side: bool = False, rational: bool = True) -> float:
        """The time that the next question may take. Each one that runs out shortens the rest."""
        share = _SIDE_QUESTION if side else _HYPOTHESIS if rational else _OTHER_HYPOTHESIS
        if not rational:
            left = _ALLOWANCE - sum(self._wasted) / self.timeout
            share = min(share, max(2 * left / 3, _LEAST))
        return min(self.timeout * share, self.deadline - time.monotonic())

    def decide(self, claim: sympy.Basic, given: Any = True, *, side: bool = False) -> Result:
        """The verdict on `claim`, for all states in the domain that meet `given`."""
        statement = sympy.Implies(sympy.And(self.domain, given), claim)
        if statement is sympy.true:
            return Result("proved", "exact arithmetic")
        if (statement, side) not in self._decided:
            rational = self.is_rational(sympy.Implies(given, claim))
            seconds = self.seconds(side=side, rational=rational)
            start = time.monotonic()
            self._decided[statement, side] = result = self._check(statement, seconds)
            if not rational and result.verdict not in ("proved", "refuted"):
                self._wasted.append(time.monotonic() - start)
        return self._decided[statement, side]

    def shows(self, claim: sympy.Basic, given: Any = True) -> bool:
        """Whether a side question is quickly proved."""
        return self.decide(claim, given, side=True).verdict == "proved"

    def _check(self, statement: sympy.Basic, seconds: float) -> Result:
        if seconds <= 0:
            return Result("undecided", "time limit", reason="Out of time: raise timeout.")
        limits = (
            []
            if self.assume is sympy.true
            else list(sympy.ordered(sympy.And.make_args(self.assume)))
        )
        # Only rationals were compared to get `false`. The prover finds parameters for a witness.
        says = sympy.Eq(0, 1, evaluate=False) if statement is sympy.false else statement
        result = check(says, assume=limits, seed=self.seed, timeout=seconds, suggest=False)
        if result.verdict != "refuted":
            return result
        # A state that the statement does not mention can be anything.
        witness = {state.name: sympy.S.Zero for state in self.states} | dict(result.witness or {})
        return dataclasses.replace(result, witness=witness)

    def point(self, result: Result) -> dict[sympy.Symbol, sympy.Expr]:
        """A refutation's witness, by symbol."""
        witness = result.witness or {}
        return {s: witness[s.name] for s in (*self.states, *self.parameters) if s.name in witness}


def sign_limits(symbol: sympy.Symbol) -> list[sympy.Basic]:
    """What a symbol's own assumptions say about its sign."""
    for word, sign in (_SIGNS | {"nonzero": "!="}).items():
        if getattr(symbol, f"is_{word}"):
            return [compare(symbol, sign)]
    return []


def pose(system: Any, V: Any, domain: Any, assume: Any, seed: int, timeout: Any) -> Problem:
    """Validate the user's input, and make its symbols real."""
    system, V = as_dynamics(system), as_candidate(V)
    domain = sympy.true if domain is None else as_condition(domain, "domain")
    assume = as_condition(assume, "assume")
    seed, limit = as_count(seed, "seed", minimum=0), as_seconds(timeout, "timeout")
    everything = sympy.Tuple(system.rhs, sympy.Tuple(*system.states), V, domain, assume)
    real = real_stand_ins(everything.free_symbols)
    rhs, states, V, domain, assume = everything.xreplace(real)
    if everything.has(sympy.I) or not all(s.is_real for s in sympy.Tuple(rhs, V).free_symbols):
        raise InputError(f"rhs and V must be real, not {list(rhs)} and {V}")
    for state in states:
        if sign_limits(state) or state.is_rational:
            raise InputError(
                f"the state {state} must be free to take any real value: make it with real=True "
                "alone, and give limits as the domain"
            )
        if assume.has(state):
            raise InputError(f"assume is for parameters: give {assume} as the domain")
    originals = {stand_in: symbol for symbol, stand_in in real.items()}
    system = Dynamics(rhs, states.args, discrete=system.discrete)
    deadline = time.monotonic() + limit
    return Problem(system, V, domain, assume, originals, seed, limit, deadline)


def at_rest(problem: Problem) -> sympy.Basic:
    """The condition that the state is an equilibrium."""
    system = problem.system
    pairs = zip(system.rhs, system.states, strict=True)
    return all_zero(rate - state if system.discrete else rate for rate, state in pairs)


def describe(result: Result) -> str:
    """A witness in words."""
    return ", ".join(f"{name} = {value}" for name, value in (result.witness or {}).items())
