"""The syntax tree of a statement, as it was written."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any


@dataclass(frozen=True, eq=False, slots=True)
class Node:
    """One construct.

    | kind | value | children |
    |---|---|---|
    | number | its digits, as typed | |
    | name | the name, which may be declared or built in | |
    | constant | `pi`, `e`, `I`, `inf`, `true` or `false`, whatever is declared | |
    | call, builtin | the function's name; a declaration cannot hide a builtin | arguments |
    | sum, product, chain | the operator before each later child | operands |
    | negative, transpose, not | | one |
    | power, implies, iff | | two |
    | and, or | | operands |
    | index | | the matrix, then the indices |
    | column, row | | entries or blocks, stacked or side by side |
    | value | a term or matrix that was computed elsewhere | |
    """

    kind: str
    value: Any = None
    children: tuple["Node", ...] = ()

    def with_child(self, position: int, child: "Node") -> "Node":
        children = (*self.children[:position], child, *self.children[position + 1 :])
        return replace(self, children=children)


def walk(root: Node) -> Iterator[Node]:
    """Every distinct node once, parents first."""
    seen, stack = set(), [root]
    while stack:
        node = stack.pop()
        if node not in seen:
            seen.add(node)
            yield node
            stack.extend(reversed(node.children))


def integer(value: int) -> Node:
    from flint import fmpz

    # Python refuses to print very long integers.
    digits = Node("number", str(fmpz(abs(value))))
    return Node("negative", None, (digits,)) if value < 0 else digits


def rational(numerator: int, denominator: int) -> Node:
    if denominator == 1:
        return integer(numerator)
    return Node("product", ("/",), (integer(numerator), integer(denominator)))


def builtin(name: str, *args: Node) -> Node:
    return Node("builtin", name, args)


def relation(left: Node, operator: str, right: Node) -> Node:
    return Node("chain", (operator,), (left, right))


def without_sign(node: Node) -> Node | None:
    """For a node that starts with a minus sign, the same without it."""
    if node.kind == "negative":
        return node.children[0]
    if node.kind == "product" and (first := without_sign(node.children[0])):
        return node.with_child(0, first)
    return None


def negated(node: Node) -> Node:
    if node.kind == "product" and not without_sign(node):
        return node.with_child(0, negated(node.children[0]))
    return without_sign(node) or Node("negative", None, (node,))


def sum_of(terms: list[Node]) -> Node:
    """A sum that prints `a - b` for `a + -b`."""
    if len(terms) == 1:
        return terms[0]
    later = [(without_sign(term), term) for term in terms[1:]]
    operators = tuple("-" if bare else "+" for bare, _ in later)
    return Node("sum", operators, (terms[0], *(bare or term for bare, term in later)))


def quotient_of(above: list[Node], below: list[Node], *, negative: bool = False) -> Node:
    """The product of `above` over the product of `below`."""
    node = _product(above or [integer(1)])
    if below:
        operators, factors = (node.value, node.children) if len(above) > 1 else ((), (node,))
        node = Node("product", (*operators, "/"), (*factors, _product(below)))
    return negated(node) if negative else node


def _product(factors: list[Node]) -> Node:
    if len(factors) == 1:
        return factors[0]
    return Node("product", ("*",) * (len(factors) - 1), tuple(factors))


def matrix_of(rows: list[list[Node]]) -> Node:
    if all(len(row) == 1 for row in rows):
        return Node("column", None, tuple(row[0] for row in rows))
    return Node("column", None, tuple(Node("row", None, tuple(row)) for row in rows))
