"""Which terms sums of squares can deal with exactly. This loads no numerical library."""

from proofs.kernel import operators as ops
from proofs.kernel.ring import atoms_of
from proofs.kernel.term import ZERO, Term

_HIGHEST_ROOT = 6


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
