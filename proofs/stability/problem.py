"""A system, a candidate and a domain, and the one way in which claims about them are decided."""

import dataclasses
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any

import sympy

from proofs.checking import check
from proofs.errors import Disagreement
from proofs.result import Result
from proofs.stability.relations import all_zero, as_condition, at, compare, sign_limits, substituted
from proofs.stability.terms import proof_by_squares
from symbolic.algebra.signs import holds
from symbolic.algebra.squares import SignedSquares
from symbolic.errors import InputError
from symbolic.inputs import as_count, as_seconds
from symbolic.lyapunov.dynamics import Dynamics, as_candidate, as_dynamics, real_stand_ins

# Shares of the whole time limit: for a hypothesis, and for a side question that may only help.
# Only for rational functions is there a decision procedure, which more time brings to an end.
_HYPOTHESIS, _OTHER_HYPOTHESIS, _SIDE_QUESTION = 1 / 4, 1 / 12, 1 / 30
# Questions without one share an allowance for failure, so that many cannot add up to a long wait.
_ALLOWANCE, _LEAST = 1 / 8, 1 / 120
#: What `Result.trusts` calls the steps that are not put to the prover.
CHAIN_RULE, ELIMINATION = "chain rule by the engine", "elimination by the engine"


@dataclass(frozen=True)
class Problem:
    """Every symbol here is real, and the equilibrium is the origin.

    `originals` leads back to the user's own symbols, and `notes` say what was taken for granted.
    """

    system: Dynamics
    V: sympy.Expr
    domain: sympy.Basic
    assume: sympy.Basic
    originals: dict[sympy.Symbol, sympy.Expr]
    seed: int
    timeout: float
    deadline: float
    own_states: tuple[sympy.Symbol, ...]
    notes: tuple[str, ...] = ()
    _decided: dict[tuple[sympy.Basic, bool | None], Result] = field(default_factory=dict)
    _wasted: list[float] = field(default_factory=list)
    _trusted: list[str] = field(default_factory=list)

    @property
    def states(self) -> tuple[sympy.Symbol, ...]:
        return self.system.states

    @property
    def origin(self) -> dict[sympy.Symbol, sympy.Expr]:
        return dict.fromkeys(self.states, sympy.S.Zero)

    @property
    def equilibrium(self) -> list[sympy.Expr]:
        """In the user's own coordinates."""
        offsets = map(self.restored, self.states)
        return [
            -offset.xreplace(dict.fromkeys(self.own_states, sympy.S.Zero)) for offset in offsets
        ]

    @property
    def off_origin(self) -> sympy.Basic:
        return sympy.Or(*(compare(state, "!=") for state in self.states))

    @property
    def parameters(self) -> list[sympy.Symbol]:
        parts = sympy.Tuple(self.system.rhs, self.V, self.domain, self.assume)
        return sorted(parts.free_symbols - set(self.states), key=str)

    def on(self, domain: sympy.Basic) -> "Problem":
        return dataclasses.replace(self, domain=domain)

    def change(self, function: sympy.Expr) -> sympy.Expr:
        """Its derivative or difference along the system, not simplified."""
        return self.system.advance(function) - function * int(self.system.discrete)

    def restored(self, part: sympy.Basic) -> sympy.Basic:
        """An expression or a condition in the user's own symbols."""
        if isinstance(part, sympy.Expr):
            return part.xreplace(self.originals)
        return substituted(part, self.originals)

    def within(self, seconds: float) -> "Problem":
        """The same, with only this much of the time that is left."""
        deadline = min(self.deadline, time.monotonic() + seconds)
        return dataclasses.replace(self, deadline=deadline, _wasted=[])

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

    def relies_on(self, *names: str) -> None:
        """Note a theorem or an engine that the hypothesis in hand rests on."""
        self._trusted.extend(names)

    def settled(self, result: Result, *names: str) -> Result:
        """A hypothesis's verdict, with all that was trusted since the one before."""
        trusts = tuple(dict.fromkeys((*result.trusts, *self._trusted, *names)))
        self._trusted.clear()
        return dataclasses.replace(result, trusts=trusts) if _is_decided(result) else result

    def decide(self, claim: sympy.Basic, given: Any = True, *, side: bool = False) -> Result:
        """The verdict on `claim`, for all states in the domain that meet `given`."""
        statement = sympy.Implies(sympy.And(self.domain, given), claim)
        return self._decide(statement, side, self.is_rational(sympy.Implies(given, claim)))

    def decide_at(self, claim: sympy.Basic, point: Mapping[sympy.Symbol, sympy.Expr]) -> Result:
        """The verdict on `claim` at one point, if that is in the domain."""
        result = self._decide(substituted(sympy.Implies(self.domain, claim), point, at))
        if result.verdict != "refuted":
            return result
        values = {symbol.name: value for symbol, value in point.items()}
        return dataclasses.replace(result, witness={**(result.witness or {}), **values})

    def by_squares(self, claim: sympy.Basic) -> Result | None:
        """A proof by squares times the inequalities of the domain, if the kernel accepts one."""
        key = sympy.Implies(self.domain, claim), None
        if key not in self._decided and self.seconds() > 0:
            self._decided[key] = proof_by_squares(claim, self.domain & self.assume, self.seconds())
        return self._decided.get(key) or None

    def shows(self, claim: sympy.Basic, given: Any = True) -> bool:
        """Whether a side question is quickly proved."""
        return self.decide(claim, given, side=True).verdict == "proved"

    def adds_up(self, squares: SignedSquares, function: sympy.Expr) -> bool:
        """Whether the squares are proved to sum to `function`, with no pole of their own."""
        pairs = zip(squares.weights, squares.bases, strict=True)
        total = sympy.Add(*(weight * base**2 for weight, base in pairs))
        poles = _divisors(sympy.Tuple(*squares.weights, *squares.bases)) - _divisors(function)
        if total != function and self._decide(compare(total, "==", function)).verdict != "proved":
            return False
        return all(self.shows(compare(pole, "!=")) for pole in sympy.ordered(poles))

    def _decide(self, statement: sympy.Basic, side: bool = False, rational: bool = True) -> Result:
        # A side question gets less time, so only its failure is worth another try.
        key = statement, side
        if (other := self._decided.get((statement, not side))) is not None and _is_decided(other):
            self._decided[key] = other
        if key not in self._decided:
            seconds, start = self.seconds(side=side, rational=rational), time.monotonic()
            self._decided[key] = self._check(statement, seconds if statement.args else self.timeout)
            if not (rational or _is_decided(self._decided[key])):
                self._wasted.append(time.monotonic() - start)
        if _is_decided(result := self._decided[key]):
            self.relies_on(*result.trusts)
        return result

    def _check(self, statement: sympy.Basic, seconds: float) -> Result:
        if seconds <= 0:
            return Result("undecided", "time limit", reason="Out of time: raise timeout.")
        limits = (
            []
            if self.assume is sympy.true
            else list(sympy.ordered(sympy.And.make_args(self.assume)))
        )
        # Only rationals were compared to get true or false. The prover finds the parameters.
        says = statement if statement.args else sympy.Eq(0, int(not statement), evaluate=False)
        result = check(says, assume=limits, seed=self.seed, timeout=seconds, suggest=False)
        if result.method == "internal error":
            raise Disagreement(f"on the claim {says}: {result.reason}")
        if result.verdict != "refuted":
            return result
        # A state that the statement does not mention can be anything.
        witness = {state.name: sympy.S.Zero for state in self.states} | dict(result.witness or {})
        return dataclasses.replace(result, witness=witness)

    def point(self, result: Result) -> dict[sympy.Symbol, sympy.Expr]:
        """A refutation's witness, by symbol."""
        witness = result.witness or {}
        return {s: witness[s.name] for s in (*self.states, *self.parameters) if s.name in witness}


