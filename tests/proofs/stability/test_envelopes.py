import pytest
import sympy

from proofs.stability.envelopes import envelopes

x, y = sympy.symbols("x y", real=True)
WAVES = [sympy.sin(x), sympy.cos(2 * x), sympy.tanh(x), sympy.atan(x - 1)]


MIXED = [x * WAVES[0] * WAVES[1] - WAVES[1], x * WAVES[2] - WAVES[2] ** 2]


@pytest.mark.parametrize("function", [*WAVES, *(-wave for wave in WAVES), *MIXED], ids=str)
def test_a_function_lies_above_each_of_its_envelopes(function):
    found = list(envelopes(function, (x,)))
    assert len(found) > 1
    for point in (sympy.Rational(numerator, 2) for numerator in range(-19, 20, 2)):
        value = function.subs(x, point).evalf(60)
        for bounds in found:
            values = [bound.xreplace({x: point}) for bound in bounds]
            assert min(values) <= value


@pytest.mark.parametrize(
    "function", [sympy.sin(x) ** 2, y / (2 + sympy.cos(x)), sympy.sin(x) * sympy.exp(sympy.sin(x))]
)
def test_what_is_not_concave_in_its_waves_has_no_envelope(function):
    assert not list(envelopes(function, (x, y)))
