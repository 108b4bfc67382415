"""Formulas at many random points at once, in floats. This only chooses what to try.

A value has the axes (..., point, row, column).
"""

import zlib
from collections.abc import Callable, Mapping, Sequence
from functools import cache, reduce
from typing import Any

import numpy as np

from proofs.readers.manuscript.inference import trees
from proofs.readers.manuscript.inference.trees import NotRead
from proofs.readers.syntax.syntax import Node

Array = Any
_CIRCULAR = ("sin", "cos", "tan", "sinh", "cosh", "tanh")
_PLAIN: dict[str, Callable[..., Array]] = {
    **{name: getattr(np, name) for name in (*_CIRCULAR, "exp", "log", "sqrt", "conj")},
    **{f"a{name}": getattr(np, f"arc{name}") for name in _CIRCULAR},
    "abs": np.abs, "re": np.real, "im": np.imag, "arg": np.angle, "sign": lambda x: np.sign(x.real),
    "cot": lambda x: 1 / np.tan(x), "sec": lambda x: 1 / np.cos(x), "csc": lambda x: 1 / np.sin(x),
    "min": lambda *xs: reduce(np.minimum, (x.real for x in xs)),
    "max": lambda *xs: reduce(np.maximum, (x.real for x in xs)),
}  # fmt: skip
_OF_MATRIX: dict[str, Callable[[Array], Array]] = {
    "det": np.linalg.det,
    "trace": lambda m: np.trace(m, axis1=-2, axis2=-1),
    "lambda_min": lambda m: _eigenvalues(m)[..., 0],
    "lambda_max": lambda m: _eigenvalues(m)[..., -1],
}
_ORDERS = {"1": 1, "2": 2, "inf": np.inf, "fro": "fro"}
_CONSTANTS = {"pi": np.pi, "I": 1j, "e": np.e}
_STENCIL = ((-2, 1 / 12), (-1, -2 / 3), (1, 2 / 3), (2, -1 / 12))
_STEP = 1e-3
_TOLERANCE = 1e-7
_MAX_TERMS = 40


class NoValue(NotRead):
    """Floats say nothing of this formula."""


