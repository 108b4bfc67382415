"""LaTeX inside claims, where the shapes of definitions settle its meaning."""

import pytest

import proofs
from symbolic.errors import InputError

SYMBOLS = {"a": "positive", "T": "positive", "s": "real", "x": "real", "y": "real"}
LET = {
    "A": "[[0, 1], [0, 0]]",
    "B": r"$[0 \ 1]^T$",
    "W": "gramian(A, B, T)",
    "z": "[x, y]",
    "z_dot": "[y, -x]",
    "E": "$z^T z$",
    "f(r)": r"$\frac{r}{1 + |r|}$",
}


@pytest.mark.parametrize(
    "statement",
    [
        r"$\int_0^T e^{At} B B^T e^{A^T t} dt$ = [[T^3/3, T^2/2], [T^2/2, T]]",
        r"$(sI - A)^{-1} B$ = [1/s^2, 1/s]",
        r"$W_{12}$ = T^2/2",
        r"$W \succ 0$",
        r"$\dot E = 0$",
        r"$f(-3)$ = -3/4",
        r"$\sum_{i=1}^2 z_i^2$ = x^2 + y^2",
        r"$\sum_{k=0}^{3} \binom{3}{k} x^k$ = (1 + x)^3",
        r"$\begin{cases} x & x \ge 0 \\ -x & x < 0 \end{cases}$ = abs(x)",
        r"$\frac{1}{3} \ln[3 + \sqrt{10}] \approx 6.061 \times 10^{-1}$",
    ],
)
def test_latex_agrees_with_the_formula_written_out(statement):
    assert proofs.check(statement, SYMBOLS, let=LET).verdict == "proved"


@pytest.mark.parametrize("statement", ["$W > 0$", "$|W| = 1$", r"$\dot a = 0$", r"$\dot f(s) = 0$"])
def test_what_a_shape_leaves_ambiguous_gets_no_verdict(statement):
    with pytest.raises(InputError):
        proofs.check(statement, SYMBOLS, let=LET)


def test_a_long_chain_of_definitions_still_has_a_shape():
    let = {"M_0": "[[1, 2], [3, 4]]"} | {f"M_{k + 1}": f"$M_{{{k}}}^T$" for k in range(20)}
    assert proofs.check(r"$\det(M_{20} - I) = -6$", {"T": "real"}, let=let).verdict == "proved"
