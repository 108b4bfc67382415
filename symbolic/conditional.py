"""A result together with the conditions under which it holds."""

from dataclasses import dataclass
from typing import Any

import sympy

from symbolic.display import Displayed


@dataclass(frozen=True)
class Conditional(Displayed):
    """`value` is right wherever every relation in `conditions` is true."""

    value: Any
    conditions: tuple[sympy.Basic, ...] = ()
