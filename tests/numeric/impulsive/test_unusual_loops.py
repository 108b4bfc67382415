"""Loops unlike the dosing model: removable singularities, rarer functions, resonance."""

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
