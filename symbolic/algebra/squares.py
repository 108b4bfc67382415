"""Expressions arranged as sums of signed squares."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import compress
from operator import mul, sub
from typing import Any

import sympy

from symbolic.algebra.field import Polynomial
from symbolic.algebra.gram import (
    Gram,
    Monomial,
    Square,
    Terms,
    complete_squares,
    plain_gram_matrices,
)
from symbolic.algebra.polynomials import FormalField, lowest_terms, merge_powers
from symbolic.algebra.signs import holds
from symbolic.display import Displayed
from symbolic.inputs import as_exact, as_symbols

GramSearch = Callable[[Terms], Iterator[tuple[list[Monomial], Gram]]]


@dataclass(frozen=True)
class SignedSquares(Displayed):
    """The sum of weight * base**2 over `weights` and `bases`. A weight may vary with the state."""

    weights: tuple[sympy.Expr, ...]
    bases: tuple[sympy.Expr, ...]

    @property
    def expression(self) -> sympy.Expr:
        pairs = zip(self.weights, self.bases, strict=True)
        return sympy.Add(*(merge_powers(weight * base**2) for weight, base in pairs))

    @property
    def has_one_sign(self) -> bool:
        """Whether the weights are all evidently nonnegative, or all evidently nonpositive."""
        return any(all(holds(weight, sign) for weight in self.weights) for sign in (">=", "<="))

    def as_latex(self) -> str:
        return sympy.latex(self.expression)


def signed_squares(expression: Any, states: Any) -> SignedSquares | None:
    """`expression` as a sum of signed squares, of one sign if possible; None if none is found.

    >>> x, y = sympy.symbols("x y", real=True)
    >>> signed_squares(-x**2 + 2*x*y**3 - 3*y**6, [x, y]).expression
    -2*y**6 - (x - y**3)**2
    """
    exact = as_exact(expression, "expression")
    return arrange(exact, as_symbols(states, "states"), plain_gram_matrices)


def arrange(
    expression: sympy.Expr, states: Sequence[sympy.Symbol], search: GramSearch
) -> SignedSquares | None:
    """Factor each group of terms that share states, and complete the squares of what is left."""
    field = FormalField([expression])
    if not all(variable.is_Symbol for variable in field.meanings):
        field = FormalField([expression := lowest_terms(expression)])
    top, bottom = field.fraction(expression)
    denominator = field.factored(bottom)
    found = []
    for parts in _groupings(field, top, states):
        arranged = [_best(_arrangements(field, part, states, search)) for part in parts]
        if all(squares is not None for squares in arranged):
            squares = [square for part in arranged for square in part or ()]
            squares = [(weight / denominator, base) for weight, base in squares]
            if denominator.has(*states):
                options = [squares, _merge_multiples(squares), _merge_multiples(squares[::-1])]
                squares = min(options, key=lambda option: _collected(option).expression.count_ops())
            found.append(squares)
    best = _best(iter(found))
    return None if best is None else _collected(best)


def _collected(squares: list[Square]) -> SignedSquares:
    return SignedSquares(tuple(w for w, _ in squares), tuple(base for _, base in squares))


def _best(arrangements: Iterator[list[Square]]) -> list[Square] | None:
    first = None
    for squares in arrangements:
        if _collected(squares).has_one_sign:
            return squares
        first = squares if first is None else first
    return first


def _groupings(
    field: FormalField, polynomial: Polynomial, states: Sequence[sympy.Symbol]
) -> Iterator[list[Polynomial]]:
    """The terms in groups with no state in common, then whole if a constant may belong to one."""
    groups: dict[frozenset[sympy.Symbol], dict[Monomial, Any]] = {}
    held = [variable.free_symbols & set(states) for variable in field.meanings]
    for powers, coefficient in polynomial.terms():
        own = frozenset().union(*compress(held, powers))
        terms = {powers: coefficient}
        for other in [other for other in groups if other & own or other == own]:
            own, terms = own | other, groups.pop(other) | terms
        groups[own] = terms
    ordered = sorted(groups, key=lambda own: min(map(states.index, own), default=-1))
    yield [field.ring.from_dict(groups[own]) for own in ordered]
    if frozenset() in groups and len(groups) > 1:
        yield [polynomial]


def _arrangements(
    field: FormalField, polynomial: Polynomial, states: Sequence[sympy.Symbol], search: GramSearch
) -> Iterator[list[Square]]:
    root = field.ring.constant(1)
    for factor, multiplicity in polynomial.factor()[1]:
        if multiplicity > 1 and field.expanded(factor).has(*states):
            root *= factor ** (multiplicity // 2)
    rest, base = polynomial / root**2, field.factored(root)
    # A function of the states can stand inside a square, or in its weight.
    moving = tuple(variable for variable in field.meanings if variable.has(*states))
    if not any(v in moving for v, k in zip(field.meanings, rest.degrees(), strict=True) if k > 0):
        yield [(field.factored(rest), base)]
        return
    signed = tuple(v for v in moving if v in states or not holds(v, ">="))
    for inside in dict.fromkeys([moving, signed, tuple(v for v in moving if v in states)]):
        for basis, gram in search(_coefficients(field, rest, inside)):
            squares = complete_squares(gram, [field.monomial(powers) for powers in basis])
            if squares is not None and (base * squares[0][1] != 1 or len(squares) > 1):
                yield [(weight, base * inner) for weight, inner in squares]
    if base != 1:
        yield [(field.factored(rest), base)]


def _coefficients(
    field: FormalField, polynomial: Polynomial, inside: Sequence[sympy.Expr]
) -> Terms:
    """The polynomial in the variables `inside`, with the others in its coefficients."""
    kept = [variable in inside for variable in field.meanings]
    terms: Terms = {}
    for powers, coefficient in polynomial.terms():
        key = tuple(map(mul, map(int, powers), kept))
        term = field.monomial(tuple(map(sub, powers, key)), coefficient)
        terms[key] = terms[key] + term if key in terms else term
    return terms


def _merge_multiples(squares: list[Square]) -> list[Square]:
    """Write y**2 + x**2*y**2 as (1 + x**2)*y**2, which a denominator may then cancel."""
    merged: dict[sympy.Expr, sympy.Expr] = {}
    for weight, base in sorted(squares, key=lambda square: sympy.count_ops(square[1])):
        for other, total in merged.items():
            if sympy.denom(base / other) == 1 and holds(weight * total, ">"):
                merged[other] += weight * (base / other) ** 2
                break
        else:
            merged[base] = merged.get(base, 0) + weight
    field = FormalField(merged.values())
    return [(field.expression(field.element(weight)), base) for base, weight in merged.items()]
