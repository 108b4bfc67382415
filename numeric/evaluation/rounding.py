"""Floating-point arrays that carry a bound on their error."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np


@cache
def rounding(dtype: Any) -> tuple[Any, Any]:
    """The relative error of one operation, and the absolute error of an underflow."""
    info = np.finfo(dtype)
    # Subnormal extended numbers are slow, and far below anything that a double can hold.
    tiny = info.smallest_subnormal if info.bits == 64 else info.smallest_normal
    return info.eps * (2 if np.dtype(dtype).kind == "c" else 0.5), tiny


@dataclass(frozen=True, slots=True)
class Bounded:
    """The true value is within `error` of `value`. A nan in either means that nothing is known."""

    value: Any
    error: Any

    @classmethod
    def rounded(cls, value: Any, error: Any, units: Any = 1) -> "Bounded":
        unit, tiny = rounding(value.dtype)
        return cls(value, error + (abs(value) * (unit * units) + tiny))

    def __getitem__(self, index: Any) -> "Bounded":
        return Bounded(self.value[index], self.error[index])

    def __setitem__(self, index: Any, other: "Bounded") -> None:
        self.value[index], self.error[index] = other.value, other.error

    def __neg__(self) -> "Bounded":
        return Bounded(-self.value, self.error)

    def __add__(self, other: "Bounded") -> "Bounded":
        total = self.value + other.value
        return Bounded(total, self.error + other.error + abs(total) * rounding(total.dtype)[0])

    def __sub__(self, other: "Bounded") -> "Bounded":
        return self + -other

    def __mul__(self, other: "Bounded") -> "Bounded":
        error = abs(self.value) * other.error + self.error * (abs(other.value) + other.error)
        return Bounded.rounded(self.value * other.value, error)

    def __truediv__(self, other: "Bounded") -> "Bounded":
        quotient = self.value / other.value
        least = np.maximum(abs(other.value) - other.error, 0)
        return Bounded.rounded(quotient, (self.error + abs(quotient) * other.error) / least, 2)

    def __matmul__(self, other: "Bounded") -> "Bounded":
        unit, tiny = rounding(self.value.dtype)
        left, right = abs(self.value), abs(other.value)
        error = left @ (other.error + right * (unit * left.shape[-1]))
        return Bounded(self.value @ other.value, error + self.error @ (right + other.error) + tiny)

    def exp(self) -> "Bounded":
        value = np.exp(self.value)
        tiny = rounding(value.dtype)[1]
        return Bounded.rounded(value, (abs(value) + tiny) * np.expm1(self.error), 4)

    def sqrt(self) -> "Bounded":
        root = np.sqrt(self.value)
        return Bounded.rounded(root, np.fmin(self.error / abs(root), np.sqrt(self.error)))


def choose(test: Any, yes: Bounded, no: Bounded) -> Bounded:
    return Bounded(np.where(test, yes.value, no.value), np.where(test, yes.error, no.error))


def stacked(parts: list[Bounded]) -> Bounded:
    """The parts along a new first axis, each as a vector of points."""
    arrays = np.broadcast_arrays(*(np.atleast_1d(x) for p in parts for x in (p.value, p.error)))
    return Bounded(np.array(arrays[::2]), np.array(arrays[1::2]))
