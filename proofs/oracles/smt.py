"""Polynomial formulas in z3's input language, and z3's answers."""

import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from typing import Any

from flint import fmpq

from numeric.rationals import simplest_between
from proofs.errors import OutOfReach
from proofs.kernel.ring import Polynomial, Ring
from proofs.kernel.term import Term, number, sqrt

Z3 = "z3"

_MAX_DEGREE = 160
_MAX_TERMS = 5_000
# z3 does not count all of its work, so a clock backs up the count.
_SECONDS_PER_UNIT = 8e-6
_USUAL_SECONDS = 2.0
_HOLDS = {"<": (-1,), "<=": (-1, 0), "=": (0,), ">=": (0, 1), ">": (1,)}


@dataclass(frozen=True)
class Formula:
    """`variables` are the generators in it. A lemma is `about` some of them."""

    text: str
    variables: frozenset[int] = frozenset()
    about: frozenset[int] = frozenset()

    def __invert__(self) -> "Formula":
        opposite = {"true": "false", "false": "true"}.get(self.text, f"(not {self.text})")
        return Formula(opposite, self.variables)


def all_of(*formulas: Formula) -> Formula:
    return _joined("and", formulas, "true", "false")


def any_of(*formulas: Formula) -> Formula:
    return _joined("or", formulas, "false", "true")


def _joined(word: str, formulas: tuple[Formula, ...], neutral: str, decisive: str) -> Formula:
    parts = [formula for formula in formulas if formula.text != neutral]
    if not parts or any(part.text == decisive for part in parts):
        return Formula(decisive if parts else neutral)
    text = parts[0].text if len(parts) == 1 else f"({word} {' '.join(p.text for p in parts)})"
    return Formula(text, frozenset().union(*(part.variables for part in parts)))


def _numeral(value: fmpq) -> str:
    text = f"(/ {abs(value.p)}.0 {value.q}.0)" if value.q != 1 else f"{abs(value.p)}.0"
    return f"(- {text})" if value < 0 else text


def sign_formula(ring: Ring, operator: str, *factors: Polynomial) -> Formula:
    """That the product of real polynomials stands in this relation to zero."""
    if len(factors) == 1 and factors[0].is_constant():
        value = ring.of(factors[0]).rational or 0
        return Formula(str((value > 0) - (value < 0) in _HOLDS[operator]).lower())
    texts = []
    for factor in factors:
        if len(factor) > _MAX_TERMS or factor.total_degree() > _MAX_DEGREE:
            raise OutOfReach("the polynomials are too large for z3")
        terms = (
            f"(* {_numeral(coefficient)}{''.join(f' g{g.index}' * n for g, n in powers)} 1.0)"
            for coefficient, powers in ring.monomials(factor)
        )
        texts.append(f"(+ 0.0 {' '.join(terms)})")
    generators = ring.generators_of(*factors)
    assert all(generator.real for generator in generators)
    return Formula(
        f"({operator} (* 1.0 {' '.join(texts)}) 0.0)", frozenset(g.index for g in generators)
    )


@dataclass(frozen=True)
class Answer:
    """`exact` says that z3 saw the whole problem, so its solution is a real one."""

    impossible: bool
    solution: dict[Term, Term] | None = field(default=None)
    exact: bool = False
    work: int = 0


class Clock:
    """How long z3 may run on one claim's questions, where its count of work does not stop it."""

    def __init__(self, deadline: float | None) -> None:
        self._deadline = deadline
        self.has_run_out = False

    def seconds_for(self, effort: int) -> float:
        # A claim's questions are alike, so one long wait in vain is enough.
        wanted = max(_USUAL_SECONDS, 0 if self.has_run_out else effort * _SECONDS_PER_UNIT)
        if self._deadline is None:
            return wanted
        # The other methods need time too.
        return max(min(wanted, (self._deadline - time.monotonic()) / 3), 0.01)


def solve(ring: Ring, formulas: list[Formula], effort: int, clock: Clock) -> Answer:
    if any(formula.text == "false" for formula in formulas):
        return Answer(True)
    generators = [ring.generators[i] for i in sorted(set().union(*(f.variables for f in formulas)))]
    symbols = {f"g{g.index}": g.term for g in generators if g.kind == "symbol"}
    exact = all(g.kind in ("symbol", "root", "abs") for g in generators)
    assertions = "".join(f"(assert {formula.text})" for formula in formulas)
    script = "".join(f"(declare-const g{g.index} Real)" for g in generators) + assertions
    answer = _ask(script, "qfnra-nlsat", effort, clock, symbols, exact)
    integers = [f"g{g.index}" for g in generators if g.term.integer]
    if answer.impossible or not (integers or (exact and answer.solution is None)):
        return answer
    script += "".join(f"(declare-const n{g} Int)(assert (= {g} (to_real n{g})))" for g in integers)
    second = _ask(script, "smt", effort // 4, clock, symbols, exact)
    best = second if second.impossible or second.solution else Answer(False, answer.solution)
    return replace(best, work=answer.work + 2 * second.work)


def _ask(
    script: str, tactic: str, effort: int, clock: Clock, symbols: dict[str, Term], exact: bool
) -> Answer:
    import z3

    # A context of its own keeps the answer independent of earlier questions.
    context = z3.Context()
    solver = z3.Then("simplify", tactic, ctx=context).solver()
    solver.set("rlimit", effort)
    solver.set("timeout", int((seconds := clock.seconds_for(effort)) * 1_000))
    solver.set("ctrl_c", False)
    solver.from_string(script)
    start = time.monotonic()
    try:
        outcome = _interruptibly(solver)
    except z3.Z3Exception:
        return Answer(False, work=effort)
    clock.has_run_out |= _USUAL_SECONDS < seconds < time.monotonic() - start
    statistics = solver.statistics()
    counted = "rlimit count" in statistics.keys()  # noqa: SIM118
    work = statistics.get_key_value("rlimit count") if counted and outcome != z3.unknown else effort
    if outcome != z3.sat:
        return Answer(outcome == z3.unsat, work=work)
    model = solver.model()
    values = {
        s: model.eval(z3.Real(name, context), model_completion=True) for name, s in symbols.items()
    }
    return Answer(
        False, {symbol: _constant(value) for symbol, value in values.items()}, exact, work
    )


def _interruptibly(solver: Any) -> Any:
    """Python handles a signal only between its own steps, so z3 works in a thread of its own."""
    with ThreadPoolExecutor(1) as thread:
        running = thread.submit(solver.check)
        try:
            return running.result()
        finally:
            while not running.done():
                solver.interrupt()
                time.sleep(0.001)


def _rational(value: Any) -> fmpq:
    return fmpq(value.as_string())


def _constant(value: Any) -> Term:
    """A rational or a quadratic irrational exactly; any other algebraic number to 60 digits."""
    import z3

    if not z3.is_algebraic_value(value):
        return number(_rational(value))
    near, coefficients = _rational(value.approx(60)), [_rational(c) for c in value.poly()]
    if len(coefficients) != 3:
        slack = fmpq(1, 10**55)
        return number(simplest_between(near - slack, near + slack))
    c, b, a = coefficients
    middle = -b / (2 * a)
    return (1 if near > middle else -1) * sqrt(number(middle**2 - c / a)) + middle
