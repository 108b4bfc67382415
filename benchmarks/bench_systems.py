"""Transforms and transfer functions of orders 2 to 6, against SymPy's own.

Each time is that of one call with SymPy's cache cleared, the best of five. A peer that
takes over 20 s is stopped and counted as 20 s. Forward transforms are read from text, so ours
include parsing. The figure is the smallest ratio over the orders.
"""

import signal
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

import sympy
from sympy.core.cache import clear_cache
from sympy.physics.control import StateSpace, TransferFunction

import proofs
from benchmarks.harness import Measurement
from symbolic import systems

s = sympy.Symbol("s")
t, a, w = sympy.symbols("t a w", positive=True)
_PATIENCE, _ORDERS = 20, range(2, 7)
Pair = tuple[Callable[[], object], Callable[[], object]]


def _stop(*_: object) -> None:
    raise TimeoutError


def _seconds(action: Callable[[], object]) -> float:
    signal.signal(signal.SIGALRM, _stop)
    times: list[float] = []
    while len(times) < 5 and sum(times) < 2:
        clear_cache()
        start = time.perf_counter()
        signal.setitimer(signal.ITIMER_REAL, _PATIENCE)
        with suppress(TimeoutError):
            action()
        signal.setitimer(signal.ITIMER_REAL, 0)
        times.append(time.perf_counter() - start)
    return min(times)


def _inverse(order: int, rate: sympy.Expr, frequency: sympy.Expr) -> Pair:
    pairs = ((s + j * rate) ** 2 + frequency**2 for j in range(1, order // 2 + 1))
    F = (s + 3) / sympy.expand(sympy.Mul(*pairs) * (s + rate) ** (order % 2))
    return (
        lambda: systems.inverse_laplace(F, s, t),
        lambda: sympy.inverse_laplace_transform(F, s, t),
    )


def _forward(order: int) -> Pair:
    f = t ** (order // 2 - 1) * sympy.exp(-a * t) * sympy.sin(w * t) + order % 2
    symbols = {"s": "complex", "a": "positive", "w": "positive"}
    ours = partial(proofs.derive, f"laplace({f}, t, s)", symbols, elementary=False)
    return ours, lambda: sympy.laplace_transform(f, t, s)


def _transfer(order: int) -> Pair:
    rates = sympy.symbols(f"k1:{order + 1}")
    A = sympy.Matrix(order, order, lambda i, j: int(abs(i - j) == 1) - rates[i] * int(i == j))
    data = A, sympy.eye(order)[:, 0], sympy.eye(order)[-1, :], sympy.zeros(1)
    return lambda: systems.transfer(*data, s), lambda: StateSpace(*data).rewrite(TransferFunction)


CASES: dict[str, Callable[[int], Pair]] = {
    "inverse Laplace transform, numeric poles": partial(_inverse, rate=1, frequency=2),
    "inverse Laplace transform, symbolic poles": partial(_inverse, rate=a, frequency=w),
    "Laplace transform": _forward,
    "transfer function of a symbolic chain": _transfer,
}


def run() -> Iterator[Measurement]:
    for name, case in CASES.items():
        times = [tuple(map(_seconds, case(order))) for order in _ORDERS]
        detail = ", ".join(f"{1e3 * ours:.0f} against {1e3 * peer:.0f} ms" for ours, peer in times)
        ratio = min(peer / ours for ours, peer in times)
        yield Measurement(f"{name}, against SymPy", ratio, "x", at_least=1, detail=detail)
