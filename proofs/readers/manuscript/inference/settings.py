"""A relation together with the definitions that its names need, in one view of the facts."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from proofs.readers.manuscript.inference import trees
from proofs.readers.manuscript.inference.facts import Fact, Facts, Place
from proofs.readers.manuscript.inference.quantities import TIME, Family, Quantities, Quantity
from proofs.readers.manuscript.inference.rates import rate
from proofs.readers.manuscript.inference.trees import ONE, ZERO, NotRead
from proofs.readers.syntax.syntax import Node, walk

_MAX_DEFINITIONS = 40
_MAX_DEPTH = 10
_MAX_SIZE = 1_200
_TOO_LONG = "with its definitions put in, it is too long"


@dataclass(frozen=True)
class View:
    """Which definitions count: those from the display `since` on, or else `only` the listed ones.

    Of several for one name the latest is taken. Proved ones come last, unless the view `prefers`
    those of one standing. One that `is_shallow` leaves alone the names that both sides have.
    """

    since: int = 0
    only: Collection[Fact] | None = None
    without: Collection[Fact] = ()
    cited: Collection[Fact] = ()
    takes_passing: bool = False
    is_shallow: bool = False
    prefers: str = ""

    def admits(self, fact: Fact, place: Place) -> bool:
        if self.only is not None:
            return fact in self.only
        if fact in self.without or fact in self.cited:
            return fact not in self.without
        is_lapsed = fact.is_passing and not (
            self.takes_passing and fact.place.passage == place.passage
        )
        return fact.place.display >= self.since and not is_lapsed


@dataclass
class Setting:
    """`let` is in an order in which it can be worked out, and `free` are the other names.

    `spare` are equations that could not serve as definitions. `functions` are the unknown
    functions that stand under a sum or an integral. `constants` were held so in a derivative.
    """

    quantities: Quantities
    facts: Facts
    place: Place
    view: View
    let: dict[str, Node] = field(default_factory=dict)
    free: dict[str, None] = field(default_factory=dict)
    used: dict[Fact, None] = field(default_factory=dict)
    origins: dict[str, Fact] = field(default_factory=dict)
    rivalled: set[Fact] = field(default_factory=set)
    spare: dict[Fact, Node] = field(default_factory=dict)
    functions: dict[str, tuple[str, int]] = field(default_factory=dict)
    constants: dict[str, None] = field(default_factory=dict)
    is_differentiated: bool = False
    is_idle: bool = False
    unspecialised: set[str] = field(default_factory=set)
    _held_letters: str = ""
    _uses: Counter[Fact] = field(default_factory=Counter)
    _taken: int = 0
    _open: list[str] = field(default_factory=list)
    held: set[str] = field(default_factory=set)
    _reach: dict[str, frozenset[str]] = field(default_factory=dict)

    def take(self, node: Node) -> Node:
        """The formula with its derivatives along signals worked out. Its names are looked up."""
        self.held |= {
            p.children[1].value
            for p in walk(node)
            if trees.is_call(p, "diff") or trees.is_binder(p)
        } | {"s"}
        self._taken += 1
        if self._taken > 3 * _MAX_DEFINITIONS:
            raise NotRead(_TOO_LONG)
        node = _limited(self._expanded(node))
        self._look_up(node)
        return node

    def hold(self, letters: Collection[str]) -> None:
        """What a minimum ranges over keeps no value that a definition gave it."""
        self._held_letters = "".join(letters)

    def definitions(self, node: Node) -> list[tuple[Fact, Node]]:
        """What a name stands for, as printed."""
        return list(self._definitions(node.value))[:1] if node.kind == "name" else []

    def reach(self, *nodes: Node) -> frozenset[str]:
        """All the names that these depend on, through definitions and arguments."""
        return frozenset().union(*map(self._reach_of, trees.names_in(*nodes)))

    def _reach_of(self, name: str) -> frozenset[str]:
        self._define(name)
        if name not in self._reach:
            below = self.reach(self.let[name]) if name in self.let else frozenset()
            self._reach[name] = self.quantities.mentions(name) | below
        return self._reach[name]

    def _look_up(self, node: Node) -> None:
        for name in trees.names_in(node):
            self._define(name)

    def _define(self, name: str) -> None:
        if name in self.let or name in self.free or name in self._open:
            return
        has_room = len(self._open) < _MAX_DEPTH and len(self.let) < _MAX_DEFINITIONS
        is_ranged_over = (
            name in self.quantities and self.quantities[name].family.letter in self._held_letters
        )
        is_held = name in self.held or is_ranged_over
        found = list(self._definitions(name)) if has_room and not is_held else []
        self._open.append(name)
        try:
            for fact, body in found[:2]:
                self._uses[fact] += fact.is_recurrence
                try:
                    body = self.take(body)
                except NotRead:
                    continue
                is_circular = not self._depends(body).isdisjoint(self._open)
                self.rivalled |= {fact} if found[1:] else set()
                if is_circular or name in self.let:
                    self.spare[fact] = Node("chain", ("=",), (trees.name(name), body))
                else:
                    self.let[name], self.used[fact], self.origins[name] = body, None, fact
                if len({each.left.value for each, _ in found[:2]}) == 1 or not self._is_rate(name):
                    break
        finally:
            self._open.pop()
        if name not in self.let:
            self.free[name] = None

    def _is_rate(self, name: str) -> bool:
        return self.quantities[name].order > 0

    def _depends(self, node: Node) -> set[str]:
        names, waiting = set(), trees.names_in(node)
        while waiting:
            if (name := waiting.pop()) not in names:
                names.add(name)
                waiting += trees.names_in(self.let[name]) if name in self.let else ()
        return names

    def _definitions(self, name: str) -> Iterator[tuple[Fact, Node]]:
        """The best of its own, and the best that comes from differentiating."""
        if (quantity := self.quantities.get(name)) is None:
            return
        found = [self._best(name)]
        for lower in range(quantity.order - 1, -1, -1):
            if best := self._best(self.quantities.named(replace(quantity, order=lower)).value):
                fact, body = best
                is_elsewhere = len(quantity.place) == 1 and not self._varies(quantity.place[0])
                is_shifted = any(part.kind != "name" for part in quantity.place)
                is_fixed = not any(
                    TIME in self.quantities.mentions(n) for n in trees.names_in(body)
                )
                if not (
                    is_elsewhere
                    or is_shifted
                    or fact.is_passing
                    or (is_fixed and fact.place.heading != self.place.heading)
                ):
                    for _ in range(quantity.order - lower):
                        body = trees.call("diff", body, trees.name(TIME))
                    found.append((fact, body))
                    break
        yield from sorted(filter(None, found), key=lambda each: self._rank(each[0]))

    def _best(self, name: str) -> tuple[Fact, Node] | None:
        found = (
            each
            for each in self.facts.definitions(name, self.place)
            if self.view.admits(each[0], self.place)
        )
        found = (e for e in found if not (e[0].is_passing and name in self.unspecialised))
        # A recurrence is followed for two steps.
        found = (each for each in found if each[0].left.value == name or self._uses[each[0]] < 2)
        ranked = sorted(found, key=lambda each: self._rank(each[0]))
        self.rivalled |= {ranked[0][0]} if ranked[1:] else set()
        return next(iter(ranked), None)

    def _rank(self, fact: Fact) -> tuple[bool, bool, int]:
        prefers = self.view.prefers
        is_put_off = (
            fact.standing != "given"
            if prefers == "given"
            else fact.standing == "proved" and not prefers
        )
        return fact not in self.view.cited, is_put_off, -fact.number

    def _varies(self, node: Node) -> bool:
        return TIME in self.reach(node)

    def _expanded(self, node: Node, *, eagerly: bool = False) -> Node:
        if trees.is_call(node, "diff"):
            return self._derivative(node, eagerly=eagerly)
        if not trees.is_binder(node):
            return trees.mapped(node, lambda child: self._expanded(child, eagerly=eagerly))
        body, variable, *limits = node.children
        limits = [self._expanded(limit, eagerly=eagerly) for limit in limits]
        is_point = node.value == "subs"
        body = self._inlined(self._expanded(body, eagerly=eagerly or is_point), variable.value)
        if is_point:
            self.is_idle |= variable.value not in self.reach(body)
            body = self._expanded(body, eagerly=True)
            return self._expanded(self.quantities.substituted(body, {variable.value: limits[0]}))
        self._define(variable.value)
        return trees.call(node.value, body, variable, *limits)

    def _inlined(self, node: Node, variable: str) -> Node:
        """With each definition that depends on the variable written out."""
        if node.kind != "name":
            return trees.mapped(node, lambda child: self._inlined(child, variable))
        is_moved = variable in self._reach_of(node.value) and node.value in self.let
        return _limited(self._inlined(self.let[node.value], variable)) if is_moved else node

    def _derivative(self, node: Node, *, eagerly: bool) -> Node:
        body, variable, *order = node.children
        by = variable.value
        for _ in range(((order and trees.whole_number(order[0])) or 1) - 1):
            body = trees.call("diff", body, variable)
        body = _limited(self._expanded(body, eagerly=True))
        if (
            by == TIME
            and body.kind == "name"
            and body.value in self.quantities
            and body.value != by
        ):
            return self._time_rate(body) if self._varies(body) else self.quantities.rate(body.value)
        terms = [term for _, term in trees.signed_terms(body)]
        if (
            by == TIME
            and terms[1:]
            and all(t.kind == "name" for t in terms)
            and not self._varies(body)
        ):
            return trees.mapped(
                body, lambda term: self._derivative(node.with_child(0, term), eagerly=True)
            )
        if by != TIME:
            body = self._expanded(self._inlined(body, by), eagerly=True)
        if body.kind == "name" and body.value != by:
            return self._slope(body.value, by)
        others = [name for name in trees.names_in(body) if name != by]
        moving = [name for name in others if by in self._reach_of(name)]
        self.constants |= dict.fromkeys(name for name in others if name not in moving)
        self.is_idle |= not moving and by not in trees.names_in(body)
        if not moving and not eagerly:
            return trees.call("diff", body, variable)
        self.is_differentiated = True
        if by == TIME:
            return rate(body, self._time_rate, self.quantities)

        def of_name(name: Node) -> Node:
            if name.value == by:
                return trees.call("scalar_one", name)
            return self._slope(name.value, by) if name.value in moving else ZERO

        return rate(body, of_name, self.quantities)

    def _time_rate(self, name: Node) -> Node:
        if name.value == TIME or not self._varies(name):
            return ONE if name.value == TIME else ZERO
        if (quantity := self.quantities.get(name.value)) is None:
            raise NotRead(f"nothing says how {name.value} varies with t")
        own = self.quantities.rate(name.value)
        if len(quantity.place) == 1 and TIME in trees.names_in(quantity.place[0]):
            return trees.times(own, rate(quantity.place[0], self._time_rate, self.quantities))
        return own

    def _slope(self, name: str, variable: str) -> Node:
        """A derivative of something with no formula is one more unknown."""
        if (quantity := self.quantities.get(name)) is None:
            raise NotRead(f"nothing says how {name} varies with {variable}")
        wanted = Family(f"d{name}_d{variable}", "D", f"the derivative of {name}", is_opaque=True)
        family = self.quantities.family(wanted.name, wanted)
        return self.quantities.named(Quantity(family, 0, quantity.place))

    def with_functions(self, nodes: Sequence[Node]) -> list[Node]:
        """These, and likewise `let`, with calls for the quantities that a bound variable moves."""
        moved: dict[str, Sequence[str]] = {}
        for node in (*nodes, *self.let.values()):
            self._find_moved(node, (), moved)
        if not moved:
            return list(nodes)
        whole = {
            (q.family, q.order) for q in map(self.quantities.get, moved) if q and self._is_plain(q)
        }
        self.let = {name: self._called(body, (), whole) for name, body in self.let.items()}
        return [self._called(node, (), whole) for node in nodes]

    def _is_plain(self, quantity: Quantity) -> bool:
        return all(
            len(self.quantities.mentions(n)) == 1 for n in trees.names_in(*quantity.arguments)
        )

    def _find_moved(
        self, node: Node, bound: Sequence[str], moved: dict[str, Sequence[str]]
    ) -> None:
        is_free = node.kind == "name" and node.value not in bound
        if is_free and not self.quantities.mentions(node.value).isdisjoint(bound):
            moved[node.value] = bound
        for at, child in enumerate(node.children):
            is_body = trees.is_binder(node) and not at
            self._find_moved(child, (*bound, node.children[1].value) if is_body else bound, moved)

    def _called(self, node: Node, bound: Sequence[str], whole: Collection[object]) -> Node:
        if trees.is_binder(node):
            body, variable, *limits = node.children
            body = self._called(body, (*bound, variable.value), whole)
            return trees.call(
                node.value, body, variable, *(self._called(n, bound, whole) for n in limits)
            )
        if node.kind != "name" or node.value not in self.quantities or node.value in bound:
            return trees.mapped(node, lambda child: self._called(child, bound, whole))
        quantity, mentions = self.quantities[node.value], self.quantities.mentions(node.value)
        if node.value in self.let and mentions.isdisjoint(bound):
            return node
        if (
            (quantity.family, quantity.order) in whole
            and self._is_plain(quantity)
            and quantity.arguments
        ):
            function = quantity.family.name.rstrip("_") + "_dot" * quantity.order + "_at"
            arguments, _indices = quantity.arguments, quantity.indices
        elif not mentions.isdisjoint(bound):
            function, _indices = f"{node.value}_at", 0
            arguments = tuple(trees.name(each) for each in bound if each in mentions)
        else:
            return node
        function += "_" * (len(arguments) - 1)
        self.functions[function] = node.value, len(arguments)
        self._look_up(Node("row", None, arguments))
        return trees.call(function, *arguments)


def _limited(node: Node) -> Node:
    if trees.size_of(node) > _MAX_SIZE:
        raise NotRead(_TOO_LONG)
    return node


def used_definitions(let: Mapping[str, Node], *nodes: Node) -> dict[str, Node]:
    """Those of the definitions that these formulas need, in their order."""
    names, waiting = set(), trees.names_in(*nodes)
    while waiting:
        if (name := waiting.pop()) not in names and name in let:
            names.add(name)
            waiting += trees.names_in(let[name])
    return {name: body for name, body in let.items() if name in names}
