"""Enclosures of what a matrix's entries give no formula for: exponentials, extreme eigenvalues."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import isqrt
from typing import ClassVar

from flint import acb, acb_mat, arb, fmpq, fmpq_mat

from numeric.operators import Value, as_ball, unknown


def _square(entries: Sequence[Value]) -> acb_mat:
    size = isqrt(len(entries))
    return acb_mat(size, size, list(map(as_ball, entries)))


@dataclass(frozen=True)
class ExponentialEntry:
    row: int
    column: int
    claims_name: ClassVar[str] = "expm_entry"
    entire: ClassVar[bool] = True

    def at(self, entries: Sequence[Value]) -> Value:
        # The cost grows with the logarithm of the norm.
        if not all(abs(as_ball(entry)) < 2**80 for entry in entries):
            return unknown()
        return _square(entries).exp()[self.row, self.column]


@dataclass(frozen=True)
class LargestEigenvalue:
    """Of a real symmetric matrix."""

    claims_name: ClassVar[str] = "lambda_max"
    entire: ClassVar[bool] = False

    def at(self, entries: Sequence[Value]) -> Value:
        size = isqrt(len(entries))
        if all(isinstance(entry, fmpq) for entry in entries):
            polynomial = fmpq_mat(size, size, entries).charpoly()
            roots = [root.real for root, _ in polynomial.complex_roots()]
            best = max(range(len(roots)), key=lambda k: roots[k].mid())
            others = (root for k, root in enumerate(roots) if k != best)
            exact = [x for x, _ in polynomial.roots() if roots[best].contains(arb(x))]
            if exact and all(root < roots[best] for root in others):
                return exact[0]
        else:
            roots = [z.real for z in _square(entries).eig(multiple=True, nonstop=True)]
        largest = roots[0]
        for root in roots[1:]:
            largest = largest.max(root)
        return acb(largest)
