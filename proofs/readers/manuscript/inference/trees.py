"""Small questions about syntax trees, and ways to build them."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache

from proofs.readers.syntax import syntax
from proofs.readers.syntax.syntax import Node, walk
from symbolic.errors import InputError

ZERO, ONE = syntax.integer(0), syntax.integer(1)
IDENTITY = Node("constant", "identity")
TRANSFORMS = frozenset({"laplace", "inverse_laplace", "z_transform", "inverse_z_transform"})
# The second argument of these is a variable that the first is a function of.
BINDERS = frozenset({"integrate", "sum", "product", "limit", "subs"}) | TRANSFORMS


class NotRead(InputError):
    """A formula has no one meaning as it stands."""


def name(text: str) -> Node:
    return Node("name", text)


def call(function: str, *arguments: Node) -> Node:
    return Node("call", function, arguments)


def is_call(node: Node, *functions: str) -> bool:
    return node.kind == "call" and node.value in functions


def is_binder(node: Node) -> bool:
    return node.kind == "call" and node.value in BINDERS and len(node.children) > 2


def is_zero(node: Node) -> bool:
    return node.kind == "number" and not node.value.strip("0.")


def mapped(node: Node, change: Callable[[Node], Node]) -> Node:
    """The node with each child changed. It is the same object if none has."""
    children = tuple(map(change, node.children))
    is_same = all(new is old for new, old in zip(children, node.children, strict=True))
    return node if is_same else Node(node.kind, node.value, children)


def each_name(node: Node) -> Iterator[str]:
    """Every use of a name, but for the variables that a sum or the like binds."""
    if node.kind == "name":
        yield node.value
    elif is_binder(node):
        body, variable, *limits = node.children
        yield from (each for each in each_name(body) if each != variable.value)
        yield from (each for limit in limits for each in each_name(limit))
    else:
        for child in node.children:
            yield from each_name(child)


def names_in(*nodes: Node) -> list[str]:
    return list(dict.fromkeys(each for node in nodes for each in _names(node)))


@lru_cache(maxsize=4096)
def _names(node: Node) -> tuple[str, ...]:
    return tuple(dict.fromkeys(each_name(node)))


def size_of(node: Node) -> int:
    """As if it were written out."""
    sizes: dict[Node, int] = {}

    def size(part: Node) -> int:
        if part not in sizes:
            sizes[part] = 1 + sum(map(size, part.children))
        return sizes[part]

    return size(node)


def form_of(*nodes: Node) -> Counter[str]:
    """What is printed, whatever its order and signs."""
    parts = (part for node in nodes for part in walk(node) if not is_zero(part))
    return Counter(f"{part.value}" for part in parts if part.kind in ("name", "number", "call"))


def is_printed_number(side: Node) -> bool:
    """A number, or a matrix of numbers, with no arithmetic left to do."""
    return all(node.kind in ("number", "negative", "column", "row") for node in walk(side))


def has_decimals(*nodes: Node) -> bool:
    return any(part.kind == "number" and "." in part.value for n in nodes for part in walk(n))


def rows_of(matrix: Node) -> list[Sequence[Node]]:
    rows = matrix.children if matrix.kind == "column" else (matrix,)
    return [row.children if row.kind == "row" else (row,) for row in rows]


def signed_terms(node: Node) -> list[tuple[str, Node]]:
    if node.kind != "sum":
        return [("+", node)]
    return list(zip(("+", *node.value), node.children, strict=True))


def signed_factors(node: Node) -> list[tuple[str, Node]]:
    if node.kind != "product":
        return [("*", node)]
    return list(zip(("*", *node.value), node.children, strict=True))


def added(terms: Sequence[tuple[str, Node]]) -> Node:
    kept = [syntax.negated(n) if sign == "-" else n for sign, n in terms if not is_zero(n)]
    return syntax.sum_of(kept) if kept else ZERO


def multiplied(factors: Sequence[tuple[str, Node]]) -> Node:
    if any(sign == "*" and is_zero(factor) for sign, factor in factors):
        return ZERO
    kept = [(sign, f) for sign, f in factors if (f.kind, f.value) != ("number", "1")]
    if not kept or kept[0][0] == "/":
        kept.insert(0, ("*", ONE))
    signs, parts = zip(*kept, strict=True)
    return Node("product", signs[1:], parts) if signs[1:] else parts[0]


def times(*factors: Node) -> Node:
    return multiplied([("*", factor) for factor in factors])


def minus(left: Node, right: Node) -> Node:
    return added([("+", left), ("-", right)])


def power(base: Node, exponent: Node) -> Node:
    return base if exponent.value == "1" else Node("power", None, (base, exponent))


def whole_number(node: Node) -> int | None:
    if node.kind == "negative":
        return None if (value := whole_number(node.children[0])) is None else -value
    is_whole = node.kind == "number" and node.value.isdigit() and len(node.value) < 10
    return int(node.value) if is_whole else None


def offset_of(node: Node) -> tuple[Node, int]:
    """`k + 1 - 2` as k and -1."""
    rest, total = [], 0
    for sign, term in signed_terms(node):
        inner, offset = (ZERO, number) if (number := whole_number(term)) is not None else (term, 0)
        if term.kind == "sum":
            inner, offset = offset_of(term)
        rest.append((sign, inner))
        total += -offset if sign == "-" else offset
    return added(rest), total


def shifted(node: Node, by: int = 0) -> Node:
    """`node + by`, with the whole numbers gathered at the end."""
    rest, offset = offset_of(node)
    return added([*signed_terms(rest), ("+", syntax.integer(offset + by))])


def is_name(side: Node) -> bool:
    """`x`, a column of names, a derivative of one, or a transfer function named as `Y(s)/U(s)`."""
    if side.kind == "product" and side.value == ("/",):
        return all(child.kind == "name" and "_of_" in child.value for child in side.children)
    if side.kind in ("column", "row") or is_call(side, "diff"):
        return all(map(is_name, side.children[: 1 if side.kind == "call" else None]))
    return side.kind == "name"
