"""Rigorous enclosures of integrals, by Arb's adaptive quadrature."""

from functools import lru_cache
from typing import Any

from flint import acb, ctx, fmpq

from proofs.arithmetic.points import BRANCHED, MEROMORPHIC, Evaluator, Value, as_ball, unknown
from proofs.terms.rewriting import DEFINITIONS
from proofs.terms.term import BINDERS, Term, symbols_of

_QUADRATURE_BITS = 220


def integral_value(evaluator: Evaluator, integral: Term) -> Value:
    point = tuple((symbol, evaluator.point.get(symbol)) for symbol in symbols_of(integral))
    if all(value is not None for _, value in point):
        return _remembered(integral, point)
    return _enclosed(evaluator, *integral.args)


@lru_cache(maxsize=1_024)
def _remembered(integral: Term, point: Any) -> Value:
    with ctx.workprec(_QUADRATURE_BITS):
        return _enclosed(Evaluator(dict(point)), *integral.args)


def _enclosed(outer: Evaluator, variable: Term, body: Term, lower: Term, upper: Term) -> Value:
    def integrand(z: acb, analytic: bool) -> acb:
        inner = _Integrand(outer.point)
        inner.analytic = analytic
        inner.variable = variable
        return as_ball(outer.inside(variable, z, inner).value(body))

    start, end = as_ball(outer.value(lower)), as_ball(outer.value(upper))
    if not all(z.is_finite() and z.imag.is_zero() for z in (start, end)):
        return unknown()
    # A rough pass finds out cheaply whether the integrand is singular, or too wild.
    with ctx.workprec(40):
        result = acb.integral(integrand, start, end, eval_limit=400, depth_limit=30)
    if result.is_finite() and result.rad() < 1e-6 * (1 + abs(result.mid())):
        with ctx.workprec(_QUADRATURE_BITS):
            result = acb.integral(integrand, start, end, eval_limit=5_000)
    return acb(result.real) if body.real else result


class _Integrand(Evaluator):
    """Arb's quadrature needs an infinite ball wherever the integrand may not be holomorphic."""

    analytic = False
    variable: Term | None = None

    def _compute(self, term: Term) -> Value:
        if self.variable not in term.free or term.op == "sym":
            return super()._compute(term)
        if term.op in BINDERS:
            return unknown()
        if term.op == "ite":
            return self._piece(term)
        if term.op == "given":
            return self.value(term.args[0]) if self.truth(term.args[1]) else unknown()
        if term.op in ("add", "mul", "special") or term.op in MEROMORPHIC:
            return super()._compute(term)
        if term.op == "pow" and term.args[1].integer and self.variable not in term.args[1].free:
            return super()._compute(term)
        return self._guarded(term, [as_ball(self.value(arg)) for arg in term.args])

    def _guarded(self, term: Term, values: list[acb]) -> Value:
        first, analytic = values[0], self.analytic
        match term.op:
            case "log":
                return first.log(analytic=analytic)
            case "pow" if term.args[1].op == "num" and term.args[1].data == fmpq(1, 2):
                return first.sqrt(analytic=analytic)
            case "pow":
                return first.pow(values[1], analytic=analytic)
            case "abs" | "sign" | "floor" if term.args[0].real:
                method = {"abs": "real_abs", "sign": "real_sgn", "floor": "real_floor"}[term.op]
                return getattr(first, method)(analytic=analytic)
            case "max" | "min" if all(arg.real for arg in term.args):
                return getattr(first, f"real_{term.op}")(values[1], analytic=analytic)
            case op if op in BRANCHED:
                return self.value(DEFINITIONS[op](*term.args))
        return unknown() if analytic else super()._compute(term)

    def _piece(self, term: Term) -> Value:
        condition = term.args[0]
        if condition.op not in ("lt", "le") or not all(side.real for side in condition.args):
            return unknown()
        left, right = (as_ball(self.value(side)) for side in condition.args)
        sign = self.sign(left, right)
        if sign:
            return self.value(term.args[1 if sign < 0 else 2])
        first, second = (as_ball(self.value(branch)) for branch in term.args[1:])
        return unknown() if self.analytic else first.union(second)
