"""Whether each symbol is a scalar, a vector or a matrix, and why that is thought.

A comment comes first, then the text, then how the symbol is used, and last the field's habits.
"""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from proofs.readers.latex.vocabulary import TRIGONOMETRIC
from proofs.readers.manuscript.inference import trees
from proofs.readers.manuscript.inference.facts import Place
from proofs.readers.manuscript.inference.quantities import Family, Quantities
from proofs.readers.syntax.syntax import Node, walk

Kind = Literal["scalar", "vector", "matrix"]
COMMENT, TEXT, NOTATION, USE, HABIT = "a comment", "the text", "its notation", "its use", "habit"
_USUALLY_SCALAR = frozenset("VJN")
_USUALLY_SYMMETRIC = frozenset({"P", "Q", "R", "S", "Sigma", "Gamma", "Pi"})
_OF_SCALARS = TRIGONOMETRIC | {"sqrt", "log", "sign", "min", "max", "atan", "asin", "acos"}
_OF_MATRICES = ("det", "trace", "rank", "lambda_min", "lambda_max")
_KEPT = 6
_FAR = 60


@dataclass(frozen=True)
class Sort:
    """`structure` is that of a square matrix, and `numbers` the kind and sign of a scalar."""

    kind: Kind
    source: str
    structure: str = ""
    numbers: str = ""
    sizes: tuple[str, str] | None = None
    is_remote: bool = False

    @property
    def is_firm(self) -> bool:
        return self.source != HABIT and not self.is_remote


class Sorts:
    """The evidence of a whole manuscript. That of the nearest place counts."""

    def __init__(self, quantities: Quantities) -> None:
        self._quantities = quantities
        self._evidence: dict[tuple[str, int | None], list[tuple[Place, Sort]]] = defaultdict(list)
        self._weights: set[tuple[str, int]] = set()
        self._details: dict[str, list[tuple[Place, Sort]]] = defaultdict(list)
        self.local: dict[tuple[str, int], Sort] = {}
        self.with_matrices: set[int] = set()
        self._with_scalar_capitals: set[int] = set()
        self._cache: dict[tuple[str, int], Sort] = {}
        # The families that have been looked up, for `recall`.
        self.asked: set[Family] = set()

    def tell(self, family: Family, place: Place, sort: Sort) -> None:
        if family.is_capital and sort.source == USE:
            self._with_scalar_capitals.add(place.section)
        if sort.structure or sort.numbers or sort.source in (COMMENT, TEXT):
            self._details[family.name].append((place, sort))
        for key in _keys(family, sort):
            for section in (place.section, None):
                known = self._evidence[key, section]
                if (place, sort) not in known[-_KEPT:]:
                    known.append((place, sort))

    def see(self, sides: Sequence[Node], place: Place) -> None:
        """Take in how one statement uses its symbols."""
        whole = Node("sum", ("+",) * (len(sides) - 1), tuple(sides)) if sides[1:] else sides[0]
        shaped = dict(self._shaped(whole))
        for name, kind in shaped.items():
            family = self._quantities[name].family
            self.tell(family, place, Sort(kind or _shape_of(family), NOTATION))
        for name in self._scalars(whole, is_relation=bool(sides[1:])):
            if name not in shaped and not (family := self._quantities[name].family).is_bold:
                self.tell(family, place, Sort("scalar", USE))
        for name in _weights(whole):
            if name in self._quantities:
                self._weights.add((_weight_key(self._quantities[name].family), place.section))

    def is_weight(self, name: str, place: Place) -> bool:
        """Whether it stands as the P of x'Px, of A'PA or of A'P + PA."""
        quantity = self._quantities.get(name)
        return (
            quantity is not None and (_weight_key(quantity.family), place.section) in self._weights
        )

    def of(self, name: str, place: Place) -> Sort:
        quantity = self._quantities[name]
        self.asked.add(quantity.family)
        sort = self._kept(quantity.family, place)
        if quantity.order:
            structure = "symmetric" * bool(sort.structure)
            return replace(
                sort, structure=structure, numbers="complex" * (sort.numbers == "complex")
            )
        return sort

    def on(self, family: Family, place: Place) -> tuple[Sort, bool]:
        """All that a look-up of this family can find."""
        return self._kept(family, place), (_weight_key(family), place.section) in self._weights

    def _kept(self, family: Family, place: Place) -> Sort:
        key = family.name, place.display
        if key not in self._cache:
            self._cache[key] = self.local.get(key) or self._of(family, place)
        return self._cache[key]

    def _of(self, family: Family, place: Place) -> Sort:
        own, kin = family.name, f"kin {family.kin}"
        said = _before(self._details[own], place.display)
        if comment := next((sort for _, sort in reversed(said) if sort.source == COMMENT), None):
            return comment
        searched = [(own, place.section), (kin, place.section), (own, None)]
        for key, section in searched:
            known = _around(self._evidence.get((key, section), []), place)
            if section is None:
                # Another section's scalar R says nothing of this one's.
                near = (each for each in known if abs(each[0].display - place.display) < _FAR)
                known = [(at, s) for at, s in near if s.kind != "scalar" or not family.is_capital]
            if known:
                at, sort = min(known, key=lambda each: _distance(each[0], each[1], place))
                if key == kin:
                    return Sort(sort.kind, HABIT)
                is_remote = at.heading != place.heading and not family.is_bold
                return replace(self._detailed(sort, own, place), is_remote=is_remote)
        if family.is_bold:
            return Sort(_shape_of(family), NOTATION)
        is_matrix = family.is_capital and family.letter not in _USUALLY_SCALAR
        if place.section in self._with_scalar_capitals - self.with_matrices:
            is_matrix = False
        return Sort("matrix" if is_matrix else "scalar", HABIT)

    def _detailed(self, sort: Sort, name: str, place: Place) -> Sort:
        """With the sign or the structure that the text last gave it."""
        said = [
            (at, other)
            for at, other in _before(self._details[name], place.display + 1)[-_KEPT:]
            if other.kind == sort.kind and (other.structure or other.numbers)
            and (at.display <= place.display + 1) and abs(at.display - place.display) < 100
        ]  # fmt: skip
        return said[-1][1] if said else sort

    def _shaped(self, whole: Node) -> Iterator[tuple[str, Kind | None]]:
        for node in walk(whole):
            inside = node.children[0] if node.children else node
            kind: Kind | None = "matrix" if trees.is_call(node, *_OF_MATRICES) else None
            if node.kind == "transpose" or kind or trees.is_call(node, "norm"):
                for _, term in trees.signed_terms(inside):
                    if term.kind == "name" and term.value in self._quantities:
                        yield term.value, kind
            elif node.kind == "product":
                # The x and the P of x'Px.
                for first, second in zip(node.children, node.children[1:], strict=False):
                    first = first.children[0] if first.kind == "negative" else first
                    if (
                        first.kind == "transpose"
                        and second.kind == "name"
                        and second.value in self._quantities
                    ) and "/" not in node.value:
                        yield second.value, None

    def _scalars(self, whole: Node, *, is_relation: bool) -> Iterator[str]:
        """Nobody divides by a matrix, takes its sine, adds a number to it, or squares a vector."""
        for node in walk(whole):
            parts: Sequence[Node] = ()
            if node.kind == "product":
                parts = [factor for sign, factor in trees.signed_factors(node) if sign == "/"]
            elif trees.is_call(node, *_OF_SCALARS):
                parts = node.children
            elif trees.is_binder(node):
                parts = node.children[2:] if node.value != "subs" else ()
            elif node.kind == "sum" and any(map(_is_unit_term, node.children)):
                parts = node.children
            elif node.kind == "power":
                base, exponent = node.children
                is_small = not any(self._is_capital(name) for name in trees.names_in(base))
                parts = node.children if is_small and exponent.kind == "number" else [exponent]
            for part in parts:
                yield from (name for name in _outer_names(part) if name in self._quantities)

    def _is_capital(self, name: str) -> bool:
        return name not in self._quantities or self._quantities[name].family.is_capital


