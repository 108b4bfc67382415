"""No wrong verdict. Truth comes from how a statement was built, or from mpmath on the text."""

from fractions import Fraction

import mpmath
import pytest
from flint import ctx, fmpq
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import proofs
from numeric.intervals import WHOLE_LINE, Interval
from proofs.errors import OutOfTime
from proofs.kernel import series
from proofs.kernel.boxes import Encloser
from proofs.kernel.derivatives import derivative
from proofs.kernel.operators import FUNCTIONS
from proofs.kernel.points import ball_at
from proofs.kernel.term import IMAGINARY, number, symbol
from proofs.provers.goal import Goal
from proofs.provers.session import Session
from proofs.readers.syntax.problem import pose
from proofs.readers.syntax.scope import Scope
from symbolic import InputError

MP = mpmath.mp.clone()
MP.dps = 100
MANY = settings(max_examples=max(60, settings().max_examples))
VERY_MANY = settings(max_examples=max(500, 10 * settings().max_examples))


class Expression:
    """Text for the product, and the same function for mpmath."""

    def __init__(self, text, value):
        self.text, self.value = text, value

    def __repr__(self):
        return self.text


def call(name, a):
    function = getattr(MP, {"abs": "fabs"}.get(name, name))
    return Expression(f"{name}({a})", lambda x: function(a.value(x)))


def join(a, operator, b):
    functions = {"+": MP.fadd, "-": MP.fsub, "*": MP.fmul, "/": MP.fdiv, "^": MP.power}
    return Expression(
        f"({a} {operator} {b})", lambda x: functions[operator](a.value(x), b.value(x))
    )


def constant(value):
    value = Fraction(value)
    return Expression(f"({value})", lambda x: MP.mpf(value.numerator) / value.denominator)


def expressions(functions, exponents, leaves):
    def grow(inner):
        return (
            st.builds(call, st.sampled_from(functions.split()), inner)
            | st.builds(join, inner, st.sampled_from("+-*/"), inner)
            | st.builds(join, inner, st.just("^"), st.sampled_from(exponents).map(constant))
        )

    atoms = st.just(Expression("x", lambda x: x)) | st.sampled_from([1, 2, -1, "1/2"]).map(constant)
    return st.recursive(atoms, grow, max_leaves=leaves)


SMALL = expressions("exp sin cos atan abs tanh", [2, 3, -1], 3)
ANY = expressions(
    "sqrt exp log sin cos tan abs atan asin acos sinh cosh tanh asinh acosh atanh sign",
    [2, 3, -1, -2, "1/2", "1/3", "-3/2"],
    5,
)
DOMAINS = st.sampled_from(
    ["real", "positive", "negative", "[0, 1]", "(-4, 4)", "[2, 7]", "integer"]
)

# True for all real A and B, wherever both sides are defined.
REWRITES = [
    ("(A + B)^2", "A^2 + 2*A*B + B^2"),
    ("exp(A + B)", "exp(A)*exp(B)"),
    ("sin(A + B)", "sin(A)*cos(B) + cos(A)*sin(B)"),
    ("cos(2*A)", "1 - 2*sin(A)^2"),
    ("cosh(A)^2", "1 + sinh(A)^2"),
    ("sqrt(A^2*B^2)", "abs(A)*abs(B)"),
    ("log(A^2*exp(B))", "2*log(abs(A)) + B"),
    ("sin(atan(A))", "A/sqrt(1 + A^2)"),
    ("asinh(sinh(A))", "A"),
    ("max(A, B)", "(A + B + abs(A - B))/2"),
]
# True for some A and B, and tempting for all.
TEMPTATIONS = [
    *("sqrt(A^2) = A", "sqrt(A*B) = sqrt(A)*sqrt(B)", "log(A*B) = log(A) + log(B)"),
    *("log(A^2) = 2*log(A)", "atan(tan(A)) = A", "asin(sin(A)) = A", "acos(cos(A)) = A"),
    *("atan(A) + atan(1/A) = pi/2", "2*atan(A) = asin(2*A/(1 + A^2))", "(A^3)^(1/3) = A"),
    *("sqrt(1 - sin(A)^2) = cos(A)", "sin(A) <= A", "exp(A) > 1 + A", "A*sin(A) >= 0"),
    *("sin(A) != 0", "cos(A) > 0", "A <= B", "A^2 + B > 0", "A = 0 implies B = 0"),
]


def filled(pattern, a, b):
    return pattern.replace("A", f"({a})").replace("B", f"({b})")


def verdict(statement, domain):
    try:
        result = proofs.check(statement, {"x": domain}, timeout=4, suggest=False)
    except InputError:
        assume(False)
    assert result.method != "internal error"
    return result


def problem_of(statement, domain="real"):
    scope = Scope(proofs.Audit("", "", (), symbols={"x": domain}))
    try:
        return pose(scope, scope.parse(statement))
    except InputError:
        assume(False)


def term_of(expression):
    return problem_of(f"{expression} = 0").statement.args[0]


