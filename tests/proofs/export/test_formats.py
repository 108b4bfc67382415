"""Every format of `lemmata derive`. Exported code is run, and compared with SymPy's own evalf."""

import ctypes
import shutil
import subprocess

import numpy as np
import pytest
import sympy
from sympy import Matrix, Piecewise, Rational, exp, log, pi, sqrt

from proofs import check
from proofs.export import FORMATS, render
from symbolic import Conditional, InputError, elementary_form, gramian, matrix_exponential

# In the order of the exported arguments, and each a trouble to some language.
SYMBOLS = end, double, lam, T = sympy.symbols("end int lambda τ", real=True)
CHAIN = Matrix(4, 4, lambda i, j: -(end, double, lam, 0)[i] if i == j else int(i == j + 1))
OSCILLATOR = Matrix([[0, 1], [-end, -2 * double]])
RESULT = Matrix(
    [
        [matrix_exponential(CHAIN, T)[3, 0], *gramian(CHAIN, [1, 0, 0, 0], T)[3, 1:]],
        [*matrix_exponential(OSCILLATOR, T)[0, :], *gramian(OSCILLATOR, [0, 1], T)[0, :]],
        [
            Piecewise((log(end), (end > 0) & (T > 0)), (Rational(1, 2), True)),
            pi * sqrt(2) * sympy.Max(end, lam, 1) / 3 + sympy.Abs(lam) ** Rational(1, 3),
            Rational(3**50, 7**30) * T + 2**40 * end + sympy.sign(T) / 2,
            1,
        ],
    ]
)
POINTS = [(1, 1, 1, 2), (0, 0, 0, 3), (2, 2 + 1e-9, 1e-9, 1e-6), (3, 0.25, 1e5, 4), (1, 2, 3, 0)]


def exact_at(point):
    return dict(zip(SYMBOLS, map(Rational, point), strict=True))


@pytest.fixture(scope="module")
def expected():
    return np.array(
        [RESULT.xreplace(exact_at(point)).evalf(20).tolist() for point in POINTS], float
    )


def run_python(source):
    assert "symbolic" not in source and "numeric" not in source
    scope = {}
    exec(source, scope)
    return scope


@pytest.mark.filterwarnings("error")
def test_numpy_code_runs_on_numbers_and_on_arrays(expected):
    function = run_python(render(RESULT, "numpy"))["closed_form"]
    np.testing.assert_allclose([function(*point) for point in POINTS], expected, rtol=1e-12)
    together = np.moveaxis(function(*np.array(POINTS).T), -1, 0)
    np.testing.assert_allclose(together, expected, rtol=1e-12)
    assert run_python(render(end**-2 + sympy.gamma(end), "numpy"))["closed_form"](2) == 1.25


def compiled(value, folder):
    (folder / "form.c").write_text(render(value, "c"))
    strict = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC"]
    subprocess.run(["gcc", *strict, "form.c", "-o", "form.so", "-lm"], cwd=folder, check=True)
    return ctypes.CDLL(str(folder / "form.so")).closed_form


needs_gcc = pytest.mark.skipif(not shutil.which("gcc"), reason="needs gcc")


@needs_gcc
def test_c_code_compiles_without_a_warning_and_runs(expected, tmp_path):
    function, result = compiled(RESULT, tmp_path), np.empty((3, 4))
    for point, values in zip(POINTS, expected, strict=True):
        function(*map(ctypes.c_double, point), result.ctypes.data_as(ctypes.c_void_p))
        np.testing.assert_allclose(result, values, rtol=1e-12)


@needs_gcc
def test_a_scalar_in_c_is_returned(tmp_path):
    function = compiled(Conditional(gramian([[end]], [1], 3)[0, 0], (end < 1,)), tmp_path)
    function.restype = ctypes.c_double
    assert function(ctypes.c_double(0)) == 3


@pytest.mark.skipif(not shutil.which("octave"), reason="needs Octave")
def test_octave_code_runs(expected, tmp_path):
    (tmp_path / "closed_form.m").write_text(render(RESULT, "octave"))
    calls = "".join(f"printf('%.17g ', closed_form{point}');" for point in POINTS)
    command = ["octave", "--no-gui", "--norc", "--quiet", "--eval", calls]
    output = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    values = np.array(output.stdout.split(), float).reshape(expected.shape)
    np.testing.assert_allclose(values, expected, rtol=1e-12)