def _is_decided(result: Result) -> bool:
    return result.verdict in ("proved", "refuted")


def _divisors(expression: sympy.Basic) -> set[sympy.Expr]:
    return {power.base for power in expression.atoms(sympy.Pow) if holds(power.exp, "<")}


def pose(system: Any, V: Any, domain: Any, assume: Any, seed: int, timeout: Any) -> Problem:
    """Validate the user's input, and make its symbols real."""
    system, V = as_dynamics(system), as_candidate(V)
    domain = sympy.true if domain is None else as_condition(domain, "domain")
    assume = as_condition(assume, "assume")
    seed, limit = as_count(seed, "seed", minimum=0), as_seconds(timeout, "timeout")
    rest = sympy.Tuple(*(system.equilibrium or [0] * len(system.states)))
    everything = sympy.Tuple(system.rhs, sympy.Tuple(*system.moving), V, domain, assume, rest)
    real = real_stand_ins(everything.free_symbols)
    rhs, moving, V, domain, assume, rest = everything.xreplace(real)
    states, clock = moving.args[: len(rest)], next(iter(moving[len(rest) :]), None)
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
    own, system = system.states, Dynamics(rhs, states, discrete=system.discrete, time=clock)
    notes: tuple[str, ...] = ()
    if clock is not None and not (assume.has(clock) or sign_limits(clock)):
        assume, notes = assume & compare(clock, ">="), (f"the time {clock} is at least 0",)
    deadline = time.monotonic() + limit
    return _centred(
        Problem(system, V, domain, assume, originals, seed, limit, deadline, own, notes), rest
    )


def _centred(problem: Problem, rest: Sequence[sympy.Expr]) -> Problem:
    """With a new state, delta_x, for each x that is not 0 at the equilibrium."""
    system, originals, notes, shift = problem.system, dict(problem.originals), [*problem.notes], {}
    taken = {
        s.name for s in (*system.moving, *problem.parameters, *sympy.Tuple(*rest).free_symbols)
    }
    states = list(system.states)
    for k, (state, value) in enumerate(zip(system.states, rest, strict=True)):
        if value != 0:
            name = next(n for size in count() if (n := f"delta_{state}{'_' * size}") not in taken)
            states[k] = sympy.Symbol(name, real=True)
            shift[state], originals[states[k]] = states[k] + value, problem.restored(state - value)
            notes.append(f"{name} stands for {state - value}")
    if not shift:
        return problem
    rhs = system.rhs.xreplace(shift) - sympy.Matrix(rest) * int(system.discrete)
    return dataclasses.replace(
        problem,
        system=dataclasses.replace(system, rhs=rhs, states=states),
        V=problem.V.xreplace(shift),
        domain=substituted(problem.domain, shift),
        originals=originals,
        notes=tuple(notes),
    )


def at_rest(problem: Problem) -> sympy.Basic:
    """The condition that the state is an equilibrium."""
    system = problem.system
    pairs = zip(system.rhs, system.states, strict=True)
    return all_zero(rate - state if system.discrete else rate for rate, state in pairs)


def trusts_of(hypotheses: Mapping[str, Result], *theorems: str) -> tuple[str, ...]:
    """The theorems, and what the proofs of their hypotheses rest on."""
    proofs = (result for result in hypotheses.values() if result.verdict == "proved")
    return tuple(dict.fromkeys((*theorems, *(name for proof in proofs for name in proof.trusts))))


def describe(result: Result) -> str:
    """A witness in words."""
    return ", ".join(f"{name} = {value}" for name, value in (result.witness or {}).items())