@MANY
@given(st.sampled_from(REWRITES), SMALL, SMALL, st.sampled_from(["A", "sin(A)", "A*x"]), DOMAINS)
def test_an_identity_built_by_rewriting_is_never_refuted(rule, a, b, around, domain):
    left, right = (filled(around, filled(side, a, b), "") for side in rule)
    assert verdict(f"{left} = {right}", domain).verdict != "refuted"


@MANY
@given(st.sampled_from(REWRITES), SMALL, SMALL, st.sampled_from(["1", "1e-30", "x*1e-30"]), DOMAINS)
def test_a_mutated_identity_is_refuted(rule, a, b, error, domain):
    left, right = (filled(side, a, b) for side in rule)
    assert verdict(f"{left} = {right} + {error}", domain).verdict == "refuted"


@MANY
@given(ANY, ANY, DOMAINS)
def test_mpmath_agrees_with_a_witness(a, b, domain):
    result = verdict(f"{a} = {b}", domain)
    assume(result.verdict == "refuted")
    x = result.witness.get("x", 1)
    assume(x == 1 or x.is_Rational)
    point = constant(str(x)).value(None)
    assert a.value(point) != b.value(point)


@MANY
@given(st.sampled_from(TEMPTATIONS), SMALL, SMALL, DOMAINS)
def test_the_provers_alone_never_prove_what_has_a_witness(pattern, a, b, domain):
    statement = filled(pattern, a, b)
    assume(verdict(statement, domain).verdict == "refuted")
    problem = problem_of(statement, domain)
    # In use, samples would stop the provers first and so hide a fault in one.
    with pytest.MonkeyPatch.context() as patch, ctx.workprec(128):
        patch.setattr(Goal, "looks_false", lambda goal: False)
        try:
            proof = Session(1).lemma(problem.statement, problem.domain)
        except OutOfTime:
            proof = None
    assert proof is None


POINTS = st.fractions(-8, 8, max_denominator=12).map(lambda f: fmpq(f.numerator, f.denominator))


def reference(expression, point):
    try:
        value = expression.value(MP.mpf(int(point.p)) / int(point.q))
    except (ZeroDivisionError, OverflowError, ValueError, MemoryError):
        assume(False)
    assume(MP.isfinite(value) and abs(value) < 1e30)
    return value


@VERY_MANY
@given(ANY, st.lists(POINTS, min_size=3, max_size=3).map(sorted), st.booleans())
def test_an_interval_holds_every_value_and_sign(expression, points, unbounded):
    lower, inside, upper = points
    x, term = symbol("x"), term_of(expression)
    with ctx.workprec(128):
        side = Interval.around(lower).hull(WHOLE_LINE if unbounded else Interval.around(upper))
        span = Encloser({x: side}).interval(term)
    value = ball_at(term, {x: number(inside)}, 400)
    assume(span is not None and value.is_finite())
    assert value.imag.contains(0)
    assert not (value.real < span.lower or value.real > span.upper)
    assert not (value.is_zero() and span.excludes_zero)


@pytest.mark.parametrize(
    ("function", "lower", "upper"), [("sin", -4, 4), ("cos", 0, 3), ("tan", -1, 1)]
)
def test_a_function_that_changes_sign_between_the_ends_may_be_zero(function, lower, upper):
    x = symbol("x")
    side = Interval.around(lower).hull(Interval.around(upper))
    assert Encloser({x: side}).interval(FUNCTIONS[function](x)).signs == {-1, 0, 1}


@VERY_MANY
@given(ANY, POINTS)
def test_a_ball_holds_mpmaths_value(expression, point):
    value = ball_at(term_of(expression), {symbol("x"): number(point)}, 200)
    assume(value.is_finite() and value.rad() < 1e-45 and abs(value) < 1e30)
    assert abs(complex(value) - complex(reference(expression, point))) <= 1e-14 * (
        1 + abs(complex(value))
    )


@VERY_MANY
@given(ANY, POINTS)
def test_derivatives_and_taylor_series_match_difference_quotients(expression, point):
    x, term, step = symbol("x"), term_of(expression), fmpq(1, 10**30)
    with ctx.workprec(200):
        found = series.coefficients(term, x, ball_at(number(point), {}, 200).real, 3)
    assume(found is not None and all(abs(c) < 1e12 for c in found))
    quotient = (reference(expression, point + step) - reference(expression, point - step)) * 5e29
    slope = ball_at(derivative(term, x), {x: number(point)}, 200)
    for value in (complex(found[1]), complex(slope)):
        assert value == pytest.approx(complex(quotient), rel=1e-12, abs=1e-12)


@pytest.mark.parametrize("function", ["asin", "acos", "atan", "asinh", "acosh", "atanh"])
@pytest.mark.parametrize("point", [2, -2, 2j, -2j, -0.5])
def test_the_definitions_keep_each_branch_cut_on_mpmaths_side(function, point):
    z = number(int(2 * point.real)) / 2 + IMAGINARY * int(point.imag)
    expected = pytest.approx(complex(getattr(MP, function)(point)))
    assert complex(ball_at(FUNCTIONS[function](z), {})) == expected
    assert complex(ball_at(FUNCTIONS[function].definition(z), {})) == expected
