"""A term as a sum over its products of roots."""

from collections import defaultdict
from dataclasses import dataclass
from math import lcm

from flint import fmpq

from numeric.squares.program import Monomial, Polynomial, terms_of
from proofs.kernel import operators as ops
from proofs.kernel.ring import atoms_of
from proofs.kernel.term import ONE, Term, add, mul
from proofs.provers.squares.atoms import is_root
from proofs.provers.squares.relaxation import Variables


@dataclass(frozen=True, eq=False)
class Part:
    """`coefficient` times `root`, whose power `order` is `radicand`."""

    coefficient: Term
    root: Term = ONE
    order: int = 1
    radicand: Term = ONE

    @property
    def term(self) -> Term:
        return self.coefficient * self.root


def summands(term: Term) -> list[Part]:
    """As they are written, with numbers multiplied in."""
    if term.op is ops.ADD:
        return [part for arg in term.args for part in summands(arg)]
    if term.op is ops.MUL and len(term.args) == 2 and term.args[0].op is ops.NUMBER:
        return [Part(term.args[0] * part.coefficient) for part in summands(term.args[1])]
    return [Part(term)]


def by_roots(term: Term) -> list[Part] | None:
    """None if a root is part of a sum that divides, or if there are other functions."""
    atoms = atoms_of(term)
    roots = [atom for atom in atoms if atom.op is not ops.SYMBOL]
    if not all(map(is_root, roots)):
        return None
    variables = Variables((*roots, *(atom for atom in atoms if atom.op is ops.SYMBOL)))
    tops, bottoms = (_collected(side, len(roots)) for side in variables.fraction(term))
    if len(bottoms) > 1:
        return None
    ((divided, bottom),) = bottoms.items()
    groups: dict[tuple[Term, int, Term], list[Term]] = defaultdict(list)
    for powers, top in tops.items():
        whole, kept = [], []
        for root, above, below in zip(roots, powers, divided, strict=True):
            base, exponent = root.args[0], root.args[1].data
            count = (abs(above - below) % int(exponent.q)) * (1 if above > below else -1)
            whole.append(base ** (exponent * (above - below - count)))
            kept += [(root**count, base, exponent * count)] * bool(count)
        order = lcm(*(int(exponent.q) for *_, exponent in kept))
        radicand = mul(*(base ** (exponent * order) for _, base, exponent in kept))
        key = mul(*(power for power, *_ in kept)), order, radicand
        common = top.gcd(bottom)
        groups[key].append(
            mul(variables.term(top / common) / variables.factored(bottom / common), *whole)
        )
    return [Part(add(*coefficients), *key) for key, coefficients in groups.items()]


def _collected(polynomial: Polynomial, count: int) -> dict[Monomial, Polynomial]:
    """By the powers of the first `count` variables."""
    groups: dict[Monomial, dict[Monomial, fmpq]] = defaultdict(dict)
    for powers, value in terms_of(polynomial).items():
        groups[powers[:count]][(0,) * count + powers[count:]] = value
    return {powers: polynomial.context().from_dict(part) for powers, part in groups.items()}