class Values:
    """`given` has the free names, `functions` the unknown ones. `real` is where no root or
    logarithm has left the reals.
    """

    def __init__(
        self,
        given: Mapping[str, Array],
        let: Mapping[str, Node],
        functions: Mapping[str, Callable[..., Array]],
        depth: int = 0,
    ) -> None:
        self.given, self._let, self._functions, self._depth = given, let, functions, depth
        self._known: dict[Node, Array] = {}
        self.radicands: dict[Node, Array] = {}

    def of(self, node: Node) -> Array:
        if node not in self._known:
            try:
                self._known[node] = self._found(node)
            except (ValueError, np.linalg.LinAlgError, OverflowError) as error:
                raise NoValue(str(error)) from None
        return self._known[node]

    def truth(self, node: Node) -> Array:
        """At each point."""
        if node.kind in ("and", "or"):
            join = np.logical_and if node.kind == "and" else np.logical_or
            return reduce(join, map(self.truth, node.children))
        if trees.is_call(node, "positive_definite", "positive_semidefinite"):
            least = _eigenvalues(self.of(node.children[0]))[..., 0]
            return least > (_TOLERANCE if node.value == "positive_definite" else -_TOLERANCE)
        if node.kind != "chain":
            raise NoValue(node.kind)
        sides = list(map(self.of, node.children))
        return reduce(np.logical_and, map(_compared, node.value, sides, sides[1:]))

    def shortfall(self, bound: Node) -> Array:
        """How far an inequality is from holding with a margin."""
        if bound.kind == "chain":
            left, right = map(self.of, bound.children)
            excess = (left - right if bound.value[0][0] == ">" else right - left).real
        else:
            excess = _eigenvalues(self.of(bound.children[0]))[..., None]
        # Aiming past the margin ends the search in a few rounds.
        return np.where(excess < _STEP, excess - 0.05, 0)

    def at(self, point: int) -> "Values":
        given = {
            n: value[point : point + 1] if len(value) > 1 else value
            for n, value in self.given.items()
        }
        return Values(given, self._let, self._functions)

    def _with(self, name: str, value: Array, *, adds_axis: bool = False) -> "Values":
        return Values(
            {**self.given, name: value}, self._let, self._functions, self._depth + adds_axis
        )

    def _found(self, node: Node) -> Array:
        children = node.children
        match node.kind:
            case "number":
                return _scalar(float(node.value))
            case "constant" if node.value in _CONSTANTS:
                return _scalar(_CONSTANTS[node.value])
            case "name" if node.value in self.given:
                return self.given[node.value]
            case "name" if node.value in self._let:
                return self.of(self._let[node.value])
            case "negative":
                return 0 - self.of(children[0])
            case "transpose":
                return np.swapaxes(self.of(children[0]), -1, -2)
            case "sum":
                terms = [
                    self.of(n) if s == "+" else 0 - self.of(n) for s, n in trees.signed_terms(node)
                ]
                if len({term.shape[-2:] for term in terms if term.any()}) > 1:
                    raise NoValue("shapes")
                return sum(terms)
            case "product":
                factors = (
                    self.of(n) if s == "*" else 1 / _lone(self.of(n))
                    for s, n in trees.signed_factors(node)
                )
                return reduce(_product, factors)
            case "power":
                return self._power(*children)
            case "column" | "row":
                rows = [[self.of(entry) for entry in row] for row in trees.rows_of(node)]
                lead = np.broadcast_shapes(*(e.shape[:-2] for row in rows for e in row))
                return np.block(
                    [[np.broadcast_to(e, lead + e.shape[-2:]) for e in row] for row in rows]
                )
            case "call" | "builtin":
                return self._call(node) + 0j
        raise NoValue(f"{node.value}")

    def _power(self, base: Node, exponent: Node) -> Array:
        value, number = self.of(base), trees.whole_number(exponent)
        if value.shape[-2:] == (1, 1):
            return value ** (_lone(self.of(exponent)) if number is None else number)
        whole = self._whole(exponent)
        # A point that makes one matrix singular should not cost the others.
        nudged = value + 1e-13 * np.eye(value.shape[-1]) if whole < 0 else value
        return np.linalg.matrix_power(nudged, whole)

    def _whole(self, node: Node) -> int:
        value = self.of(node)
        whole = np.round(value.real.flat[0])
        if not np.all(value == whole) or abs(whole) > _MAX_TERMS:
            raise NoValue("a whole number")
        return int(whole)

    def _call(self, node: Node) -> Array:
        function, (first, *rest) = node.value, node.children
        if function in self._functions:
            return self._functions[function](*map(self.of, node.children))
        if function in _PLAIN:
            arguments = [_lone(self.of(part)) for part in node.children]
            if function in ("sqrt", "log"):
                self.radicands[first] = arguments[0]
            return _PLAIN[function](*arguments)
        if function in _OF_MATRIX:
            matrix = self.of(first)
            if (
                function.startswith("lambda")
                and abs(matrix - np.swapaxes(matrix, -1, -2)).max() > 1e-6
            ):
                raise NoValue("an unsymmetric matrix")
            return _OF_MATRIX[function](matrix)[..., None, None]
        match function:
            case "eye":
                return np.eye(self._whole(first))[None]
            case "zeros":
                return np.zeros((1, self._whole(first), self._whole(rest[0])))
            case "norm":
                value = self.of(first)
                value = np.swapaxes(value, -1, -2) if value.shape[-2] == 1 else value
                order = _ORDERS.get(rest[0].value, 2) if rest else 2
                return np.linalg.norm(np.nan_to_num(value), order, (-2, -1), keepdims=True)  # type: ignore[call-overload]
            case "expm":
                return _exponential(self.of(first))
            case "diag":
                zero = trees.ZERO
                rows = [
                    Node("row", None, tuple(p if p is q else zero for q in node.children))
                    for p in node.children
                ]
                return self.of(Node("column", None, tuple(rows)))
            case "diff":
                return self._slope(first, rest[0].value)
            case "sum" | "product":
                steps = range(self._whole(rest[1]), self._whole(rest[2]) + 1)
                terms = [self._with(rest[0].value, _scalar(k)).of(first) for k in steps]
                return (
                    sum(terms, _scalar(0))
                    if function == "sum"
                    else reduce(_product, terms, _scalar(1))
                )
            case "integrate" if self._depth < 2:
                return self._integral(first, rest[0].value, *map(self.of, rest[1:]))
            case "laplace":
                nodes, weights = (part.reshape(-1, 1, 1, 1) for part in _laguerre())
                s = self.of(rest[1])
                return (weights * self._with(rest[0].value, nodes / s).of(first)).sum(axis=0) / s
            case "piecewise":
                value = self.of(node.children[-1]) if len(rest) % 2 == 0 else _scalar(np.nan)
                for case, condition in reversed(
                    list(zip(node.children[::2], rest[::2], strict=False))
                ):
                    value = np.where(self.truth(condition)[..., None, None], self.of(case), value)
                return value
        raise NoValue(function)

    def _slope(self, body: Node, variable: str) -> Array:
        if (point := self.given.get(variable)) is None:
            raise NoValue(variable)
        shape = point.shape[-2:]
        slopes = []
        for unit in np.eye(shape[0] * shape[1]):
            step = _STEP * unit.reshape(shape)
            parts = (w * self._with(variable, point + k * step).of(body) for k, w in _STENCIL)
            slopes.append(sum(parts) / _STEP)
        if shape == (1, 1):
            return slopes[0]
        joined = np.concatenate(slopes, axis=-1)
        return joined.reshape(joined.shape[:-2] + shape)

    def _integral(self, body: Node, variable: str, lower: Array, upper: Array) -> Array:
        axes = max(value.ndim for value in (lower, upper, *self.given.values()))
        nodes, weights = (part.reshape((-1,) + (1,) * axes) for part in _quadrature())
        points = lower + (upper - lower) * nodes
        inside = self._with(variable, points, adds_axis=True).of(body)
        return (upper - lower) * (weights * inside).sum(axis=0)


