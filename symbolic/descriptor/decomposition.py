"""Splitting a fractional system into a standard and a nilpotent part, without mixing its orders."""

from dataclasses import dataclass
from itertools import permutations

import sympy

from symbolic.algebra.elimination import product, reduce
from symbolic.algebra.generic_field import Array, GenericField
from symbolic.descriptor.errors import NoDecompositionError
from symbolic.descriptor.kronecker import kronecker_form
from symbolic.descriptor.system import FractionalSystem, as_system
from symbolic.display import Displayed


@dataclass(frozen=True)
class Decomposition(Displayed):
    """Block-diagonal `P` and `Q`, and the `system` (P E Q, P A Q, P B) for the state Q^-1 x.

    Block i starts with `finite_sizes[i]` standard states. The others are nilpotent, with the index
    `indices[i]`, and are coupled to no other block.
    """

    P: sympy.Matrix
    Q: sympy.Matrix
    system: FractionalSystem
    finite_sizes: tuple[int, ...]
    indices: tuple[int, ...]
    conditions: tuple[sympy.Basic, ...] = ()

    @property
    def standard(self) -> FractionalSystem | None:
        """The part with E = I, if there is one."""
        return self._part([states[:size] for states, size in self._states()])

    @property
    def nilpotent(self) -> FractionalSystem | None:
        """The part with A = I and a nilpotent E, if there is one."""
        return self._part([states[size:] for states, size in self._states()])

    def _states(self) -> list[tuple[range, int]]:
        pairs = zip(self.system.blocks, self.finite_sizes, strict=True)
        return [(range(block.start, block.stop), size) for block, size in pairs]

    def _part(self, blocks: list[range]) -> FractionalSystem | None:
        whole, kept = self.system, [state for block in blocks for state in block]
        if not kept:
            return None
        return FractionalSystem(
            whole.E[kept, kept],
            whole.A[kept, kept],
            whole.B[kept, :],
            [order for order, block in zip(whole.orders, blocks, strict=True) if block],
            sizes=[len(block) for block in blocks if block],
        )


def decompose(system: FractionalSystem) -> Decomposition:
    """The block-diagonal decomposition, or a `NoDecompositionError` that gives the obstacle.

    Each diagonal pencil has only one standard and one nilpotent subspace. So if the Weierstrass
    forms of those pencils do not separate the couplings as well, nothing does.

    >>> decompose(FractionalSystem(sympy.diag(1, 0), sympy.diag(3, 2), [1, 1], [0.5, 1])).indices
    (0, 1)
    """
    blocks = as_system(system).blocks
    forms = [kronecker_form(system.E[block, block], system.A[block, block]) for block in blocks]
    for i, form in enumerate(forms, 1):
        if not form.regular:
            raise _refusal(f"the pencil z*E{i} - A{i}{i} of block {i} is singular", ())
    P, Q = sympy.diag(*(form.P for form in forms)), sympy.diag(*(form.Q for form in forms))
    field = GenericField(P, Q, system.E, system.A, system.B, orders=system.orders)
    left, right = field.array(P), field.array(Q)
    E, A, B = (product(left, field.array(M)) for M in (system.E, system.A, system.B))
    E, A = product(E, right), product(A, right)
    assumed = [condition for form in forms for condition in form.conditions]
    for i, j in permutations(range(len(blocks)), 2):
        coupling, name = A[blocks[i], blocks[j]], f"the block ({i + 1}, {j + 1})"
        obstacles = {
            f"{name} of E is not zero": E[blocks[i], blocks[j]],
            f"{name} of A lets the nilpotent states of block {j + 1} act on block {i + 1}": (
                coupling[:, forms[j].finite_size :]
            ),
            f"{name} of A lets block {j + 1} act on the nilpotent states of block {i + 1}": (
                coupling[forms[i].finite_size :]
            ),
        }
        for obstacle, entries in obstacles.items():
            if _shown_nonzero(field, entries):
                raise _refusal(obstacle, tuple(dict.fromkeys([*assumed, *field.conditions])))
    E, A, B = map(field.matrix, (E, A, B))
    return Decomposition(
        P=P,
        Q=Q,
        system=FractionalSystem(E, A, B, system.orders, sizes=system.sizes),
        finite_sizes=tuple(form.finite_size for form in forms),
        indices=tuple(max(form.infinite_blocks, default=0) for form in forms),
        conditions=tuple(dict.fromkeys([*assumed, *field.conditions])),
    )


def _shown_nonzero(field: GenericField, entries: Array) -> bool:
    """Whether an entry is nonzero, at the price of a condition if it has symbols."""
    return bool(reduce(field, entries.reshape(1, entries.size))[1])


def _refusal(obstacle: str, conditions: tuple[sympy.Basic, ...]) -> NoDecompositionError:
    given = "".join(f", given {condition.lhs} != 0" for condition in conditions)
    return NoDecompositionError(
        f"system has no block-diagonal decomposition: {obstacle}{given}. "
        "solve, reachability and minimum_energy do not need one",
        conditions,
    )
