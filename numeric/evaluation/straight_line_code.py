"""Straight-line source code: the one generator, for floats, arrays, sweeps and enclosures.

The source holds generated names and numbers alone: no name of the user's ever reaches it.
"""

import math
import re
from abc import abstractmethod
from collections.abc import Callable, Iterable, Sequence
from functools import partial, reduce
from itertools import islice
from typing import Any

import numpy as np
import sympy

from numeric.operators import VALUES
from symbolic.walker import Walker, by_squaring

#: Gives the function that the code calls by a name.
Library = Callable[[str], Any]

_NAME = re.compile(r"\b[vx]\d+\b")
_CALLED = re.compile(r"\b([a-z]\w*)\(")
_PARTIAL = re.compile("/|sqrt|" + "|".join(name for name in VALUES if VALUES[name].real_range))
_FLOAT = re.compile(r"(?:(?<=\()-)?\b\d+(?:\.\d+(?:e[+-]\d+)?|e[+-]\d+)")


def joined(either: bool, tests: list[str]) -> str:
    """Conditions are written in place: a variable always holds a number."""
    return f"({(' | ' if either else ' & ').join(tests)})" if tests else str(not either)


class Listing:
    """Assignments to v0, v1, ... from the arguments x0, x1, ... Equal code is computed once."""

    def __init__(self, arguments: int) -> None:
        self.arguments = [f"x{k}" for k in range(arguments)]
        #: The name of each piece of code, in the order of execution.
        self.lines: dict[str, str] = {}
        self._fragile: set[str] = set()
        self._partial: set[str] = set()
        self._examined = 0
        self._bound: dict[str, Any] = {}

    def emit(self, code: str) -> str:
        return self.lines.setdefault(code, f"v{len(self.lines)}")

    def may_be_undefined(self, name: str) -> bool:
        """Whether a division, a root or a function with a cut leads to this variable."""
        for code, result in islice(self.lines.items(), self._examined, None):
            if _PARTIAL.search(code) or not self._partial.isdisjoint(_NAME.findall(code)):
                self._partial.add(result)
        self._examined = len(self.lines)
        return name in self._partial

    def emit_fragile(self, code: str) -> str:
        """For a value that can underflow or overflow."""
        self._fragile.add(name := self.emit(code))
        return name

    def bind(self, value: Any) -> str:
        """A name for a number or a function that the source cannot spell."""
        self._bound[name := f"b{len(self._bound)}"] = value
        return name

    def literal(self, number: Any) -> str:
        return f"({float(number)!r})" if number.dtype == np.float64 else self.bind(number)

    def _body(self, wanted: list[str], *, freeing: bool) -> tuple[list[str], set[str]]:
        body, needed = [], set(wanted)
        for code, name in reversed(self.lines.items()):
            if name in needed:
                dying = set(_NAME.findall(code)) - needed - set(self.arguments)
                # Freed at once, a block of memory is reused while it is still in the cache.
                if freeing and dying:
                    body.append(f"del {', '.join(sorted(dying))}")
                needed |= dying
                body.append(f"{name} = {code}")
        return body[::-1], needed

    def _define(self, body: list[str], library: Library, **values: Any) -> Callable[..., Any]:
        scope = {"nan": math.nan, "inf": math.inf, "abs": abs, **self._bound, **values}
        called = {name for line in body for name in _CALLED.findall(line)}
        scope |= {name: library(name) for name in called - scope.keys()}
        exec("\n    ".join([f"def routine({', '.join(self.arguments)}):", *body]), scope)
        return scope["routine"]

    def for_values(self, results: list[str], library: Library) -> Callable[..., list[Any]]:
        """A function that returns the results."""
        body, _ = self._body(results, freeing=False)
        return self._define([*body, f"return [{', '.join(results)}]"], library)

    def for_arrays(
        self, results: list[str], tests: list[str], library: Library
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
        arrays = {name: np.array(float(number)) for number, name in names.items()}
        return self._define([*body, f"return [{', '.join(results)}], {passed}"], library, **arrays)

    def for_floats(
        self, results: list[str], tests: list[str], library: Library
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
        lines = ["try:", *guarded, "except (ArithmeticError, ValueError): pass"]
        return self._define(
            lines, library, type=type, float=float, scalars={float, int, np.float64}
        )


class Program(Walker[str]):
    """Writes expressions in `inputs` to `listing`, for any numbers that add and multiply.

    The code calls the catalogue's functions by their names, and also `reciprocal`, `sqrt`, `pow`
    and `where`. Whatever depends on `parameters` alone is a constant.
    """

    def __init__(self, inputs: Sequence[sympy.Basic], parameters: Iterable[Any] = ()) -> None:
        self.listing, self.parameters = Listing(len(inputs)), set(parameters)
        self.emit = self.listing.emit
        super().__init__(dict(zip(inputs, self.listing.arguments, strict=True)))

    def define(self, outputs: Iterable[Any], library: Library) -> Callable[..., list[Any]]:
        """A function of the inputs, with a result for each expression or condition."""
        nodes = map(sympy.S, outputs)
        results = [
            self(n) if isinstance(n, sympy.Expr) else self.emit(self.truth(n)) for n in nodes
        ]
        return self.listing.for_values(results, library)

    @abstractmethod
    def literal(self, constant: sympy.Expr) -> str: ...

    def call(self, name: str, *arguments: str) -> str:
        return self.emit(f"{name}({', '.join(arguments)})")

    def _is_constant(self, node: sympy.Basic) -> bool:
        return bool(node.free_symbols <= self.parameters)

    def constant(self, node: sympy.Basic) -> str | None:
        return self.literal(node) if self._is_constant(node) else None

    def sum(self, terms: Sequence[sympy.Expr]) -> str:
        return self._combined(sympy.Add, "+", terms)

    def product(self, factors: Sequence[sympy.Expr]) -> str:
        return self._combined(sympy.Mul, "*", factors)

    def _combined(self, kind: Any, sign: str, parts: Sequence[sympy.Expr]) -> str:
        constants, others = sympy.sift(parts, self._is_constant, binary=True)
        names = map(self, [kind(*constants), *others] if constants else others)
        return reduce(lambda a, b: self.emit(f"{a} {sign} {b}"), names)

    def power(self, base: sympy.Expr, exponent: sympy.Expr) -> str:
        if not (exponent.is_Rational and exponent.q <= 2 and exponent):
            return self.call("pow", self(base), self(exponent))
        root = self(base) if exponent.q == 1 else self.call("sqrt", self(base))
        return self.whole_power(root, exponent.p)

    def whole_power(self, base: str, exponent: int) -> str:
        base = self.call("reciprocal", base) if exponent < 0 else base
        return by_squaring(base, abs(exponent), lambda a, b: self.emit(f"{a} * {b}"))

    def function(self, name: str, node: sympy.Expr) -> str:
        if name not in VALUES or VALUES[name].floats is None:
            return self.other(node)
        first, *rest = map(self, node.args)
        return reduce(partial(self.call, name), rest, first) if rest else self.call(name, first)

    def piecewise(self, pairs: Sequence[Any]) -> str:
        result = "nan"
        for value, condition in reversed(pairs):
            own, test = self(value), self.truth(condition)
            result = own if test == "True" else self.call("where", test, own, result)
        return result

    def comparison(self, relation: str, left: str, right: str) -> str:
        return f"({left} {relation} {right})"

    def negation(self, truth: str) -> str:
        return f"({truth} ^ True)"

    def junction(self, either: bool, truths: list[str]) -> str:
        return joined(either, truths)
