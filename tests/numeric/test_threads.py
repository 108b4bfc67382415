"""Routines of different precisions, run side by side, give what each gives alone."""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import mpmath
import numpy as np
import pytest
import sympy
from flint import ctx

import numeric
from symbolic.descriptor import FractionalSystem
from symbolic.impulsive import Plant, PulseLoop

x, v, k = sympy.symbols("x v k")
CANCELLING = (sympy.cos(x) - 1 + x**2 / 2) / x**4


def tasks():
    floats, digits = numeric.lambdify(x, CANCELLING), numeric.lambdify(x, CANCELLING, 60)
    balls = numeric.enclose(x, CANCELLING, 80)
    (cycle,) = numeric.impulsive.find_cycles(PulseLoop(Plant(-1, 1, 1), 2, 1))
    system = FractionalSystem([[1]], [[sympy.Rational(1, 3)]], [1], sympy.Rational(1, 7))
    dense = numeric.solve_ode([v, -x], [x, v], [0, 1], 1, 45)
    return [
        lambda: floats(np.array([0, 1e-40, 1e-150])).tolist(),
        lambda: digits(sympy.Rational(1, 10**9)),
        lambda: balls(sympy.Rational(1, 10**9)).mid().man_exp(),
        lambda: numeric.solve_ode([v, -x], [x, v], [0, 1], 1, 25).final,
        lambda: numeric.solve_ode(sympy.sin(x), x, 1, 1).final.tolist(),
        lambda: dense(sympy.Rational(1, 3)),
        lambda: numeric.impulsive.certify_cycle(cycle, digits=70).states[0, 0].mid().man_exp(),
        lambda: numeric.descriptor.simulate(system, [1], [1] * 9, digits=50).tolist(),
        lambda: numeric.descriptor.residuals(system, [1] * 9, [1] * 8, digits=5).tolist(),
        lambda: numeric.energy.shortest_horizon([[0]], [1], [1], 0.4 * 256, upper=3, digits=20),
    ]


def test_threads_do_not_change_one_anothers_precision():
    work, before = tasks(), (ctx.prec, mpmath.mp.prec)
    alone, interval = [task() for task in work], sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(5) as pool:
            together = list(pool.map(lambda task: task(), work * 4))
    finally:
        sys.setswitchinterval(interval)
    assert together == alone * 4
    assert alone[0] == pytest.approx([1 / 24] * 3)
    assert (ctx.prec, mpmath.mp.prec) == before
    assert type(alone[7][3][0]) is type(alone[9]) is mpmath.mpf


def test_a_sweep_holds_no_lock_while_it_waits_for_its_workers():
    class Pool(ThreadPoolExecutor):
        def submit(self, function, *arguments):
            def job():
                other = threading.Thread(target=numeric.enclose(x, x / 3), args=[1], daemon=True)
                other.start()
                other.join(30)
                assert not other.is_alive()
                return function(*arguments)

            return super().submit(job)

    with Pool(1) as pool:
        found = numeric.impulsive.sweep(PulseLoop(Plant(-k, 1, 1), 1, 1), {k: [1]}, executor=pool)
    assert found.final.item() == pytest.approx(1 / np.expm1(1))
