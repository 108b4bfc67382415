"""Closed forms beside SymPy's own route, `exp` and then `integrate`.

Our time starts from an empty SymPy cache and includes writing the result out in elementary
functions, since that is what SymPy's route gives. That route runs in a child process, which is
stopped after `LIMIT` seconds, or after 100 times our own time if that is longer: the ratio is then
a lower bound, and the detail says so.
"""

import multiprocessing
from collections.abc import Callable, Iterator

import sympy
from sympy.core.cache import clear_cache

from benchmarks.harness import Measurement, seconds
from symbolic import elementary_form, gramian, matrix_exponential

LIMIT = 10
T = sympy.Symbol("T", positive=True)


def chain(size: int) -> tuple[sympy.Matrix, sympy.Matrix]:
    """Compartments in a row, each rate and each gain a symbol, with the input into the first."""
    rates = sympy.symbols(f"a1:{size + 1}", positive=True)
    gains = sympy.symbols(f"g1:{size}", positive=True)
    A = sympy.Matrix(size, size, lambda i, j: gains[j] if i == j + 1 else 0) - sympy.diag(*rates)
    return A, sympy.eye(size)[:, 0]


def oscillator() -> tuple[sympy.Matrix, sympy.Matrix]:
    omega, zeta = sympy.symbols("omega zeta", positive=True)
    return sympy.Matrix([[0, 1], [-(omega**2), -2 * zeta * omega]]), sympy.Matrix([0, 1])


def _sympy_route(A: sympy.Matrix, B: sympy.Matrix | None, line) -> None:
    def derive() -> None:
        t = sympy.Symbol("t", positive=True)
        E = (A * t).exp()
        if B is not None:
            (E * B * B.T * E.T).integrate((t, 0, T))

    line.send("started")
    line.send(seconds(derive))


def _peer_seconds(A: sympy.Matrix, B: sympy.Matrix | None, limit: float) -> float | None:
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    child = context.Process(target=_sympy_route, args=(A, B, theirs))
    child.start()
    theirs.close()
    try:
        ours.recv()
        return ours.recv() if ours.poll(limit) else None
    finally:
        child.kill()
        child.join()


def _cold_seconds(derive: Callable[[], sympy.Matrix], repeats: int = 3) -> float:
    return seconds(lambda: (clear_cache(), derive()), repeats)


def _against_sympy(
    name: str, A: sympy.Matrix, B: sympy.Matrix | None, target: float | None
) -> Measurement:
    ours = _cold_seconds(
        lambda: elementary_form(matrix_exponential(A, T) if B is None else gramian(A, B, T))
    )
    limit = max(LIMIT, 100 * ours)
    peer = _peer_seconds(A, B, limit)
    detail = f"{ours:.3f} s against " + (f"{peer:.1f} s" if peer else f"more than {limit:.0f} s")
    unit = "times faster" if peer else "times faster, or more"
    return Measurement(name, (peer or limit) / ours, unit, at_least=target, detail=detail)


def run() -> Iterator[Measurement]:
    cubic = sympy.Matrix([[0, 1, 0], [0, 0, 1], [-1, -3, -2]])
    yield _against_sympy("Gramian of two compartments", *chain(2), None)
    yield _against_sympy("Gramian of three compartments", *chain(3), 50)
    yield _against_sympy("Gramian of a damped oscillator", *oscillator(), 50)
    yield _against_sympy("exponential of an irreducible 3 by 3 matrix", cubic, None, None)
    A, B = chain(8)
    exchange = sympy.Matrix(8, 8, lambda i, j: sympy.Symbol(f"b{j}") if j == i + 1 else 0)
    for name, derive in {
        "exponential and Gramian": lambda: (matrix_exponential(A, T), gramian(A, B, T)),
        "Gramian in elementary form": lambda: elementary_form(gramian(A, B, T)),
        "Gramian over an infinite horizon": lambda: gramian(A, B, sympy.oo),
        "exponential and Gramian with flow both ways": lambda: (
            matrix_exponential(A + exchange, T),
            gramian(A + exchange, B, T),
        ),
    }.items():
        yield Measurement(
            f"8 symbolic compartments, {name}", _cold_seconds(derive, 1), "s", at_most=10
        )
