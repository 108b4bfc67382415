"""What an audit's symbols and definitions tell the translation, worked out on demand."""

import re
from collections import ChainMap, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import reduce
from typing import Any, Protocol

from proofs.readers.latex import terms
from proofs.readers.latex.names import ANY_MATRIX, ANY_SYMBOL, SCALAR, Name, Shape, Spelling
from proofs.readers.latex.terms import Term
from proofs.readers.syntax.declarations import Declaration, MatrixOfSymbols
from proofs.readers.syntax.syntax import Node
from symbolic.errors import InputError

_TRANSFORMS = ("laplace", "inverse_laplace", "z_transform", "inverse_z_transform")
BINDING = frozenset({"integrate", "sum", "product", "limit", "subs", *_TRANSFORMS})
_MAX_RECURSION = 3
_SHAPED_AS_FIRST = BINDING | {"diff", "inv", "expm", "gramian", "abs", "sign", "re", "im", "conj"}
_SHAPED_AS_FIRST |= {"expectation", "series", "care", "dare", "lyapunov", "discrete_lyapunov"}
_CONSTANTS = ("pi", "e", "I", "inf")


class Declared(Protocol):
    """An audit's names. Each of the `definitions` has `parameters` and a `source`."""

    @property
    def symbols(self) -> Mapping[str, Any]: ...
    @property
    def definitions(self) -> Mapping[str, Any]: ...
    @property
    def functions(self) -> Mapping[str, tuple[str, ...]]: ...
    @property
    def sizes(self) -> Sequence[str]: ...
    @property
    def claim(self) -> object: ...
    def gives_scalar(self, builtin: str) -> bool: ...
    def declaration(self, name: str) -> Declaration: ...
    def body(self, name: str) -> Node: ...


class _Postponed(Exception):
    """A long chain of definitions is worked through from its far end, not on the call stack."""


class KnownNames(Mapping[str, Name]):
    """A scope's names, with the shapes and dependencies that show without computing anything.

    `arguments` gives the `t` of each name that is printed as `x(t)` but has no formula in `t`.
    Definitions in terms of such names are of the same sort. The formulas of one claim print
    each name in one way, and so do all that are read with the same lists in `printed`.
    """

    def __init__(
        self,
        scope: Declared,
        arguments: Mapping[str, str] | None = None,
        printed: Mapping[str, list[Spelling]] | None = None,
    ) -> None:
        self._scope, self._arguments = scope, arguments or {}
        self._printed = printed or (defaultdict(list) if scope.claim else None)
        self._found: dict[str, Name] = {}
        self._waiting: list[str] = []
        self._depth = 0

    def __iter__(self) -> Iterator[str]:
        scope = self._scope
        return iter(dict.fromkeys([*scope.symbols, *scope.definitions, *scope.sizes]))

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def with_parameters(self, parameters: Sequence[str]) -> Mapping[str, Name]:
        """Inside a definition, an argument is like the symbol of its name, or of any shape."""
        fresh = {
            name: Name("unknown", depends=frozenset({name}))
            for name in parameters
            if name not in self._scope.symbols
        }
        return ChainMap(fresh, self)  # type: ignore[arg-type]

    def __getitem__(self, name: str) -> Name:
        scope = self._scope
        if name not in self._found:
            if name in scope.definitions:
                return self._definition(name)
            if name in scope.functions:
                self._found[name] = self._as_printed(name, self._unknown_function(name))
            elif name in scope.symbols:
                self._found[name] = self._as_printed(
                    name, replace(self._symbol(name), argument=self._arguments.get(name))
                )
            elif name in scope.sizes:
                return Name("scalar", numbers="integer", bounds=(">0",))
        return self._found[name]

    def _as_printed(self, name: str, known: Name) -> Name:
        return known if self._printed is None else replace(known, printed=self._printed[name])

    def _unknown_function(self, name: str) -> Name:
        parameters, value = self._scope.functions[name], self._symbol(name)
        return replace(
            value,
            kind="function",
            arity=len(parameters),
            shape=value.value_shape,
            parameters=parameters,
            depends=frozenset(),
        )

    def _symbol(self, name: str) -> Name:
        # The ends of an interval may be LaTeX that mentions this very symbol.
        text = str(self._scope.symbols[name])
        if "$" in text:
            numbers = "integer" if "integer" in text.lower() else "real"
            written = re.search(r"([\[(])\s*(\d+)\s*,\s*\$\+?\\infty\$", text)
            floor = f"{'>=' if written[1] == '[' else '>'}{written[2]}" if written else "?"
            return Name("scalar", numbers=numbers, bounds=(floor,))
        declaration = self._scope.declaration(name)
        if isinstance(declaration, MatrixOfSymbols):
            known = _of_shape((declaration.rows, declaration.columns))
            is_symmetric = any(re.search("symm|definite", word) for word in declaration.structure)
            return replace(known, numbers="real", symmetric=is_symmetric)
        numbers = "integer" if name in self._scope.sizes else declaration.kind
        bounds = tuple(
            f"{sign}{end.value if end.kind == 'number' else '?'}"
            for sign, end in declaration.bounds
            if not _is_infinite(end)
        )
        if not bounds and name in self._scope.sizes:
            bounds = (">0",)
        return Name("scalar", numbers=numbers, bounds=bounds)

    def _definition(self, name: str) -> Name:
        if name in self._waiting:
            return self._described(name, Term("", shape=None, uses=frozenset({ANY_SYMBOL})))
        if self._depth >= _MAX_RECURSION:
            self._waiting.append(name)
            raise _Postponed
        outer = len(self._waiting)
        self._waiting.append(name)
        while len(self._waiting) > outer:
            self._depth += 1
            try:
                value = self._value(self._waiting[-1])
            except _Postponed:
                if self._depth > 1:
                    raise
            else:
                done = self._waiting.pop()
                self._found[done] = self._as_printed(done, self._described(done, value))
            finally:
                self._depth -= 1
        return self._found[name]

    def _described(self, name: str, value: Term) -> Name:
        parameters = self._scope.definitions[name].parameters
        known = replace(_of_shape(value.shape), depends=value.uses)
        printed = {self._arguments[used] for used in (name, *value.uses) if used in self._arguments}
        if len(printed) == 1 and (not parameters or set(parameters) == printed):
            return replace(known, depends=value.uses | set(parameters), argument=min(printed))
        if parameters:
            return replace(known, kind="function", arity=len(parameters), parameters=parameters)
        return known

    def _value(self, name: str) -> Term:
        definition = self._scope.definitions[name]
        if not isinstance(definition.source, str):
            return _from_python(definition.source, self._scope.definitions)
        local = {
            parameter: self[parameter].value_shape if parameter in self._scope.symbols else SCALAR
            for parameter in definition.parameters
        }
        try:
            return self._outline(self._scope.body(name), local)
        except InputError:
            # The definition's own reading reports this, with its place.
            return Term("", shape=None, uses=frozenset({ANY_SYMBOL}))

    def _outline(self, node: Node, local: Mapping[str, Shape | None]) -> Term:
        """A term with the node's shape and symbols, and no text."""
        if node.kind == "name":
            return self._named(node.value, local)
        children = list(node.children)
        if node.kind in ("column", "row"):
            lines = [c.children if c.kind == "row" else (c,) for c in children]
            rows = [[self._outline(cell, local) for cell in line] for line in lines]
            if node.kind == "row" or len(set(map(len, rows))) > 1:
                return Term("", shape=None, uses=frozenset({ANY_SYMBOL}))
            return replace(terms.table(rows), text="")
        is_call = node.kind in ("call", "builtin")
        if is_call and node.value in BINDING and len(children) > 1:
            variable = children.pop(1).value
            known = self.get(variable) if node.value == "subs" else None
            inner = {**local, variable: known.value_shape if known else SCALAR}
            body = self._outline(children[0], inner)
            parts = [replace(body, uses=body.uses - {variable})]
            parts += [self._outline(child, local) for child in children[1:]]
        else:
            parts = [self._outline(child, local) for child in children]
        scope = self._scope
        if node.kind == "call" and (
            node.value in scope.definitions or node.value in scope.functions
        ):
            function = self[node.value]
            shape = function.shape_at([part.shape for part in parts], self)
            return Term("", shape=shape, uses=terms.used_by(parts) | (function.depends or set()))
        if is_call:
            shape = _shape_of_call(node, parts, self._scope.gives_scalar(node.value))
        else:
            shape = _shape_of_operation(node, parts)
        return Term("", shape=shape, uses=terms.used_by(parts))

    def _named(self, name: str, local: Mapping[str, Shape | None]) -> Term:
        if name in local:
            return Term("", shape=local[name])
        if (known := self.get(name)) is None:
            return Term("", uses=frozenset() if name in _CONSTANTS else frozenset({name}))
        uses = frozenset({name}) if known.depends is None else known.depends
        return Term("", shape=known.value_shape, uses=uses)


