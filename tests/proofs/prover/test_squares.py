"""Classical inequalities by sums of squares alone, and none of them with a sharper constant."""

import pytest
import sympy

from proofs import check
from proofs.kernel.logic import at_most
from proofs.provers.session import Session
from proofs.stability.terms import as_domain, as_term

a, b, c, d = sympy.symbols("a b c d", positive=True)
u, v = sympy.symbols("u v", real=True)
sqrt, cbrt = sympy.sqrt, sympy.cbrt


def cyclic(term):
    turn = {a: b, b: c, c: a}
    return term + term.xreplace(turn) + term.xreplace(turn).xreplace(turn)


#: The smaller side, the larger one and the assumption. The sides touch, and are not zero there.
SHARP = {
    "Nesbitt": (sympy.Rational(3, 2), cyclic(a / (b + c)), True),
    "Shapiro": (2, a / (b + c) + b / (c + d) + c / (d + a) + d / (a + b), True),
    "Motzkin": (3 * u**2 * v**2, u**4 * v**2 + u**2 * v**4 + 1, True),
    "a product of one": (
        sympy.Rational(3, 2),
        cyclic(1 / (a**3 * (b + c))),
        sympy.Eq(a * b * c, 1),
    ),
    "a simplex": (27 * a * b * c, 1, sympy.Eq(a + b + c, 1)),
    "roots of symbols": (cyclic(a * b), cyclic(sqrt(a)), sympy.Eq(a + b + c, 3)),
    "roots that divide": (1, cyclic(a / sqrt(a**2 + 8 * b * c)), True),
    "an irrational bound": (sqrt(3) * (a + b + c), cyclic(sqrt(a**2 + a * b + b**2)), True),
    "an irrational point": (
        sqrt(3),
        cyclic(a * sqrt(b**2 + b * c + c**2)),
        sympy.Eq(cyclic(a * b), 1),
    ),
    "Cauchy": (sqrt(a * c) + sqrt(b * d), sqrt((a + b) * (c + d)), True),
    "Maclaurin": (sqrt(cyclic(a * b) / 3), cbrt((a + b) * (b + c) * (c + a) / 8), True),
}


def by_squares(low, high, condition):
    low, high, condition = map(sympy.sympify, (low, high, condition))
    domain = as_domain(condition, (high - low).free_symbols)
    return Session().prove_by_squares(at_most(as_term(low), as_term(high)), domain)


@pytest.mark.parametrize("name", SHARP)
def test_a_sharp_inequality_is_proved(name):
    assert "sum of squares" in by_squares(*SHARP[name]).methods


@pytest.mark.parametrize("name", ["Nesbitt", "Motzkin", "a simplex"])
def test_it_is_not_proved_once_it_is_false_by_less_than_floats_can_tell(name):
    low, high, condition = SHARP[name]
    assert by_squares(low * (1 + sympy.Rational(1, 10**20)), high, condition) is None


def test_a_claim_that_z3_gives_up_on_is_proved_with_its_reasons():
    result = check(cyclic(a / sqrt(b + c)) >= sqrt(3 * (a + b + c) / 2))
    assert (result.verdict, result.method) == ("proved", "sum of squares")
    assert "homogeneous" in result.steps[0]


def test_sides_that_touch_in_several_variables_are_told_apart_by_convexity():
    symbols = {"x": "[-1, 1]", "y": "[-1, 1]"}
    result = check("x*sin(x + y) + y*(exp(y) - 1) >= x*y*cos(x - y)/2", symbols)
    assert (result.verdict, result.method) == ("proved", "branch and bound")
