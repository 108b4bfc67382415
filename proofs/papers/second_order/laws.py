"""Section 4: the two feedback laws, their Lyapunov functions, and the gap in the proofs."""

from typing import Any

import sympy

from proofs import Claim, Experiment
from proofs.papers.expectations import gap_in_a_proof, proved
from proofs.papers.second_order import attraction, example, trials
from symbolic import lyapunov


def _law(number: int, **changes: Any) -> lyapunov.CompensatedFeedback:
    values = {name: sympy.Symbol(name, positive=True) for name in ("k", "alpha", "beta", "gamma")}
    values |= {name: sympy.Symbol(name, integer=True, nonnegative=True) for name in "sp"}
    return lyapunov.CompensatedFeedback(
        **(values | ({"gamma": 0} if number == 1 else {}) | changes)
    )


_w, _u = sympy.symbols("w u", real=True)

LET = {
    "y": "B'*x",
    "yw": "w + y",
    "u1": "-k*(w + y)^(2*s + 1)",
    "u2": "-k*yw^(2*s + 1) - gamma*yw^(4*s + 3)",
    "acceleration(force)": "inv(E)*(B*force - (F + G)*v - A*x)",
    "dw(force)": "beta*force - alpha*w^(2*p + 1)",
    "bracket1": "alpha/beta*w^(2*p + 1) + k*(w + B'*x)^(2*s + 1)",
    "bracket2": "alpha/beta*w^(2*p + 1) + (k + gamma*yw^(2*s + 2))*yw^(2*s + 1)",
    "V1": lambda: lyapunov.energy_balance(_law(1)).V,
    "V2": lambda: lyapunov.energy_balance(_law(2)).V,
    "dV1": lambda: lyapunov.energy_balance(_law(1)).derivative,
    "dV2": lambda: lyapunov.energy_balance(_law(2)).derivative,
}
# Steps that see the plant only through y, and its damping loss x'Fx', take them as any numbers.
_SCALARS = {"y": "real", "u": "real"}
_FREE = "-inv(E)*A*x - inv(E)*(F + G)*v"


# One mass under the linear law, with a triple pole at -1, so that a whole motion can be written.
_MOTION: dict[str, Any] = {
    "symbols": {"t": "nonnegative"},
    "let": {"E": 1, "A": "1/5", "B": 1, "F": 0, "G": 0, "s": 0, "p": 0}
    | {"k": "14/5", "alpha": "1/7", "beta": "50/49"}
    | {"w": "t*exp(-t)", "x": "-(7 + 14*t)/20*exp(-t)", "v": "diff(x, t)"},
}
_ONE_MASS: dict[str, Any] = {"symbols": {"x": "real"}, "let": {"B": 1, "s": 0, "p": 0}}


def _gap(after: str, number: int, step: str, example: dict[str, Any]) -> list[Claim]:
    """The step that does not follow, and the steps that replace it."""
    gap, theorem = f"after-{after}", f"Theorem {number + 3}"
    return [
        gap_in_a_proof(
            gap,
            step,
            **example,
            covers=[f"the sentence after ({after})"],
            note=f"The proof of {theorem} takes w = 0 from w(0) = 0 after ({after}). V' = 0 makes "
            "w constant but not zero, and w(0) = 0 says nothing about the limit set. The theorem "
            "stands: a sign argument closes the gap, for any w(0).",
        ),
        proved(
            f"{gap}-repaired",
            f"alpha*w^(2*p + 1) = beta*u and y = c*u and u = u{number} implies u = 0 and w = 0",
            symbols=_SCALARS | {"c": "nonnegative"},
            corrects=gap,
            note="Constant w makes u and y constant. By observability x = inv(A) B u, so y = c u "
            "with c = B' inv(A) B ≥ 0. So neither w nor y can oppose u in sign, while the law "
            "makes u oppose their sum.",
        ),
    ]


