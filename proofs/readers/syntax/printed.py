"""Printed numbers: what `value ~ 13.6249` asks."""

from collections.abc import Callable
from dataclasses import dataclass

from flint import fmpq, fmpz

from proofs.kernel import operators as ops
from proofs.kernel.logic import at_most, both, equal, less
from proofs.kernel.term import IMAGINARY, ZERO, Term, number
from proofs.readers.syntax.limits import MAX_DECIMAL_EXPONENT
from proofs.readers.syntax.syntax import Node, without_sign


@dataclass(frozen=True)
class Digits:
    """A real number as printed, and the worth of its last digit."""

    value: fmpq
    unit: fmpq

    def scaled(self, factor: fmpq) -> "Digits":
        return Digits(self.value * factor, self.unit * abs(factor))

    def admits(self, true: Term) -> Term:
        """That rounding or truncating `true` can give these digits."""
        value, unit = self.value, self.unit
        lower = (
            at_most(number(value - unit / 2), true)
            if value > 0
            else less(number(value - unit), true)
        )
        upper = (
            at_most(true, number(value + unit / 2))
            if value < 0
            else less(true, number(value + unit))
        )
        return both(lower, upper)


@dataclass(frozen=True)
class Printed:
    """A printed number. A part that is not printed is exactly zero."""

    real: Digits | None
    imaginary: Digits | None = None

    def scaled(self, factor: fmpq) -> "Printed":
        return Printed(*(part and part.scaled(factor) for part in (self.real, self.imaginary)))

    @property
    def term(self) -> Term:
        real, imaginary = (number(p.value) if p else ZERO for p in (self.real, self.imaginary))
        return real + IMAGINARY * imaginary

    def admits(self, true: Term) -> Term:
        if self.real and not self.imaginary:
            return self.real.admits(true)
        parts = ((self.real, ops.RE(true)), (self.imaginary, ops.IM(true)))
        return both(
            *(digits.admits(part) if digits else equal(part, ZERO) for digits, part in parts)
        )


Table = list[list[Printed]]


def read_digits(text: str) -> Digits:
    mantissa, _, exponent = text.lower().partition("e")
    whole, _, fraction = mantissa.partition(".")
    unit = fmpq(10) ** (int(exponent or 0) - len(fraction))
    return Digits(fmpz((whole + fraction).lstrip("0") or "0") * unit, unit)


def read_printed(node: Node, follow: Callable[[Node], Node | None]) -> Table | None:
    """The printed number or matrix that a tree spells, if it is one.

    `follow` gives the meaning of a name: the text that defines it, or the constant that it is.
    """
    if node.kind == "name":
        target = follow(node)
        return None if target is None else read_printed(target, follow)
    if (node.kind, node.value) == ("constant", "I"):
        return [[Printed(None, read_digits("1"))]]
    if node.kind == "number":
        return [[Printed(read_digits(node.value))]]
    if node.kind == "negative":
        return _scaled(read_printed(node.children[0], follow), fmpq(-1))
    if node.kind == "transpose":
        table = read_printed(node.children[0], follow)
        return table and [list(line) for line in zip(*table, strict=True)]
    if node.kind == "column":
        return _matrix(node, follow)
    if node.kind == "sum" and len(node.children) == 2:
        first, second = (_single(read_printed(child, follow)) for child in node.children)
        if first and second and not first.imaginary and not second.real:
            sign = fmpq(-1 if node.value == ("-",) else 1)
            return [[Printed(first.real, second.scaled(sign).imaginary)]]
    return _product(node, follow) if node.kind == "product" else None


def _scaled(table: Table | None, factor: fmpq) -> Table | None:
    return table and [[entry.scaled(factor) for entry in line] for line in table]


def _single(table: Table | None) -> Printed | None:
    return table[0][0] if table and len(table) == len(table[0]) == 1 else None


def _matrix(node: Node, follow: Callable[[Node], Node | None]) -> Table | None:
    table = []
    for child in node.children:
        cells = child.children if child.kind == "row" else (child,)
        line = [entry for cell in cells if (entry := _single(read_printed(cell, follow)))]
        if len(line) < len(cells):
            return None
        table.append(line)
    return table if len({len(line) for line in table}) == 1 else None


def _power_of_ten(node: Node) -> fmpq | None:
    if node.kind != "power" or node.children[0].value != "10":
        return None
    bare = without_sign(node.children[1])
    digits = bare or node.children[1]
    if digits.kind != "number" or not digits.value.isdigit() or len(digits.value) > 9:
        return None
    order = int(digits.value)
    return fmpq(10) ** (-order if bare else order) if order <= MAX_DECIMAL_EXPONENT else None


def _product(node: Node, follow: Callable[[Node], Node | None]) -> Table | None:
    """Digits times a power of ten, times I, or a matrix behind a common factor."""
    scale, turned, tables = fmpq(1), 0, []
    for operator, factor in zip(("*", *node.value), node.children, strict=True):
        meaning = (follow(factor) if factor.kind == "name" else None) or factor
        if (ten := _power_of_ten(factor)) is not None:
            scale *= ten if operator == "*" else 1 / ten
        elif operator == "/":
            return None
        elif meaning.kind == "constant" and meaning.value == "I":
            turned += 1
        else:
            tables.append(read_printed(factor, follow))
    if len(tables) == 2 and (common := _single(tables[0])) and not _single(tables[1]):
        if not common.real or common.imaginary or common.real.value == 0:
            return None
        scale, tables = scale * common.real.value, tables[1:]
    table = _scaled(tables[0], scale) if len(tables) == 1 and turned <= 1 else None
    if not turned or table is None:
        return table
    entry = _single(table)
    return [[Printed(None, entry.real)]] if entry and not entry.imaginary else None
