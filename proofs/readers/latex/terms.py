"""Translated pieces of a formula, and how they combine, with the brackets that they need."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Literal

from proofs.readers.latex.errors import LatexError
from proofs.readers.latex.names import SCALAR, Shape

MAX_TRANSLATION = 200_000


class Level(IntEnum):
    """How tightly a term's outermost operation binds."""

    SUM = 1
    PRODUCT = 2
    POWER = 3
    ATOM = 4


Form = Literal["", "number", "ratio", "symbol", "definition", "call", "bracket", "braces", "tuple"]


@dataclass(frozen=True, slots=True)
class Term:
    """`text` is in the claims syntax. `shape` is None when it may be a scalar or a matrix.

    `uses` holds the symbols that the value depends on. `form` is how it was printed, where that
    matters. `binds` holds the variables of the sums and limits that the term ends in.
    """

    text: str
    level: Level = Level.ATOM
    shape: Shape | None = SCALAR
    uses: frozenset[str] = frozenset()
    form: Form = ""
    binds: frozenset[str] = frozenset()

    def __post_init__(self) -> None:
        if len(self.text) > MAX_TRANSLATION:
            raise LatexError(
                f"written out, the formula is past the limit of {MAX_TRANSLATION} characters", 0
            )

    def at(self, level: Level) -> str:
        return self.text if self.level >= level else f"({self.text})"

    @property
    def is_matrix(self) -> bool:
        return self.shape not in (None, SCALAR)

    @property
    def may_be_square(self) -> bool:
        if self.shape is None:
            return True
        rows, columns = self.shape
        return rows == columns or not ("1" in self.shape or (rows + columns).isdigit())


def used_by(terms: Iterable[Term]) -> frozenset[str]:
    return frozenset().union(*(term.uses for term in terms))


def call(function: str, *arguments: Term, shape: Shape | None = SCALAR) -> Term:
    text = f"{function}({', '.join(argument.text for argument in arguments)})"
    return Term(text, shape=shape, uses=used_by(arguments))


def common_shape(terms: Sequence[Term]) -> Shape | None:
    shapes = [term.shape for term in terms if term.is_matrix and term.shape]
    if shapes:
        return min(shapes, key=lambda shape: shape.count("?"))
    return SCALAR if all(term.shape for term in terms) else None


def add(signed: Sequence[tuple[str, Term]]) -> Term:
    (sign, first), *rest = signed
    if sign == "+" and not rest:
        return first
    head = f"-{first.at(Level.PRODUCT)}" if sign == "-" else first.at(Level.PRODUCT)
    text = head + "".join(f" {sign} {term.at(Level.PRODUCT)}" for sign, term in rest)
    terms = [term for _, term in signed]
    return Term(text, Level.SUM, common_shape(terms), used_by(terms))


def product_shape(left: Shape | None, right: Shape | None) -> Shape | None:
    if SCALAR in (left, right):
        return right if left == SCALAR else left
    if left is None or right is None:
        return None
    # A row times a column is a scalar, so sizes that are not known leave the kind open.
    shape = (left[0], right[1])
    return None if "?" in shape and set(shape) <= {"?", "1"} else shape


def multiply(left: Term, right: Term) -> Term:
    shape = product_shape(left.shape, right.shape)
    text = f"{left.at(Level.PRODUCT)}*{right.at(Level.POWER)}"
    return Term(text, Level.PRODUCT, shape, left.uses | right.uses, binds=right.binds)


def divide(top: Term, bottom: Term) -> Term:
    text = f"{top.at(Level.PRODUCT)}/{bottom.at(Level.POWER)}"
    whole = top.text.isdigit() and bottom.text.isdigit()
    return Term(text, Level.PRODUCT, top.shape, top.uses | bottom.uses, "ratio" if whole else "")


def power(base: Term, exponent: Term) -> Term:
    text = f"{base.at(Level.ATOM)}^{exponent.at(Level.ATOM)}"
    return Term(text, Level.POWER, base.shape, base.uses | exponent.uses)


def transpose(term: Term) -> Term:
    shape = term.shape and (term.shape[1], term.shape[0])
    return Term(f"{term.at(Level.ATOM)}'", Level.POWER, shape, term.uses)


def table(rows: Sequence[Sequence[Term]]) -> Term:
    entries = [entry for row in rows for entry in row]
    text = ", ".join(f"[{', '.join(entry.text for entry in row)}]" for row in rows)
    height = _total([[entry.shape and entry.shape[0] for entry in row] for row in rows])
    columns = zip(*rows, strict=True)
    width = _total([[entry.shape and entry.shape[1] for entry in column] for column in columns])
    return Term(f"[{text}]", shape=(height, width), uses=used_by(entries))


def _total(bands: Sequence[Sequence[str | None]]) -> str:
    """The size of a block matrix in one direction, from the sizes of the blocks in each band."""
    sizes = [{size or "?" for size in band} for band in bands]
    if len(sizes) == 1 and len(sizes[0]) == 1:
        return sizes[0].pop()
    if all(len(band) == 1 and min(band).isdigit() and len(min(band)) < 9 for band in sizes):
        return str(sum(int(min(band)) for band in sizes))
    return "?"


def bracketed(term: Term) -> Term:
    return replace(term, form="bracket", binds=frozenset())
