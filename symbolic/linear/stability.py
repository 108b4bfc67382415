"""When every eigenvalue is in the open left half-plane, or in the open unit disc."""

import warnings
from typing import Any

import sympy

from symbolic.algebra.field import Ratio
from symbolic.algebra.signs import open_conditions, relation, sign_of, unless_nonzero
from symbolic.algebra.zeros import vanishes
from symbolic.errors import InputError, LemmataError
from symbolic.linear import matrices, polynomials
from symbolic.linear.characteristic import as_characteristic, companion
from symbolic.linear.modes import Modes
from symbolic.linear.polynomials import Polynomial
from symbolic.linear.roots import NotElementary
from symbolic.linear.splitting_field import SplittingField
from symbolic.linear.state_space import as_system_matrix
from symbolic.time_symbols import has_time_name, is_named_time, is_used_as_time


class UnstableError(InputError):
    """A matrix that must be stable, as for an infinite horizon, is not."""


def conjugated(matrix: sympy.Matrix) -> sympy.Matrix:
    """The complex conjugate. A symbol counts as real unless it is declared complex.

    So does a root or logarithm of real symbols, unless their declared signs say otherwise.
    """

    def conjugate(entry: sympy.Expr) -> sympy.Expr:
        symbols = {s: sympy.conjugate(s) for s in entry.free_symbols if s.is_complex}
        parts = entry.atoms(sympy.Pow, sympy.Function)
        on_a_cut = {
            part: sympy.conjugate(part)
            for part in parts
            if _is_negative_under_cut(part) or isinstance(part, sympy.im)
        }
        return entry.xreplace(symbols | on_a_cut | {sympy.I: -sympy.I})

    return matrix.applyfunc(lambda e: sympy.conjugate(e) if e.is_number else conjugate(e))


def _is_negative_under_cut(part: sympy.Expr) -> bool:
    has_cut = isinstance(part, sympy.log) or (part.is_Pow and not part.exp.is_integer)
    return bool(has_cut and sign_of(part.args[0]) == -1)


def stability_conditions(
    A: Any, *, discrete: bool | None = None, variable: sympy.Symbol | None = None
) -> tuple[sympy.Basic, ...]:
    """The inequalities that hold exactly when a constant matrix A is asymptotically stable.

    A may be a characteristic polynomial instead: a `Poly`, an expression in s or z, or one in
    `variable`. Raises `UnstableError`, which names an eigenvalue, when A is known to be unstable.

    >>> c, k, s = sympy.symbols("c k s")
    >>> stability_conditions([[0, 1], [-k, -c]]), stability_conditions(s**2 + c*s + k)
    ((c > 0, k > 0), (c > 0, k > 0))
    """
    full_degree: tuple[sympy.Basic, ...] = ()
    if (polynomial := as_characteristic(A, variable, discrete)) is not None:
        A, full_degree = companion(polynomial), unless_nonzero([polynomial.LC()])
    matrix, discrete = as_system_matrix(A, discrete=discrete)
    _require_constant(matrix, discrete)
    return (*full_degree, *_conditions(matrix, discrete))


def _require_constant(matrix: sympy.Matrix, discrete: bool) -> None:
    """The eigenvalues of a matrix that varies in time say nothing about its stability."""
    for symbol in sympy.ordered(s for s in matrix.free_symbols if has_time_name(s, discrete)):
        # In discrete time, t and tau are as likely to be the sampling period.
        period = discrete and has_time_name(symbol, False) and not symbol.is_integer
        if not (is_named_time(symbol) or is_used_as_time(symbol, sympy.Tuple(*matrix), discrete)):
            continue
        if not period:
            raise InputError(
                f"A must be constant, but holds {symbol}, which may be the time: eigenvalues do "
                f"not decide stability then. If {symbol} is a constant, give it another name"
            )
        warnings.warn(f"{symbol} is taken to be a constant, and not the time", stacklevel=3)


