import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import proofs
from proofs.readers.syntax.deriving import derive
from proofs.readers.syntax.parsing import parse
from proofs.readers.syntax.printing import sympy_text, text_of
from proofs.readers.syntax.typesetting import latex_of
from symbolic import InputError

x, y, alpha, alpha_1 = sympy.symbols("x y alpha alpha_1", real=True)
R = sympy.Rational


def value(text):
    return derive(text, proofs.Audit("", "", (), implicit_reals=True)).value


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-2^2", -4),
        ("2^3^2", 512),
        ("2**-1", R(1, 2)),
        ("8/4/2", 1),
        ("1 - 2 - 3", -4),
        ("0.1 + .2", R(3, 10)),
        ("1e-3", R(1, 1000)),
        ("3×10^-2", R(3, 100)),
        ("3·10⁻²", R(3, 100)),
        ("2x", 2 * x),
        ("2 x", 2 * x),
        ("2x^2 y", 2 * x**2 * y),
        ("2(x + 1)(y + 1)", (2 * x + 2) * (y + 1)),
        ("2e", 2 * sympy.E),
        ("x²y", x**2 * y),
        ("−x\u00a0−\u2009y", -x - y),
        ("2πα", 2 * sympy.pi * alpha),
        ("α₁", alpha_1),
        ("½ x", x / 2),
        ("√2", sympy.sqrt(2)),
        ("ln(e^2)", 2),
        ("log(8, 2)", sympy.log(8) / sympy.log(2)),
        ("|x - |y||", abs(x - abs(y))),
        ("5!", 120),
        ("[1, 2]", [[1], [2]]),
        ("[1, 2]’", [[1, 2]]),
        ("[1 2; 3 4]", [[1, 2], [3, 4]]),
        ("[1, 2; 3, 4]", [[1, 2], [3, 4]]),
        ("[1 -2; x - 1 2*y]", [[1, -2], [x - 1, 2 * y]]),
        ("[[1,2],[3,4]][2,1]", 3),
        ("[[eye(2), [5; 6]], [0, 7]]", [[1, 0, 5], [0, 1, 6], [0, 0, 7]]),
        ("[[1, 2], [3, 4]]^-1", [[-2, 1], [R(3, 2), R(-1, 2)]]),
        ("jacobian([x*y, x], [x, y])", [[y, x], [1, 0]]),
        ("sum(k^2, k, 1, 4)", 30),
        ("subs(diff(x^3, x), x, 2)", 12),
    ],
)
def test_text_means_what_a_reader_takes_it_for(text, expected):
    found = value(text)
    if isinstance(expected, list):
        assert found.tolist() == expected
    else:
        assert sympy.expand(found - expected) == 0


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x + = 1", "'=' is unexpected"),
        ("x = ", "ends too early"),
        ("(x = 1", "never closed"),
        ("x = 1)", "closes nothing"),
        ("x = 1 # why", "'#' has no meaning"),
        ("x = 0,5", "decimal comma"),
        ("[0,5, 1,5] = 0", "decimal comma"),
        ("(0,5) = x", "decimal comma"),
        ("1/2x = 1", "where this denominator ends"),
        ("e^2x = 1", "where the exponent"),
        ("x = 1 000", "operator is missing"),
        ("x = 1½", "sum or a product"),
        ("[[1 2] [3 4]] = 0", "comma between the rows"),
        ("eye(2)^-1' = 0", "what is transposed"),
        (r"\frac{1}{2} = x", r"between \$ signs"),
        ("sin x = 1", "sin is a function"),
        ("x(y + 1) = 1", r"x\*\(\.\.\.\)"),
        ("sqr(x) = 1", "did you mean sqrt"),
        ("sin(x, y) = 1", "takes 1 argument"),
        ("x + 1", "needs a statement"),
        ("(x = 1) + 1 = 2", "not a statement"),
        ("x + inf = 1", "not in arithmetic"),
        ("[1, 2] = [1, 2, 3]", "2 by 1 matrix with a 3 by 1"),
        ("[1, 2]*[1, 2] = 5", "cannot multiply"),
        ("[[1, 2], [3]] = 0", "equally long"),
        ("eye(2)[3, 1] = 0", "from 1 to 2"),
        ("eye(2)[0, 1] = 0", "from 1 to 2"),
        ("[1, 2] + I = 0", "imaginary unit"),
        ("eye(2) - 1 = 0", r"eye\(n\)"),
        ("eye(2)^T = eye(2)", "for a transpose"),
        ("rank([[1, 2]', eye(2)]) = 2", "ambiguous"),
        ("inv([[1, 2], [2, 4]]) = 0", "singular"),
        ("exp(eye(2)) = 0", "expm"),
        ("pi ~ 22/7", "printed number"),
        ("__import__('os').system('true') = 0", "no meaning"),
        ("9^9^9 > 0", "too large"),
        ("1e999999999 > 0", "exponent is at most"),
        ("1" * 20_000 + " > 0", "at most 10000 digits"),
        ("(" * 10_000 + "x" + ")" * 10_000 + " = x", "nest more than"),
        ("-" * 10_000 + "x = x", "nest more than"),
        ("eye(100000) = 0", "from 1 to 200"),
        ("factorial(10^9) > 0", "from 0 to 10000"),
        ("diff(x, x, 10^9) = 0", "from 0 to 100"),
        ("[[2, 1], [1, 1]]^(10^9) = 0", "power of a matrix"),
        ("x + " * 100_000 + "x = x", "characters"),
    ],
    ids=lambda part: part[:30],
)
def test_bad_text_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        proofs.check(text)


PIECES = [*"xy120()[],;+-*/^'=<>~|!. √²α", "sin", "max", "diff", "sum", "eye", "inf", "and", "not"]


@settings(max_examples=max(400, settings().max_examples * 10))
@given(st.lists(st.sampled_from(PIECES) | st.characters(), max_size=9).map("".join))
def test_any_text_gives_a_result_or_an_input_error(text):
    for statement in (text, f"{text} = 1"):
        try:
            result = proofs.check(statement, timeout=5, suggest=False)
        except InputError:
            continue
        assert result.method != "internal error"


@pytest.mark.parametrize(
    "text",
    [
        "-(x - y) - (x + y)",
        "x/(y*x)*(1/y)",
        "(-x)^(-y)^2",
        "(x^y)^2",
        "-(-x)",
        "([x, y]')'",
        "x*-y",
    ],
)
def test_printed_text_reads_back_with_the_same_value(text):
    assert value(text_of(parse(text))) == value(text)


@pytest.mark.parametrize(
    "expression",
    [
        -x / (2 * y) + 1,
        x ** R(-1, 2),
        (-2) ** x,
        sympy.exp(-x) * sympy.I,
        sympy.Max(x, y) ** R(2, 3),
    ],
)
def test_sympy_values_are_printed_in_the_claims_syntax(expression):
    assert value(sympy_text(expression)) == expression


def test_typeset_indices_do_not_run_into_a_subscript():
    assert latex_of(parse("X2[2,1] = A[2,1]")) == r"{\left(X_{2}\right)}_{2,1} = {A}_{2,1}"
