"""The systems of python-control, SciPy and SymPy, read without importing those classes."""

from dataclasses import dataclass
from typing import Any

import sympy

from symbolic.display import Displayed
from symbolic.errors import InputError
from symbolic.inputs import as_flag, as_matrix, as_square


@dataclass(frozen=True)
class StateSpace(Displayed):
    """Exact A, B, C and D. `discrete` is None when the source leaves its time base open."""

    A: sympy.Matrix
    B: sympy.Matrix
    C: sympy.Matrix
    D: sympy.Matrix
    discrete: bool | None = False


def is_system(value: Any) -> bool:
    """Whether it is a linear system of one of those libraries, in any form."""
    if isinstance(value, sympy.Basic | sympy.MatrixBase):
        return type(value).__module__ == "sympy.physics.control.lti"
    has_poles = hasattr(value, "dt") and hasattr(type(value), "poles")
    return has_poles or all(hasattr(value, name) for name in "ABCD")


def is_state_space(value: Any) -> bool:
    """Whether `value` has matrices A, B, C and D. A transfer function is an error, with advice."""
    if is_system(value) and not hasattr(value, "A"):
        raise InputError(
            f"the system must be in state-space form, not a {type(value).__name__}: "
            "choose its states with control.ss(system) or system.to_ss()"
        )
    return is_system(value)


def as_state_space(value: Any, name: str = "system", *, discrete: bool | None = None) -> StateSpace:
    """The exact matrices of a state-space object. `discrete` demands a time base.

    >>> from scipy import signal
    >>> as_state_space(signal.StateSpace([[-0.1]], [[1]], [[1]], [[0]])).A
    Matrix([[-1/10]])
    """
    if not is_state_space(value):
        raise InputError(f"{name} must be a state-space object with A, B, C and D, not {value!r}")
    A = as_square(value.A, f"{name}.A")
    B, C = as_matrix(value.B, f"{name}.B", rows=A.rows), as_matrix(value.C, f"{name}.C")
    return StateSpace(A, B, C, as_matrix(value.D, f"{name}.D"), time_base(value, name, discrete))


def time_base(system: Any, name: str, discrete: bool | None) -> bool | None:
    """Whether its time is discrete, or None if that is open. `discrete` demands an answer."""
    found = _time_base(system)
    if None not in (found, discrete) and found != discrete:
        words = ("continuous", "discrete")
        raise InputError(
            f"{name} must be in {words[bool(discrete)]} time here, "
            f"but it is in {words[bool(found)]} time"
        )
    return found


def _time_base(value: Any) -> bool | None:
    if isinstance(value, StateSpace):
        return value.discrete
    if isinstance(value, sympy.Basic):
        return None
    step = getattr(value, "dt", 0)
    # None is continuous time to SciPy, and either to python-control.
    return None if step is None and hasattr(value, "isdtime") else bool(step)


def unpack_system(wanted: str, *arguments: Any, discrete: bool | None = None) -> tuple[Any, ...]:
    """Lets a function of matrices take a state-space object in their place.

    `wanted` names the leading matrices, such as "AB". If the first argument is a state-space
    object, those matrices replace it and the other positional arguments move right, over trailing
    arguments that must be None. Otherwise the arguments come back as they are.

    >>> from scipy import signal
    >>> unpack_system("AB", signal.StateSpace([[-1]], [[2]], [[1]], [[0]]), 5, None)
    (Matrix([[-1]]), Matrix([[2]]), 5)
    """
    if not is_state_space(arguments[0]):
        return arguments
    system = as_state_space(arguments[0], discrete=discrete)
    rest = list(arguments[1:])
    for _ in wanted[1:]:
        # An argument that was passed by keyword already stands in its own place.
        vacant = next((k for k, argument in enumerate(rest) if argument is None), None)
        if vacant is None:
            raise InputError(
                f"a state-space object stands for {', '.join(wanted)}: give no matrix beside it"
            )
        del rest[vacant]
    return (*(getattr(system, name) for name in wanted), *rest)


def as_system_matrix(value: Any, *, discrete: bool | None = None) -> tuple[sympy.Matrix, bool]:
    """A, from a matrix or a state-space object, and whether time is discrete.

    Where neither `discrete` nor the object says, time is continuous.
    """
    discrete = None if discrete is None else as_flag(discrete, "discrete")
    if not is_state_space(value):
        return as_square(value, "A"), bool(discrete)
    system = as_state_space(value, discrete=discrete)
    return system.A, bool(discrete or system.discrete)
