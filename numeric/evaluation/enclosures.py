"""Rigorous enclosures."""

from collections.abc import Callable
from math import ceil, log2
from typing import Any

from flint import acb, acb_mat, arb, arb_mat

from numeric.evaluation.arguments import at_precision, exact_input
from numeric.evaluation.formula import Formula
from symbolic.balls import Balls
from symbolic.inputs import as_count
from symbolic.precision import working_precision

_EXTRA_BITS = (32, 256, 1280)


def bits_for(digits: Any) -> int:
    return ceil(as_count(digits, "digits") * log2(10)) + 4


def enclose(args: Any, expr: Any, digits: int = 30) -> Callable[..., Any]:
    """A function from exact numbers or `flint` balls to balls that hold the true values.

    The result holds the value at every point of the argument balls. It is an `arb` when it is
    certainly real and an `acb` otherwise; a matrix is an `arb_mat` or `acb_mat`. At exact
    arguments the precision rises until `digits` digits are certain, within a limit. Where the
    expression may be undefined, the ball is not finite.

    >>> import sympy
    >>> x = sympy.Symbol("x")
    >>> enclose(x, (1 - sympy.cos(x)) / x**2, digits=20)(sympy.Rational(1, 10**30)).str(20)
    '[0.50000000000000000000 +/- ...e-...]'
    """
    formula, bits = Formula(args, expr), bits_for(digits)

    def evaluate(*arguments: Any) -> Any:
        given = list(map(exact_input, formula.flatten(arguments), formula.inputs))
        is_point = all(x.is_exact() for x in given if isinstance(x, arb | acb))
        for extra in _EXTRA_BITS:
            with working_precision(bits + extra):
                balls = Balls(dict(zip(formula.inputs, map(at_precision, given), strict=True)))
                values = list(map(balls.enclosure, formula.outputs))
                if not is_point or all(value.rel_accuracy_bits() >= bits for value in values):
                    break
        return formula.arrange(values, _ball_matrix)

    return evaluate


def _ball_matrix(rows: int, columns: int, entries: list[Any]) -> Any:
    kind = acb_mat if any(isinstance(entry, acb) for entry in entries) else arb_mat
    return kind(rows, columns, entries)
