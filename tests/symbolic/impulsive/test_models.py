import math
import pickle

import numpy as np
import pytest
import sympy
from scipy import signal

from symbolic import InputError
from symbolic.impulsive import (
    Modulation,
    Plant,
    PulseLoop,
    atracurium_loop,
    atracurium_plant,
    cycle_jacobian,
    design_gains,
    firing_map,
    one_cycle,
)

DECAY = Plant(-1, 1, 1)
SLOPES = {"dose_slope": 0, "period_slope": 0}
low, rate = sympy.Symbol("low"), sympy.Symbol("rate", positive=True)
OPEN = PulseLoop(Plant(-rate, 1, 1), Modulation.affine(1, 1, low, 4), 1)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: one_cycle(DECAY, 0, 1), "dose must be positive, not 0"),
        (lambda: one_cycle(DECAY, 1, -2), "period must be positive, not -2"),
        (lambda: one_cycle(DECAY, math.nan, 1), "dose must be finite"),
        (lambda: one_cycle(Plant(0, 1, 1), 1, 1), "no isolated 1-cycle"),
        (lambda: one_cycle(Plant([[0, 1], [-1, 0]], [0, 1], [1, 0]), 1, 2 * sympy.pi), "isolated"),
        (lambda: one_cycle("plant", 1, 1), "plant must be a Plant"),
        (lambda: PulseLoop(DECAY, -1, 1), "dose must be positive, not -1"),
        (lambda: PulseLoop(DECAY, 1, 0), "period must be positive, not 0"),
        (lambda: PulseLoop(DECAY, 1, lambda y: math.exp(y)), "period must take one SymPy symbol"),
        (lambda: PulseLoop(DECAY, 1, "1 + y"), "period must be a number or a SymPy expression"),
        (lambda: Modulation.affine(1, 1, 5, 2), "reversed: lower is 5 and upper is 2"),
        (lambda: Modulation.affine(1, 1, 0, 2), "lower limit .* must be positive, not 0"),
        (lambda: Modulation.affine(1, math.inf), "gain must be finite"),
        (lambda: design_gains(DECAY, 1, 1, **SLOPES, period_limits=(3, 2)), "period are reversed"),
        (lambda: design_gains(DECAY, 1, 1, dose_slope=math.nan, period_slope=0), "dose_slope"),
        (lambda: design_gains(Plant(-1, 1, 1, 5), 1, 1, dose_slope=1, period_slope=0), "flat"),
        (lambda: Plant([[-1, 0], [1, math.inf]], [1, 0], [0, 1]), r"A\[2,2\] must be finite"),
        (lambda: Plant([[-1, 0], [1, -1]], [1, 0, 0], [0, 1]), "B must be 2 by 1, not 3 by 1"),
        (lambda: Plant(1j, 1, 1), r"A\[1,1\] must be real"),
        (lambda: atracurium_plant(alpha=-0.1), "alpha must be positive, not -0.1"),
        (lambda: atracurium_loop(gamma=math.inf), "gamma must be finite"),
        (lambda: OPEN.subs({"low": 5}), "dose are reversed.*low = 5"),
        (lambda: OPEN.subs({"rate": 0}), "rate must be positive, not 0"),
        (lambda: OPEN.subs({"rat": 1}), "its parameters: low, rate"),
        (lambda: firing_map(PulseLoop(DECAY, 1, lambda y: y), [-1]), "period must be positive"),
        (lambda: firing_map(PulseLoop(DECAY, sympy.floor, 1), [1]), "finitely many pieces"),
        (lambda: cycle_jacobian(OPEN, []), "at least one state"),
    ],
)
def test_bad_input_is_named(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_a_plant_is_the_same_from_lists_arrays_and_state_space_objects():
    A, B, C = [[-0.1, 0], [0.5, -2]], [[1], [0]], [[0, 1]]
    plant = Plant(A, [1, 0], [0, 1])
    assert plant.A[0, 0] == sympy.Rational(-1, 10)
    assert plant == Plant(np.array(A), np.array(B), np.array(C))
    assert plant == Plant(signal.StateSpace(A, B, C, [[0]]))
    with pytest.raises(InputError, match="D must be zero"):
        Plant(signal.StateSpace(A, B, C, [[1]]))


def test_a_parameter_may_share_its_name_with_the_outputs():
    y, z = sympy.symbols("y z")
    loop = PulseLoop(Plant(-1, 1, 1, lambda v: z * v), lambda v: y + v, sympy.log(2))
    assert loop.parameters == (y, z)
    assert firing_map(loop.subs({"y": 3, "z": 5}), [1]) == sympy.Matrix([sympy.Rational(9, 2)])


def test_loops_survive_pickling_and_render():
    assert pickle.loads(pickle.dumps(OPEN)) == OPEN
    assert r"\mapsto" in OPEN._repr_latex_()
