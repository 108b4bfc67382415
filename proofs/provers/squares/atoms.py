"""Which terms sums of squares can deal with exactly. This loads no numerical library."""

from contextlib import suppress

from proofs.errors import OutOfReach
from proofs.kernel import operators as ops
from proofs.kernel.logic import ORDERINGS, gap_of
from proofs.kernel.ring import atoms_of, rational_function
from proofs.kernel.term import ZERO, Term

_HIGHEST_ROOT, _HIGH_DEGREE = 6, 12


def is_root(term: Term) -> bool:
    exponent = term.args[1] if term.op is ops.POWER else ZERO
    return exponent.op is ops.NUMBER and 1 < exponent.data.q <= _HIGHEST_ROOT


def is_algebraic(*terms: Term) -> bool:
    return all(
        atom.op is ops.SYMBOL
        or ((is_root(atom) or atom.op is ops.ABS) and is_algebraic(atom.args[0]))
        for atom in atoms_of(*terms)
    )


def is_rational(term: Term) -> bool:
    return all(atom.op is ops.SYMBOL for atom in atoms_of(term))


def is_of_high_degree(statement: Term) -> bool:
    """Whether it orders rational functions of a few symbols, by a long and mixed numerator."""
    if statement.op not in ORDERINGS or not 3 <= len(statement.free) <= 5:
        return False
    with suppress(OutOfReach):
        if is_rational(gap := gap_of(statement)):
            above = rational_function(gap)[0].above
            mixed = len({value > 0 for value in above.coeffs()}) > 1
            return mixed and above.total_degree() >= _HIGH_DEGREE and len(above) >= _HIGH_DEGREE
    return False
