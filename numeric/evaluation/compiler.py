"""Straight-line Python for an expression, and for a cheap first-order bound on its error.

Errors are counted in roundings. Most of a bound is known before any number is seen, so code is
spent only where something can cancel or be amplified.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any

import numpy as np
import sympy

from numeric.evaluation.error_bounds import TOLERANCE, constant
from numeric.evaluation.rounding import rounding
from numeric.evaluation.straight_line_code import Listing, joined
from numeric.operators import FLOATS
from symbolic.linear import ExpDifference
from symbolic.walker import Walker, by_squaring

_LARGEST_LOGARITHM = 746.0
_TRACE = 1e-9


class Unsupported(Exception):
    """The expression has a part for which there is no straight-line code."""


@dataclass(frozen=True)
class Term:
    """A variable of the code. Its relative error is at most `fixed` plus the sum of
    scale*variable over `varying`. `absolute` is a cheaper form of the same bound, if any."""

    name: str
    fixed: float = 0.0
    varying: dict[str, float] = field(default_factory=dict)
    is_positive: bool = False
    absolute: tuple[float, str] | None = None

    @property
    def is_exact(self) -> bool:
        return not (self.fixed or self.varying)


class Compiler(Walker[Term]):
    """Writes `listing` for one floating-point type."""

    def __init__(self, inputs: Sequence[sympy.Basic], constants: set[Any], dtype: Any) -> None:
        self.constants, self.dtype = constants, dtype
        self.budget = float(TOLERANCE / rounding(dtype)[0])
        self.listing = Listing(len(inputs))
        self.emit, self._fragile = self.listing.emit, self.listing.emit_fragile
        super().__init__(dict(zip(inputs, map(Term, self.listing.arguments), strict=True)))
        #: Error variables that cannot exceed `_LARGEST_LOGARITHM` unless a result is out of range.
        self._capped: set[str] = set()
        #: Error variables that are huge near a zero of a value, and those of them that go through
        #: a division or a function, where a first-order bound is no bound once it is huge.
        self._spiky: set[str] = set()
        self._nonlinear: set[str] = set()

    def compile(self, outputs: Sequence[sympy.Expr]) -> tuple[list[str], list[str]]:
        """The variables that hold the outputs, and those that say whether a point is in budget."""
        terms = [self(output) for output in outputs]
        return [term.name for term in terms], list(
            dict.fromkeys(filter(None, map(self._check, terms)))
        )

    def _check(self, term: Term) -> str | None:
        worst = term.fixed + _LARGEST_LOGARITHM * sum(term.varying.values())
        if worst <= self.budget and self._capped.issuperset(term.varying):
            return None
        if not term.varying:
            raise Unsupported
        scale, total = self._combination(term.varying)
        return self.emit(f"{total} < {(self.budget - term.fixed) / scale!r}")

    def _size(self, term: Term) -> str:
        return term.name if term.is_positive else self.emit(f"abs({term.name})")

    def _total(self, names: Sequence[str]) -> str:
        return reduce(lambda a, b: self.emit(f"{a} + {b}"), names)

    def _combination(self, varying: dict[str, float]) -> tuple[float, str]:
        """A scale and a variable whose product bounds the sum, with few multiplications."""
        scale = max(varying.values())
        names = sorted(varying)
        parts = [
            v if 4 * varying[v] > scale else self.emit(f"{v}*{varying[v] / scale!r}") for v in names
        ]
        return scale, self._total(parts)

    def _times_error(self, size: str, fixed: float, varying: dict[str, float]) -> tuple[float, str]:
        if not varying:
            return fixed, size
        scale, total = self._combination(varying)
        return scale, self.emit(f"{self.emit(f'{total} + {fixed / scale!r}')}*{size}")

    def _absolute(self, term: Term) -> tuple[float, str]:
        return term.absolute or self._times_error(self._size(term), term.fixed, term.varying)

    def _from_absolute(self, name: str, fixed: float, error: tuple[float, str]) -> Term:
        ratio = self.emit(f"{error[1]}/{self.emit(f'abs({name})')}")
        self._spiky.add(ratio)
        return Term(name, fixed, {ratio: error[0]}, absolute=None if fixed else error)

    def constant(self, node: sympy.Basic) -> Term | None:
        if not (node in self.constants or node.is_Rational):
            return None
        number = constant(node, self.dtype)
        if not (1e-150 < abs(number.value) < 1e150 or number.error == 0 == number.value):
            raise Unsupported
        name = self.listing.literal(number.value)
        return Term(name, float(number.error > 0), {}, bool(number.value >= 0))

    def power(self, base: sympy.Expr, exponent: sympy.Expr) -> Term:
        if exponent.is_Rational and exponent < 0:
            return self.product([sympy.Pow(base, exponent, evaluate=False)])
        return self._power(base, exponent)

    def other(self, node: sympy.Basic) -> Term:
        if isinstance(node, ExpDifference) and len(node.args) == 2:
            return self._difference(*node.args)
        raise Unsupported

    def function(self, name: str, node: sympy.Expr) -> Term:
        x, *_ = parts = [self._refusing("infinite", self(argument)) for argument in node.args]
        if name in FLOATS:
            return self._smooth(name, x)
        if name == "abs":
            return Term(self._size(x), x.fixed, x.varying, True, x.absolute)
        if name in ("max", "min"):
            result = reduce(lambda a, b: self.emit(f"{name}({a}, {b})"), (p.name for p in parts))
            return Term(result, *_worst(parts))
        if name == "sign":
            return Term(self.emit(f"sign({x.name})"), 0, x.varying)
        if name == "atan2":
            y, x = parts
            # This zero turns -0 into +0, and is NaN at the origin, which has no angle.
            zero = self.emit(f"0.0/{self._total([self._size(x), self._size(y)])}")
            result = self.emit(f"atan2({y.name} + {zero}, {x.name})")
            return Term(result, y.fixed + x.fixed + 8, _added(y.varying, x.varying))
        raise Unsupported

    def _refusing(self, what: str, term: Term) -> Term:
        """For an operand that could vanish without trace, as the pole does in atan(1/x)."""
        if not self.listing.may_be_undefined(term.name):
            return term
        return replace(term, name=self.emit(f"refuse_{what}({term.name})"))

    def sum(self, terms: Sequence[sympy.Expr]) -> Term:
        signed = sorted(((_is_negated(a), a) for a in terms), key=lambda pair: pair[0])
        parts = [self(-a if negated else a) for negated, a in signed]
        name = self.emit(f"-{parts[0].name}") if signed[0][0] else parts[0].name
        for (negated, _), part in zip(signed[1:], parts[1:], strict=True):
            name = self.emit(f"{name} {'-' if negated else '+'} {part.name}")
        if len(parts) == 2 and all(part.is_exact for part in parts):
            return Term(name, 1)
        fixed, varying = _worst(parts)
        fixed += len(parts) - 1
        if signed[0][0] == signed[-1][0] and all(part.is_positive for part in parts):
            return Term(name, fixed, varying, not signed[0][0])
        groups: dict[frozenset[str], list[Term]] = {}
        for part in parts:
            groups.setdefault(frozenset(self._spiky.intersection(part.varying)), []).append(part)
        errors = []
        for group in groups.values():
            size = self._total([self._size(part) for part in group])
            own, shared = _worst(group)
            if len(group) == 1 and group[0].absolute:
                errors += [group[0].absolute, (len(parts) - 1, size)]
            else:
                errors.append(self._times_error(size, own + len(parts) - 1, shared))
        total = self._from_absolute(
            name, 0, self._combination(_added(*({v: s} for s, v in errors)))
        )
        traces = {v: varying[v] * _TRACE for v in self._nonlinear & self._spiky & varying.keys()}
        return Term(name, 0, total.varying | traces) if traces else total

    def product(self, factors: Sequence[sympy.Expr]) -> Term:
        divisors, factors = sympy.sift(factors, _is_divisor, binary=True)
        above = list(map(self, factors)) or [Term("1.0", is_positive=True)]
        below = [self._power(node.base, -node.exp) for node in divisors]
        self._nonlinear.update(*(part.varying for part in below))
        if len(above) == 2 and not below and factors[0] == -1:
            x = above[1]
            return Term(self.emit(f"-{x.name}"), x.fixed, x.varying, False, x.absolute)
        name = above[0].name
        for sign, part in [*(("*", p) for p in above[1:]), *(("/", p) for p in below)]:
            name = self._fragile(f"{name}{sign}{part.name}")
        parts = above + below
        fixed = sum(part.fixed for part in parts) + len(parts) - 1
        varying = _added(*(part.varying for part in parts))
        return Term(name, fixed, varying, all(part.is_positive for part in parts))

    def _power(self, base: sympy.Expr, exponent: sympy.Expr) -> Term:
        x = self(base)
        if exponent == 1:
            return x
        if exponent.is_Rational and exponent.q <= 2:
            root = x.name if exponent.q == 1 else self.emit(f"sqrt({x.name})")
            name = by_squaring(root, exponent.p, lambda a, b: self._fragile(f"{a}*{b}"))
            varying = {v: scale * float(exponent) for v, scale in x.varying.items()}
            fixed = x.fixed * float(exponent) + exponent.p * exponent.q
            return Term(
                name, fixed, varying, x.is_positive or exponent.q == 2 or not exponent.p % 2
            )
        x, y = self._refusing("undefined", x), self._refusing("undefined", self(exponent))
        name = self._fragile(f"pow({x.name}, {y.name})")
        varying = {}
        if not x.is_exact:
            scale, error = self._times_error(self._size(y), x.fixed, x.varying)
            varying[error] = scale
        if not y.is_exact:
            logarithm = self.emit(f"abs(log(abs({name})))")
            self._capped.add(logarithm)
            scale, error = self._times_error(logarithm, y.fixed, y.varying)
            varying[error] = scale
        return Term(name, 8, varying, x.is_positive)

    def _smooth(self, kind: str, x: Term) -> Term:
        function = FLOATS[kind]
        # SciPy's functions have no extended precision, and leave the range without a flag.
        if function.is_double_only and (function.amplifies or self.dtype is not np.float64):
            raise Unsupported
        name, units = self._fragile(f"{kind}({x.name})"), function.units
        if x.is_exact or not function.amplifies:
            return Term(name, x.fixed + units, x.varying, kind in ("exp", "cosh"))
        self._nonlinear.update(x.varying)
        if kind == "log":
            scale, error = self._times_error("1.0", x.fixed, x.varying)
            return self._from_absolute(name, units, (scale, error))
        scale, error = self._absolute(x)
        if kind in ("exp", "cosh"):
            if not x.varying:
                self._capped.add(error := self.emit(f"exponent({x.name})"))
            return Term(name, units, {error: scale}, True)
        if kind in ("sinh", "expm1"):
            return Term(name, units + x.fixed, _added(x.varying, {error: scale}))
        if kind not in ("sin", "cos"):
            error = self.emit(f"abs(slope_{kind}({x.name}, {name}))*{error}")
        return self._from_absolute(name, units, (scale, error))

    def _difference(self, first: sympy.Expr, second: sympy.Expr) -> Term:
        """exp[x, y] = exp(x)*expm1(y - x)/(y - x), which moves by less than its nodes do."""
        x, y = self(first), self(second)
        gap = y.name if first == 0 else self.emit(f"{y.name} - {x.name}")
        name = self._fragile(f"{self.emit(f'expm1({gap})')}/{gap}")
        if first != 0:
            name = self._fragile(f"{self._fragile(f'exp({x.name})')}*{name}")
        nodes = [Term(node.name, node.fixed + 1, node.varying) for node in (x, y)[first == 0 :]]
        self._nonlinear.update(x.varying, y.varying)
        return Term(name, 10, _added(*({v: s} for s, v in map(self._absolute, nodes))), True)

    def piecewise(self, pairs: Sequence[Any]) -> Term:
        name, error = "nan", "0.0"
        doubts: dict[str, float] = {}
        parts = [self(branch) for branch, _ in pairs]
        for (_, condition), part in zip(pairs[::-1], parts[::-1], strict=True):
            own = "0.0"
            if part.varying:
                scale, total = self._combination(part.varying)
                own = self.emit(f"{total}*{scale!r}")
            if condition is sympy.true:
                name, error = part.name, own
                continue
            truth = self.truth(condition)
            test, doubts = truth.name, _added(doubts, truth.varying)
            name = self.emit(f"where({test}, {part.name}, {name})")
            error = error if own == error else self.emit(f"where({test}, {own}, {error})")
        varying = doubts if error == "0.0" else doubts | {error: 1.0}
        return Term(name, max(part.fixed for part in parts), varying)

    def comparison(self, relation: str, left: Term, right: Term) -> Term:
        """Within budget a side is as accurate as promised, and a tie may then go either way."""
        a, b = (self._refusing("undefined", side).name for side in (left, right))
        return Term(f"({a} {relation} {b})", 0, _added(left.varying, right.varying))

    def negation(self, truth: Term) -> Term:
        return replace(truth, name=f"({truth.name} ^ True)")

    def junction(self, either: bool, truths: list[Term]) -> Term:
        name = joined(either, [truth.name for truth in truths])
        return Term(name, 0, _added(*(truth.varying for truth in truths)))


def _is_divisor(node: sympy.Expr) -> bool:
    return bool(node.is_Pow and node.exp.is_Rational and node.exp < 0)


def _is_negated(node: sympy.Expr) -> bool:
    coefficient, rest = node.as_coeff_Mul()
    return bool(coefficient < 0 and not rest.is_Add)


def _added(*bounds: dict[str, float]) -> dict[str, float]:
    total: dict[str, float] = {}
    for bound in bounds:
        for name, scale in bound.items():
            total[name] = total.get(name, 0.0) + scale
    return total


def _worst(parts: Sequence[Term]) -> tuple[float, dict[str, float]]:
    """A relative error that bounds that of each part."""
    varying: dict[str, float] = {}
    for part in parts:
        varying |= {name: max(s, varying.get(name, 0.0)) for name, s in part.varying.items()}
    return max(part.fixed for part in parts), varying
