"""The engines' derivations, as functions of the claims language.

Each module here has a `FUNCTIONS` table from a name to a Python function. The function gets SymPy
expressions and matrices, and returns one of those, a bool, a SymPy relation, a `Conditional`,
a `Backed` answer, or a `Certified` or `Measured` value. Its signature gives the number of
arguments. A module may also have a `CONTRACTS` table, for what a function takes for granted.
"""

import importlib
import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Contract:
    """What a derivation takes for granted. The tuples hold positions of arguments.

    `real` data are needed by some, and others take `conjugates`. The `functions` are differentiated
    in the `varied` symbols. A `roaming` symbol takes values beyond those declared for it: with
    `evaluated_at`, the product of that row and that column. The answer does not depend on a
    `bound` symbol, so the poles in it are no conditions.
    """

    real: bool = False
    conjugates: bool = False
    functions: tuple[int, ...] = ()
    varied: tuple[int, ...] = ()
    roaming: tuple[int, ...] = ()
    evaluated_at: tuple[int, int] | None = None
    bound: tuple[int, ...] = ()


@dataclass(frozen=True)
class Backed:
    """An answer, with the matrices that its check in `defining_equations` needs."""

    value: Any
    backing: tuple[Any, ...]


@cache
def _gathered(table: str) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for module in pkgutil.iter_modules(__path__):
        found |= getattr(importlib.import_module(f"{__name__}.{module.name}"), table, {})
    return found


def derivations() -> dict[str, Callable[..., Any]]:
    """Every engine's functions, by name."""
    return _gathered("FUNCTIONS")


def contract_of(name: str) -> Contract:
    return _gathered("CONTRACTS").get(name, Contract())
