"""From syntax trees to values: names are looked up and matrices multiplied out."""

from collections.abc import Callable
from dataclasses import replace
from functools import reduce
from itertools import pairwise
from typing import Any

import sympy

import symbolic
from proofs.kernel import logic
from proofs.kernel import operators as ops
from proofs.kernel.matrices import Matrix
from proofs.kernel.matrix_terms import IDENTITY
from proofs.kernel.sorts import SortError
from proofs.kernel.term import EULER, IMAGINARY, INFINITY, PI, Term, add, make, number, symbol
from proofs.readers.syntax import comparing, functions, values
from proofs.readers.syntax.context import EVERY, Context
from proofs.readers.syntax.declarations import MatrixOfSymbols
from proofs.readers.syntax.engines import derived
from proofs.readers.syntax.from_sympy import SympyReader
from proofs.readers.syntax.limits import MAX_TERM_DEPTH
from proofs.readers.syntax.names import OPERATORS, check_call, check_name
from proofs.readers.syntax.printed import read_digits, read_printed
from proofs.readers.syntax.printing import text_of
from proofs.readers.syntax.python_values import from_python
from proofs.readers.syntax.scope import CONSTANTS, located
from proofs.readers.syntax.solutions import misplaced, require_asserted
from proofs.readers.syntax.syntax import Node, relation, walk, without_sign
from proofs.readers.syntax.unknown_functions import applied
from proofs.readers.syntax.values import AnySize, Value, as_quantity, as_scalar, as_statement
from symbolic.errors import InputError
from symbolic.linear.state_space import is_system

_CONSTANTS = {"pi": PI, "e": EULER, "I": IMAGINARY, "true": logic.TRUE, "false": logic.FALSE}

_LARGEST_QUOTED = 200
# Read like a name by whatever a matrix went into, even if the result is 1 by 1.
_MATRIX = "(a matrix)"
IDENTITY_ASSUMED = "I was taken as the identity matrix, of the size that its place demands."
UNIT_BEFORE_MATRIX = "I was taken as the imaginary unit where it multiplies a matrix."


def _placed(error: SortError, node: Node) -> SortError:
    """With the smallest part of the statement in which the shapes do not fit."""
    if not error.placed and sum(1 for _ in walk(node)) < _LARGEST_QUOTED:
        error = SortError(f"{error}, in {text_of(node)}")
    error.placed = True
    return error


