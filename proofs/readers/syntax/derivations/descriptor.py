"""Pencils and fractional descriptor systems, as functions of the claims language.

`orders` is one order for all states, or a list with one for each. Inputs have one row a step.
"""

from collections.abc import Callable
from typing import Any

import sympy

import symbolic
from proofs.readers.syntax.derivations import Backed, Contract
from symbolic.conditional import Conditional
from symbolic.errors import InputError
from symbolic.inputs import as_count, as_matrix


def _backed(form: Any, value: Any) -> Backed:
    """With the pencil that these sizes of blocks stand for, to be compared with P*(z*E - A)*Q."""
    eye, finite = sympy.eye, form.finite_size
    right = {
        k: (eye(k + 1)[:k, :], eye(k + 1)[1:, :]) for k in (*form.right_indices, *form.left_indices)
    }
    blocks = [
        *(right[k] for k in form.right_indices),
        (eye(finite), form.finite_part),
        *((eye(k + 1)[1:, :k], eye(k)) for k in form.infinite_blocks),
        *((right[k][0].T, right[k][1].T) for k in form.left_indices),
    ]
    pencil = (sympy.diag(*side) for side in zip(*blocks, strict=True))
    return Backed(Conditional(value, form.conditions), (form.P, form.Q, *pencil))


def _kronecker(part: Callable[[Any], Any]) -> Callable[[Any, Any], Backed]:
    def derive(E: Any, A: Any) -> Backed:
        return _backed(form := symbolic.kronecker_form(E, A), part(form))

    return derive


def _counted(name: str) -> Callable[[Any, Any, Any], Backed]:
    # A count can be compared with 0, which an empty list of sizes cannot.
    def derive(E: Any, A: Any, k: Any) -> Backed:
        form = symbolic.kronecker_form(E, A)
        return _backed(form, sympy.Integer(getattr(form, name).count(as_count(k, "k", minimum=0))))

    return derive


def _finite_polynomial(E: Any, A: Any, z: Any) -> Backed:
    form = symbolic.kronecker_form(E, A)
    coefficients = form.finite_part.charpoly().all_coeffs()
    terms = (coefficient * z**k for k, coefficient in enumerate(reversed(coefficients)))
    return _backed(form, sympy.Add(*terms))


def _pencil_index(E: Any, A: Any) -> Conditional:
    form = symbolic.descriptor.weierstrass_form(E, A)
    return Conditional(sympy.Integer(form.index), form.conditions)


def _grunwald_letnikov(order: Any, lag: Any) -> Any:
    return symbolic.descriptor.grunwald_letnikov(order, lag)


def _unforced(E: Any, A: Any, orders: Any) -> Any:
    return symbolic.descriptor.FractionalSystem(E, A, [0] * as_matrix(E, "E").rows, orders)


def _decomposable(E: Any, A: Any, orders: Any) -> Conditional:
    try:
        return Conditional(True, symbolic.descriptor.decompose(_unforced(E, A, orders)).conditions)
    except symbolic.descriptor.NoDecompositionError as refusal:
        return Conditional(False, refusal.conditions)


def _transition(E: Any, A: Any, orders: Any, k: Any) -> Conditional:
    if not getattr(k, "is_Integer", False):
        raise InputError(f"k must be a whole number, not {k}")
    system = _unforced(E, A, orders)
    transition = symbolic.descriptor.transition_matrices(system, max(k, 0))
    return Conditional(transition.matrices.get(int(k), 0 * system.E), transition.conditions)


def _states(E: Any, A: Any, B: Any, orders: Any, x0: Any, inputs: Any) -> Conditional:
    system = symbolic.descriptor.FractionalSystem(E, A, B, orders)
    solution = symbolic.descriptor.solve(system, x0, inputs)
    if solution.status != "unique":
        raise InputError(f"the system must have exactly one solution, but {solution.reason}")
    for condition in solution.conditions:
        if isinstance(condition, sympy.Eq):
            raise InputError(f"x0 must be consistent with the inputs, so {condition.lhs} must be 0")
    return Conditional(solution.states, solution.conditions)


def _reachable_rank(E: Any, A: Any, B: Any, orders: Any, steps: Any) -> Conditional:
    system = symbolic.descriptor.FractionalSystem(E, A, B, orders)
    reach = symbolic.descriptor.reachability(system, steps)
    return Conditional(sympy.Integer(reach.rank), reach.conditions)


def _optimum(part: str) -> Callable[..., Conditional]:
    def derive(
        E: Any, A: Any, B: Any, orders: Any, target: Any, steps: Any, weight: Any = None
    ) -> Conditional:
        system = symbolic.descriptor.FractionalSystem(E, A, B, orders)
        best = symbolic.descriptor.minimum_energy(system, target, steps, weight=weight)
        if not best.reachable and part != "reachable":
            raise InputError(
                f"target must be reachable in {steps} step(s), but breaks the constraint "
                f"{best.broken_constraints[0].lhs} = 0"
            )
        return Conditional(getattr(best, part), best.conditions)

    return derive


FUNCTIONS: dict[str, Callable[..., Any]] = {
    "regular_pencil": _kronecker(lambda form: form.regular),
    "finite_size": _kronecker(lambda form: sympy.Integer(form.finite_size)),
    "finite_polynomial": _finite_polynomial,
    "infinite_blocks": _counted("infinite_blocks"),
    "right_blocks": _counted("right_indices"),
    "left_blocks": _counted("left_indices"),
    "pencil_index": _pencil_index,
    "grunwald_letnikov": _grunwald_letnikov,
    "fractional_decomposable": _decomposable,
    "fractional_transition": _transition,
    "fractional_states": _states,
    "fractional_rank": _reachable_rank,
    "fractional_reachable": _optimum("reachable"),
    "fractional_input": _optimum("inputs"),
    "fractional_energy": _optimum("energy"),
}
CONTRACTS = dict.fromkeys(
    ("fractional_reachable", "fractional_input", "fractional_energy"), Contract(real=True)
)
