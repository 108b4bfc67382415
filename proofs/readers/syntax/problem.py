"""A claim, ready to be decided: its statements as terms, and the points that they speak of."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from proofs.kernel.domain import Domain
from proofs.kernel.ledger import Ledger
from proofs.kernel.logic import both
from proofs.kernel.term import Term, symbols_of
from proofs.readers.syntax import values
from proofs.readers.syntax.abstract import Abstract
from proofs.readers.syntax.context import Context
from proofs.readers.syntax.elaborating import Elaborator
from proofs.readers.syntax.from_sympy import SympyReader
from proofs.readers.syntax.inventory import Inventory
from proofs.readers.syntax.python_values import presumptions
from proofs.readers.syntax.scope import Scope
from proofs.readers.syntax.solutions import require_interval
from proofs.readers.syntax.syntax import Node, relation


@dataclass(frozen=True)
class Step:
    """One relation of a chain, or the whole of any other statement."""

    statement: Term
    node: Node


@dataclass(frozen=True)
class Problem:
    """`premises` are those of a claim that is an implication."""

    steps: tuple[Step, ...]
    ledger: Ledger
    context: Context
    premises: tuple[Term, ...] = ()

    @property
    def inventory(self) -> Inventory:
        return self.context.inventory

    @property
    def statement(self) -> Term:
        return both(*(step.statement for step in self.steps))

    @property
    def domain(self) -> Domain:
        return self.ledger.domain

    @property
    def symbols(self) -> list[Term]:
        named = (*self.inventory.unknowns.values(), *self.inventory.rounded.values())
        entries = (entry for value in named for entry in values.scalars_of(value))
        return symbols_of(self.statement, self.domain.statement, *entries)


def assumptions_of(context: Context) -> list[Node]:
    scope = context.scope
    listed = [*scope.audit.assume, *(scope.claim.assume if scope.claim else ())]
    return [read_statement(assumption, scope) for assumption in listed]


def read_statement(source: Any, scope: Scope) -> Node:
    """The tree of a statement that is given as text, as a SymPy relation or as a tree."""
    if isinstance(source, Node):
        return source
    if isinstance(source, str):
        return scope.parse(source)
    reader = SympyReader(dummies=scope.dummies)
    node = reader.read(source)
    scope.adopt(reader.symbols, beside_text=False)
    free = getattr(source, "free_symbols", ())
    scope.sympy_symbols |= {s: name for s, name in reader.symbols.items() if s in free}
    scope.remarks += reader.remarks
    return node


def assume(context: Context, node: Node) -> None:
    """Add an assumption. An equation between abstract matrices also becomes a rewriting rule."""
    context.inventory.facts.append(values.as_statement(context.pointwise(node), "an assumption"))
    for part in node.children if node.kind == "and" else (node,):
        if part.kind == "chain" and part.value == ("=",) and context.inventory.unspecified_sizes:
            sides = [context.value(side) for side in part.children]
            if any(isinstance(side, Abstract) for side in sides):
                difference = values.minus(*sides)
                assert isinstance(difference, Abstract)
                context.algebra.assume_zero(difference)


def pose(
    scope: Scope,
    node: Node,
    *,
    sizes: Mapping[str, int] | None = None,
    vary_rounded: bool = False,
) -> Problem:
    inventory = Inventory(sizes, vary_rounded)
    context = Elaborator(scope, inventory)
    for assumption in assumptions_of(context):
        assume(context, assumption)
    inventory.links.clear()
    # A premise about matrices of unspecified size is of use only as a rewriting rule.
    while node.kind == "implies" and sizes is None and _is_about_sizes(context, node.children[0]):
        assume(context, node.children[0])
        node = node.children[1]
    if node.kind == "chain":
        pieces = zip(
            context.steps(node), node.children, node.value, node.children[1:], strict=False
        )
        steps = tuple(Step(statement, relation(a, op, b)) for statement, a, op, b in pieces)
    else:
        steps = (Step(values.as_statement(context.value(node), "a claim"), node),)
    presumed = presumptions(context, scope.sympy_symbols)
    inventory.remarks += scope.remarks
    # A symbol that was met after the solution may have narrowed its times.
    for time, start in inventory.starts:
        require_interval(Domain.of(*inventory.facts), time, start)
    facts = (*inventory.facts, *inventory.algebra.known_facts())
    statements = tuple(step.statement for step in steps)
    ledger = Ledger(facts, statements, (*inventory.algebra.conditions, *presumed))
    premises = [context.value(part) for part in node.children[:1] if node.kind == "implies"]
    return Problem(
        steps, ledger, context, tuple(p for p in premises if isinstance(p, Term) and p.total)
    )


def _is_about_sizes(context: Context, premise: Node) -> bool:
    context.value(premise)
    return bool(context.inventory.unspecified_sizes)
