"""Loops unlike the dosing model: removable singularities, rarer functions, resonance."""

import os
import subprocess
import sys

import numpy as np
import pytest
import sympy
from scipy import optimize

from numeric.impulsive import certify_cycle, find_cycles, simulate, sweep
from symbolic.impulsive import Plant, PulseLoop

LAG = Plant(-1, 1, 1)


def test_a_law_takes_its_limit_at_a_removable_singularity():
    loop = PulseLoop(LAG, lambda y: y / (1 - sympy.exp(-y)), 1)
    second = np.exp(-1) / -np.expm1(-np.exp(-1))
    assert simulate(loop, [0], 2).doses == pytest.approx([1, second])


def test_reciprocal_functions_can_be_swept_and_certified():
    gain = sympy.Symbol("gain", positive=True)
    loop = PulseLoop(LAG, lambda y: gain * sympy.sech(y), 1)
    fixed = optimize.brentq(lambda y: (y + 2 / np.cosh(y)) / np.e - y, 0, 5)
    proof = certify_cycle(*find_cycles(loop, parameters={gain: 2}))
    assert proof.stable and float(proof.states[0, 0]) == pytest.approx(fixed)
    assert sweep(loop, {gain: [2]}, keep=1).outputs.ravel() == pytest.approx([fixed])


def test_a_resonant_oscillator_has_no_cycle():
    # Every pulse adds 1 to the velocity, and a period later the state is the same.
    oscillator = Plant([[0, 1], [-1, 0]], [0, 1], [1, 0])
    assert find_cycles(PulseLoop(oscillator, 1, 2 * sympy.pi)) == ()


def test_a_sweep_runs_with_numbas_compiler_switched_off():
    # The second loop has a power and no closed form, and its dose turns negative.
    script = """
import numpy as np, sympy
from numeric.impulsive import sweep
from symbolic.impulsive import Plant, PulseLoop
k = sympy.Symbol("k", positive=True)
found = sweep(PulseLoop(Plant(-k, 1, 1), 1, 1), {k: [1, 2]}, transient=50, lyapunov=5)
np.testing.assert_allclose(found.final.ravel(), 1 / np.expm1([1, 2]))
np.testing.assert_allclose(found.exponent.ravel(), [-1, -2])
plant = Plant([[0, 1], [-1, -k]], [0, 1], [1, 0])
found = sweep(PulseLoop(plant, lambda y: 1 - 100 * y**k, 1), {k: [1.5]}, transient=5)
assert found.order.item() == -1
"""
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    subprocess.run(
        [sys.executable, "-W", "error::RuntimeWarning", "-c", script], env=environment, check=True
    )
