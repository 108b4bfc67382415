"""Multisets of numbers, each held as the monic polynomial of which they are the roots."""

from collections.abc import Iterable
from functools import reduce

from proofs.kernel.logic import FALSE, both, equal, given
from proofs.kernel.matrices import polynomial_product
from proofs.kernel.obligations import conditions_of
from proofs.kernel.sorts import MULTISET
from proofs.kernel.term import ONE, Operator, Term, never

#: Its arguments are the coefficients after the leading 1, from the highest power down.
ROOTS = Operator("roots", gives=MULTISET, real=never, plain=False)


def multiset_of(members: Iterable[Term]) -> Term:
    return ROOTS(*reduce(polynomial_product, ([ONE, -x] for x in members), [ONE])[1:])


def same_members(left: Term, right: Term) -> Term:
    """With their multiplicities, in any order."""
    if len(left.args) != len(right.args):
        return given(FALSE, *conditions_of(left, right))
    return both(*map(equal, left.args, right.args))
