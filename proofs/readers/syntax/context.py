"""Where a tree is read: the names in force, and what reading has turned up so far."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

from proofs.kernel.sorts import SCALAR, Sort
from proofs.kernel.term import Term, symbol
from proofs.readers.syntax.declarations import MatrixOfSymbols
from proofs.readers.syntax.inventory import Inventory
from proofs.readers.syntax.scope import Scope
from proofs.readers.syntax.syntax import Node
from proofs.readers.syntax.values import Value, as_scalar

# Read like a name, with the time that `solves` ranges over.
EVERY = object()


@dataclass(frozen=True)
class Context(ABC):
    """Where a tree is read.

    `arguments` are those of the enclosing definition. `bound` are the variables of enclosing
    integrals, sums and substitutions, which definitions see too.
    """

    scope: Scope
    inventory: Inventory
    arguments: Mapping[str, Value] = field(default_factory=dict)
    bound: Mapping[str, Value] = field(default_factory=dict)
    depth: int = 0
    # Each definition's value, with the names that it read: it holds until one of them is bound.
    defined: dict[Any, list[tuple[Value, dict[str, Value | None]]]] = field(default_factory=dict)
    declared: dict[str, Value] = field(default_factory=dict)
    reading: list[set[Any]] = field(default_factory=list)
    seen: dict[Node, tuple[Value, set[Any]]] = field(default_factory=dict)

    @property
    def outermost(self) -> Self:
        """Where declarations are read."""
        return replace(self, arguments={}, bound={}, seen={}, reading=[])

    def sides_of(self, declared: MatrixOfSymbols) -> list[Term]:
        sides = (
            Node("number" if s.isdigit() else "name", s) for s in (declared.rows, declared.columns)
        )
        return [as_scalar(self.outermost.value(side), "a size") for side in sides]

    def binding(self, names: Mapping[str, Value]) -> Self:
        arguments = {name: value for name, value in self.arguments.items() if name not in names}
        bound = {**self.bound, **names}
        return replace(self, arguments=arguments, bound=bound, depth=self.depth + 1, seen={})

    def bound_symbol(self, name: str, kind: str, sort: Sort = SCALAR) -> Term:
        return symbol(name + "\u2032" * (self.depth + 1), kind, "bound", sort)

    def note(self, names: Any) -> None:
        if self.reading:
            self.reading[-1].update(names)

    def note_every(self, time: Term) -> None:
        self.note([(EVERY, time)])

    @abstractmethod
    def value(self, node: Node) -> Value: ...

    @abstractmethod
    def pointwise(self, node: Node) -> Value: ...

    @abstractmethod
    def limit(self, node: Node, purpose: str) -> Term: ...

    @abstractmethod
    def spelled_out(self, node: Node) -> Node | None: ...

    @abstractmethod
    def steps(self, chain: Node) -> list[Term]: ...