def _is_infinite(end: Node) -> bool:
    end = end.children[0] if end.kind == "negative" else end
    return end.kind == "name" and end.value == "inf"


def _of_shape(shape: Shape | None) -> Name:
    kind = "unknown" if shape is None else "scalar" if shape == SCALAR else "matrix"
    return Name(kind, shape=shape)  # type: ignore[arg-type]


def _from_python(source: Any, definitions: Mapping[str, Any]) -> Term:
    if isinstance(source, int | float):
        return Term("")
    if not hasattr(source, "free_symbols"):
        return Term("", shape=None, uses=frozenset({ANY_SYMBOL}))
    uses = frozenset(ANY_SYMBOL if str(s) in definitions else str(s) for s in source.free_symbols)
    rows, columns = getattr(source, "shape", (1, 1))
    return Term("", shape=(str(rows), str(columns)), uses=uses)


def _shape_of_operation(node: Node, parts: Sequence[Term]) -> Shape | None:
    match node.kind:
        case "number" | "index":
            return SCALAR
        case "sum" | "negative" | "power":
            return terms.common_shape(parts)
        case "product":
            return reduce(terms.product_shape, (part.shape for part in parts))
        case "transpose":
            return terms.transpose(parts[0]).shape
    return None


def _shape_of_call(node: Node, parts: Sequence[Term], gives_scalar: bool) -> Shape | None:
    name, shapes = node.value, [part.shape for part in parts]
    if not parts:
        return None
    if name == "diff" and len(parts) > 1 and parts[1].is_matrix:
        return shapes[1]
    if name in _SHAPED_AS_FIRST or name == "piecewise":
        return shapes[0]
    if name in ("eye", "zeros", "ones"):
        sizes = [str(c.value) if c.kind in ("name", "number") else "?" for c in node.children]
        return sizes[0], sizes[-1]
    if name == "diag" and set(shapes) == {SCALAR}:
        return str(len(parts)), str(len(parts))
    if name in ("kron", "vec"):
        return ("?", "1" if name == "vec" else "?")
    if name in ("diag", "jacobian", "transpose"):
        return ANY_MATRIX if name == "diag" else None
    return SCALAR if gives_scalar else None