class Elaborator(Context):
    def value(self, node: Node) -> Value:
        if node not in self.seen:
            self.reading.append(set())
            try:
                value = self._compute(node)
                if not isinstance(value, Term) or node.kind in ("column", "value"):
                    self.note([_MATRIX])
                if node.children and _times_in(self.reading[-1]):
                    known = (self.seen[child] for child in node.children if child in self.seen)
                    require_asserted(node, [(part, _times_in(read)) for part, read in known])
                value = values.collapsed(value)
            except SortError as error:
                raise _placed(error, node) from None
            finally:
                read = self.reading.pop()
            self.seen[node] = value, read
            if isinstance(value, Term) and value.depth > MAX_TERM_DEPTH:
                raise InputError(f"operations nest more than {MAX_TERM_DEPTH} deep")
        value, read = self.seen[node]
        self.note(read)
        return value

    def pointwise(self, node: Node) -> Value:
        """A value that has a meaning at each point, as `solves` has not."""
        value = self.value(node)
        if _times_in(self.seen[node][1]):
            raise misplaced()
        return value

    def limit(self, node: Node, purpose: str) -> Term:
        """A scalar that may be infinite."""
        infinite = self._infinite(node)
        return infinite or as_scalar(self.value(node), purpose)

    def _infinite(self, node: Node) -> Term | None:
        if node.kind == "negative":
            inner = self._infinite(node.children[0])
            return None if inner is None else -inner
        if node.kind == "name":
            meaning = self.spelled_out(node)
            return None if meaning is None else self._infinite(meaning)
        if node.kind == "constant" and node.value == "inf":
            return INFINITY
        return None

    def spelled_out(self, node: Node) -> Node | None:
        """The text that a name stands for, or the constant that it is."""
        name, scope = node.value, self.scope
        self.note([name])
        if name in self.arguments or name in self.bound:
            return None
        if not scope.has(name):
            return Node("constant", name) if name in CONSTANTS else None
        definition = scope.definitions.get(name)
        if definition is None or definition.parameters:
            return None
        if isinstance(definition.source, sympy.MatrixBase) or definition.source is sympy.oo:
            entries = definition.source if definition.source.is_Matrix else []
            return (
                SympyReader().read(definition.source) if all(e.is_Symbol for e in entries) else None
            )
        return scope.body(name) if isinstance(definition.source, str) else None

    def _compute(self, node: Node) -> Value:
        children = node.children
        match node.kind:
            case "number":
                return number(read_digits(node.value).value)
            case "value":
                return node.value
            case "name":
                return self._name(node.value)
            case "constant":
                return _constant(node.value)
            case "call" | "builtin":
                return self._call(node)
            case "sum" | "product":
                return self._arithmetic(node)
            case "negative":
                return values.negative(self._quantity(children[0], "-"))
            case "transpose":
                return self._transposed(children[0])
            case "power":
                base, exponent = (self._quantity(child, "^") for child in children)
                if base is EULER and not isinstance(exponent, Term):
                    return derived(self, "expm", [exponent])
                return values.raised(base, as_scalar(exponent, "an exponent"))
            case "index":
                return self._index(children[0], children[1:])
            case "column" | "row":
                return self._matrix(node)
            case "chain":
                return logic.both(*self.steps(node))
        parts = [as_statement(self.value(child), node.kind) for child in children]
        return _CONNECTIVES[node.kind](*parts)

    def _quantity(self, node: Node, purpose: str) -> Value:
        return as_quantity(self.value(node), purpose)

    def _transposed(self, node: Node) -> Value:
        value = self._quantity(node, "'")
        if isinstance(value, Term) and value.free and _MATRIX not in self.seen[node][1]:
            raise InputError("' is a transpose, and this is a scalar: write diff for a derivative")
        return values.transposed(value)

    def _arithmetic(self, node: Node) -> Value:
        result = self._quantity(node.children[0], node.value[0])
        signed = [(node.children[0], result)]
        for operator, child in zip(node.value, node.children[1:], strict=True):
            operand = self._quantity(child, operator)
            if operator in "+-":
                signed.append((child, values.negative(operand) if operator == "-" else operand))
                continue
            if operator == "/":
                if not isinstance(operand, Term):
                    raise InputError("cannot divide by a matrix: multiply by inv(...)")
                operand = 1 / operand
            result = self._times(result, child, operand)
            values.require_moderate(result)
        if node.kind == "product":
            return result
        terms = self._of_one_size(signed)
        scalars = [term for term in terms if isinstance(term, Term)]
        return add(*scalars) if len(scalars) == len(terms) else reduce(values.plus, terms)

    def _times(self, left: Value, node: Node, right: Value) -> Value:
        if isinstance(left, AnySize) and right is IMAGINARY:
            right = self._identity(node, right, values.shape_of(left)[1]) or right
        elif left is IMAGINARY and isinstance(right, AnySize) and right.term.op is not IDENTITY:
            self.inventory.remarks.append(UNIT_BEFORE_MATRIX)
        return values.times(left, right)

    def _identity(self, node: Node, value: Value, size: Term) -> Value | None:
        """A multiple of a bare I, as a matrix of this size."""
        bare = "I" in self.seen[node][1] and not self.scope.has("I")
        factor = values.identity_factor(value) if bare and isinstance(value, Term) else None
        if factor is None:
            return None
        self.inventory.remarks.append(IDENTITY_ASSUMED)
        return values.times(factor, values.identity(size))

    def _of_one_size(self, parts: list[tuple[Node, Value]]) -> list[Value]:
        shapes = (values.shape_of(value) for _, value in parts if not isinstance(value, Term))
        size = next((rows for rows, columns in shapes if rows is columns), None)
        known = (size and node in self.seen and self._identity(node, x, size) for node, x in parts)
        return [matrix or value for matrix, (_, value) in zip(known, parts, strict=True)]

    def _index(self, target: Node, indices: tuple[Node, ...]) -> Value:
        matrix = values.as_matrix(self.value(target), "an index")
        height, width = matrix.shape
        if len(indices) == 1 and 1 in matrix.shape:
            return list(matrix)[
                values.as_whole(self.value(indices[0]), "the index", 1, height * width) - 1
            ]
        if len(indices) != 2:
            raise InputError(f"a {matrix.size_text} matrix takes two indices, not {len(indices)}")
        row = values.as_whole(
            self.value(indices[0]), f"the row of a {matrix.size_text} matrix", 1, height
        )
        column = values.as_whole(
            self.value(indices[1]), f"the column of a {matrix.size_text} matrix", 1, width
        )
        return matrix.rows[row - 1][column - 1]

    def _matrix(self, node: Node) -> Value:
        lines = [c.children if c.kind == "row" else (c,) for c in node.children]
        blocks = [[self.value(cell) for cell in line] for line in lines]
        flat = [
            line[0]
            for line, child in zip(blocks, node.children, strict=True)
            if child.kind != "row"
        ]
        if len(blocks) > 1 and any(not isinstance(block, Term) for block in flat):
            raise InputError(
                "a flat list of matrices is ambiguous: write [A; B] to stack them, "
                "or [[A, B]] to put them side by side"
            )
        return values.joined(blocks, lambda i, j, n: self._identity(lines[i][j], blocks[i][j], n))

    def steps(self, chain: Node) -> list[Term]:
        """Each relation of a chain."""
        statements = []
        for operator, (left, right) in zip(chain.value, pairwise(chain.children), strict=True):
            if operator == "~":
                statement, links = self._approximate(left, right)
            else:
                sides = self._of_one_size(
                    [(side, self._infinite(side) or self.pointwise(side)) for side in (left, right)]
                )
                try:
                    statement, links = comparing.compare(sides[0], operator, sides[1])
                except SortError as error:
                    raise _placed(error, relation(left, operator, right)) from None
                squares = (s for s in sides if isinstance(s, Matrix) and s.shape[0] == s.shape[1])
                if operator[0] in "<>" and any(squares):
                    self.inventory.remarks.append(
                        "The matrices were compared entry by entry; "
                        "for definiteness write positive_definite(...)."
                    )
            self.inventory.links += links
            statements.append(statement)
        return statements

    def _approximate(self, left: Node, right: Node) -> tuple[Term, list[comparing.Link]]:
        # Digits that stand in the claim itself are the printed ones, before those behind a name.
        literal = (
            _is_literal(left) and not _is_literal(right) and read_printed(left, self._constant_only)
        )
        if not literal and (table := read_printed(right, self.spelled_out)):
            return comparing.approximate(self.value(left), table, printed_first=False)
        if table := read_printed(left, self.spelled_out):
            return comparing.approximate(self.value(right), table, printed_first=True)
        raise InputError(
            "one side of ~ must be a printed number, such as 13.6249, or a matrix of them"
        )

    def _constant_only(self, node: Node) -> Node | None:
        meaning = self.spelled_out(node)
        return meaning if meaning and meaning.kind == "constant" else None

    def _name(self, name: str) -> Value:
        if name in self.arguments:
            self.note([_MATRIX])
            return self.arguments[name]
        self.note([name])
        if name in self.bound:
            return self.bound[name]
        check_name(name, self.scope)
        if name in self.scope.definitions:
            return self._definition(name, ())
        if name in CONSTANTS and not self.scope.has(name):
            return _constant(name)
        if name not in self.declared:
            self._declare(name)
            if name in self.scope.symbols and self.scope.declaration(name).law:
                entries = values.scalars_of(self.declared[name])
                self.inventory.random |= dict.fromkeys(entries, name)
        self.note([_MATRIX] * self.scope.is_matrix(name))
        return self.declared[name]

    def _declare(self, name: str) -> None:
        scope, inventory = self.scope, self.inventory
        declaration = scope.declaration(name) if name in scope.symbols else None
        if isinstance(declaration, MatrixOfSymbols):
            self.declared[name] = inventory.matrix(name, declaration, *self.sides_of(declaration))
            return
        if name in scope.sizes:
            unknown = self.declared[name] = inventory.size(name)
        else:
            unknown = symbol(name, declaration.kind if declaration else "real")
            self.declared[name] = inventory.unknowns[name] = unknown
            inventory.undeclared += [name] * (declaration is None or name in scope.presumed_real)
        with located(scope.place_of(name)):
            for operator, end in declaration.bounds if declaration else ():
                bound = self.outermost.limit(end, "the end of an interval")
                inventory.facts.append(comparing.compare(unknown, operator, bound)[0])
                inventory.bounds.setdefault(unknown, []).append(inventory.facts[-1])

    def _definition(self, name: str, args: tuple[Value, ...]) -> Value:
        known = self.defined.setdefault((name, args), [])
        for value, read in known[-4:] + known[:1]:
            if all(self.bound.get(used) is meaning for used, meaning in read.items()):
                self.note(read)
                return value
        definition = self.scope.definitions[name]
        arguments = dict(zip(definition.parameters, args, strict=True))
        inner = replace(self, arguments=arguments, seen={}, reading=[set()])
        with located(self.scope.place_of(name)):
            if definition.rounded:
                table = read_printed(self.scope.body(name), inner._constant_only)
                if table is None:
                    raise InputError("~ must be followed by a printed number, or a matrix of them")
                value = self.inventory.rounded_input(name, table)
            elif isinstance(definition.source, str):
                value = inner.value(self.scope.body(name))
            else:
                inner.note([_MATRIX])
                value = from_python(inner, name, definition.source)
        known.append((value, {used: self.bound.get(used) for used in inner.reading[0]}))
        self.note(inner.reading[0])
        return value

    def _state_matrix(self, function: str, node: Node) -> Node:
        """The spectrum of a system is that of its A, and not of its transfer function."""
        definition = self.scope.definitions.get(node.value) if node.kind == "name" else None
        spectral = function in ("eig", "charpoly", "hurwitz", "schur_stable")
        if not (spectral and definition and is_system(definition.source)):
            return node
        if not self.scope.has(matrix := f"{node.value}.A"):
            raise InputError(
                f"{function} needs a system in state-space form, as {node.value} is not"
            )
        return Node("name", matrix)

    def _call(self, node: Node) -> Value:
        name = node.value
        check_call(node, self.scope, name in self.arguments or name in self.bound)
        if node.kind == "call" and name in self.scope.definitions:
            return self._definition(name, tuple(map(self.value, node.children)))
        if node.kind == "call" and name in self.scope.functions:
            if self.scope.declaration(name).law:
                raise InputError(
                    f"{name} cannot be random: declare a symbol for each of its values"
                )
            self.note([_MATRIX] * self.scope.is_matrix(name))
            return applied(self, name, list(map(self.value, node.children)))
        if name in OPERATORS:
            return OPERATORS[name](self, *node.children)
        if name in functions.NAMES:
            first, *others = node.children
            operands = list(map(self.value, (self._state_matrix(name, first), *others)))
            if (node.kind, name) == ("builtin", "abs") and not isinstance(operands[0], Term):
                raise InputError("bars around a matrix are ambiguous: write norm, det or abs")
            return functions.call(name, operands)
        args = [self._infinite(child) or self.value(child) for child in node.children]
        if node.kind == "builtin":
            kinds = symbolic.linear.ExpFunction.__subclasses__()
            function = next(kind for kind in kinds if getattr(kind, "claims_name", None) == name)
            return make(ops.SPECIAL, *(as_scalar(arg, name) for arg in args), data=function)
        self.note([_MATRIX])
        return derived(self, name, args)


def _times_in(read: set[Any]) -> set[Term]:
    return {name[1] for name in read if name[0] is EVERY}


def _constant(name: str) -> Term:
    if name == "inf":
        raise InputError(
            "inf may stand as a limit, a horizon or one side of a relation, not in arithmetic"
        )
    return _CONSTANTS[name]


def _is_literal(node: Node) -> bool:
    return (without_sign(node) or node).kind in ("number", "column", "product")


_CONNECTIVES: dict[str, Callable[..., Term]] = {
    "and": logic.both,
    "or": logic.either,
    "not": logic.negate,
    "implies": logic.implies,
    "iff": comparing.equivalence,
}
