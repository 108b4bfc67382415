"""Section 2: the solution formula, positivity and reachability."""

import random

import numeric
import symbolic
from proofs import Claim, Experiment, Observation
from proofs.papers.expectations import proved, wrong_result
from proofs.papers.positive_energy import criterion

_TRIALS = 16


def _reaches_every_axis(A: list[list[int]], B: list[list[int]]) -> bool:
    """The reachable states form a convex cone, so the axes decide."""
    try:
        for target in ([1, 0], [0, 1]):
            numeric.energy.optimal_input(A, B, target, 1, lower=0, digits=6)
    except symbolic.energy.UnreachableError:
        return False
    return True


def _criterion_against_optimiser(seed: int) -> Observation:
    pick = random.Random(seed).choice
    reachable = 0
    for _ in range(_TRIALS):
        A = [[pick([-1, 0, 1]), pick([0, 0, 0, 0, 1])], [pick([0, 0, 0, 0, 1]), pick([-2, 0, 1])]]
        B = [[1, pick([0, 0, 0, 1]), pick([0, 2])], [pick([0, 0, 0, 1]), 2, pick([0, 1])]]
        found = _reaches_every_axis(A, B)
        if found != bool(symbolic.energy.is_positively_reachable(A, B)):
            return Observation(False, "6 digits", f"They disagree on A = {A}, B = {B}.")
        reachable += found
    return Observation(True, "6 digits", f"{reachable} of {_TRIALS} systems were reachable.")


_ONE_STATE = {"A": "[[0]]", "B": "[[1, 1]]"}

CLAIMS = [
    proved(
        "2",
        "diff(x, t) = A*x + B*u(t) and subs(x, t, 0) = x0",
        symbols=dict.fromkeys(["x01", "x02", "c"], "real"),
        let={
            "A": "[[0, 0], [1, -1]]",
            "x": "expm(A*t)*x0 + integrate(expm(A*(t - tau))*B*u(tau), tau, 0, t)",
            "x0": "[x01, x02]",
            "u(s)": "[c*s, sin(s)]",
        },
        note="The standard solution formula, checked on a coupled system of two states.",
        covers="(2)",
    ),
    proved(
        "theorem-1",
        "(positive_system(A, B) implies (A*[0, z] + B*v)[1] >= 0 and (A*[z, 0] + B*v)[2] >= 0)"
        " and ((A*[0, 1])[1] >= 0 and (A*[1, 0])[2] >= 0 and B >= 0 implies positive_system(A, B))",
        symbols=dict.fromkeys(["a11", "a12", "a21", "a22", "b1", "b2"], "real")
        | dict.fromkeys(["z", "v"], "nonnegative"),
        let={"A": "[[a11, a12], [a21, a22]]", "B": "[b1, b2]"},
        note=(
            "Quoted from the author's book. Checked for every system of two states and one input: "
            "(3) holds exactly when no flow leaves the orthant through its boundary."
        ),
        covers=["Theorem 1", "(3)"],
    ),
    wrong_result(
        "theorem-2",
        "integrate(expm(A*(t_f - tau))*B*u, tau, 0, t_f) = 1 and u >= 0 implies B[1,1]*B[1,2] = 0",
        let=_ONE_STATE | {"u": "[1/t_f, 0]"},
        note=(
            "A monomial B is not necessary for reachability, as A = [0], B = [1 1] shows: it "
            "reaches 1, and so every target. A wide B need only contain a monomial submatrix. "
            "Section 3 takes B square, and is unaffected."
        ),
        covers="Theorem 2",
    ),
    criterion.THEOREM,
    proved(
        "theorem-2-wide",
        "integrate(expm(A*(t_f - tau))*wide*u, tau, 0, t_f) = x_f and u >= 0",
        symbols={"c1": "nonnegative", "c2": "nonnegative"},
        let={"wide": "[[B, extra]]", "extra": "[c1, c2]", "u": "[subs(u_hat, t, tau); 0]"},
        note="A monomial submatrix is enough, whatever a further column holds.",
    ),
    proved(
        "theorem-2-example",
        "integrate(expm(A*(t_f - tau))*B*u, tau, 0, t_f) = x_f1 and u >= 0",
        let=_ONE_STATE | {"u": "[x_f1/t_f, 0]"},
        note="The input that makes A = [0], B = [1 1] reachable, with no criterion relied on.",
    ),
    Claim(
        "theorem-2-criterion",
        Experiment(
            "A positive system is reachable exactly when A is diagonal and B contains a monomial "
            "submatrix",
            _criterion_against_optimiser,
        ),
        note="Tried by a search for nonnegative inputs, with two states and three inputs.",
    ),
]