_LASALLE = (
    "f = [M*q + b*law(w + x3); law(w + x3)/2 - 10*w^3]",
    "subs(V, z, zeros(7, 1)) = 0",
    "V >= q'*q/10 + w^4",
    "lie(V, f, z) = -2*f[7]^2",
    "(law(w + y) = law(w + x3) implies y = x3)",
    "(y_rates = 0 and u = law(w + x3) and u/2 - 10*w^3 = 0 implies z = 0)",
)


def _theorem(number: int) -> list[Claim]:
    name, gains = f"theorem-{number + 3}", {"gamma": 0} if number == 1 else {}
    return [
        attraction.theorem(number),
        Claim(
            f"{name}-random",
            Experiment(
                f"Under law {number}, an observable system tends to 0 from any x, v and w.",
                lambda seed: trials.random_loops_attract(number, seed),
            ),
            covers=[f"Theorem {number + 3}"],
            note="The whole statement, decided for each of several random systems.",
        ),
        proved(
            f"{name}-example",
            " and ".join(_LASALLE),
            symbols=dict.fromkeys(["x1", "x2", "x3", "v1", "v2", "v3", "u", "y"], "real"),
            let={
                "V": lambda: example.loop(**gains).V,
                "f": lambda: example.loop(**gains).dynamics.rhs,
                "M": lambda: example.chain().first_order_form().A,
                "b": lambda: example.chain().first_order_form().B,
                "law(r)": "-100*r^3" if number == 1 else "-100*r^3 - 100*r^7",
                "q": "[x1, x2, x3, v1, v2, v3]",
                "z": "[q; w]",
                "C": "[[0, 0, 1, 0, 0, 0]]",
                "y_rates": "[[C], [C*M], [C*M^2], [C*M^3], [C*M^4], [C*M^5]]*(M*q + b*u)",
            },
            covers=["(25)", "(29)"] if number == 1 else ["(42)", "(46)", "Section 6"],
            note="The hypotheses of LaSalle's theorem for the three masses, whose closed loop is "
            "z' = f. V is positive definite and radially unbounded, and falls unless w rests. "
            "While w rests, so do u and y. Then all rates of y vanish, which leaves only z = 0.",
        ),
    ]


def _proved(name: str, says: str, *covers: str, **options: Any) -> Claim:
    return proved(name, says, covers=covers or [f"({name})"], **options)


