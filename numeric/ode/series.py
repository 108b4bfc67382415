"""Taylor coefficients of SymPy expressions, one order at a time, in Arb numbers.

Every function w = f(u) is expanded from w' = f'(u) u', with f' from SymPy, so a function needs
only its value here. A tape holds constants: use it at the precision at which it was built.
"""

import math
from collections.abc import Callable, Sequence
from operator import mul

import sympy
from flint import arb, ctx

from numeric.ode.closed_forms import in_decimals
from numeric.operators import VALUES
from symbolic.catalogue import NAMES
from symbolic.conversions import to_fmpq
from symbolic.errors import InputError

Series = list[arb]
Rule = Callable[[int], arb]

# The derivatives of gamma never close up, as those of the others do.
_ANALYTIC = {name for name in VALUES if VALUES[name].is_analytic} - {"gamma"} | {"lambertw"}
_HIGHEST_GENTLE_POWER = 16
_ZERO = arb(0)


def constant(value: sympy.Expr) -> arb:
    """A real constant at the working precision. The radius is not a rigorous bound."""
    if not value.is_Rational:
        real, imaginary = in_decimals(value, ctx.dps + 20).evalf(ctx.dps + 10).as_real_imag()
        if not real.is_finite or not real.is_Number or abs(imaginary) > abs(real) / 10**ctx.dps:
            return arb.nan()
        value = sympy.Rational(real)
    return arb(to_fmpq(value))


def log_size(value: arb) -> float:
    """The natural logarithm of a midpoint's size, which may be far beyond the range of floats."""
    if not value.mid().is_finite():
        return math.inf
    mantissa, exponent = value.mid().man_exp()
    return math.log(abs(int(mantissa))) + int(exponent) * math.log(2) if mantissa else -math.inf


class Tape:
    """The series of `outputs`, given those of `variables`. Shared parts are expanded once."""

    def __init__(self, variables: Sequence[sympy.Symbol], outputs: Sequence[sympy.Expr]) -> None:
        self.inputs: list[Series] = [[] for _ in variables]
        self.functions: list[Series] = []
        self._known: dict[sympy.Expr, Series] = dict(zip(variables, self.inputs, strict=True))
        self._rules: list[tuple[Series, Rule]] = []
        self._unfinished: list[tuple[list[Series], list[sympy.Expr]]] = []
        self.outputs = [self._series(output) for output in outputs]
        while self._unfinished:
            slopes, derivatives = self._unfinished.pop()
            slopes.extend(map(self._series, derivatives))

    def start(self, values: Sequence[arb]) -> Series:
        """Forget the last expansion, and return the outputs' values at a new point."""
        for series, value in zip(self.inputs, values, strict=True):
            series[:] = [value]
        for series, rule in self._rules:
            series[:] = [rule(0)]
        return [series[0] for series in self.outputs]

    def extend(self, order: int) -> None:
        """Add the coefficient of this order, once every input has its own."""
        for series, rule in self._rules:
            series.append(rule(order))

    def _series(self, expression: sympy.Expr) -> Series:
        if expression not in self._known:
            series: Series = []
            rule = self._rule(expression, series)
            self._rules.append((series, rule))
            self._known[expression] = series
        return self._known[expression]

    def _rule(self, expression: sympy.Expr, own: Series) -> Rule:
        if not expression.free_symbols:
            value = constant(expression)
            return lambda k: _ZERO if k else value
        if expression.is_Add or (expression.is_Mul and any(a.is_number for a in expression.args)):
            return self._combination(expression)
        if expression.is_Mul:
            return self._product(*expression.as_two_terms())
        if expression.is_Pow and expression.exp.is_number:
            if abs(expression.exp) > _HIGHEST_GENTLE_POWER:
                # The first terms of sin(t)**1000 all vanish at 0. This has its pulse's scale.
                self._series(sympy.exp(expression.exp * sympy.asinh(expression.base) / 4))
            return self._power(expression.base, expression.exp, own)
        name = NAMES.get(expression.func)
        if name == "floor":  # Its steps lie beyond the guards.
            u = self._series(expression.args[0])
            return lambda k: _ZERO if k else u[0].mid().floor()
        if name == "atan2" or (name in _ANALYTIC and len(expression.args) == 1):
            return self._function(expression, getattr(arb, name), own)
        return self._series(_rewritten(expression)).__getitem__

    def _combination(self, expression: sympy.Expr) -> Rule:
        symbols = expression.free_symbols
        terms = [t.as_independent(*symbols, as_Add=False) for t in sympy.Add.make_args(expression)]
        pairs = [(constant(weight), self._series(part)) for weight, part in terms]
        (first_weight, first), rest = pairs[0], pairs[1:]

        def rule(k: int) -> arb:
            total = first_weight * first[k]
            for weight, series in rest:
                total += weight * series[k]
            return total

        return rule

    def _product(self, left: sympy.Expr, right: sympy.Expr) -> Rule:
        a, b = self._series(left), self._series(right)
        if a is not b:
            return lambda k: sum(map(mul, a, b[k::-1]), _ZERO)

        def square(k: int) -> arb:
            half = sum(map(mul, a, a[k : k // 2 : -1]), _ZERO)
            return half + half if k % 2 else half + half + a[k // 2] * a[k // 2]

        return square

    def _power(self, base: sympy.Expr, exponent: sympy.Expr, own: Series) -> Rule:
        if exponent.is_Integer and exponent > 1:
            # Products, unlike the general rule, stay accurate where the base passes through zero.
            part = 1 if exponent % 2 else exponent // 2
            return self._product(base**part, base ** (exponent - part))
        if exponent.is_Integer and exponent < -1:
            return self._power(base**-exponent, sympy.S.NegativeOne, own)
        u, power = self._series(base), constant(exponent)
        if exponent == -1:
            return lambda k: -sum(map(mul, own, u[k:0:-1]), _ZERO) / u[0] if k else 1 / u[0]

        def rule(k: int) -> arb:
            if k == 0:
                return u[0] ** power
            if power > 0 and all(term.is_zero() for term in u[: k + 1]):
                return _ZERO
            terms = ((power * (k - j) - j) * u[k - j] * own[j] for j in range(k))
            return sum(terms, _ZERO) / (k * u[0])

        return rule

    def _function(self, expression: sympy.Expr, value: Callable[..., arb], own: Series) -> Rule:
        arguments = [self._series(argument) for argument in expression.args]
        slopes: list[Series] = []
        derivatives = [expression.fdiff(i + 1) for i in range(len(arguments))]
        self._unfinished.append((slopes, derivatives))
        self.functions.append(own)
        rates: list[Series] = [[] for _ in arguments]

        def rule(k: int) -> arb:
            total = _ZERO
            for rate, argument, slope in zip(rates, arguments, slopes, strict=True):
                rate[max(k - 1, 0) :] = [k * argument[k]] if k else []
                total = sum(map(mul, rate, slope[k - 1 :: -1]), total)
            return total / k if k else value(*(argument[0] for argument in arguments))

        return rule


def _rewritten(expression: sympy.Expr) -> sympy.Expr:
    if isinstance(expression, sympy.RootSum):
        return in_decimals(expression, ctx.dps + 20)
    if expression.is_Pow:
        return sympy.exp(expression.exp * sympy.log(expression.base), evaluate=False)
    raise InputError(
        f"with digits, the equations must be elementary, and {expression.func.__name__} is not; "
        "rewrite it, or use digits=None"
    )
