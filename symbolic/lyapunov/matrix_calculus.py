"""The chain rule for scalars built from vectors and matrices of unspecified size.

A 1 by 1 product such as x' A x enters a scalar expression as its `sympy.Trace`.
"""

from collections.abc import Collection, Mapping
from typing import Any

import sympy

from symbolic.lyapunov.dynamics import partial


def time_derivative(
    scalar: sympy.Expr,
    rates: Mapping[Any, Any],
    *,
    symmetric: Collection[sympy.MatrixSymbol] = (),
    skew: Collection[sympy.MatrixSymbol] = (),
) -> sympy.Expr:
    """d/dt of `scalar`, where `rates` gives that of each scalar and vector that moves.

    Products come out in a normal form, in which x' A v and v' A x are one for a symmetric A.
    """
    signs = dict.fromkeys(symmetric, 1) | dict.fromkeys(skew, -1)
    plain, products = hide_products(scalar)
    moving = {symbol: rate for symbol, rate in rates.items() if isinstance(symbol, sympy.Symbol)}
    for name, product in products.items():
        words = _product_rule(product.arg, rates)
        moving[name] = sympy.Add(*(_normal_trace(word, signs) for word in words))
    change = sympy.Add(*(partial(plain, symbol) * rate for symbol, rate in moving.items()))
    return change.xreplace(products)


def hide_products(scalar: sympy.Expr) -> tuple[sympy.Expr, dict[sympy.Symbol, sympy.Trace]]:
    """The scalar with a real symbol for each product, and the way back."""
    traces = enumerate(sympy.ordered(scalar.atoms(sympy.Trace)))
    names = {trace: sympy.Dummy(f"product{index}", real=True) for index, trace in traces}
    return scalar.xreplace(names), {name: trace for trace, name in names.items()}


def _product_rule(product: sympy.MatrixExpr, rates: Mapping[Any, Any]) -> list[sympy.MatrixExpr]:
    factors, words = list(sympy.MatMul.make_args(product)), []
    for place, factor in enumerate(factors):
        transposed = isinstance(factor, sympy.Transpose)
        rate = rates.get(factor.arg if transposed else factor)
        for term in () if rate is None else sympy.MatAdd.make_args(rate.expand().doit()):
            changed = [*factors[:place], term.T if transposed else term, *factors[place + 1 :]]
            words.append(sympy.MatMul(*changed).doit())
    return words


def _normal_trace(word: sympy.MatrixExpr, signs: Mapping[Any, int]) -> sympy.Expr:
    """A 1 by 1 product is its own transpose: keep the first of the two in a fixed order."""
    (scale, forward), (mirror_scale, backward) = (_untransposed(w, signs) for w in (word, word.T))
    if forward == backward:
        return (scale + mirror_scale) / 2 * sympy.Trace(forward)
    if str(forward) < str(backward):
        return scale * sympy.Trace(forward)
    return mirror_scale * sympy.Trace(backward)


def _untransposed(word: sympy.MatrixExpr, signs: Mapping[Any, int]) -> tuple[sympy.Expr, Any]:
    swaps = {matrix.T: sign * matrix for matrix, sign in signs.items()}
    swaps |= {matrix.I.T: sign * matrix.I for matrix, sign in signs.items()}
    return word.xreplace(swaps).doit().as_coeff_mmul()
