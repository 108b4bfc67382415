"""The small changes that would undo an author's slip. None is offered until it has been checked."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from proofs.kernel.operators import FUNCTIONS
from proofs.readers.syntax import syntax
from proofs.readers.syntax.syntax import Node, walk

Slip = tuple[str, Node]
_CONFUSED = (
    ("sin", "cos"),
    ("sinh", "cosh"),
    ("sin", "sinh"),
    ("cos", "cosh"),
    ("tan", "atan"),
    ("min", "max"),
)
_WEAKER = {
    "<": "<=",
    ">": ">=",
    "positive_definite": "positive_semidefinite",
    "negative_definite": "negative_semidefinite",
}
_OTHER_EXTREME = {"lambda_min": "lambda_max", "lambda_max": "lambda_min"}
_CALLS = ("call", "builtin")
#: The statements about one matrix that may hold a slip.
PROPERTIES = (*list(_WEAKER)[2:], *list(_WEAKER.values())[2:], "hurwitz", "schur_stable")
_REVERSED = {"<": ">", ">": "<", "<=": ">=", ">=": "<="}


def slips(relation: Node, names: Sequence[str], *, matrices: bool) -> Iterator[Slip]:
    """Changed relations, likeliest first, each with the kind of slip that it would mend.

    An inequality, or a matrix's definiteness, is made true by all kinds of changes. So it gets
    only those that keep its terms.
    """
    operator = relation.value[0] if relation.kind == "chain" else relation.value
    for changed in _extremes(relation):
        yield "the smallest eigenvalue for the largest", changed
    if operator in _WEAKER:
        weaker = (_WEAKER[operator],) if relation.kind == "chain" else _WEAKER[operator]
        yield "the inequality is not strict", replace(relation, value=weaker)
    structural: list[tuple[str, Callable[[Node], Iterator[Node]]]] = [
        ("a transpose", _transposes),
        ("the order of a product", _orders),
        ("an inverse", _inverses),
    ]
    changes = [*structural * matrices, ("an index or limit off by one", _offsets)]
    if operator == "=":
        changes = [
            ("a sign", _signs),
            *changes,
            ("a square root", _roots),
            ("an exponent", _exponents),
            ("a number or index", _numbers),
            ("a wrong symbol", lambda node: _renamed(node, names)),
            ("a misplaced or extra factor", _factors),
            ("a missing symbol", lambda node: _with_factor(node, names)),
            ("a wrong function", _functions),
            ("one digit", _digits),
        ]
    if operator in _REVERSED:
        yield "the inequality is reversed", replace(relation, value=(_REVERSED[operator],))
    for kind, change in changes if operator not in ("~", "!=") else ():
        for side in reversed(range(len(relation.children))):
            for changed in _anywhere(relation.children[side], change):
                yield kind, relation.with_child(side, changed)
        if kind == "a wrong symbol":
            yield from _swaps(relation, names)


def _anywhere(node: Node, change: Callable[[Node], Iterator[Node]]) -> Iterator[Node]:
    yield from change(node)
    for position, child in enumerate(node.children):
        yield from (node.with_child(position, changed) for changed in _anywhere(child, change))


def _signs(node: Node) -> Iterator[Node]:
    if node.kind == "sum":
        for k, operator in enumerate(node.value):
            yield replace(
                node, value=(*node.value[:k], "+" if operator == "-" else "-", *node.value[k + 1 :])
            )
    if node.kind != "row":
        yield syntax.negated(node)


def _transposes(node: Node) -> Iterator[Node]:
    if node.kind == "transpose":
        yield node.children[0]
    elif node.kind in ("name", "call", "column", "product", "power"):
        yield Node("transpose", None, (node,))
    if node.kind == "index" and len(node.children) == 3:
        matrix, row, column = node.children
        yield replace(node, children=(matrix, column, row))


def _orders(node: Node) -> Iterator[Node]:
    if node.kind == "product" and set(node.value) == {"*"}:
        parts = node.children
        yield from (
            replace(node, children=(*parts[:k], parts[k + 1], parts[k], *parts[k + 2 :]))
            for k in range(len(parts) - 1)
        )
        yield replace(node, children=parts[::-1])


def _inverses(node: Node) -> Iterator[Node]:
    if node.kind in _CALLS and node.value == "inv":
        yield node.children[0]
    elif node.kind == "power" and syntax.without_sign(node.children[1]):
        exponent = syntax.negated(node.children[1])
        yield node.children[0] if exponent.value == "1" else node.with_child(1, exponent)
    elif node.kind in ("name", "sum", "call"):
        yield syntax.builtin("inv", node)


def _extremes(relation: Node) -> Iterator[Node]:
    """One at a time, and then all at once."""

    def other(node: Node) -> Iterator[Node]:
        if node.kind in _CALLS and node.value in _OTHER_EXTREME:
            yield replace(node, value=_OTHER_EXTREME[node.value])

    def all_others(node: Node) -> Node:
        return replace(next(other(node), node), children=tuple(map(all_others, node.children)))

    singles = list(_anywhere(relation, other))
    yield from (*singles, *([all_others(relation)] if singles[1:] else ()))


def _offsets(node: Node) -> Iterator[Node]:
    """In a limit of a sum, or in the index of a sequence."""
    is_total = node.kind in _CALLS and node.value in ("sum", "product")
    may_be_sequence = node.kind == "call" and node.value not in FUNCTIONS
    for place in range(2 * is_total, len(node.children)) if is_total or may_be_sequence else ():
        if is_total or all(p.kind in ("name", "number", "sum") for p in walk(node.children[place])):
            yield from (node.with_child(place, _moved(node.children[place], k)) for k in (-1, 1))


def _moved(index: Node, step: int) -> Node:
    operators, terms = (index.value, index.children) if index.kind == "sum" else ((), (index,))
    signed = [
        t if op == "+" else syntax.negated(t)
        for op, t in zip(("+", *operators), terms, strict=True)
    ]
    for term in list(signed):
        digits = syntax.without_sign(term) or term
        if digits.kind == "number" and digits.value.isdigit() and len(digits.value) < 10:
            step += int(digits.value) * (1 if digits is term else -1)
            signed.remove(term)
    return syntax.sum_of(signed + [syntax.integer(step)] * bool(step or not signed))


def _exponents(node: Node) -> Iterator[Node]:
    if node.kind == "power":
        base, exponent = node.children
        yield base
        if exponent.kind == "number":
            yield from (node.with_child(1, other) for other in _numbers(exponent))
        else:
            yield from (node.with_child(1, _moved(exponent, step)) for step in (1, -1))
    elif node.kind in ("name", "call"):
        yield Node("power", None, (node, syntax.integer(2)))


def _roots(node: Node) -> Iterator[Node]:
    if node.kind == "call" and node.value == "sqrt":
        yield node.children[0]
    elif node.kind in ("name", "number", "sum", "product"):
        yield syntax.builtin("sqrt", node)


def _numbers(node: Node) -> Iterator[Node]:
    if node.kind == "number" and node.value.isdigit() and len(node.value) < 10:
        value = int(node.value)
        others = [
            value + 1,
            value - 1,
            2 * value,
            value + 2,
            value - 2,
            *([value // 2] * (value % 2 == 0)),
        ]
        yield from (syntax.integer(other) for other in dict.fromkeys(others) if 0 <= other != value)


def _digits(node: Node) -> Iterator[Node]:
    if node.kind == "number" and len(text := node.value) < 40:
        for k in (k for k, character in enumerate(text) if character.isdigit()):
            changed = [text[:k] + new + text[k + 1 :] for new in "0123456789" if new != text[k]]
            if text[k + 1 : k + 2].isdigit():
                changed.append(text[:k] + text[k + 1] + text[k] + text[k + 2 :])
            yield from (Node("number", new) for new in changed if not re.match(r"0\d", new))


def _renamed(node: Node, names: Sequence[str]) -> Iterator[Node]:
    if node.kind == "name" and node.value in names:
        yield from (Node("name", name) for name in names if name != node.value)


def _swaps(relation: Node, names: Sequence[str]) -> Iterator[Slip]:
    def swapped(node: Node, pair: dict[str, str]) -> Node:
        value = pair.get(node.value, node.value) if node.kind == "name" else node.value
        return Node(node.kind, value, tuple(swapped(child, pair) for child in node.children))

    used = {node.value for node in walk(relation.children[1]) if node.kind == "name"}
    for k, first in enumerate(names):
        for second in (name for name in names[k + 1 :] if {first, name} & used):
            pair = {first: second, second: first}
            yield "swapped symbols", relation.with_child(1, swapped(relation.children[1], pair))


def _factors(node: Node) -> Iterator[Node]:
    if node.kind == "product":
        for k, operator in enumerate(node.value):
            if node.children[k + 1].kind not in ("name", "number", "power", "call"):
                continue
            flipped = "/" if operator == "*" else "*"
            yield replace(node, value=(*node.value[:k], flipped, *node.value[k + 1 :]))
            rest = (*node.children[: k + 1], *node.children[k + 2 :])
            yield (
                replace(node, value=(*node.value[:k], *node.value[k + 1 :]), children=rest)
                if len(rest) > 1
                else rest[0]
            )
        if node.value[0] == "*":
            yield (
                replace(node, value=node.value[1:], children=node.children[1:])
                if len(node.value) > 1
                else node.children[1]
            )


def scaled(node: Node, above: Sequence[Node], below: Sequence[Node] = ()) -> Node:
    operators, factors = (node.value, node.children) if node.kind == "product" else ((), (node,))
    if below and operators[-1:] == ("/",):
        return scaled(node.with_child(len(operators), scaled(factors[-1], below)), above)
    operators = ("*",) * len(above) + operators + ("/",) * len(below)
    return Node("product", operators, (*above, *factors, *below)) if operators else node


def _with_factor(node: Node, names: Sequence[str]) -> Iterator[Node]:
    if node.kind not in ("row", "negative"):
        for factor in (syntax.integer(2), *(Node("name", name) for name in names)):
            yield from (scaled(node, [factor]), scaled(node, [], [factor]))


def _functions(node: Node) -> Iterator[Node]:
    if node.kind == "call":
        yield from (
            replace(node, value=b if node.value == a else a)
            for a, b in _CONFUSED
            if node.value in (a, b)
        )
    if node.kind == "name":
        yield syntax.builtin("abs", node)