def _before(known: Sequence[tuple[Place, Sort]], display: int) -> Sequence[tuple[Place, Sort]]:
    return known[: bisect_right(known, display, key=lambda each: each[0].display)]


def _around(known: Sequence[tuple[Place, Sort]], place: Place) -> list[tuple[Place, Sort]]:
    at = bisect_right(known, place.display, key=lambda each: each[0].display)
    return [
        each for each in known[max(at - 3 * _KEPT, 0) : at + _KEPT] if each[1].source != COMMENT
    ]


def _weight_key(family: Family) -> str:
    """All the P's of a section are alike, but not its A's, nor the blocks of a P."""
    is_block = re.search(r"_(?:12|21|13|23|xu|ux|xy|yx)", family.name)
    return family.kin if family.letter in _USUALLY_SYMMETRIC and not is_block else family.name


def _keys(family: Family, sort: Sort) -> Iterator[str]:
    yield family.name
    # An estimate or an error has the shape of what it is of, but x_1 is not like x.
    if family.kin and (sort.kind != "scalar" or not family.name[-1].isdigit()):
        yield f"kin {family.kin}"


def _distance(at: Place, sort: Sort, place: Place) -> tuple[object, ...]:
    is_here = at.display == place.display and sort.source in (TEXT, USE)
    return (
        1,
        not is_here,
        abs(at.heading - place.heading),
        sort.source != TEXT,
        abs(at.display - place.display),
    )


def _shape_of(family: Family) -> Kind:
    return "matrix" if family.is_capital else "vector"


def _is_unit_term(term: Node) -> bool:
    term = term.children[0] if term.kind == "negative" else term
    return term.kind == "number" and not trees.is_zero(term)


def _outer_names(node: Node) -> Iterator[str]:
    """The names that are scalars if this is."""
    hides = node.kind in ("transpose", "column", "row") or trees.is_call(
        node, "norm", "abs", "diff", *_OF_MATRICES
    )
    if node.kind == "product":
        hides = any(
            part.kind in ("transpose", "column")
            or part is trees.IDENTITY
            or part.value == "identity"
            for part in walk(node)
        )
    if node.kind == "name":
        yield node.value
    elif not hides:
        for child in node.children:
            yield from _outer_names(child)


def _weights(whole: Node) -> Iterator[str]:
    spectra = (node for node in walk(whole) if trees.is_call(node, "lambda_min", "lambda_max"))
    yield from (node.children[0].value for node in spectra if node.children[0].kind == "name")
    for node in (node for node in walk(whole) if node.kind == "product"):
        for first, second in zip(node.children, node.children[1:], strict=False):
            first = first.children[0] if first.kind == "negative" else first
            if second.kind == "power":
                second = second.children[0]
            if second.kind != "name":
                continue
            inner = [c.children[0] if c.kind == "transpose" else c for c in node.children]
            if first.kind == "transpose" or node.children[-1].kind == "transpose":
                ends = [trees.form_of(part) for part in inner if part is not second]
                if len(ends) > len({tuple(sorted(end)) for end in ends}):
                    yield second.value
