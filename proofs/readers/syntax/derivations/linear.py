"""Linear systems in the claims language."""

from typing import Any

import symbolic
from proofs.readers.syntax.derivations import Contract
from symbolic.conditional import Conditional


def _expm(M: Any) -> Any:
    """exp(M). A symbol that divides every entry is taken as the time, which keeps exp, sin and cos
    for a matrix of numbers."""
    import sympy

    from symbolic.inputs import as_square

    matrix = as_square(M, "M")
    entries = [entry for entry in matrix if entry != 0]
    scale = entries[0].as_independent(*entries[0].free_symbols, as_Add=False)[1] if entries else 1
    constant = matrix.applyfunc(lambda entry: sympy.cancel(entry / scale))
    if constant.free_symbols:
        return symbolic.matrix_exponential(matrix, 1)
    return symbolic.matrix_exponential(constant, scale)


def _gramian(*, discrete: bool, dual: bool) -> Any:
    def derive(A: Any, B: Any, horizon: Any, weight: Any = None) -> Any:
        result = symbolic.linear.conditional_gramian(
            A, B, horizon, weight, discrete=discrete, dual=dual
        )
        conditions = (*(_whole(horizon) if discrete else ()), *result.conditions)
        return Conditional(result.value, conditions) if conditions else result.value

    return derive


def _whole(steps: Any) -> tuple[Any, ...]:
    """A closed form in the number of steps has values between the steps, and before the first."""
    import sympy

    if steps.is_Integer or steps is sympy.oo:
        return ()
    whole = [] if steps.is_integer else [sympy.Eq(steps, sympy.floor(steps), evaluate=False)]
    return (sympy.Ge(steps, 0, evaluate=False), *whole)


def _elementary(expression: Any) -> Any:
    import sympy

    written = symbolic.elementary_form(sympy.sympify(expression, strict=True))
    if written.value.has(sympy.RootSum):
        raise symbolic.InputError(
            "there is no elementary form: the eigenvalues are beyond square roots"
        )
    return written


def _special(name: str) -> Any:
    return lambda *args: getattr(symbolic.linear, name)(*args)


FUNCTIONS = {
    "expm": _expm,
    "gramian": _gramian(discrete=False, dual=False),
    "observability_gramian": _gramian(discrete=False, dual=True),
    "discrete_gramian": _gramian(discrete=True, dual=False),
    "discrete_observability_gramian": _gramian(discrete=True, dual=True),
    "controllability_matrix": lambda A, B: symbolic.linear.controllability_matrix(A, B),
    "observability_matrix": lambda A, C: symbolic.linear.observability_matrix(A, C),
    "elementary": _elementary,
    "exp_difference": _special("ExpDifference"),
    "exp_residue": _special("ExpResidue"),
    "exp_difference_integral": _special("ExpDifferenceIntegral"),
    "exp_residue_integral": _special("ExpResidueIntegral"),
}
CONTRACTS = {name: Contract(conjugates=True) for name in FUNCTIONS if name.endswith("gramian")}
