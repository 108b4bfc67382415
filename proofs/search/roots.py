"""Candidate roots, for sampling. They are guesses: whoever uses one checks it."""

from contextlib import suppress

from proofs.errors import OutOfReach
from proofs.kernel import operators as ops
from proofs.kernel.derivatives import derivative
from proofs.kernel.rewriting import substitute
from proofs.kernel.term import PI, ZERO, Term, add, mul, sqrt

_INVERSES = {ops.EXP: ops.LOG} | {
    op: ops.FUNCTIONS[f"a{name}"]
    for name, op in ops.FUNCTIONS.items()
    if f"a{name}" in ops.FUNCTIONS
}
_INVERSES |= {inverse: op for op, inverse in _INVERSES.items()}


def roots_of(difference: Term, variable: Term) -> list[Term]:
    """For a term that is at most quadratic in the variable, or that holds it once."""
    with suppress(OutOfReach):
        slope = derivative(difference, variable)
        rest = substitute(difference, {variable: ZERO})
        if slope is not ZERO and variable not in slope.free:
            return [-rest / slope]
        curve = derivative(slope, variable)
        if curve is not ZERO and variable not in curve.free:
            slope = substitute(slope, {variable: ZERO})
            return [(sign * sqrt(slope**2 - 2 * curve * rest) - slope) / curve for sign in (1, -1)]
    return _undone(difference, variable, ZERO)[:4]


def _undone(term: Term, variable: Term, value: Term) -> list[Term]:
    if term is variable:
        return [value]
    moving = [arg for arg in term.args if variable in arg.free]
    if len(moving) != 1:
        return []
    inner = _preimages(term, moving[0], value)
    return [root for target in inner for root in _undone(moving[0], variable, target)][:4]


def _preimages(term: Term, moving: Term, value: Term) -> list[Term]:
    fixed = [arg for arg in term.args if arg is not moving]
    match term.op:
        case ops.ADD:
            return [value - add(*fixed)]
        case ops.MUL:
            return [value / mul(*fixed)]
        case ops.POWER if fixed and moving is term.args[0]:
            return [
                value ** (1 / fixed[0]),
                -((-value if _is_odd(fixed[0]) else value) ** (1 / fixed[0])),
            ]
        case ops.POWER if fixed:
            return [ops.LOG(value) / ops.LOG(fixed[0])]
        case ops.ABS:
            return [value, -value]
    if term.op not in _INVERSES:
        return []
    root = _INVERSES[term.op](value)
    others = {
        ops.SIN: [PI - root, root - 2 * PI],
        ops.COS: [-root, root + 2 * PI],
        ops.TAN: [root + PI],
    }
    return [root, *others.get(term.op, [-root] * (term.op is ops.COSH))]


def _is_odd(exponent: Term) -> bool:
    return exponent.op is ops.NUMBER and exponent.data.p % 2 == 1
