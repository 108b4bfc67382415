"""The closed forms of the symbolic model, lambdified once each, on first use."""

from collections.abc import Callable
from dataclasses import fields
from functools import cache, wraps
from typing import Any

import numpy as np
import sympy
from sympy.codegen.cfunctions import expm1, log1p

from numeric.applications.radiochemotherapy.cohorts import Cohort
from numeric.arrays import Floats
from numeric.evaluation import lambdify
from symbolic.applications.radiochemotherapy import Tumour


def vectorised(*arguments: sympy.Symbol) -> Callable[[Callable[..., Any]], Callable[..., Floats]]:
    """Turns `derive(tumour, *symbols)` into a routine of a cohort and arrays."""

    def decorate(derive: Callable[..., Any]) -> Callable[..., Floats]:
        @cache
        def routine() -> Any:
            parameters = {
                field.name: sympy.Dummy(field.name, positive=True)
                if field.name in ("initial_volume", "capacity")
                else sympy.Dummy(field.name, nonnegative=True)
                for field in fields(Tumour)
            }
            formula = derive(Tumour(**parameters), *arguments)
            return lambdify([*parameters.values(), *arguments], _without_cancellation(formula))

        @wraps(derive)
        def evaluate(cohort: Cohort, *arrays: Any) -> Floats:
            # Every case of a piecewise formula is computed, even where it does not apply.
            with np.errstate(all="ignore"):
                return routine()(*(getattr(cohort, f.name) for f in fields(Tumour)), *arrays)

        return evaluate

    return decorate


def _without_cancellation(formula: sympy.Expr) -> sympy.Expr:
    """Rewrites log(1 + z) and 1 - exp(z), which for a small z would need higher precision."""
    formula = formula.replace(
        lambda part: isinstance(part, sympy.log) and part.args[0].as_coeff_Add()[0] == 1,
        lambda part: log1p(part.args[0] - 1, evaluate=False),
    )
    return formula.replace(
        lambda part: part.is_Add and isinstance(1 - part, sympy.exp),
        lambda part: -expm1((1 - part).args[0], evaluate=False),
    )
