"""Sections II and III and the appendix: formulas for any rates, dose, period and slopes."""

from functools import cache
from typing import Any

import sympy

from proofs.papers.expectations import gap_in_a_proof, misprint, proved
from symbolic import impulsive

_RATES = a1, a2, a3, g1, g2 = sympy.symbols("a1 a2 a3 g1 g2", positive=True)
T, dose = sympy.symbols("T lambda", positive=True)
f, s, z0 = sympy.symbols("f s z0", real=True)
_STATE = sympy.Matrix(sympy.symbols("x1:4", real=True))

SYMBOLS = {symbol.name: "positive" for symbol in (*_RATES, T, dose)} | {
    symbol.name: "real" for symbol in (f, s, z0, *_STATE)
}


@cache
def _plant() -> impulsive.Plant:
    return impulsive.Plant([[-a1, 0, 0], [g1, -a2, 0], [0, g2, -a3]], [1, 0, 0], [0, 0, 1])


@cache
def _cycle() -> impulsive.OneCycle:
    return impulsive.one_cycle(_plant(), dose, T)


def _loop(plant: impulsive.Plant) -> impulsive.PulseLoop:
    """To first order, any modulation is like this near the linear output z0."""
    return impulsive.PulseLoop(plant, lambda z: dose + f * (z - z0), lambda z: T + s * (z - z0))


def _differentiated_map() -> sympy.Matrix:
    """SymPy differentiates the map itself, without the engine's formula for the Jacobian."""
    jacobian = impulsive.firing_map(_loop(_plant()), _STATE).jacobian(_STATE)
    return jacobian.subs(z0, _STATE[2]).xreplace(dict(zip(_STATE, _cycle().state, strict=True)))


@cache
def _two_firings() -> dict[str, Any]:
    loop, x = _loop(impulsive.Plant([[-1, 0], [g1, -2]], [1, 0], [0, 1])), _STATE[:2, :]
    return {
        "derivative": impulsive.firing_map(loop, x, firings=2).jacobian(x),
        "first": impulsive.firing_jacobian(loop, x),
        "second": impulsive.firing_jacobian(loop, impulsive.firing_map(loop, x)),
    }


LET = {
    "A": "[[-a1, 0, 0], [g1, -a2, 0], [0, g2, -a3]]",
    "B": "[1, 0, 0]",
    "C": "[[0, 0, 1]]",
    "x": "[x1, x2, x3]",
    "X": lambda: _cycle().state,
    "J": "expm(A*T)*B",
    "D": "A*X",
    "next_state": lambda: impulsive.firing_map(impulsive.PulseLoop(_plant(), dose, T), _STATE),
    "e1(p, q)": "(exp(p) - exp(q))/(p - q)",
    "e2(p, q, r)": "(e1(q, r) - e1(p, q))/(r - p)",
}
_DISTINCT = ["a1 != a2", "a1 != a3", "a2 != a3"]
_GENERATORS = {"mu(u)": "1/(exp(-u) - 1)", "psi(u)": "u*mu(u)"}
_SIGNED = {"X/lambda": "mu", "J": "exp", "D*T/lambda": "psi"}
_FEEDBACK = {"Ji": "positive", "Di": "negative", "f": "nonpositive", "s": "nonnegative"}


def _divided(of: str) -> str:
    first, second = (f"({of}(-a{n}*T) - {of}(-a{n + 1}*T))/(a{n + 1} - a{n})" for n in (1, 2))
    return f"[{of}(-a1*T), g1*{first}, g1*g2*({first} - {second})/(a3 - a1)]"


def _elementwise(time: str) -> str:
    return f"""next_state = [
        exp(-a1*T)*(x1 + lambda),
        exp(-a2*T)*x2 + g1*T*e1(-a1*{time}, -a2*{time})*(x1 + lambda),
        exp(-a3*T)*x3 + g2*T*(g1*T*e2(-a1*{time}, -a2*{time}, -a3*{time})*(x1 + lambda)
            + e1(-a2*{time}, -a3*{time})*x2)]"""


