"""The corrected Theorem 2 for every size, step by step. An axis is a column of the identity."""

from proofs import Argument, Claim
from proofs.papers.expectations import proved

_SYMBOLS = {
    "M": "n x n",
    "N": "n x m",
    "axis": "vector n",
    "column": "vector m",
    **dict.fromkeys(("X(r)", "Y(r)"), "vector n"),
    **dict.fromkeys(("U1(r)", "U2(r)"), "vector m"),
    **dict.fromkeys(("r", "rate"), "real"),
    **dict.fromkeys(("gain", "height"), "positive"),
    **dict.fromkeys(("i", "j"), "integer"),
    "count": "positive integer",
    "moment": "[0, t_f]",
    **dict.fromkeys(("state(r)", "inflow(r)"), "real"),
    "part(j)": "nonnegative",
}

_SUFFICIENT = [
    Claim(
        "reaches-an-axis",
        "diff(path, r) = M*path + N*(push*column) and subs(path, r, 0) = 0 "
        "and subs(path, r, t_f) = height*axis and push > 0",
        let={
            "push": "height*exp(rate*(r - t_f))/(gain*t_f)",
            "path": "height*r/t_f*exp(rate*(r - t_f))*axis",
        },
        assume=["M*axis = rate*axis", "N*column = gain*axis"],
        note="With A diagonal, a monomial column of B reaches any point of its axis.",
    ),
    Claim(
        "reaches-a-sum",
        "diff(X(r) + Y(r), r) = M*(X(r) + Y(r)) + N*(U1(r) + U2(r))",
        assume=["diff(X(r), r) = M*X(r) + N*U1(r)", "diff(Y(r), r) = M*Y(r) + N*U2(r)"],
        note="So every point of the orthant is reached.",
    ),
]
_NECESSARY = [
    Claim(
        "never-returns",
        "state(moment) >= 0 and state(t_f) >= exp(rate*(t_f - moment))*state(moment)",
        assume=["diff(state(r), r) >= rate*state(r)", "state(0) = 0"],
        note="Let an input reach one axis. No inflow to a state is negative, so each other state, "
        "which ends at 0, is 0 throughout.",
    ),
    Claim(
        "no-inflow",
        "inflow(r) = 0",
        symbols={"r": "(0, t_f)"},
        assume=["diff(state(r), r) = rate*state(r) + inflow(r)", "state(r) = 0"],
        note="So nothing flows into it.",
    ),
    Claim(
        "each-part-vanishes",
        "0 <= part(i) <= sum(part(j), j, 1, count)",
        assume=["1 <= i <= count"],
        note="So neither the state that is reached, nor an input in use, feeds another state. "
        "Thus the axis's column of A is diagonal.",
    ),
    Claim(
        "some-input-is-used",
        "state(t_f) = 0",
        assume=["diff(state(r), r) = rate*state(r)", "state(0) = 0"],
        note="Unless an input feeds the state, it stays at 0. That input's column is monomial.",
    ),
]

THEOREM = proved(
    "theorem-2-corrected",
    Argument(
        "A positive system of any size is reachable exactly when A is diagonal and B contains a "
        "monomial n by n submatrix.",
        [*_SUFFICIENT, *_NECESSARY],
        cites="the positivity of the state (Theorem 1)",
    ),
    symbols=_SYMBOLS,
    corrects="theorem-2",
    note="For smooth inputs. M and N stand for A and B, and r for the time.",
)
