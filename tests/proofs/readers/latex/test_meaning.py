"""Translations mean what the formula means, and any text gives a translation or an InputError."""

# ruff: noqa: SIM905
import re

import sympy
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

from proofs.readers.latex import Name, translate, vocabulary
from proofs.readers.syntax.parsing import parse
from symbolic.errors import InputError

SYMBOLS = sympy.symbols("x y alpha a_1")
POINT = dict(zip(SYMBOLS, map(sympy.Rational, ("7/10", "13/10", "2/7", "19/11")), strict=True))
SCALARS = {symbol.name: Name("scalar") for symbol in SYMBOLS}
MANY = settings(max_examples=settings.default.max_examples * 25)

leaves = st.sampled_from([*SYMBOLS, *map(sympy.Rational, ("2", "-3", "1/2", "-5/3", "12"))])
UNARY = [sympy.sin, sympy.cos, sympy.atan, sympy.Abs, lambda z: sympy.exp(sympy.cos(z))]
UNARY += [lambda z: sympy.sqrt(1 + z**2), lambda z: sympy.log(2 + z**2), lambda z: -z]
BINARY = [sympy.Add, sympy.Mul, lambda a, b: a - b, lambda a, b: a / (3 + b**2)]
BINARY += [lambda a, b: (1 + a**2) ** sympy.sin(b), lambda a, b: a**2 * b]
expressions = st.recursive(
    leaves,
    lambda inner: (
        st.builds(lambda f, a: f(a), st.sampled_from(UNARY), inner)
        | st.builds(lambda f, a, b: f(a, b), st.sampled_from(BINARY), inner, inner)
    ),
    max_leaves=8,
)


@MANY
@example(-10 * sympy.log(SYMBOLS[0] ** 2 + 2) / 3, "dot")
@given(expressions, st.sampled_from([None, "dot", "times"]))
def test_what_sympy_prints_is_read_back_with_the_same_value(expression, product_sign):
    assume(not expression.has(sympy.re, sympy.im))
    latex = sympy.latex(expression, mul_symbol=product_sign)
    # SymPy prints the square of a logarithm as log(x)^2, which is refused as ambiguous.
    assume(not any(power.base.func is sympy.log for power in expression.atoms(sympy.Pow)))
    # 10 \log may mean decibels, and is refused. Its author is asked to write \ln.
    if re.search(r"[12]0 (\\cdot |\\times )?\\log", latex):
        latex = latex.replace(r"\log", r"\ln")
    plain = translate(latex, SCALARS).replace("^", "**")
    names = {symbol.name: symbol for symbol in SYMBOLS} | {"e": sympy.E}
    read = sympy.parse_expr(plain, names)
    expected, found = (side.evalf(30, subs=POINT) for side in (expression, read))
    assert abs(expected - found) <= 1e-20 * (1 + abs(expected)), latex


NAMES = SCALARS | {
    "t": Name("scalar"),
    "x_dot": Name("scalar"),
    "k": Name("scalar", numbers="integer"),
    "A": Name("matrix", shape=("2", "2")),
    "v": Name("matrix"),
    "f": Name("function", 1, parameters=("t",)),
    "W": Name("unknown"),
}
FRAGMENTS = [
    *"xytkAvfWdeIT012.,;{}()[]^_&|'!+-*/=<> ",
    *vocabulary.SYNONYMS,
    *vocabulary.ACCENTS,
    *r"\frac \sqrt \sin \log \max \det \int_0^1 \sum_{k=1}^2 \lim_{x\to0} dx \frac{d}{dt}".split(),
    *r"\left \right \left. \right| \big \\ \quad \, \in \forall \text{for} \over \mathrm".split(),
    *r"\begin{bmatrix} \end{bmatrix} \begin{cases} \end{cases} \overset \underbrace ² √".split(),
]


@MANY
@given(st.lists(st.sampled_from(FRAGMENTS) | st.characters(), max_size=12), st.booleans())
def test_any_text_gives_valid_plain_syntax_or_an_input_error(fragments, implicit):
    try:
        plain = translate(" ".join(fragments), NAMES, implicit=implicit)
    except InputError as error:
        assert str(error)
    else:
        assert parse(plain)