def _conditions(matrix: sympy.Matrix, discrete: bool) -> tuple[sympy.Basic, ...]:
    if not matrix.rows:
        return ()
    field = matrices.field_of(matrix, conjugated(matrix))
    table, mirror = (matrices.table_of(field, M) for M in (matrix, conjugated(matrix)))
    conditions: dict[sympy.Basic, None] = {}
    for block in matrices.blocks(table):
        own, other = (
            matrices.resolvent(matrices.part(M, block, block))[0] for M in (table, mirror)
        )
        if own == other:
            tests = [(factor, factor) for factor in polynomials.irreducible_factors(own)]
        else:
            # The product with the conjugate has real coefficients and is stable with it.
            tests = [(own, polynomials.multiply(own, other))]
        for factor, real in dict.fromkeys(tests):
            for quantity in _quantities(real, discrete):
                condition = _positive(quantity, expand=own != other)
                if condition is sympy.false:
                    raise UnstableError(_complaint(factor, discrete))
                if (
                    condition.is_Relational
                    and condition.func(*condition.args[::-1], evaluate=False).canonical
                    in conditions
                ):
                    raise UnstableError(
                        _complaint(factor, discrete, "wherever the others are inside")
                    )
                conditions[condition.canonical if condition.is_Relational else condition] = None
    return open_conditions(conditions)


def _quantities(p: Polynomial, discrete: bool) -> list[sympy.Expr]:
    """Expressions that are all positive exactly when p is stable."""
    meanings = {}
    if polynomials.is_long(p):
        meanings = {sympy.Dummy(): c.field.expression(c) for c in p[1:]}
        p = tuple(map(SplittingField(meanings).element, [1, *meanings]))
    quantities = _positive_quantities(_to_half_plane(p) if discrete else p)
    return [quantity.field.expression(quantity).xreplace(meanings) for quantity in quantities]


def _positive(quantity: sympy.Expr, *, expand: bool) -> sympy.Basic:
    if expand:
        plain = {s: sympy.Dummy(real=True) for s in quantity.free_symbols if not s.is_complex}
        quantity = sympy.expand_complex(quantity.xreplace(plain))
        quantity = quantity.xreplace({dummy: symbol for symbol, dummy in plain.items()})
    sign, factors = 1, []
    for factor in sympy.Mul.make_args(sympy.factor_terms(quantity)):
        if (known := sign_of(factor)) is not None:
            sign *= known
        elif factor.is_number:
            raise LemmataError(f"A is stable only if {quantity} > 0, which is not known")
        else:
            factors.append(factor)
    rest = sympy.Mul(*factors)
    return relation(rest, ">" if sign > 0 else "<") if sign and not vanishes(rest) else sympy.false


def _to_half_plane(p: Polynomial) -> Polynomial:
    """(1 - w)**n * p((1 + w)/(1 - w)). Its leading coefficient is positive if p is stable."""
    one, degree = p[0], len(p) - 1
    total: Polynomial = ()
    for k, coefficient in enumerate(p):
        factors = [(coefficient,), *[(one, one)] * (degree - k), *[(-one, one)] * k]
        total = polynomials.add(total, polynomials.product(one.field, factors))
    return (one.field.zero,) * (len(p) - len(total)) + total


def _positive_quantities(p: Polynomial) -> list[Ratio]:
    """Liénard and Chipart's test: the coefficients, and every second Hurwitz determinant."""
    degree, zero = len(p) - 1, p[0].field.zero

    def entry(index: int) -> Ratio:
        return p[index] if 0 <= index <= degree else zero

    minors = []
    for size in range(degree - 1, 1, -2):
        hurwitz = [[entry(2 * j - i + 1) for j in range(size)] for i in range(size)]
        minors.append(matrices.resolvent(hurwitz)[0][-1] * (-1) ** size)
    return [*p, *reversed(minors)]


def _complaint(factor: Polynomial, discrete: bool, when: str = "") -> str:
    field = factor[0].field
    polynomial = sympy.Poly([field.expression(c) for c in factor], sympy.Dummy("z"))
    try:
        roots = [field.expression(root) for root in Modes(field).roots(factor)]
    except NotElementary:
        roots = [] if polynomial.free_symbols_in_domain else polynomial.nroots(6, maxsteps=500)
    if roots and all(root.is_number for root in roots):
        roots = [max(roots, key=lambda z: abs(z.n()) if discrete else sympy.re(z.n()))]
    if len(roots) == 1:
        culprit = f"the eigenvalue {roots[0]}"
    elif roots:
        culprit = f"the eigenvalues {' and '.join(map(str, roots))}, one of them"
    else:
        culprit = f"an eigenvalue, a root of {polynomial.as_expr(sympy.Symbol('z'))},"
    region = "the open unit disc" if discrete else "the open left half-plane"
    return f"A has {culprit} outside {region} {when}".rstrip()
