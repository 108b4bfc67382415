"""A term as a polynomial in one of its symbols."""

from proofs.kernel import operators as ops
from proofs.kernel.logic import given
from proofs.kernel.obligations import conditions_of
from proofs.kernel.ring import rational_function
from proofs.kernel.term import Term
from proofs.readers.syntax.values import Value, as_scalar
from symbolic.errors import InputError


def monic_coefficients(polynomial: Value, variable: Value, purpose: str) -> list[Term]:
    """After the leading one and divided by it, so that a drop in degree becomes a condition."""
    term, s = as_scalar(polynomial, purpose), as_scalar(variable, f"the variable of {purpose}")
    if s.op is not ops.SYMBOL:
        raise InputError(f"the variable of {purpose} must be a symbol, not {s!r}")
    value, power = rational_function(term, s)
    ring, needed = value.ring, conditions_of(term)
    others = (g.term for g in value.generators if g.term is not s)
    if any(s in part.free for part in (*others, *needed, ring.term_of(value.below))):
        raise InputError(f"{purpose} needs a polynomial in {s!r}")
    rest = value.above
    coefficients: list[Term] = []
    while not rest.is_zero():
        rest, lowest = divmod(rest, power.above)
        coefficients.insert(0, ring.term_of(lowest))
    if len(coefficients) < 2:
        raise InputError(f"{purpose} needs a polynomial of degree 1 or more in {s!r}")
    return [given(c / coefficients[0], *needed) for c in coefficients[1:]]
