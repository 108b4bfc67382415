"""Candidate roots, for sampling. They are guesses: whoever uses one checks it."""

from contextlib import suppress

from proofs.errors import OutOfReach
from proofs.terms.calculus import derivative
from proofs.terms.rewriting import log, substitute
from proofs.terms.term import PI, ZERO, Term, add, apply, mul, sqrt

_INVERSES = {"exp": "log"} | {
    name: f"a{name}" for name in ["sin", "cos", "tan", "sinh", "cosh", "tanh"]
}
_INVERSES |= {inverse: name for name, inverse in _INVERSES.items()}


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
        case "add":
            return [value - add(*fixed)]
        case "mul":
            return [value / mul(*fixed)]
        case "pow" if fixed and moving is term.args[0]:
            return [
                value ** (1 / fixed[0]),
                -((-value if _is_odd(fixed[0]) else value) ** (1 / fixed[0])),
            ]
        case "pow" if fixed:
            return [log(value) / log(fixed[0])]
        case "abs":
            return [value, -value]
    if term.op not in _INVERSES:
        return []
    root = apply(_INVERSES[term.op], value)
    others = {"sin": [PI - root, root - 2 * PI], "cos": [-root, root + 2 * PI], "tan": [root + PI]}
    return [root, *others.get(term.op, [-root] * (term.op == "cosh"))]


def _is_odd(exponent: Term) -> bool:
    return exponent.op == "num" and exponent.data.p % 2 == 1
