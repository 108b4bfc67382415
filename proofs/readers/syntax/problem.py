"""A claim, ready to be decided: its statements as terms, and the points that they speak of."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from proofs.kernel.domain import Domain
from proofs.kernel.ledger import Ledger
from proofs.kernel.logic import both
from proofs.kernel.term import IMAGINARY, Term, subterms, symbols_of
from proofs.readers.syntax import values
from proofs.readers.syntax.context import Context
from proofs.readers.syntax.elaborating import IDENTITY_ASSUMED, Elaborator
from proofs.readers.syntax.from_sympy import SympyReader
from proofs.readers.syntax.inventory import Inventory
from proofs.readers.syntax.python_values import presumptions
from proofs.readers.syntax.random_vectors import settle_moments
from proofs.readers.syntax.scope import Scope
from proofs.readers.syntax.solutions import require_interval
from proofs.readers.syntax.syntax import Node, relation
from proofs.readers.syntax.unknown_functions import generalised
from symbolic.errors import InputError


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
    def is_plain(self) -> bool:
        """Whether it speaks of scalars alone, and of no unknown function."""
        return self.statement.plain and self.domain.statement.plain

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
    statement = values.as_statement(context.pointwise(node), "an assumption")
    context.inventory.facts += generalised(context, statement)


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
    # The search for instances solves assumed equations, and could not guess a premise.
    while node.kind == "implies" and _is_general(context.value(node.children[0])):
        inventory.facts.append(values.as_statement(context.pointwise(node.children[0]), "implies"))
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
    statements = tuple(step.statement for step in steps)
    settle_moments(inventory, statements)
    ledger = Ledger(tuple(inventory.facts), statements, tuple(presumed))
    if IDENTITY_ASSUMED in inventory.remarks and IMAGINARY in subterms(
        *statements, *inventory.facts
    ):
        raise InputError(
            "I stands for the identity, and also where nothing gives its size: write eye(n)"
        )
    premises = [context.value(part) for part in node.children[:1] if node.kind == "implies"]
    return Problem(
        steps, ledger, context, tuple(p for p in premises if isinstance(p, Term) and p.total)
    )


def _is_general(premise: values.Value) -> bool:
    return isinstance(premise, Term) and not premise.plain
