"""Checks that need no computation: known names, numbers of arguments, no circular definitions."""

import inspect
from collections.abc import Callable
from functools import cache, partial
from typing import Any

from proofs.readers.syntax import functions
from proofs.readers.syntax.declarations import Scalar
from proofs.readers.syntax.derivations import derivations
from proofs.readers.syntax.limits import MAX_NESTING
from proofs.readers.syntax.operators import BINDING, CALCULUS
from proofs.readers.syntax.random_vectors import RANDOM
from proofs.readers.syntax.scope import CONSTANTS, Scope, located
from proofs.readers.syntax.solutions import solves
from proofs.readers.syntax.syntax import Node, walk
from proofs.readers.syntax.systems import SYSTEMS
from proofs.readers.syntax.transforms import TRANSFORMS
from symbolic.errors import InputError

# The functions that see their arguments as trees.
_OF_CONTROL = {**TRANSFORMS, **SYSTEMS, **RANDOM}
OPERATORS: dict[str, Callable[..., Any]] = {**CALCULUS, **_OF_CONTROL, "solves": solves}


def is_builtin(name: str) -> bool:
    return name in OPERATORS or name in functions.NAMES or name in derivations()


@cache
def _arity(name: str) -> tuple[int, float]:
    function: Callable[..., Any]
    if name in OPERATORS:
        function = partial(OPERATORS[name], None)
    elif name in functions.NAMES:
        function = functions.function_named(name)
    else:
        function = derivations()[name]
    parameters = inspect.signature(function).parameters.values()
    positional = [p for p in parameters if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    any_number = any(p.kind is p.VAR_POSITIONAL for p in parameters)
    fewest = sum(p.default is p.empty for p in positional)
    return fewest, float("inf") if any_number else len(positional)


def check_call(node: Node, scope: Scope, local: bool) -> None:
    """`local` says that the name is an argument or a bound variable."""
    name, count = node.value, len(node.children)
    definition = scope.definitions.get(name) if node.kind == "call" and not local else None
    if definition is not None and definition.parameters:
        fewest, most = len(definition.parameters), float(len(definition.parameters))
    elif node.kind == "call" and not local and name in scope.functions:
        fewest, most = len(scope.functions[name]), float(len(scope.functions[name]))
    elif node.kind == "call" and (local or scope.has(name)):
        raise InputError(f"{name} is not a function: write {name}*(...) for a product")
    elif is_builtin(name):
        fewest, most = _arity(name)
    elif name in CONSTANTS or (scope.implicit_reals and len(name) == 1):
        raise InputError(f"{name} is not a function: write {name}*(...) for a product")
    else:
        raise scope.unknown(name, [*OPERATORS, *functions.NAMES, *derivations()], "function")
    if not fewest <= count <= most:
        wanted = (
            str(fewest) if fewest == most else f"{fewest} to {most:g}".replace("to inf", "or more")
        )
        raise InputError(f"{name} takes {wanted} argument{'s' * (most != 1)}, not {count}")


def check_name(name: str, scope: Scope) -> None:
    definition = scope.definitions.get(name)
    if parameters := definition.parameters if definition else scope.functions.get(name):
        raise InputError(f"{name} is a function: write {name}({', '.join(parameters)})")
    if scope.has(name) or name in CONSTANTS:
        return
    # Under -e these are Greek letters or abbreviations as often as they are functions.
    also_a_variable = name in ("product", "series", "lie_bracket", "euler_lagrange", *_OF_CONTROL)
    also_a_variable |= name in functions.ALSO_VARIABLES or name in derivations()
    if is_builtin(name) and not (scope.implicit_reals and also_a_variable):
        raise InputError(f"{name} is a function: write {name}(...), or declare it as a symbol")
    if name in ("oo", "Inf", "infinity", "Pi", "PI", "nan", "NaN", "True", "False"):
        meant = {"p": "pi", "t": "true", "f": "false", "n": "a number"}.get(name[0].lower(), "inf")
        raise InputError(f"unknown name {name}: write {meant}, or declare it as a symbol")
    if not scope.implicit_reals:
        raise scope.unknown(name, list(CONSTANTS))


class NameChecker:
    """Walks trees and the definitions that they use, each once."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self._checked: set[str] = set()
        self._open: list[str] = []

    def entry(self, name: str) -> None:
        """Check a symbol's declaration, or a definition."""
        scope = self.scope
        if name in self._checked:
            return
        if name in self._open:
            if name in scope.symbols:
                return
            cycle = " -> ".join([*self._open[self._open.index(name) :], name])
            with located(scope.place_of(name)):
                raise InputError(f"circular definition: {cycle}")
        if len(self._open) > 5 * MAX_NESTING:
            raise InputError(f"definitions nest more than {5 * MAX_NESTING} deep")
        self._open.append(name)
        with located(scope.place_of(name)):
            if name in scope.symbols and isinstance(declared := scope.declaration(name), Scalar):
                for _, bound in declared.bounds:
                    self.tree(bound, frozenset(scope.functions.get(name, ())))
            elif name in scope.definitions and isinstance(scope.definitions[name].source, str):
                self.tree(scope.body(name), frozenset(scope.definitions[name].parameters))
        self._checked.add(self._open.pop())

    def tree(self, node: Node, bound: frozenset[str] = frozenset()) -> None:
        name, children = node.value, node.children
        if node.kind == "name" and name not in bound:
            check_name(name, self.scope)
        if node.kind in ("call", "builtin"):
            check_call(node, self.scope, name in bound)
        defined = node.kind in ("name", "call") and name not in bound and self.scope.has(name)
        if defined:
            self.entry(name)
        elif node.kind in ("call", "builtin") and name in BINDING:
            variables = {part.value for part in walk(children[1]) if part.kind == "name"}
            self.tree(children[0], bound | variables)
            children = children[2:]
        elif node.kind in ("call", "builtin") and name == "norm":
            children = children[:1]
        for child in children:
            self.tree(child, bound)
