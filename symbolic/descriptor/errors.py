"""What can be wrong with a pencil or a descriptor system."""

import sympy

from symbolic.errors import InputError


class SingularPencilError(InputError):
    """The determinant vanishes identically, or there is none, and a regular pencil is needed."""


class NoDecompositionError(InputError):
    """No block-diagonal transformations split the system, wherever `conditions` are true."""

    def __init__(self, message: str, conditions: tuple[sympy.Basic, ...] = ()) -> None:
        super().__init__(message)
        self.conditions = conditions
