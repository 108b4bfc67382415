"""A property test in one call: a closed form against high-precision simulation."""

import inspect
from collections.abc import Mapping
from dataclasses import dataclass
from random import Random
from typing import Any

import hypothesis
import sympy
from hypothesis import strategies as st
from hypothesis._settings import local_settings
from sympy.core.function import AppliedUndef

import numeric
from proofs.evidence import Observation
from proofs.strategies.linear import rationals
from symbolic.errors import InputError, LemmataError
from symbolic.inputs import as_count, as_exact, as_matrix, as_symbol, as_symbols


class ClosedFormMismatch(LemmataError, AssertionError):
    """A closed form disagrees with simulation. `witness` holds the simplest values found."""

    def __init__(self, message: str, witness: Mapping[str, Any] | None = None) -> None:
        super().__init__(message)
        self.witness = dict(witness or {})


def check_closed_form(
    closed_form: Any,
    rhs: Any,
    states: Any,
    x0: Any,
    t_end: Any,
    *,
    given: Mapping[Any, st.SearchStrategy[Any]] | None = None,
    time: Any = None,
    output: Any = None,
    digits: int = 50,
    examples: int = 25,
    seed: int = 0,
) -> Observation:
    """Check that `closed_form` is the solution of states' = rhs from `x0`, for many parameters.

    A closed form that holds `time` (by default a symbol named t) is compared along the way, and
    any other at `t_end`. It is compared with the states, or with `output`, a function of them.

    `given` maps a symbol, or its name, to a strategy. Other symbols are drawn as small rationals
    that meet their SymPy assumptions. In place of an expression, `closed_form`, `rhs`, `x0`,
    `t_end` and `output` may each be a Python function of some of the drawn values, by name.

    A disagreement is shrunk and raised as `ClosedFormMismatch`, which is an `AssertionError`.

    >>> x, a, t = sympy.symbols("x a t")
    >>> check_closed_form((sympy.exp(a * t) - 1) / a, a * x + 1, x, 0, 1)
    Traceback (most recent call last):
    proofs.testing.ClosedFormMismatch: with a = 0, at t = 1: the closed form is nan, ...
    """
    __tracebackhide__ = True
    parts = {"closed_form": closed_form, "rhs": rhs, "x0": x0, "t_end": t_end}
    states = as_symbols(states, "states")
    parts["output"] = states if output is None else output
    time = sympy.Symbol("t") if time is None else as_symbol(time, "time")
    trial = _Trial(parts, states, time, as_count(digits, "digits"), {}, [])
    if not isinstance(given, Mapping | None):
        raise InputError(f"given must map symbols or their names to strategies, not {given!r}")
    seed = as_count(seed, "seed", minimum=0)
    strategies = {str(key): strategy for key, strategy in (given or {}).items()}
    for name, strategy in strategies.items():
        if not isinstance(strategy, st.SearchStrategy):
            raise InputError(f"given[{name}] must be a Hypothesis strategy, not {strategy!r}")
    for symbol in trial.parameters():
        strategies.setdefault(symbol.name, _values_of(symbol))
    settings = hypothesis.settings(
        max_examples=as_count(examples, "examples"),
        database=None,
        deadline=None,
        derandomize=False,
        suppress_health_check=list(hypothesis.HealthCheck),
        phases=[hypothesis.Phase.generate, hypothesis.Phase.shrink],
    )
    cases = st.fixed_dictionaries(dict(sorted(strategies.items())))
    try:
        # Inside a @given test, the check against nesting reads the ambient settings, not these.
        with local_settings(settings):
            witness = hypothesis.find(cases, trial.fails, settings=settings, random=Random(seed))
    except (hypothesis.errors.NoSuchExample, hypothesis.errors.Unsatisfiable):
        if not trial.outcomes:
            cause = trial.skipped[0] if trial.skipped else "the strategies gave no value"
            raise InputError(f"no example could be simulated: {cause}") from None
        skipped = f"; {len(trial.skipped)} more could not be simulated" if trial.skipped else ""
        return Observation(True, f"{digits} digits", f"{len(trial.outcomes)} examples{skipped}")
    values = ", ".join(f"{name} = {_shown(value)}" for name, value in witness.items())
    message = f"with {values}, " * bool(values) + str(trial.outcomes[repr(witness)])
    raise ClosedFormMismatch(message, witness)


def _shown(value: Any) -> str:
    return str(value.tolist() if isinstance(value, sympy.MatrixBase) else value)


