"""What can be wrong with a pencil or a descriptor system."""

from symbolic.errors import InputError


class SingularPencilError(InputError):
    """The determinant vanishes identically, or there is none, and a regular pencil is needed."""


class NoDecompositionError(InputError):
    """No block-diagonal transformations split the system. The message gives the obstacle."""
