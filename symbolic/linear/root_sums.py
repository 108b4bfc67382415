"""Special functions as sums over the roots of a polynomial that square roots cannot solve."""

import sympy

from symbolic.algebra.field import Ratio
from symbolic.linear import matrices, modes, polynomials
from symbolic.linear.modes import Mode, Modes
from symbolic.linear.polynomials import Polynomial
from symbolic.linear.roots import NotElementary
from symbolic.linear.special_functions import ExpFunction
from symbolic.linear.splitting_field import SplittingField
from symbolic.linear.transforms import Fraction, transform


def root_sum(function: ExpFunction, factor: sympy.Expr) -> tuple[sympy.Expr, list[sympy.Expr]]:
    """factor*function, and the expressions that must not vanish for it."""
    field = SplittingField([*function.args, factor], radicals=len(function.args) ** 2)
    scale, residues = field.element(factor), Modes(field)
    plain: list[Mode] = []
    sums, nonzero = [], []
    for fraction in _fractions(function, field):
        distinct = list(dict.fromkeys(fraction.factors))
        for polynomial in distinct:
            try:
                roots = residues.roots(polynomial)
            except NotElementary:
                value, divisors = _sum_over(residues, fraction, polynomial, scale)
                sums.append(value)
                nonzero += divisors
            else:
                plain += [m for root in roots for m in residues.at(fraction, polynomial, root)]
    value, others = modes.real_form(field, modes.scaled(plain, scale), sympy.S.One)
    return sympy.Add(value, *sums), [*others, *nonzero]


def _fractions(function: ExpFunction, field: SplittingField) -> list[Fraction]:
    signals = function.signals(function.args)
    if len(signals) == 1:
        return signals[0].fractions(field)
    M, row, column = function.generator()
    start = matrices.table_of(field, sympy.eye(M.rows)[:, column])
    return transform(matrices.table_of(field, M), start)[row][0]


def _time_scale(polynomial: Polynomial) -> Ratio:
    """The largest monomial whose k-th power divides the k-th coefficient: the horizon, mostly."""
    field = polynomial[0].field
    contents = [(k, c.above.term_content().degrees()) for k, c in enumerate(polynomial) if k and c]
    scale = field.one
    for index in range(len(field.meanings)):
        scale *= field.variable(index) ** min(int(degrees[index]) // k for k, degrees in contents)
    return scale


def _sum_over(
    residues: Modes, fraction: Fraction, polynomial: Polynomial, factor: Ratio
) -> tuple[sympy.Expr, list[sympy.Expr]]:
    field, z = residues.field, residues.field.meanings[0]
    scale = _time_scale(polynomial)
    root = scale * field.variable(0)
    unscaled = [c / scale**k for k, c in enumerate(polynomial)]
    total = (
        sum((m.coefficient for m in residues.at(fraction, polynomial, root)), field.zero) * factor
    )
    # A denominator vanishes at one of the roots exactly when its resultant does.
    whole = polynomials.taylor(tuple(unscaled), field.variable(0), 1)[0].above
    nonzero = []
    for position in total.below:
        divisor = field.factors[position]
        divisor = whole.resultant(divisor, 0) if divisor.degrees()[0] else divisor
        if divisor.is_zero():
            raise NotElementary
        nonzero += [field.expanded(part) for part, _ in divisor.factor()[1]]
    body = field.expression(total) * sympy.exp(field.expression(root))
    equation = sympy.Add(*(field.expression(c) * z**k for k, c in enumerate(reversed(unscaled))))
    return sympy.RootSum(equation, sympy.Lambda(z, body), z), nonzero
