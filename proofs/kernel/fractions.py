"""Terms as polynomials and fractions in one symbol. The caller keeps the terms' own conditions."""

from proofs.errors import OutOfReach
from proofs.kernel.ring import Element, Polynomial, rational_function
from proofs.kernel.term import ZERO, Term


def normal(term: Term) -> Term:
    """The same rational function of its atoms, in lowest terms."""
    return rational_function(term)[0].term if term.args else term


def coefficients_of(polynomial: Polynomial, power: Element) -> list[Term]:
    """From the constant up, in the generator `power`."""
    found = []
    while not polynomial.is_zero():
        polynomial, lowest = divmod(polynomial, power.above)
        found.append(power.ring.term_of(lowest))
    return found


def fraction_in(term: Term, x: Term) -> tuple[list[Term], list[Term]]:
    """The coefficients above and below, from the constant up."""
    value, power = rational_function(term, x)
    if any(x in g.term.free and g.term is not x for g in value.generators):
        raise OutOfReach(f"{term!r} is not a rational function of {x!r}")
    return coefficients_of(value.above, power), coefficients_of(value.below, power)


def polynomial_in(term: Term, x: Term) -> list[Term]:
    above, below = fraction_in(term, x)
    if len(below) > 1:
        raise OutOfReach(f"{term!r} is not a polynomial in {x!r}")
    return [c / below[0] for c in above]


def line_in(term: Term, x: Term) -> tuple[Term, Term]:
    """The value at 0, and the slope."""
    start, slope, *rest = [*polynomial_in(term, x), ZERO, ZERO]
    if len(rest) > 2:
        raise OutOfReach(f"{term!r} is not linear in {x!r}")
    return start, slope
