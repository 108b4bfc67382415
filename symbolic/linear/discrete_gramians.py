"""Gramians in discrete time, over a finite number of steps."""

from collections import defaultdict
from math import comb, factorial

import sympy
from sympy.functions.combinatorial.numbers import stirling

from symbolic.algebra.field import Ratio
from symbolic.algebra.signs import unless_nonzero
from symbolic.conditional import Conditional
from symbolic.errors import InputError
from symbolic.linear import matrices, modes
from symbolic.linear.matrices import Table
from symbolic.linear.modes import Mode, Modes
from symbolic.linear.roots import NotElementary
from symbolic.linear.splitting_field import SplittingField
from symbolic.linear.stability import conjugated
from symbolic.linear.transforms import transform


def summed_gramian(
    A: sympy.Matrix, B: sympy.Matrix, gain: sympy.Matrix, steps: sympy.Expr
) -> Conditional:
    """The sum over k < steps of A**k * B * gain * B.T * A.T**k."""
    if steps.is_integer is False or (steps.is_number and not steps.is_Integer):
        raise InputError(f"horizon must be a whole number of steps, not {steps}")
    data = A, B, conjugated(A), conjugated(B), gain
    field = matrices.field_of(*data)
    F, G, F_bar, G_bar, weights = (matrices.table_of(field, M) for M in data)
    G = matrices.times(G, weights)
    if steps.is_Integer:
        source = matrices.times(G, matrices.transposed(G_bar))
        return Conditional(matrices.matrix_of(field, _doubled(F, F_bar, source, int(steps))))
    try:
        return _closed_sum(field, (F, G), (F_bar, G_bar), steps)
    except NotElementary:
        raise InputError(
            f"horizon must be a whole number or infinite here, not {steps}: the eigenvalues of A "
            "are beyond square roots, so its powers have no elementary form"
        ) from None


def _doubled(F: Table, F_bar: Table, source: Table, steps: int) -> Table:
    total = matrices.plus(source, source, -1)
    power = power_bar = matrices.identity(F[0][0].field, len(F))
    for bit in bin(steps)[2:]:
        later = matrices.times(matrices.times(power, total), matrices.transposed(power_bar))
        total = matrices.plus(total, later)
        power, power_bar = matrices.times(power, power), matrices.times(power_bar, power_bar)
        if bit == "1":
            moved = matrices.times(matrices.times(F, total), matrices.transposed(F_bar))
            total = matrices.plus(source, moved)
            power, power_bar = matrices.times(F, power), matrices.times(F_bar, power_bar)
    return total


def _closed_sum(
    field: SplittingField, pair: tuple[Table, Table], mirror: tuple[Table, Table], steps: sympy.Expr
) -> Conditional:
    """Here a mode is c * k**p * rate**k. With rate 0 it is c at step p, and zero elsewhere."""
    residues = Modes(field)
    left, right = (
        [
            [
                [m for part in entry for mode in residues.of(part) for m in _in_steps(mode)]
                for entry in row
            ]
            for row in transform(*system)
        ]
        for system in (pair, mirror)
    )
    nonzero: dict[sympy.Expr, None] = {}

    def entry(i: int, j: int) -> sympy.Expr:
        pairs = zip(left[i], right[j], strict=True)
        products = modes.collected(_product(a, b) for f, g in pairs for a in f for b in g)
        summed = modes.collected(mode for product in products for mode in _partial_sum(product))
        return _real_form(field, summed, steps, nonzero)

    value = sympy.Matrix(len(left), len(left), entry)
    return Conditional(value, unless_nonzero(nonzero))


def _in_steps(mode: Mode) -> list[Mode]:
    """t**p * exp(rate*t) is the p-th derivative in the rate; take that of rate**k instead."""
    coefficient, power, rate = mode
    if not rate:
        return [Mode(coefficient * factorial(power), power, rate)]
    coefficient *= modes.reciprocal(rate) ** power
    falling = (int(stirling(power, p, kind=1, signed=True)) for p in range(power + 1))
    return [Mode(coefficient * count, p, rate) for p, count in enumerate(falling) if count]


def _product(a: Mode, b: Mode) -> Mode:
    if a.rate and b.rate:
        return Mode(a.coefficient * b.coefficient, a.power + b.power, a.rate * b.rate)
    pulse, other = (b, a) if a.rate else (a, b)
    step = pulse.power
    if other.rate:
        value = other.coefficient * other.rate**step * step**other.power
    else:
        value = other.coefficient * int(other.power == step)
    return pulse._replace(coefficient=pulse.coefficient * value)


def _partial_sum(mode: Mode) -> list[Mode]:
    """q(N)*rate**N - q(0), for the polynomial q with rate*q(k + 1) - q(k) = c*k**p."""
    coefficient, power, rate = mode
    field = rate.field
    if not rate:
        return [mode]
    is_one = rate == field.one
    q: dict[int, Ratio] = {}
    for p in range(power, -1, -1):
        rest = sum((value * comb(k, p) for k, value in q.items()), field.zero) * rate
        wanted = coefficient * int(p == power) - rest
        q[p + is_one] = wanted / (p + 1) if is_one else wanted * modes.reciprocal(rate - field.one)
    start = Mode(-q.get(0, field.zero), 0, field.one)
    return [start, *(Mode(value, p, rate) for p, value in q.items())]


def _real_form(
    field: SplittingField, summed: list[Mode], steps: sympy.Expr, nonzero: dict[sympy.Expr, None]
) -> sympy.Expr:
    unit = field.variable(field.imaginary)
    waves: dict[sympy.Expr, list[Mode]] = defaultdict(list)
    for mode in summed:
        real, imaginary = mode.rate.split(field.imaginary)
        term = mode._replace(rate=field.zero)
        if not mode.rate:
            waves[sympy.Min(1, sympy.Max(0, steps - mode.power))].append(term._replace(power=0))
        elif not imaginary:
            waves[field.expression(real) ** steps].append(term)
        else:
            sign = 1 if imaginary.above.leading_coefficient() > 0 else -1
            square = field.expression(real * real + imaginary * imaginary)
            angle = sympy.atan2(field.expression(imaginary * sign), field.expression(real))
            size = sympy.sqrt(square) ** steps
            waves[size * sympy.cos(steps * angle)].append(term)
            waves[size * sympy.sin(steps * angle)] += modes.scaled([term], unit * sign)
            nonzero[square] = None
    terms = []
    for wave, group in waves.items():
        polynomial, divisors = modes.real_form(field, group, steps)
        terms.append(polynomial * wave)
        nonzero |= dict.fromkeys(divisors)
    return sympy.Add(*terms)
