"""Straight-line source code, and the functions made from it.

The source holds generated names and numbers alone: no name of the user's ever reaches it.
"""

import re
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

_NAME = re.compile(r"\b[vx]\d+\b")
_FLOAT = re.compile(r"(?:(?<=\()-)?\b\d+(?:\.\d+(?:e[+-]\d+)?|e[+-]\d+)")


class Listing:
    """Assignments to v0, v1, ... from the arguments x0, x1, ... Equal code is computed once."""

    def __init__(self, arguments: int) -> None:
        self.arguments = [f"x{k}" for k in range(arguments)]
        self._lines: dict[str, str] = {}
        self._fragile: set[str] = set()
        self._numbers: dict[str, Any] = {}

    def emit(self, code: str) -> str:
        return self._lines.setdefault(code, f"v{len(self._lines)}")

    def emit_fragile(self, code: str) -> str:
        """For a value that can underflow or overflow."""
        self._fragile.add(name := self.emit(code))
        return name

    def literal(self, number: Any) -> str:
        if number.dtype == np.float64:
            return f"({float(number)!r})"
        self._numbers[name := f"c{len(self._numbers)}"] = number
        return name

    def _body(self, wanted: list[str], *, freeing: bool) -> tuple[list[str], set[str]]:
        body, needed = [], set(wanted)
        for code, name in reversed(self._lines.items()):
            if name in needed:
                dying = set(_NAME.findall(code)) - needed - set(self.arguments)
                # Freed at once, a block of memory is reused while it is still in the cache.
                if freeing and dying:
                    body.append(f"del {', '.join(sorted(dying))}")
                needed |= dying
                body.append(f"{name} = {code}")
        return body[::-1], needed

    def _define(self, body: list[str], namespace: Mapping[str, Any]) -> Callable[..., Any]:
        scope = {**namespace, **self._numbers, "scalars": {float, int, np.float64}}
        exec("\n    ".join([f"def routine({', '.join(self.arguments)}):", *body]), scope)
        return scope["routine"]

    def for_arrays(
        self, results: list[str], tests: list[str], namespace: Mapping[str, Any]
    ) -> Callable[..., Any]:
        """A function that returns the results, and where all the tests pass."""
        # A result must not be the caller's own array.
        results = [self.emit(f"+{name}") if name in self.arguments else name for name in results]
        passed = "True"
        for test in tests:
            passed = test if passed == "True" else self.emit(f"{passed} & {test}")
        body, _ = self._body([*results, passed], freeing=True)
        # NumPy converts a Python float anew at every operation, which an array of no axes avoids.
        numbers = dict.fromkeys(number for line in body for number in _FLOAT.findall(line))
        names = {number: f"k{k}" for k, number in enumerate(numbers)}
        body = [_FLOAT.sub(lambda found: names[found[0]], line) for line in body]
        scope = {**namespace, **{name: np.array(float(number)) for number, name in names.items()}}
        return self._define([*body, f"return [{', '.join(results)}], {passed}"], scope)

    def for_floats(
        self, results: list[str], tests: list[str], namespace: Mapping[str, Any]
    ) -> Callable[..., Any]:
        """A function that returns the results if its arguments are plain numbers and all the
        tests pass, and otherwise None."""
        body, needed = self._body([*results, *tests], freeing=False)
        # Python's floats underflow and overflow in silence; a square notices in good time.
        guards = [f"0.0 < {name}*{name} < inf" for name in sorted(self._fragile & needed)]
        conversions = [
            line
            for x in self.arguments
            for line in (
                f"if type({x}) is not float:",
                f"    if type({x}) not in scalars: return None",
                f"    {x} = float({x})",
            )
        ]
        ending = [f"if {' and '.join([*tests, *guards, 'True'])}: return [{', '.join(results)}]"]
        guarded = [f"    {line}" for line in (*conversions, *body, *ending)]
        return self._define(
            ["try:", *guarded, "except (ArithmeticError, ValueError): pass"], namespace
        )
