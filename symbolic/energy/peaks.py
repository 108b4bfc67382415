"""The largest value of each optimal input, where it has a closed form."""

from typing import Any

import sympy

from symbolic.algebra.elimination import reduce
from symbolic.algebra.generic_field import GenericField
from symbolic.algebra.signs import holds, is_real, real_twins, relation
from symbolic.energy.errors import NoClosedFormError
from symbolic.energy.optimum import minimum_energy
from symbolic.linear import controllability_matrix


def peak_input(
    A: Any,
    B: Any = None,
    target: Any = None,
    horizon: Any = None,
    *,
    weight: Any = None,
    x0: Any = None,
) -> sympy.Matrix:
    """The maximum over time of each entry of `minimum_energy(...).input`, under its conditions.

    An input of one mode is monotone, and one of two real modes turns at most once. More modes, or
    oscillating ones, raise `NoClosedFormError`.

    >>> peak_input([[0, 1], [0, 0]], [0, 1], [1, 0], 1)
    Matrix([[6]])
    """
    time = sympy.Dummy("time", real=True)
    best = minimum_energy(A, B, target, horizon, weight=weight, x0=x0, time=time)
    A, gains = best._transfer.A, best._transfer.B * best._transfer.weight.inv()
    peaks = []
    for index, u in enumerate(best.input):
        first, last = u.subs(time, 0), u.subs(time, best.horizon)
        modes = _modes(A, gains[:, index], index)
        if len(modes) < 2:
            slope = modes[0] * gains[:, index].dot(best.multiplier) if modes else sympy.S.Zero
            peaks.append(sympy.Piecewise((first, relation(_sign_part(slope), ">")), (last, True)))
            continue
        # Derivatives with respect to the time to go, at the horizon.
        slope, curvature = ((A**k * gains[:, index]).dot(best.multiplier) for k in (1, 2))
        turn = _turning_point(slope, curvature, *modes)
        inside = relation(slope, ">") & relation(u.diff(time).subs(time, 0), ">")
        ends = [(first, relation(first, ">", last)), (last, True)]
        top = [] if inside == sympy.false else [(u.subs(time, best.horizon - turn), inside)]
        peaks.append(sympy.Piecewise(*top, *ends))
    return sympy.Matrix(peaks)


def _sign_part(product: sympy.Expr) -> sympy.Expr:
    return sympy.Mul(*(each for each in sympy.Mul.make_args(product) if not holds(each, ">")))


def _modes(A: sympy.Matrix, gain: sympy.Matrix, index: int) -> list[sympy.Expr]:
    """The eigenvalues that gain' exp(A's) can hold, with repeats."""
    powers = controllability_matrix(A, gain)
    field = GenericField(table := powers.row_join(A * powers[:, -1]))
    reduced, pivots = reduce(field, field.array(table), range(1, table.cols))
    count, z = len(pivots), sympy.Dummy("z")
    if count <= 2:
        weights = field.matrix(reduced[:count, count : count + 1])
        polynomial = z**count - sum(weight * z**k for k, weight in enumerate(weights))
        modes = sympy.roots(sympy.Poly(polynomial, z), multiple=True)
        if len(modes) == count and (count < 2 or all(map(_is_real, modes))):
            return modes
    raise NoClosedFormError(
        f"input {index + 1} has more than two modes, or ones that may oscillate, so its peak has "
        "no closed form; numeric.energy.optimal_input(...).peak gives the number"
    )


def _is_real(mode: sympy.Expr) -> bool:
    """The data are real by contract, even where a symbol does not say so."""
    return all(is_real(part.xreplace(real_twins(part))) for part in mode.as_numer_denom())


def _turning_point(
    slope: sympy.Expr, curvature: sympy.Expr, p: sympy.Expr, q: sympy.Expr
) -> sympy.Expr:
    """Where a sum of the modes p and q with this slope and curvature at 0 is stationary."""
    repeated = slope / (p * slope - curvature)
    if p == q:
        return repeated
    distinct = sympy.log((curvature - p * slope) / (curvature - q * slope)) / (p - q)
    return sympy.Piecewise((repeated, relation(p, "==", q)), (distinct, True))
