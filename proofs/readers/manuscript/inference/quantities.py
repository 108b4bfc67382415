"""Each thing that a manuscript prints, such as x, its rate or its value at k + 1, has one name."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from proofs.readers.latex.vocabulary import FUNCTIONS
from proofs.readers.manuscript.inference import trees
from proofs.readers.syntax.printing import text_of
from proofs.readers.syntax.syntax import Node

TIME = "t"
_RESERVED = {"pi", "inf", "I", "or", "and", "not", "iff", "eye", "norm", *FUNCTIONS.values()}
_WORDS = {"+": "plus", "-": "minus", "*": "", ",": "_", "/": "over"}
_LONGEST = 32
_LONGEST_ARGUMENTS = 900


@dataclass(frozen=True)
class Family:
    """A printed symbol without its dots, indices and arguments. `kin` lacks the accents too."""

    name: str
    letter: str
    written: str = field(default="", compare=False)
    kin: str = field(default="", compare=False)
    is_bold: bool = field(default=False, compare=False)

    is_opaque: bool = field(default=False, compare=False)

    @property
    def is_capital(self) -> bool:
        return self.letter[0].isupper()


@dataclass(frozen=True)
class Quantity:
    """`order` counts the dots. The first `indices` of the `arguments` are printed as subscripts."""

    family: Family
    order: int = 0
    arguments: tuple[Node, ...] = ()
    indices: int = 0

    @property
    def place(self) -> tuple[Node, ...]:
        """The arguments between brackets."""
        return self.arguments[self.indices :]

    @property
    def is_at_time(self) -> bool:
        return [part.value for part in self.place] == [TIME]


class Quantities(dict[str, Quantity]):
    """The quantities by name. A tree holds only their names."""

    def __init__(self) -> None:
        super().__init__()
        self._names: dict[tuple[object, ...], str] = {}
        self._families: dict[str, Family] = {}
        self.printed: dict[str, str] = {}
        self._taken = set(_RESERVED)
        self._mentions: dict[str, frozenset[str]] = {}

    def family(self, key: str, wanted: Family) -> Family:
        """The one family for a printed symbol, under a name that no other has."""
        if key not in self._families:
            name = wanted.name
            while name in self._taken:
                name += "_" if name.endswith(("_var", "_")) else "_var"
            self._taken.add(name)
            self._families[key] = replace(wanted, name=name)
        return self._families[key]

    def named(self, quantity: Quantity) -> Node:
        arguments = tuple(map(trees.shifted, quantity.arguments))
        texts = tuple(map(text_of, arguments))
        if sum(map(len, texts)) > _LONGEST_ARGUMENTS:
            raise trees.NotRead("the arguments of a function are too long")
        key = (quantity.family.name, quantity.order, quantity.indices, texts)
        if key not in self._names:
            stem = quantity.family.name.rstrip("_") if quantity.indices else quantity.family.name
            parts = [stem, "d" * quantity.order + "ot" if quantity.order else ""]
            parts += map(_spelt, texts[: quantity.indices])
            if quantity.place and not quantity.is_at_time:
                parts += ["of", *map(_spelt, texts[quantity.indices :])]
            name = "_".join(filter(None, parts))[:_LONGEST]
            while name in self or (name != quantity.family.name and name in self._taken):
                name += "_t" if quantity.is_at_time else "_"
            self._taken.add(name)
            self._names[key], self[name] = name, replace(quantity, arguments=arguments)
        return trees.name(self._names[key])

    def rate(self, name: str) -> Node:
        return self.named(replace(self[name], order=self[name].order + 1))

    def mentions(self, name: str) -> frozenset[str]:
        """The name itself, and all those in its arguments."""
        if name not in self._mentions:
            inner = trees.names_in(*self[name].arguments) if name in self else ()
            self._mentions[name] = frozenset({name}).union(*map(self.mentions, inner))
        return self._mentions[name]

    def substituted(self, node: Node, values: Mapping[str, Node]) -> Node:
        """With the values in place of the names, in the arguments of quantities too."""
        if not values:
            return node
        if node.kind == "name":
            if node.value in values or self.mentions(node.value).isdisjoint(values):
                return values.get(node.value, node)
            quantity = self[node.value]
            arguments = tuple(self.substituted(part, values) for part in quantity.arguments)
            return self.named(replace(quantity, arguments=arguments))
        if trees.is_call(node, "diff") and (variable := node.children[1]).value in values:
            others = {name: value for name, value in values.items() if name != variable.value}
            return trees.call(
                "subs", self.substituted(node, others), variable, values[variable.value]
            )
        if trees.is_binder(node):
            body, variable, *limits = node.children
            others = {name: value for name, value in values.items() if name != variable.value}
            if variable.value in trees.names_in(*others.values()):
                spare = Family(f"{variable.value}_inner", variable.value)
                others[variable.value] = self.named(Quantity(self.family(spare.name, spare)))
                variable = others[variable.value]
            limits = [self.substituted(limit, values) for limit in limits]
            return trees.call(node.value, self.substituted(body, others), variable, *limits)
        return trees.mapped(node, lambda child: self.substituted(child, values))


def _spelt(text: str) -> str:
    return re.sub(r"\W", lambda found: _WORDS.get(found[0], ""), text)
