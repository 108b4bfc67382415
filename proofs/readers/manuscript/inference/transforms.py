"""A manuscript names the transform of y(t) Y(s), and that of x[k] X(z)."""

from collections.abc import Iterator
from dataclasses import replace

from proofs.readers.manuscript.inference import trees
from proofs.readers.manuscript.inference.facts import Fact
from proofs.readers.manuscript.inference.quantities import TIME, Quantities
from proofs.readers.manuscript.inference.trials import Knowledge
from proofs.readers.syntax import syntax
from proofs.readers.syntax.syntax import Node

_NEAR = 3


def inverse_goal(knowledge: Knowledge, left: Node, right: Node) -> Node | None:
    """What a formula for y(t) claims, just after one for Y(s)."""
    quantities, place = knowledge.quantities, knowledge.place
    signal = quantities.get(left.value) if left.kind == "name" else None
    names = trees.names_in(right)
    if signal is None or signal.order or not signal.is_at_time or TIME not in names:
        return None
    if any(name not in quantities or quantities[name].place for name in names):
        return None
    capital = _capital(signal.family.name, "s")
    places = (fact.place for fact, _ in knowledge.facts.definitions(capital, place))
    if not any(at.passage == place.passage and place.display - at.display < _NEAR for at in places):
        return None
    transform = trees.call("laplace", right, trees.name(TIME), trees.name("s"))
    return syntax.relation(transform, "=", trees.name(capital))


def at_rest(fact: Fact, quantities: Quantities) -> Iterator[Fact]:
    """The transform of a linear equation between signals, all of which start from rest."""
    sides = [_transformed(side, quantities) for side in (fact.left, fact.right)]
    left, right = sides
    if fact.sign == "=" and left and right and trees.names_in(left, right):
        yield replace(fact, left=left, right=right, is_definition=False, is_transformed=True)


def _capital(name: str, variable: str) -> str:
    return f"{name[0].upper()}{name[1:].removesuffix('_var')}_of_{variable}"


def _transformed(node: Node, quantities: Quantities) -> Node | None:
    """None unless each term is one signal with a transform, times constants."""
    if trees.is_zero(node):
        return node
    if node.kind == "name":
        return _of_signal(node.value, quantities)
    moving = [
        at
        for at, child in enumerate(node.children)
        if any({TIME, "k"} & quantities.mentions(name) for name in trees.names_in(child))
    ]
    is_scaled = node.kind == "product" and len(moving) == 1 and ("*", *node.value)[moving[0]] == "*"
    if not is_scaled and node.kind not in ("sum", "negative"):
        return None
    for at in moving if is_scaled else range(len(node.children)):
        if (child := _transformed(node.children[at], quantities)) is None:
            return None
        node = node.with_child(at, child)
    return node


def _of_signal(name: str, quantities: Quantities) -> Node | None:
    if (signal := quantities.get(name)) is None or len(signal.arguments) != 1:
        return None
    index, shift = trees.offset_of(signal.arguments[0])
    if signal.is_at_time:
        variable, order = "s", signal.order
    elif index.value == "k" and not signal.order:
        variable, order = "z", shift
    else:
        return None
    capital = _capital(signal.family.name.rstrip("_"), variable)
    if capital not in quantities:
        return None
    (argument,) = quantities[capital].arguments
    factor = trees.power(argument, syntax.integer(order)) if order else trees.ONE
    return trees.times(factor, trees.name(capital))
