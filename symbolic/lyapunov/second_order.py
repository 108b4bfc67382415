"""Second-order systems E x'' + (F + G) x' + A x = B u, with the collocated output y = B' x."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from itertools import combinations_with_replacement
from typing import Any

import sympy

from symbolic.algebra.elimination import reduce
from symbolic.algebra.generic_field import GenericField
from symbolic.algebra.signs import holds, without_hidden_zeros
from symbolic.algebra.zeros import vanishes
from symbolic.display import Displayed
from symbolic.errors import InputError
from symbolic.inputs import (
    as_count,
    as_instance,
    as_matrix,
    as_positive,
    as_positive_definite,
    as_square,
    as_symmetric,
)


@dataclass(frozen=True)
class FirstOrderForm(Displayed):
    """z' = A z + B u and y = C z, where z stacks the positions and the velocities."""

    A: sympy.ImmutableMatrix
    B: sympy.ImmutableMatrix
    C: sympy.ImmutableMatrix


@dataclass(frozen=True)
class SecondOrderSystem(Displayed):
    """Mass E and stiffness A are positive definite, damping F is positive semidefinite, and the
    gyroscopic G is skew. F and G default to zero. With symbols, a matrix is refused when it is
    known to lack its definiteness.
    """

    E: Any
    A: Any
    B: Any
    _: KW_ONLY
    F: Any = None
    G: Any = None

    def __post_init__(self) -> None:
        E = as_positive_definite(self.E, "E")
        size = as_count(E.rows, "the size of E")
        matrices = {
            "E": E,
            "A": as_positive_definite(self.A, "A", size=size),
            "B": as_matrix(self.B, "B", rows=size),
            "F": sympy.zeros(size) if self.F is None else _as_semidefinite(self.F, "F", size),
            "G": sympy.zeros(size) if self.G is None else _as_skew(self.G, "G", size),
        }
        for name, matrix in matrices.items():
            if matrix.has(sympy.I):
                raise InputError(f"{name} must be real, not {matrix.tolist()}")
            object.__setattr__(self, name, without_hidden_zeros(matrix).as_immutable())

    @property
    def size(self) -> int:
        """The number of positions."""
        return self.E.rows

    def first_order_form(self) -> FirstOrderForm:
        """The same system with 2n states.

        >>> SecondOrderSystem([[2]], [[6]], [1], F=[[1]]).first_order_form().A.tolist()
        [[0, 1], [-3, -1/2]]
        """
        n, inputs = self.B.shape
        table = sympy.Matrix.hstack(self.E, -self.A, -self.F - self.G, self.B)
        field = GenericField(table)
        solved = field.matrix(reduce(field, field.array(table), [n])[0])
        kinematics = sympy.zeros(n).row_join(sympy.eye(n))
        return FirstOrderForm(
            kinematics.col_join(solved[:, n : 3 * n]).as_immutable(),
            sympy.zeros(n, inputs).col_join(solved[:, 3 * n :]).as_immutable(),
            self.B.T.row_join(sympy.zeros(inputs, n)).as_immutable(),
        )


def as_second_order(system: Any) -> SecondOrderSystem:
    return as_instance(system, SecondOrderSystem, "system")


def _as_skew(value: Any, name: str, size: int) -> sympy.Matrix:
    matrix = as_square(value, name, size=size)
    for i, j in combinations_with_replacement(range(size), 2):
        if not vanishes(matrix[i, j] + matrix[j, i]):
            mirror = "" if i == j else f" and {name}[{j + 1},{i + 1}] is {matrix[j, i]}"
            raise InputError(
                f"{name} must be skew-symmetric, but {name}[{i + 1},{j + 1}] is "
                f"{matrix[i, j]}{mirror}"
            )
    return matrix


def _as_semidefinite(value: Any, name: str, size: int) -> sympy.Matrix:
    matrix = as_symmetric(value, name, size=size)
    wanted = f"{name} must be positive semidefinite, but"
    for i, entry in enumerate(matrix.diagonal(), 1):
        if holds(entry, "<"):
            raise InputError(f"{wanted} {name}[{i},{i}] is {entry}")
    # Leading minors do not settle semidefiniteness; the sums of the principal minors do.
    negated = (-matrix).to_DM(extension=True)
    for order, coefficient in enumerate(negated.charpoly()):
        if holds(total := negated.domain.to_sympy(coefficient), "<"):
            raise InputError(f"{wanted} its {order} by {order} principal minors sum to {total}")
    return matrix


def mass_spring_chain(
    masses: Any, springs: Any, *, dampers: Any = None, driven: int | None = None
) -> SecondOrderSystem:
    """Masses in a row, with a force on mass number `driven` (from 1; the last by default).

    The first spring ties the first mass to a wall. With one spring more than there are masses,
    the last is tied to a wall too; otherwise it is free. Each of `dampers` lies beside a spring.

    >>> mass_spring_chain([1, 2], [3, 4, 5]).A.tolist()
    [[7, -4], [-4, 9]]
    """
    inertia = _as_sizes(masses, "masses")
    n = as_count(len(inertia), "the number of masses")
    stiffness = _as_sizes(springs, "springs")
    if len(stiffness) not in (n, n + 1):
        raise InputError(f"springs must have {n} or {n + 1} entries, not {len(stiffness)}")
    damping = [0] * len(stiffness)
    if dampers is not None:
        damping = _as_sizes(dampers, "dampers", count=len(stiffness), allow_zero=True)
    driven = n if driven is None else as_count(driven, "driven")
    if driven > n:
        raise InputError(f"driven must number one of the {n} masses, not {driven}")
    force = sympy.eye(n)[:, driven - 1]
    return SecondOrderSystem(
        sympy.diag(*inertia), _links(stiffness, n), force, F=_links(damping, n)
    )


def _as_sizes(
    value: Any, name: str, *, count: int | None = None, allow_zero: bool = False
) -> list[sympy.Expr]:
    column = as_matrix(value, name, rows=count, columns=1)
    return [as_positive(v, f"{name}[{i}]", allow_zero=allow_zero) for i, v in enumerate(column, 1)]


def _links(constants: Sequence[Any], n: int) -> sympy.Matrix:
    stretch = sympy.Matrix(len(constants), n, lambda link, i: int(i == link) - int(i == link - 1))
    return stretch.T * sympy.diag(*constants) * stretch
