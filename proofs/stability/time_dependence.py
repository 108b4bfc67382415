"""What Lyapunov's theorems need when a symbol may be the time, and not a constant.

The hypotheses are proved for every value of such a symbol. If V and the domain are free of it,
V' <= 0 then gives stability on either reading. Attraction needs V' to stay below a negative
definite function of the state alone, since LaSalle's principle fails in a system that varies.
V may depend on a time that the system declares, if it lies between two functions that do not.
"""

from collections.abc import Sequence
from dataclasses import replace

import sympy

from proofs.result import Result
from proofs.stability.definiteness import semidefinite
from proofs.stability.problem import Problem
from proofs.stability.relations import compare, sign_limits
from symbolic.time_symbols import has_time_name, is_named_time, is_used_as_time

TIME_FREE, UNIFORM = "V and domain free of time", "decay uniform in time"
_LATE, _SLACK = 10**6, 1000


def possible_times(problem: Problem) -> tuple[list[sympy.Symbol], tuple[str, ...]]:
    """The symbols to be read both ways, and the assumption that others like them are constants."""
    model = sympy.Tuple(*problem.system.rhs, problem.V, problem.domain)
    discrete, times, assumed = problem.system.discrete, [], []
    if problem.system.time is not None:
        return [problem.system.time] * model.has(problem.system.time), problem.notes
    for symbol in filter(model.has, problem.parameters):
        named = has_time_name(symbol, discrete)
        used = is_used_as_time(symbol, model, discrete, problem.states)
        limited = problem.assume.has(symbol)
        if is_named_time(symbol):
            is_time = not (limited and problem.on(sympy.true).shows(compare(symbol, "<", _LATE)))
        else:
            # A gain or a time constant comes with a sign or a range.
            is_free = not (limited or sign_limits(symbol))
            is_time = named and (used or is_free) and _start(problem, symbol) is not None
        if is_time:
            times.append(symbol)
        elif (named or used) and (discrete or not symbol.is_integer):
            assumed.append(f"{symbol} is a constant, and not the time")
    return times, (*problem.notes, *assumed)


def _start(problem: Problem, time: sympy.Symbol) -> sympy.Expr | None:
    """A whole number from which the hypotheses cover all times, if there evidently is one."""
    skips = time.is_even is not None or time.is_prime or time.is_composite or time.is_irrational
    if skips or time.is_nonpositive or (time.is_algebraic and not problem.system.discrete):
        return None
    start = sympy.S.One
    for limit in sympy.And.make_args(problem.assume):
        if limit.has(time):
            limit = limit.reversed if limit.is_Relational and limit.rhs == time else limit
            is_floor = limit.is_Relational and limit.rel_op in (">", ">=", "!=")
            if not (is_floor and limit.lhs == time and limit.rhs.is_Rational):
                return None
            start = max(start, sympy.floor(limit.rhs) + 1)
    return start


def time_obstacle(
    problem: Problem, times: Sequence[sympy.Symbol], *others: sympy.Expr
) -> Result | None:
    """Why nothing follows if one of these is the time. `others` must be free of it too."""
    for time in times:
        if time == problem.system.time and sympy.Tuple(problem.domain, *others).has(time):
            cause = "the domain and the sublevel set must not depend on the time"
        elif time != problem.system.time and sympy.Tuple(problem.V, problem.domain, *others).has(
            time
        ):
            cause = "V, the domain and the level must not depend on the time"
        elif _start(problem, time) is None:
            cause = "its assumptions leave out some times"
        else:
            continue
        return Result("undecided", "inspection", reason=_unless_constant(problem, [time], cause))
    return None


def bounded_steps(problem: Problem) -> Result:
    """A map that varies must not jump from near the origin to where V is small again."""
    sizes = (sympy.Add(*(x**2 for x in part)) for part in (problem.states, problem.system.rhs))
    return semidefinite(problem, _SLACK**2 * next(sizes) - next(sizes), 1)


def uniform_bound(problem: Problem, sign: int) -> Result:
    """Whether V stays above (1) or below (-1) a multiple of what it is at one time."""
    time = problem.system.time
    if (start := _start(problem, time)) is None:
        return Result("undecided", "inspection", reason="The assumptions leave out some times.")
    frozen = problem.V.xreplace({time: start}) / sympy.Integer(_SLACK) ** sign
    result = semidefinite(problem, problem.V - frozen, sign)
    if result.verdict == "proved":
        return result
    reason = f"V was not shown to stay {'above' if sign > 0 else 'below'} {frozen}."
    return Result("undecided", result.method, witness=result.witness, reason=reason)


def uniform_decay(
    problem: Problem, times: Sequence[sympy.Symbol], change: sympy.Expr, strict: Result
) -> Result:
    """Whether V' stays below a share of its value at one time, given the verdict on V' < 0."""
    if (obstacle := time_obstacle(problem, times)) is not None:
        return obstacle
    result = strict
    for time in times:
        if result.verdict == "proved":
            start = _start(problem, time)
            later = problem.on(sympy.And(problem.domain, compare(time, ">=", start)))
            result = semidefinite(later, change - change.xreplace({time: start}) / _SLACK, -1)
    if result.verdict == "proved":
        return replace(result, trusts=(*strict.trusts, *result.trusts))
    cause = "V' was not shown to stay below a negative definite function of the state alone"
    return Result("undecided", result.method, reason=_unless_constant(problem, times, cause))


def _unless_constant(problem: Problem, times: Sequence[sympy.Symbol], cause: str) -> str:
    names = " or ".join(map(str, times))
    if problem.system.time is not None:
        return f"{names} is the time, and {cause}."
    return f"{names} may be the time, and {cause}. If it is a constant, give it another name."