def _values_of(symbol: sympy.Symbol) -> st.SearchStrategy[Any]:
    values = rationals(max_denominator=1 if symbol.is_integer else 4)
    if symbol.is_nonnegative or symbol.is_nonpositive:
        values = values.map(lambda value: abs(value) if symbol.is_nonnegative else -abs(value))
    facts = symbol.assumptions0.items()
    return values.filter(lambda value: all(getattr(value, f"is_{k}") == v for k, v in facts))


def _is_function(part: Any) -> bool:
    return callable(part) and not isinstance(part, sympy.Basic)


@dataclass(frozen=True)
class _Trial:
    """`outcomes` holds each example's disagreement, or None, and `skipped` why others failed."""

    parts: Mapping[str, Any]
    states: tuple[sympy.Symbol, ...]
    time: sympy.Symbol
    digits: int
    outcomes: dict[str, str | None]
    skipped: list[str]

    def parameters(self) -> list[sympy.Symbol]:
        written = (as_matrix(v, name) for name, v in self.parts.items() if not _is_function(v))
        symbols = set().union(*(matrix.free_symbols for matrix in written)) - set(self.states)
        return sorted((s for s in symbols if s.name != self.time.name), key=sympy.default_sort_key)

    def fails(self, values: dict[str, Any]) -> bool:
        if repr(values) not in self.outcomes:
            try:
                self.outcomes[repr(values)] = self._disagreement(values)
            except numeric.ode.IntegrationError as error:
                self.skipped.append(str(error))
                hypothesis.reject()
        return self.outcomes[repr(values)] is not None

    def _part(self, name: str, values: Mapping[str, Any]) -> sympy.Matrix:
        part = self.parts[name]
        if _is_function(part):
            wanted = inspect.signature(part).parameters
            for key in wanted.keys() - values.keys():
                if wanted[key].default is inspect.Parameter.empty:
                    raise InputError(f"{name} takes {key}, so given must have a strategy for it")
            part = part(**{key: values[key] for key in wanted if key in values})
        matrix = as_matrix(part, name)
        symbols = matrix.free_symbols - set(self.states)
        drawn = {s: as_exact(values[s.name], s.name) for s in symbols if s.name in values}
        return matrix.xreplace(drawn | {s: self.time for s in symbols if s.name == self.time.name})

    def _disagreement(self, values: Mapping[str, Any]) -> str | None:
        formula, rhs, x0, end, output = (self._part(name, values) for name in self.parts)
        if rhs.has(sympy.nan, sympy.zoo) or x0.has(sympy.nan, sympy.zoo):
            raise numeric.ode.IntegrationError("the equation itself has a pole", 0)
        if len(end) != 1:
            raise InputError(f"t_end must be one time, not {list(end)}")
        for unknown in sympy.ordered(sympy.Tuple(*formula, *output).atoms(AppliedUndef)):
            raise InputError(f"closed_form and output may hold no unknown function, not {unknown}")
        if len(formula) != len(output):
            raise InputError(f"closed_form must have {len(output)} entries, not {len(formula)}")
        for symbol in formula.free_symbols - {self.time}:
            raise InputError(f"closed_form may hold only parameters and time, not {symbol}")
        solution = numeric.solve_ode(
            list(rhs), self.states, list(x0), end[0], self.digits + 2, time=self.time
        )
        # Odd fractions, so that a periodic slip does not vanish at every one.
        shares = (0, 1, sympy.Rational(2, 7), sympy.Rational(8, 11))
        precision = self.digits + 10
        for moment in (end[0] * share for share in (shares if formula.has(self.time) else [1])):
            state = [sympy.Float(value, precision) for value in solution(moment)]
            point = dict(zip(self.states, state, strict=True)) | {self.time: moment}
            simulated = output.xreplace(point).evalf(precision)
            allowed = max(map(abs, [*simulated, *state])) / 10**self.digits
            allowed += 10 * solution.error_at(moment) + sympy.Rational(1, 100**self.digits)
            for index, (entry, seen) in enumerate(zip(formula, simulated, strict=True), 1):
                claimed = entry.subs(self.time, moment).evalf(precision, maxn=20 * precision)
                if not claimed.is_finite or abs(claimed - seen).evalf() > allowed:
                    which = "the closed form" if len(formula) == 1 else f"entry {index}"
                    return (
                        f"at {self.time} = {moment}: {which} is {claimed.evalf(15)}, simulation "
                        f"gives {seen.evalf(15)}, and they differ by {abs(claimed - seen).evalf(3)}"
                    )
        return None
