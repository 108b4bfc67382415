"""Expressions as numerical functions: accurate floats, any number of digits, and enclosures."""

from numeric.evaluation.enclosures import enclose
from numeric.evaluation.routines import lambdify

__all__ = ["enclose", "lambdify"]