CLAIMS = [
    proved(
        "5",
        "C*B = 0 and C*A*B = 0 and C*A^2*B != 0",
        covers=["(5)"],
        note="The output and its first derivative are continuous at a firing. The second jumps.",
    ),
    proved(
        "8",
        "Q = expm(A*Phi(x3))*(x + F(x3)*B)",
        let={
            "Q": lambda: impulsive.firing_map(_loop(_plant()), _STATE),
            "F(z)": "lambda + f*(z - z0)",
            "Phi(z)": "T + s*(z - z0)",
        },
        covers=["(8)"],
    ),
    proved(
        "9",
        "diff(between, t) = A*between and subs(between, t, 0) = x + lambda*B",
        symbols={"t": "real"},
        let={"between": "expm(t*A)*(x + lambda*B)"},
        covers=["(9)"],
    ),
    proved(
        "12",
        "X = lambda*inv(expm(-T*A) - eye(3))*B and X = expm(A*T)*(X + lambda*B)",
        covers=["(11)", "(12)"],
        note="The rates need not be distinct.",
    ),
    proved(
        "13",
        "derivative = expm(A*T) + [[J, D]]*[f, s]*C",
        let={"derivative": _differentiated_map},
        covers=["(13)"],
        note="The paper does not define J and D. They are J = exp(AT) B and D = A X. "
        "Here f and s are the slopes of F and Φ.",
    ),
    proved(
        "signs",
        "X > 0 and J > 0 and D < 0",
        symbols={"alpha": "positive"},
        let={"a1": "alpha", "a2": "4*alpha", "a3": "10*alpha", "g1": "alpha", "g2": "40*alpha^2"},
        covers=["X > 0, J > 0 and D < 0"],
        note="For every patient of the model (6), and every dose and period.",
    ),
    proved(
        "signs-any-rates",
        " and ".join(f"{name} = {_divided(of)}" for name, of in _SIGNED.items()),
        let=_GENERATORS,
        assume=_DISTINCT,
        note="For every chain of three stages, the entries are positive multiples of the divided "
        "differences of one function, and so have the signs of its derivatives.",
    ),
    proved(
        "signs-lemma",
        " and ".join(
            f"{sign}[{of}(u), diff({of}(u), u), diff({of}(u), u, 2)] > 0"
            for sign, of in (("", "mu"), ("", "exp"), ("-", "psi"))
        ),
        symbols={"u": "negative"},
        let=_GENERATORS,
    ),
    gap_in_a_proof(
        "15",
        "Ji*f + Di*s < 0",
        symbols=_FEEDBACK,
        covers=["(15)"],
        note="The strict inequality (15) does not follow from C2, which lets both slopes be zero, "
        "as they are when both modulation functions saturate. Nothing else depends on it.",
    ),
    proved(
        "15-corrected",
        "Ji*f + Di*s <= 0 and (f != 0 or s != 0 implies Ji*f + Di*s < 0)",
        symbols=_FEEDBACK,
        corrects="15",
    ),
    proved(
        "17",
        "derivative = second*first",
        let={key: lambda key=key: _two_firings()[key] for key in ("derivative", "first", "second")},
        covers=["(17)"],
        note="The chain rule, checked for two firings of a chain of two stages.",
    ),
    proved("24", "next_state = expm(A*T)*[x1 + lambda, x2, x3]", covers=["(24)"]),
    proved(
        "appendix-exponential",
        """expm(A*T) = [
            [exp(-a1*T), 0, 0],
            [g1*T*e1(-a1*T, -a2*T), exp(-a2*T), 0],
            [g1*g2*T^2*e2(-a1*T, -a2*T, -a3*T), g2*T*e1(-a2*T, -a3*T), exp(-a3*T)]]""",
        assume=_DISTINCT,
        covers=["the appendix's matrix exponential"],
    ),
    misprint(
        "appendix-map",
        _elementwise("t"),
        symbols={"t": "positive"},
        assume=_DISTINCT,
        covers=["the appendix's map"],
        note="In the appendix's entry-by-entry map, the divided differences are taken at the "
        "time t, where the period Tₙ is meant.",
    ),
    proved("appendix-map-corrected", _elementwise("T"), assume=_DISTINCT, corrects="appendix-map"),
]
