"""What a manuscript has stated so far, and which of it bears on a name."""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

from proofs.readers.manuscript.inference import trees
from proofs.readers.manuscript.inference.quantities import TIME, Quantities, Quantity
from proofs.readers.syntax.printing import text_of
from proofs.readers.syntax.syntax import Node

Standing = Literal["given", "proved", "unchecked", "suspect"]
_KEPT = 8


@dataclass(frozen=True)
class Place:
    """Counts of displays, of passages such as an example or a case, of headings, of sections."""

    display: int = 0
    passage: int = 0
    heading: int = 0
    section: int = 0


@dataclass(eq=False)
class Fact:
    """`left sign right`. A definition has the name on its left.

    One that `is_passing`, such as `a = 0` in a case, lapses with its passage.
    """

    item: str
    place: Place
    left: Node
    sign: str
    right: Node
    standing: Standing = "given"
    is_definition: bool = False
    is_passing: bool = False
    label: str = ""
    rests_on: frozenset["Fact"] = frozenset()
    is_recurrence: bool = False
    is_transformed: bool = False
    number: int = field(default=0, repr=False)

    @property
    def relation(self) -> Node:
        return Node("chain", (self.sign,), (self.left, self.right))


class Facts:
    """Only the last few facts on each symbol are kept, so that a look-up takes a fixed time."""

    def __init__(self, quantities: Quantities) -> None:
        self._quantities, self._count = quantities, 0
        self._definitions: dict[tuple[str, int], list[Fact]] = defaultdict(list)
        self._others: dict[tuple[str, bool], list[Fact]] = defaultdict(list)
        self._instances: dict[tuple[Fact, str], Node | None] = {}
        self._latest: deque[Fact] = deque(maxlen=_KEPT)
        self._mentioned: set[str] = set()
        # For `recall`: each look-up that was made, as the arguments of `on`.
        self.asked: set[tuple[str, str, int]] = set()
        self.labelled: dict[str, list[Fact]] = defaultdict(list)

    def add(self, fact: Fact) -> None:
        self._count = fact.number = self._count + 1
        families = {self._family(name) for name in trees.names_in(fact.left, fact.right)}
        if fact.sign == "=":
            self._mentioned |= families
        self._latest.append(fact)
        if fact.label:
            self.labelled[fact.label].append(fact)
        if fact.is_definition:
            quantity = self._quantities[fact.left.value]
            fact.is_recurrence = quantity.family.name in map(
                self._family, trees.names_in(fact.right)
            )
            self._definitions[quantity.family.name, quantity.order].append(fact)
        else:
            for family in families:
                self._others[family, fact.sign == "="].append(fact)

    def _family(self, name: str) -> str:
        return self._quantities[name].family.name if name in self._quantities else name

    def on(self, kind: str, family: str, order: int) -> tuple[bool, list[Fact]]:
        """Every look-up goes through here: whether a family is new, or the last facts of a kind."""
        self.asked.add((kind, family, order))
        if kind == "novelty":
            return family not in self._mentioned, []
        if kind == "latest":
            return False, list(self._latest)
        if kind == "definitions":
            return False, self._definitions[family, order][: -2 * _KEPT : -1]
        return False, self._others[family, kind == "equations"][-_KEPT:]

    @property
    def latest(self) -> list[Fact]:
        return self.on("latest", "", 0)[1]

    def is_new(self, name: str) -> bool:
        return self.on("novelty", self._family(name), 0)[0]

    def definitions(self, name: str, place: Place) -> Iterator[tuple[Fact, Node]]:
        """Each fact that gives this name a value, the latest first, with that value."""
        if (wanted := self._quantities.get(name)) is None:
            return
        for fact in self.on("definitions", wanted.family.name, wanted.order)[1]:
            if fact.left.value == name:
                yield fact, fact.right
            elif fact.place.section == place.section:
                if (fact, name) not in self._instances:
                    values = self._matched(fact, wanted)
                    body = (
                        None if values is None else self._quantities.substituted(fact.right, values)
                    )
                    self._instances[fact, name] = body
                if (body := self._instances[fact, name]) is not None:
                    yield fact, body

    def has_formula(self, name: str, place: Place) -> bool:
        own = (f for f, _ in self.definitions(name, place) if f.place.section == place.section)
        return any(fact.right.kind != "name" and trees.names_in(fact.right) for fact in own)

    def about(self, names: Iterable[str], *, equations: bool) -> list[Fact]:
        """The equations or the inequalities that mention these names, the latest first."""
        kind = "equations" if equations else "inequalities"
        lists = (self.on(kind, self._family(name), 0)[1] for name in names)
        return sorted({fact for kept in lists for fact in kept}, key=lambda fact: -fact.number)

    def _matched(self, fact: Fact, wanted: Quantity) -> dict[str, Node] | None:
        """The values of the definition's variables that make it one of `wanted`."""
        quantities, defined = self._quantities, self._quantities[fact.left.value]
        if not defined.indices and {defined.is_at_time, wanted.is_at_time} == {True, False}:
            other = wanted if defined.is_at_time else defined
            inner = trees.names_in(*other.place)
            if all(n in quantities and quantities[n].is_at_time for n in inner):
                return {}
        if len(defined.arguments) != len(wanted.arguments):
            return None
        body = trees.names_in(fact.right)
        used = frozenset().union(*map(quantities.mentions, body))
        values: dict[str, Node] = {}
        for at, (pattern, value) in enumerate(
            zip(defined.arguments, wanted.arguments, strict=True)
        ):
            if text_of(pattern) == text_of(value):
                continue
            (variable, offset), (point, shift) = trees.offset_of(pattern), trees.offset_of(value)
            is_shift = text_of(variable) == text_of(point)
            if variable.kind != "name" or variable.value not in used or _is_instant(variable.value):
                return None
            if (
                fact.is_recurrence
                and (offset or at < defined.indices)
                and not (is_shift and shift > offset)
            ):
                return None
            if at < defined.indices and not is_shift and not _are_counters(variable, point):
                return None
            if {variable.value, point.value} in ({"s", TIME}, {"z", "k"}, {"z", "n"}, {"s", "z"}):
                return None
            values[variable.value] = trees.shifted(value, -offset)
        return values


def _is_instant(name: str) -> bool:
    return name in ("T", "N") or name.startswith(f"{TIME}_") or name.endswith("_0")


def _are_counters(*indices: Node) -> bool:
    return all(index.value in ("i", "j", "k", "l", "N") for index in indices)


def roots_of(facts: Sequence[Fact]) -> set[Fact]:
    """These facts, and all that they were proved from."""
    return {*facts, *(root for fact in facts for root in fact.rests_on)}