@cache
def _quadrature() -> tuple[Array, Array]:
    nodes, weights = np.polynomial.legendre.leggauss(20)
    return (nodes + 1) / 2, weights / 2


@cache
def _laguerre() -> tuple[Array, Array]:
    return np.polynomial.laguerre.laggauss(30)


def _scalar(value: complex) -> Array:
    return np.full((1, 1, 1), value, dtype=complex)


def _lone(value: Array) -> Array:
    if value.shape[-2:] != (1, 1):
        raise NoValue("shapes")
    return value


def _product(left: Array, right: Array) -> Array:
    return left * right if (1, 1) in (left.shape[-2:], right.shape[-2:]) else left @ right


def _exponential(matrix: Array) -> Array:
    term = total = np.eye(matrix.shape[-1])
    for order in range(1, 12):
        total = total + (term := term @ matrix / (256 * order))
    return np.linalg.matrix_power(total, 256)


def _eigenvalues(matrix: Array) -> Array:
    return np.linalg.eigvalsh(np.nan_to_num(matrix + np.swapaxes(matrix, -1, -2).conj()) / 2)


def gap_between(left: Array, right: Array) -> Array:
    """At each point, as a share of the larger side."""
    if left.shape[-2:] != right.shape[-2:] and left.any() and right.any():
        raise NoValue("shapes")
    scale = np.maximum(abs(left), abs(right)).max(axis=(-2, -1))
    return abs(left - right).max(axis=(-2, -1)) / (scale + 1e-3)


def _compared(sign: str, left: Array, right: Array) -> Array:
    is_equal = gap_between(left, right) < _TOLERANCE
    if sign in ("=", "~", "!="):
        return ~is_equal if sign == "!=" else is_equal
    excess = left - right if sign[0] == ">" else right - left
    least = excess.real.min(axis=(-2, -1))
    is_real = abs(excess.imag).max(axis=(-2, -1)) < _TOLERANCE
    return is_real & ((least > -_TOLERANCE) | is_equal if "=" in sign else (least > 0) & ~is_equal)


@cache
def noise(name: str, shape: tuple[int, ...]) -> Array:
    """Numbers between -1 and 1 that keep clear of 0, the same on every run."""
    generator = np.random.default_rng(zlib.crc32(name.encode()))
    return generator.uniform(0.15, 1, shape) * generator.choice([-1, 1], shape)


def solved(
    residuals: Callable[[Array], Sequence[Array]], start: Array, rounds: int = 14
) -> tuple[Array, Array]:
    """Gauss-Newton from each row of `start`: the rows reached, and whether each is a solution."""
    points, count = start.shape
    nudges = np.vstack([np.zeros(count), 1e-7 * np.eye(count)])[:, None, :]
    for _ in range(rounds):
        parts = [
            np.broadcast_to(r, (count + 1, points, *r.shape[-2:]))
            for r in residuals(start + nudges)
        ]
        flat = np.concatenate([part.reshape(count + 1, points, -1) for part in parts], axis=-1)
        flat = np.nan_to_num(
            np.concatenate([flat.real, flat.imag], -1), nan=1e6, posinf=1e6, neginf=1e6
        )
        is_solved = abs(flat[0]).max(axis=-1) < 1e-11
        if is_solved.sum() >= points - 1:
            break
        slopes = np.moveaxis(flat[1:] - flat[0], 0, -1) / 1e-7
        step = (np.linalg.pinv(slopes, rcond=1e-6) @ flat[0][..., None])[..., 0]
        step /= np.maximum(abs(step).max(axis=-1, keepdims=True), 1)
        start = start - step * ~is_solved[:, None]
    else:
        is_solved = abs(flat[0]).max(axis=-1) < 1e-11
    return start, is_solved
