"""The engines' derivations, as functions of the claims language.

Each module here has a `FUNCTIONS` table from a name to a Python function. The function gets SymPy
expressions and matrices, and returns one of those, a bool, a SymPy relation, a `Conditional`,
or a `Certified` or `Measured` value. Its signature gives the number of arguments.
"""

import importlib
import pkgutil
from collections.abc import Callable
from functools import cache
from typing import Any


@cache
def derivations() -> dict[str, Callable[..., Any]]:
    """Every engine's functions, by name."""
    table: dict[str, Callable[..., Any]] = {}
    for module in pkgutil.iter_modules(__path__):
        table |= importlib.import_module(f"{__name__}.{module.name}").FUNCTIONS
    return table
