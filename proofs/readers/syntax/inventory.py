"""The unknowns that a claim turns out to use, and what is known of each."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from flint import acb, arb, ctx, fmpq

from numeric.rationals import exact_value
from proofs.evidence import Certified, Measured
from proofs.kernel import matrix_terms as mt
from proofs.kernel import operators as ops
from proofs.kernel.logic import at_most, less, unequal
from proofs.kernel.matrices import Matrix
from proofs.kernel.term import IMAGINARY, ONE, ZERO, Term, ball, number, symbol
from proofs.readers.syntax import values
from proofs.readers.syntax.comparing import Link
from proofs.readers.syntax.declarations import MatrixOfSymbols
from proofs.readers.syntax.printed import Digits, Table
from proofs.readers.syntax.values import AnySize, Value
from symbolic.errors import InputError
from symbolic.inputs import as_exact


@dataclass(frozen=True, eq=False)
class EngineCall:
    """`check` gives a statement that pins the answer down, and the symbols that must roam in it.

    It is owed only under `conditions`. With no such statement, the answer is taken on trust.
    """

    name: str
    conditions: tuple[Term, ...] = ()
    check: Callable[[], tuple[Term | None, Sequence[Term]]] | None = None


def size_term(name: str) -> Term:
    return symbol(name, "integer", "size")


def symmetry(declared: MatrixOfSymbols) -> str:
    return next((word for word in ("symmetric", "skew") if word in declared.structure), "")


def qualities(matrix: Term, declared: MatrixOfSymbols) -> list[Term]:
    """What a declaration says of a matrix, beyond its symmetry."""
    invertible = "invertible" in declared.structure
    signed = "positive semidefinite" in declared.structure
    found = [mt.definite(matrix, invertible)] if signed else []
    return found + ([mt.is_invertible(matrix)] if invertible else [])


@dataclass
class Inventory:
    """`sizes` fixes the sizes of matrices; `vary_rounded` turns rounded inputs into unknowns."""

    sizes: Mapping[str, int] | None = None
    vary_rounded: bool = False
    unknowns: dict[str, Value] = field(default_factory=dict)
    facts: list[Term] = field(default_factory=list)
    # The declared bounds of each scalar, and the symbols for each unknown function's arguments.
    bounds: dict[Term, list[Term]] = field(default_factory=dict)
    arguments: dict[Term, list[Term]] = field(default_factory=dict)
    functions: dict[str, Term] = field(default_factory=dict)
    links: list[Link] = field(default_factory=list)
    rounded: dict[str, Value] = field(default_factory=dict)
    evidence: list[Certified | Measured] = field(default_factory=list)
    calls: list[EngineCall] = field(default_factory=list)
    # What was taken for granted for the user, and the names that were taken as real scalars.
    undeclared: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    # The time of each `solves`, and where it starts.
    starts: list[tuple[Term, Term]] = field(default_factory=list)
    # The random symbols, each with its declared name, which the entries of a vector share.
    random: dict[Term, str] = field(default_factory=dict)
    # The label of each constant that was enclosed, by its function and that function's data.
    enclosures: dict[tuple[str, Any], str] = field(default_factory=dict)
    _computed: list[str] = field(default_factory=list)

    def size(self, name: str) -> Term:
        if self.sizes is not None:
            self.unknowns[name] = number(self.sizes[name])
            return number(self.sizes[name])
        self.unknowns[name] = size = size_term(name)
        self.facts.append(at_most(ONE, size))
        return size

    def shape(self, name: str, rows: Term, columns: Term) -> mt.Shape:
        for side in (rows, columns):
            if not side.free:
                values.as_whole(side, f"a size of {name}", 1, 30)
            elif not side.integer or any(s.data.origin != "size" for s in side.free):
                raise InputError(
                    f"a size of {name} is defined as {side!r}: make it a whole number, "
                    "or leave its name undefined to mean every size"
                )
            elif side.op is not ops.SYMBOL:
                self.facts.append(at_most(ONE, side))
        return mt.size(rows), mt.size(columns)

    def matrix(self, name: str, declared: MatrixOfSymbols, rows: Term, columns: Term) -> Value:
        rows, columns = self.shape(name, rows, columns)
        if rows.free or columns.free:
            whole = symbol(name, sort=mt.sort_of(rows, columns), structure=symmetry(declared))
            self.facts += qualities(whole, declared)
            self.unknowns[name] = AnySize(whole)
            return AnySize(whole)
        matrix = self._structured(name, declared, int(rows.data.p), int(columns.data.p))
        if "invertible" in declared.structure and "positive definite" not in declared.structure:
            self.facts.append(unequal(matrix.determinant(), ZERO))
        self.unknowns[name] = matrix
        return values.collapsed(matrix)

    def _structured(self, name: str, declared: MatrixOfSymbols, height: int, width: int) -> Matrix:
        structure = declared.structure
        if "positive semidefinite" in structure:
            # Every such matrix is L L' with L lower triangular, so no constraint is left to meet.
            factor = Matrix.build(
                height,
                width,
                lambda i, j: (
                    symbol(f"chol({name})[{i + 1},{j + 1}]", origin="entry") if j <= i else ZERO
                ),
            )
            if "positive definite" in structure:
                self.facts += [less(ZERO, factor.rows[i][i]) for i in range(height)]
            return factor @ factor.transposed()
        return Matrix.of_unknowns(
            height, width, symmetry(declared), lambda at: symbol(name + at, origin="entry")
        )

    def rounded_input(self, name: str, table: Table) -> Value:
        def part(label: str, digits: Digits | None) -> Term:
            if digits is None or not self.vary_rounded:
                return number(digits.value) if digits else ZERO
            unknown, reach = symbol(label, origin="rounded"), digits.unit / 2
            self.facts += [at_most(number(digits.value - reach), unknown)]
            self.facts += [at_most(unknown, number(digits.value + reach))]
            return unknown

        def entry(i: int, j: int) -> Term:
            label = name if len(table) == len(table[0]) == 1 else f"{name}[{i + 1},{j + 1}]"
            return part(label, table[i][j].real) + IMAGINARY * part(
                f"im({label})", table[i][j].imaginary
            )

        self.rounded[name] = values.collapsed(Matrix.build(len(table), len(table[0]), entry))
        return self.rounded[name]

    def computed(self, name: str, source: Certified | Measured) -> Value:
        """Constants of which only bounds are known. Each gets a name that no other has."""
        self.evidence.append(source)
        self.calls += [EngineCall(source.method)] * isinstance(source, Certified)
        if not _table(source.balls if isinstance(source, Certified) else source.value):
            raise InputError("a computed value cannot be empty")
        self._computed.append(name)
        label = name + "#" * (self._computed.count(name) - 1)
        if isinstance(source, Certified):
            table = _table(source.balls)
            return values.joined(
                [
                    [_certified(f"{label}[{i},{j}]", x) for j, x in enumerate(line, 1)]
                    for i, line in enumerate(table, 1)
                ]
            )
        table, errors = _table(source.value), _table(source.error)
        if len(errors) == len(errors[0]) == 1:
            errors = [[errors[0][0]] * len(line) for line in table]
        if [len(line) for line in errors] != [len(line) for line in table]:
            raise InputError("a measured value needs one error, or one for each entry")
        return values.joined(
            [
                [
                    _measured(f"{label}[{i + 1},{j + 1}]", x, errors[i][j])
                    for j, x in enumerate(line)
                ]
                for i, line in enumerate(table)
            ]
        )


def _table(value: Any) -> list[list[Any]]:
    def listed(item: Any) -> list[Any]:
        item = item.tolist() if hasattr(item, "tolist") else item
        return list(item) if isinstance(item, list | tuple) else [item]

    return [listed(line) for line in listed(value)]


def _certified(name: str, value: Any) -> Term:
    if isinstance(value, acb):
        return _certified(name, value.real) + IMAGINARY * _certified(f"im({name})", value.imag)
    if not isinstance(value, arb) or not value.is_finite():
        raise InputError(f"a certified value must be a finite Arb ball, not {value!r}")
    with ctx.workprec(max(value.bits(), 64) + 64):
        return ball(name, exact_value(value.lower()), exact_value(value.upper()))


def _measured(name: str, value: Any, error: Any) -> Term:
    real, imaginary = as_exact(value, "a measured value").as_real_imag()
    reach = abs(_rational(as_exact(error, "the error of a measured value")))
    middle = _rational(real)
    term = ball(name, middle - reach, middle + reach)
    return term if imaginary == 0 else term + IMAGINARY * _measured(f"im({name})", imaginary, error)


def _rational(value: Any) -> fmpq:
    if not value.is_Rational:
        raise InputError(f"a measured value must be a number, not {value}")
    return fmpq(value.p, value.q)
