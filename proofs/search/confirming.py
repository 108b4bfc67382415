"""A second opinion on every witness, from mpmath.

This shares no arithmetic with the search. It can veto a refutation, and never makes one.
"""

from collections.abc import Mapping
from functools import cache
from typing import Any

import mpmath

from proofs.errors import Disagreement
from proofs.kernel import operators as ops
from proofs.kernel.conversion import placeholders, term_of
from proofs.kernel.obligations import EXISTENCE
from proofs.kernel.term import IMAGINARY, PI, Term

_DIGITS = (80, 900, 17_000, 190_000)
_QUADRATURE_DIGITS = 40
_RENAMED = {"abs": "fabs"}


class _TooHard(Exception):
    pass


@cache
def _generator(function: Any, count: int) -> tuple[list[list[Term]], int, int]:
    """A matrix M in placeholders for the arguments, and the entry of exp(M) that is the value."""
    _, symbols, meanings = placeholders(count)
    matrix, row, column = function(*symbols).generator()
    return [[term_of(x, meanings) for x in line] for line in matrix.tolist()], row, column


class _Reader:
    """Evaluates at one precision. `close` notes a comparison that was too near to call."""

    def __init__(self, point: Mapping[Term, Term], digits: int) -> None:
        self.mp = mpmath.mp.clone()
        self.mp.dps = digits
        self.point, self.close = point, False

    def value(self, term: Term, known: dict[Term, Any]) -> Any:
        if term not in known:
            value = self._compute(term, known)
            # Rounding must not move a real value off a branch cut.
            if value.imag and abs(value.imag) < abs(value.real) * self._tolerance:
                value, self.close = value.real, True
            known[term] = value
        return known[term]

    @property
    def _tolerance(self) -> Any:
        return self.mp.mpf(10) ** (-self.mp.dps * 3 // 4)

    def _compute(self, term: Term, known: dict[Term, Any]) -> Any:
        mp, op = self.mp, term.op
        match op:
            case ops.NUMBER | ops.BALL:
                exact = term.data if op is ops.NUMBER else (term.data[1] + term.data[2]) / 2
                return mp.mpf(int(exact.p)) / int(exact.q)
            case ops.SYMBOL:
                return self.value(self.point[term], known)
            case ops.CONSTANT if term in (PI, IMAGINARY):
                return +mp.pi if term is PI else mp.mpc(0, 1)
            case ops.LIMIT | ops.CONSTANT | ops.COMPUTED:
                raise _TooHard
            case ops.GIVEN:
                return self.value(term.args[0], known)
            case ops.CHOICE:
                return self.value(term.args[1 if self.truth(term.args[0], known) else 2], known)
            case ops.INTEGRAL | ops.SUM:
                return self._binder(term, known)
        args = [self.value(arg, known) for arg in term.args]
        match op:
            case ops.ADD:
                total = mp.fsum(args)
                if abs(total) < max(map(abs, args)) * self._tolerance:
                    total, self.close = mp.zero, True
                return total
            case ops.MUL:
                return mp.fprod(args)
            case ops.POWER:
                whole = term.args[1].op is ops.NUMBER and term.args[1].integer
                return mp.power(args[0], int(term.args[1].data.p) if whole else args[1])
            case ops.MAX | ops.MIN:
                return (max if op is ops.MAX else min)(args)
            case ops.FLOOR:
                return mp.floor(args[0] + abs(args[0]) * self._tolerance)
            case ops.SPECIAL:
                return self._special(term, args)
        result = getattr(mp, _RENAMED.get(op.name, op.name))(*args)
        if op in (ops.SIN, ops.COS, ops.TAN) and abs(result) < abs(args[0]) * self._tolerance:
            result, self.close = mp.zero, True
        return result

    def _binder(self, term: Term, known: dict[Term, Any]) -> Any:
        variable, body, *limits = term.args
        lower, upper = (self.value(limit, known) for limit in limits)
        outer = {symbol: value for symbol, value in known.items() if symbol.op is ops.SYMBOL}

        def at(x: Any) -> Any:
            here = outer | {variable: self.mp.mpmathify(x)}
            found = self.value(body, here)
            # An inner integral that is constant is worked out once.
            outer.update((t, v) for t, v in here.items() if t.op.binds and variable not in t.free)
            return found

        if term.op is ops.SUM:
            return self.mp.fsum(
                map(at, range(int(self.mp.nint(lower)), int(self.mp.nint(upper)) + 1))
            )
        if self.mp.dps > _DIGITS[0]:
            raise _TooHard
        with self.mp.workdps(_QUADRATURE_DIGITS):
            value, error = self.mp.quad(at, self.mp.linspace(lower, upper, 5), error=True)
        if error > abs(value) * 1e-20:
            raise _TooHard
        self.close = True
        return value

    def _special(self, term: Term, args: list[Any]) -> Any:
        entries, row, column = _generator(term.data, len(args))
        known = dict(zip(placeholders(len(args))[0], args, strict=True))
        return self.mp.expm(
            self.mp.matrix([[self.value(x, known) for x in line] for line in entries])
        )[row, column]

    def truth(self, statement: Term, known: dict[Term, Any]) -> bool:
        op, args = statement.op, statement.args
        match op:
            case ops.TRUTH:
                return statement.data
            case ops.AND | ops.OR:
                return (all if op is ops.AND else any)(self.truth(arg, known) for arg in args)
            case ops.NOT:
                return not self.truth(args[0], known)
            case ops.GIVEN:
                return self.truth(args[0], known)
            case ops.CHOICE:
                return self.truth(args[1 if self.truth(args[0], known) else 2], known)
            case ops.REAL:
                return self.value(args[0], known).imag == 0
        if op in EXISTENCE:
            return self.mp.isfinite(self.value(args[0], known))
        left, right = (self.value(side, known) for side in args)
        tie = abs(left - right) <= max(abs(left), abs(right)) * self._tolerance
        self.close |= tie
        if op is ops.EQUAL:
            return tie
        return left.imag == right.imag == 0 and (
            op is ops.AT_MOST if tie else left.real < right.real
        )


def confirms(statement: Term, assumptions: Term, witness: Mapping[Term, Term]) -> bool:
    """Whether mpmath too finds the assumptions true and the statement false at the witness.

    False means that it could not tell. A clear opposite answer raises `Disagreement`.
    """
    for digits in _DIGITS:
        reader = _Reader(witness, digits)
        known: dict[Term, Any] = {}
        try:
            if reader.truth(assumptions, known) and not reader.truth(statement, known):
                return True
        except _TooHard:
            return False
        except (ZeroDivisionError, OverflowError, ValueError):
            continue
        if digits > _DIGITS[0] and not reader.close:
            raise Disagreement("a witness from ball arithmetic was contradicted by mpmath")
    return False
