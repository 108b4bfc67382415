"""Relations between values, entry by entry."""

from dataclasses import dataclass

from proofs.kernel import logic
from proofs.kernel import matrix_terms as mt
from proofs.kernel import operators as ops
from proofs.kernel.matrices import Matrix
from proofs.kernel.multisets import multiset_of, same_members
from proofs.kernel.obligations import conditions_of
from proofs.kernel.sorts import MULTISET, SortError
from proofs.kernel.term import ZERO, Term, contains, infinite_sign
from proofs.readers.syntax import values
from proofs.readers.syntax.impulses import same_distribution
from proofs.readers.syntax.printed import Printed, Table
from proofs.readers.syntax.spectra import is_multiset, paired
from proofs.readers.syntax.values import AnySize, Value, as_matrix, describe
from symbolic.errors import InputError


@dataclass(frozen=True)
class Link:
    """One comparison of two scalars, kept so that a refutation can show both sides."""

    statement: Term
    left: Term
    right: Term
    entry: str = ""
    printed: Printed | None = None
    printed_first: bool = False


def relate(operator: str, left: Term, right: Term) -> Term:
    if operator in (">", ">="):
        return relate(operator.replace(">", "<"), right, left)
    op = {"=": ops.EQUAL, "<": ops.LESS, "<=": ops.AT_MOST}[operator]
    if contains(left, ops.IMPULSE) or contains(right, ops.IMPULSE):
        if op is not ops.EQUAL:
            raise InputError("an impulse has no values, so it cannot stand in an inequality")
        return same_distribution(left, right)
    # An integral, sum or limit may itself be infinite, which is found out later.
    sides = (left, right)
    if any(map(infinite_sign, sides)) and not any(contains(s, *ops.BINDERS) for s in sides):
        return logic.given(logic.extended(op, *sides), *conditions_of(*sides))
    return op(left, right)


def _entry_label(matrix: Matrix, i: int, j: int) -> str:
    if matrix.shape == (1, 1):
        return ""
    return f"[{i + 1}]" if matrix.shape[1] == 1 else f"[{i + 1},{j + 1}]"


def links_of(left: Matrix, operator: str, right: Matrix) -> list[Link]:
    return [
        Link(relate(operator, a, b), a, b, _entry_label(left, i, j))
        for i, rows in enumerate(zip(left.rows, right.rows, strict=True))
        for j, (a, b) in enumerate(zip(*rows, strict=True))
    ]


def _stretched(side: Value, other: Value, operator: str) -> Matrix:
    matrix = as_matrix(side, operator)
    if not isinstance(side, Term) or not isinstance(other, Matrix):
        return matrix
    # `A*inv(A) = 1` means the identity matrix, so it must not be read entry by entry.
    if operator in ("=", "!=") and side is not ZERO and 1 not in other.shape:
        raise values.scalar_beside_matrix(side, "compare", other)
    return Matrix.build(*other.shape, lambda i, j: side)


def compare(left: Value, operator: str, right: Value) -> tuple[Term, list[Link]]:
    """The statement `left operator right`, and its comparisons of scalars."""
    if values.is_statement(left) and values.is_statement(right) and operator in ("=", "!="):
        same = equivalence(
            values.as_statement(left, operator), values.as_statement(right, operator)
        )
        return same if operator == "=" else logic.negate(same), []
    if any(map(is_multiset, (left, right))):
        return _compare_multisets(left, operator, right), []
    if isinstance(left, AnySize) or isinstance(right, AnySize):
        return _compare_any_size(left, operator, right)
    first, second = _stretched(left, right, operator), _stretched(right, left, operator)
    if first.shape != second.shape:
        raise SortError(f"cannot compare {describe(left)} with {describe(right)}")
    links = links_of(first, "=" if operator == "!=" else operator, second)
    statement = logic.both(*(link.statement for link in links))
    if operator != "!=":
        # An impulse has no value to show.
        return statement, [x for x in links if not contains(x.left + x.right, ops.IMPULSE)]
    statement = logic.negate(statement)
    return statement, [Link(statement, links[0].left, links[0].right, links[0].entry)]


def _compare_multisets(left: Value, operator: str, right: Value) -> Term:
    def members(side: Value) -> Term:
        if isinstance(side, Term) and side.sort is MULTISET:
            return side
        if 1 not in (listed := as_matrix(side, "a list of roots")).shape:
            raise InputError(f"roots are compared with a list, not with {describe(side)}")
        return multiset_of(listed)

    if operator not in ("=", "!="):
        raise InputError(f"roots have no order, so {operator} is not defined for them")
    statement = same_members(members(left), members(right))
    return statement if operator == "=" else logic.negate(statement)


def _compare_any_size(left: Value, operator: str, right: Value) -> tuple[Term, list[Link]]:
    if operator not in ("=", "!="):
        raise InputError(
            f"{operator} is not defined for matrices of unspecified size: "
            "write positive_definite(...) or positive_semidefinite(...)"
        )
    first, second = (values.term_of(values.as_quantity(side, operator)) for side in (left, right))
    for scalar, matrix in ((left, right), (right, left)):
        if isinstance(scalar, Term) and scalar is not ZERO:
            raise values.scalar_beside_matrix(scalar, "compare", matrix)
    first, second = (
        mt.zero_like(b) if a is ZERO else a for a, b in ((first, second), (second, first))
    )
    statement = mt.same(first, second)
    if operator == "=":
        return statement, [Link(statement, first, second)]
    return logic.negate(statement), []


def approximate(value: Value, table: Table, *, printed_first: bool) -> tuple[Term, list[Link]]:
    """The statement `value ~ table`."""
    if isinstance(value, Term) and value.sort is MULTISET:
        if min(len(table), len(table[0])) > 1:
            raise InputError("roots are compared with a list, not with a matrix")
        table = [[printed] for line in table for printed in line]
        if len(table) != len(value.args):
            return logic.given(logic.FALSE, *conditions_of(value)), []
        value = Matrix(tuple((root,) for root in paired(value, [x for (x,) in table])))
    matrix = as_matrix(value, "~")
    if matrix.shape != (len(table), len(table[0])):
        raise InputError(
            f"cannot compare {describe(value)} with {len(table)} by {len(table[0])} printed numbers"
        )
    links = [
        Link(
            printed.admits(true),
            true,
            printed.term,
            _entry_label(matrix, i, j),
            printed,
            printed_first,
        )
        for i, rows in enumerate(zip(matrix.rows, table, strict=True))
        for j, (true, printed) in enumerate(zip(*rows, strict=True))
    ]
    return logic.both(*(link.statement for link in links)), links


def equivalence(first: Term, second: Term) -> Term:
    return logic.both(logic.implies(first, second), logic.implies(second, first))
