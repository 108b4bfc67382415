"""`lambdify`: from an expression to a function that can be trusted with cancellation."""

from collections.abc import Callable
from math import prod
from typing import Any

import numpy as np

from numeric.evaluation.digits import digits_routine
from numeric.evaluation.floats import Repairs, as_array
from numeric.evaluation.formula import Formula


def lambdify(args: Any, expr: Any, digits: int | None = None) -> Callable[..., Any]:
    """A numerical function of `args`."""
    formula = Formula(args, expr)
    if digits is not None:
        return digits_routine(formula, digits)
    repairs = Repairs(formula)

    def evaluate(*arguments: Any) -> Any:
        arrays = list(map(as_array, formula.flatten(arguments), formula.inputs))
        shape = np.broadcast_shapes(*(a.shape for a in arrays))
        dtype = complex if repairs.is_complex or any(a.dtype.kind == "c" for a in arrays) else float
        with np.errstate(all="ignore"):
            table = repairs([np.broadcast_to(a, shape).ravel() for a in arrays], prod(shape), dtype)
        return formula.arrange(
            table.reshape(len(table), *shape), lambda r, c, part: part.reshape(r, c, *shape)
        )

    return evaluate