CLAIMS = [
    _proved(
        "17",
        f"{_FREE} - inv(E)*B*k*(w + y)^(2*s + 1) = acceleration(u1) "
        "and -alpha*w^(2*p + 1) - beta*k*(w + y)^(2*s + 1) = dw(u1)",
        *("(17)", "(18)", "(19)"),
    ),
    _proved(
        "20",
        "V1 = v'*E*v/2 + x'*A*x/2 + 1/(2*(p + 1))*alpha/beta*w^(2*p + 2) "
        "+ k/(2*(s + 1))*(w + B'*x)^(2*s + 2)",
    ),
    _proved(
        "20-positive",
        "V1 >= v'*E*v/2 + x'*A*x/2 + alpha/beta*w^(2*p + 2)/(2*p + 2)",
        "the sentences after (20)",
        note="The right side is positive definite and radially unbounded.",
    ),
    _proved(
        "21",
        "dV1 = v'*E*acceleration(u1) + v'*A*x + alpha/beta*w^(2*p + 1)*dw(u1) "
        "+ k*(w + B'*x)^(2*s + 1)*(dw(u1) + B'*v)",
    ),
    _proved(
        "22",
        "dV1 = -v'*(F + G)*v - beta*(alpha/beta*w^(2*p + 1) + k*(w + B'*x)^(2*s + 1))^2",
        note="For matrices of any size, and all s and p.",
    ),
    _proved("23", "v'*G*v = v'*(G + G')*v/2 = 0"),
    _proved("24", "dV1 <= 0"),
    _proved(
        "26",
        "bracket1 = alpha/beta*w^(2*p + 1) - u1 and (dV1 = 0 implies bracket1 = 0 and v'*F*v = 0)",
        *("(26)", "(27)"),
    ),
    _proved("28", "dw(alpha/beta*w^(2*p + 1)) = 0"),
    *_gap(
        "28",
        1,
        "subs(w, t, 0) = 0 and bracket1 = 0 and diff(w, t) = 0 implies w = 0 and u1 = 0",
        _MOTION,
    ),
    _proved(
        "after-28-motion",
        "diff(v, t) = acceleration(u1) and diff(w, t) = dw(u1)",
        "the sentence after (28)",
        **_MOTION,
        note="The motion that refutes after-28 does solve the closed loop (17).",
    ),
    _proved(
        "after-28-rest",
        "A*(inv(A)*B*u) = B*u and B'*inv(A)*B >= 0",
        "the sentence after (28)",
        symbols={"u": "real"},
        note="Under a constant u the plant can rest at inv(A) B u, and the static gain is not "
        "negative. With y constant, x' is a free motion with zero output, so it vanishes.",
    ),
    _proved(
        "after-28-start",
        "rate != 0",
        "the sentence after (28)",
        let={"rate": lambda: example.at_start(example.loop().dynamics.rhs[-1])},
        note="In the paper's own example w leaves 0 at once, so w(0) = 0 cannot pin it down.",
    ),
    *_theorem(1),
    _proved(
        "30",
        "linear_input = -k*(w + y) and linear_rate + alpha*w = beta*u",
        *("Remark 1", "(30)", "(31)"),
        symbols=_SCALARS,
        let={
            "linear_input": lambda: _law(1, s=0).input(_w + sympy.Symbol("y", real=True)),
            "linear_rate": lambda: _law(1, p=0).compensator_rate(_w, _u),
        },
        note="The linear law is the first one at s = p = 0, so Theorem 4 covers it.",
    ),
    _proved(
        "36",
        f"{_FREE} - inv(E)*B*k*yw^(2*s + 1) - inv(E)*B*gamma*yw^(4*s + 3) = acceleration(u2) and "
        "-alpha*w^(2*p + 1) - beta*k*yw^(2*s + 1) - beta*gamma*yw^(4*s + 3) = dw(u2)",
        *("(35)", "(36)", "(37)"),
    ),
    _proved(
        "38",
        "V2 = v'*E*v/2 + x'*A*x/2 + 1/(2*(p + 1))*alpha/beta*w^(2*p + 2) "
        "+ 1/(4*(s + 1)*gamma)*(k + gamma*yw^(2*s + 2))^2 - k^2/(4*(s + 1)*gamma)",
    ),
    _proved("38-positive", "V2 >= V1", "the sentences after (38)"),
    _proved(
        "39",
        "dV2 = v'*E*acceleration(u2) + v'*A*x + alpha/beta*w^(2*p + 1)*dw(u2) "
        "+ (k + gamma*yw^(2*s + 2))*yw^(2*s + 1)*(dw(u2) + B'*v)",
    ),
    _proved(
        "40",
        "dV2 = -v'*F*v - beta*bracket2^2 <= 0",
        *("(40)", "(41)"),
        note="For matrices of any size, and all s and p.",
    ),
    _proved(
        "43",
        "bracket2 = alpha/beta*w^(2*p + 1) - u2 and (dV2 = 0 implies bracket2 = 0 and v'*F*v = 0) "
        "and (bracket2 = 0 and v'*F*v = 0 implies dV2 = 0)",
        *("(43)", "(44)"),
    ),
    _proved(
        "45", "-alpha*w^(2*p + 1) + beta*alpha/beta*w^(2*p + 1) = dw(alpha/beta*w^(2*p + 1)) = 0"
    ),
    *_gap("45", 2, "bracket2 = 0 and dw(u2) = 0 implies w = 0 and u2 = 0", _ONE_MASS),
    *_theorem(2),
]