def test_the_sympy_script_rebuilds_an_elementary_result_exactly():
    n = sympy.Symbol("n", positive=True, integer=True)
    written = elementary_form(
        Matrix([[*RESULT[1, :], sympy.E**n / 2**n], [*RESULT[2, :], -1 / sqrt(n)]])
    )
    scope = run_python(render(written, "sympy"))
    assert (scope["result"] - written.value).expand().is_zero_matrix
    assert tuple(scope["conditions"]) == written.conditions


def test_the_sympy_script_evaluates_its_special_functions(expected):
    result = run_python(render(RESULT, "sympy"))["result"]
    values = np.array(result.xreplace(exact_at(POINTS[0])).evalf(17), float)
    np.testing.assert_allclose(values, expected[0], rtol=1e-15)


def test_text_reads_back():
    a, t = sympy.symbols("a t", real=True)
    text = render(matrix_exponential([[-a, 0, 0], [1, -1, 0], [0, 1, 0]], t), "text")
    statement = f"{text} = expm([[-a, 0, 0], [1, -1, 0], [0, 1, 0]]*t)"
    assert check(statement, symbols={"a": "real", "t": "real"}).verdict == "proved"


def test_text_names_the_parts_of_an_exponentially_long_formula():
    nested = sympy.Symbol("x")
    for _ in range(13):
        nested = sympy.Add(sympy.sin(nested, evaluate=False), sympy.cos(nested, evaluate=False))
    main, *wheres = render(nested).splitlines()
    assert wheres and len(main) + sum(map(len, wheres)) < 2000
    scope, expected = {"x": 0.5, "sin": np.sin, "cos": np.cos}, 0.5
    for line in (*wheres, f"where result = {main}"):
        exec(line.removeprefix("where "), scope)
    for _ in range(13):
        expected = np.sin(expected) + np.cos(expected)
    assert scope["result"] == pytest.approx(expected, rel=1e-14)


@pytest.mark.parametrize("format", FORMATS)
def test_every_format_states_the_conditions(format):
    assert "a < 0" in render(Conditional(-1 / (a := sympy.Symbol("a")), (a < 0,)), format)


def test_latex_has_greek_letters_and_subscripts():
    names = sympy.symbols("alpha1 ω_0 lambda x_f Gamma")
    assert [render(name, "latex") for name in names] == [
        *(r"\alpha_{1}", r"\omega_{0}", r"\lambda", "x_{f}", r"\Gamma")
    ]


def test_latex_names_what_repeats_only_when_that_is_shorter():
    c1, a = sympy.symbols("c1 a")
    long = sqrt(a**2 - 4 * c1 * lam + 7 * a * lam)
    repeated = Matrix([exp(long), long * a, 1 / (long + 1)])
    named = render(repeated, "latex")
    assert named.count(r"\sqrt") == 1 and "d_{1} = " in named
    assert "where" not in render(exp(a) + a * exp(a), "latex")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles(tmp_path):
    formulas = [render(RESULT, "latex"), render(elementary_form(RESULT[1, :]), "latex")]
    body = "".join(rf"\[{formula}\]" for formula in formulas)
    source = (
        rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{body}\end{{document}}"
    )
    (tmp_path / "page.tex").write_text(source)
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "page.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0


def test_digits_are_all_correct_despite_cancellation():
    tiny = Rational(1, 10**200)
    assert render((exp(tiny) - 1) / tiny / 3, digits=5) == "0.33333"
    assert render(2 * sqrt(2) * exp(-end / 3) * end**2, digits=3) == "2.83*end^2*exp(-0.333*end)"


def test_what_a_language_cannot_hold_is_an_error():
    with pytest.raises(InputError, match="complex"):
        render(sympy.I * end, "c")
    with pytest.raises(InputError, match="explicit formula"):
        render(sympy.MatrixSymbol("A", 2, 2).T, "numpy")
    with pytest.raises(InputError, match="format must be"):
        render(end, "fortran")
