"""Claims about the general results: the decomposition, the solution, reachability and energy."""

from collections.abc import Sequence
from functools import cache
from itertools import starmap
from typing import Any

import sympy

import symbolic
from proofs.papers.expectations import gap_in_a_proof, misprint, proved, wrong_result

alpha, beta, b1, b2, b3 = sympy.symbols("alpha beta b1 b2 b3")
INPUTS = sympy.Matrix(sympy.symbols("u:6"))


def _chain(index: int) -> Any:
    """A nilpotent subsystem (17) that is one shift block."""
    shift = sympy.eye(index + 1)[1:, :index]
    return symbolic.descriptor.FractionalSystem(
        shift, sympy.eye(index), [b1, b2, b3][:index], alpha
    )


def _undecomposable() -> Any:
    return symbolic.descriptor.FractionalSystem(
        sympy.diag(1, 0), [[0, 1], [1, 1]], [b1, b2], [alpha, beta]
    )


@cache
def _states(system: Any) -> Any:
    """Every solution for the inputs u0, ..., u5."""
    solution: Any = symbolic.descriptor.solve(system, None, INPUTS)
    return solution.states.subs(dict.fromkeys(solution.free, sympy.Symbol("p1")))


def misfit(E: str, A: str, orders: Sequence[str], states: str, pushes: Sequence[str]) -> str:
    """The two sides of (1) subtracted, a column a step. Row k + 1 of `states` is x(k)."""

    def step(k: int, push: str) -> str:
        difference = ", ".join(
            " + ".join(f"c({order}, {lag})*{states}[{k + 2 - lag},{i}]" for lag in range(k + 2))
            for i, order in enumerate(orders, 1)
        )
        state = ", ".join(f"{states}[{k + 1},{i + 1}]" for i in range(len(orders)))
        return f"{E}*[{difference}] - {A}*[{state}] - {push}"

    return f"[[{', '.join(starmap(step, enumerate(pushes)))}]]"


def _pushes(B: str, steps: int) -> list[str]:
    return [f"{B}*u{k}" for k in range(steps)]


def _loose_matrix() -> Any:
    system = symbolic.descriptor.FractionalSystem(sympy.diag(1, 0), sympy.eye(2), [1, 1], 0.5)
    return symbolic.descriptor.reachability(system, 1, consistent=False).matrix


LET: dict[str, Any] = {
    "c(order, lag)": "grunwald_letnikov(order, lag)",
    "N2": "[[0, 1], [0, 0]]",
    "N3": "[[0, 1, 0], [0, 0, 1], [0, 0, 0]]",
    "X1": lambda: _states(_chain(1)),
    "X2": lambda: _states(_chain(2)),
    "X3": lambda: _states(_chain(3)),
    "Psi(k)": "fractional_transition(N3, eye(3), alpha, k)",
    "A_general": "[[a11, a12], [a21, a22]]",
    "F(k)": "fractional_transition(eye(2), A_general, [alpha, beta], k)",
}

_SMALL = {"E0": "diag(1, 0)", "A0": "[[0, 1], [1, 1]]"}
_SCALED: dict[str, Any] = {
    "symbols": dict.fromkeys(["P1", "P2", "Q1", "Q2"], "nonzero"),
    "let": _SMALL | {"P0": "diag(P1, P2)", "Q0": "diag(Q1, Q2)"},
}
_REACH = {"R1": _loose_matrix, "reached": "fractional_rank(diag(1, 0), eye(2), [1, 1], 1/2, 1)"}
_ANY_SIZE = {"Rh": "n x m", "Gh": "positive definite m x m", "u": "vector m", "goal": "vector n"}
_GRAMIAN = {"Wh": "Rh*inv(Gh)*Rh'", "optimum(x)": "inv(Gh)*Rh'*inv(Wh)*x"}

CLAIMS = [
    proved(
        "2",
        "[c(alpha, 0), c(alpha, 1), c(alpha, 2), c(alpha, 3), c(alpha, 4)] = [1, -alpha,"
        " alpha*(alpha - 1)/2, -alpha*(alpha - 1)*(alpha - 2)/6,"
        " alpha*(alpha - 1)*(alpha - 2)*(alpha - 3)/24]",
        covers="(2)",
        note="The first five coefficients, for every order.",
    ),
    wrong_result(
        "lemma-1",
        "det(E0*diag(z1, z2) - A0) != 0 implies (P0*A0*Q0)[1,2] = 0",
        **_SCALED,
        covers=("Lemma 1", "(7)", "(8)", "(9)"),
        note="Regularity does not give the decomposition of Lemma 1. With E1 = [1], E2 = [0] and "
        "A = [[0, 1], [1, 1]], form (9) needs P1 A12 Q2 = 0, yet all three factors are nonzero "
        "numbers. The paper's conclusion does allow that the decomposition may be impossible.",
    ),
    proved(
        "lemma-1-corrected",
        "(P0*A0*Q0)[1,2] != 0 and S*P*A*Q*L' = 0 and L*P*A*Q*S' = 0 and L*P*A*Q*L' = eye(2)",
        **_SCALED,
        corrects="lemma-1",
        note="The decomposition exists exactly when each diagonal pencil is regular and the "
        "couplings neither read nor drive a nilpotent state. Checked here: no P and Q at all "
        "serve for the counterexample, and the printed ones do for Example 1.",
    ),
    proved(
        "open-problem",
        "misfit = 0",
        let=_SMALL
        | {
            "X0": lambda: _states(_undecomposable()),
            "misfit": lambda: misfit("E0", "A0", ["alpha", "beta"], "X0", _pushes("[b1, b2]", 5)),
        },
        covers="the open problem",
        note="The counterexample to Lemma 1 is solved without a decomposition. Its solution meets "
        "(1) for five steps, with any orders, inputs and consistent start.",
    ),
    misprint(
        "9-rank",
        "rank(N2) = finite_size(N2, eye(2))",
        covers="the ranks after (9)",
        note="Lemma 1 equates rank E1 with the number of standard states. That is so only when "
        "N1 = 0.",
    ),
    proved(
        "9-rank-corrected",
        "rank(diag(1, N2)) = finite_size(diag(1, N2), eye(3)) + rank(N2)",
        corrects="9-rank",
        note="The rank of N1 has to be added.",
    ),
    misprint(
        "index",
        "N2^1 = 0",
        covers="the index before (21) and (22)",
        note="Lemma 1 defines the index as the least μ with N^μ = 0, which is 1 for N = 0. From "
        "(21) on the paper counts from 0, so that the N of (22) has μ = 1. This audit uses the "
        "standard count, one more than that.",
    ),
    proved("index-corrected", "N2^2 = 0 and N2[1,2] != 0", corrects="index"),
    proved(
        "15",
        "(Pn*En*Qn)*inv(Qn)*d - (Pn*An*Qn)*inv(Qn)*x - Pn*Bn*u = Pn*(En*d - An*x - Bn*u)",
        symbols={
            **dict.fromkeys(("Pn", "Qn"), "invertible n x n"),
            **dict.fromkeys(("En", "An"), "n x n"),
            **dict.fromkeys("dx", "vector n"),
            "Bn": "n x m",
            "u": "vector m",
        },
        covers="(15)",
        note="d stands for the fractional difference of the state.",
    ),
    proved(
        "18",
        "states'*[0, 0, 0, 1] = F(3)*[p1, p2] + (F(2)*u0 + F(1)*u1 + F(0)*u2)*[b1, b2]",
        let={
            "states": "fractional_states(eye(2), A_general, [b1, b2], [alpha, beta], [p1, p2],"
            " [u0, u1, u2])"
        },
        covers="(18)",
        note="At k = 3, for any two scalar blocks and any orders.",
    ),
    proved(
        "19",
        "F(0) = eye(2) and F(1) = At and F(2) = At*F(1) - D(1)*F(0)"
        " and F(4) = At*F(3) - D(1)*F(2) - D(2)*F(1) - D(3)*F(0)",
        let={
            "At": "A_general + diag(alpha, beta)",
            "D(i)": "diag(c(alpha, i + 1), c(beta, i + 1))",
        },
        covers=("(19)", "(20)"),
        note="For any two scalar blocks and any orders.",
    ),
    proved("21", "X1 = -b1*[u0, u1, u2, u3, u4, u5]", covers="(21)"),
    wrong_result(
        "22",
        "[X2[2,1], X2[2,2]] = [b2, 0]*u2 - [b1, b2]*u1",
        covers="(22)",
        note="(22) does not solve its own state equation (17): the term in u(k+1) has the wrong "
        "sign, and the fractional memory is missing. Shown at k = 1.",
    ),
    proved(
        "22-corrected",
        "[X2[4,1], X2[4,2]] = -[b2, 0]*(u4 + c(alpha, 1)*u3 + c(alpha, 2)*u2 + c(alpha, 3)*u1"
        " + c(alpha, 4)*u0) - [b1, b2]*u3 and misfit = 0",
        let={"misfit": lambda: misfit("N2", "eye(2)", ["alpha"] * 2, "X2", _pushes("[b1, b2]", 4))},
        corrects="22",
        note="The first entry is -b2 Δ^α u(k+1) - b1 u(k). Shown at k = 3, and put back into (17).",
    ),
    wrong_result(
        "23",
        "diff(X3[2,1], u0) = 0",
        covers="(23)",
        note="(23) makes the nilpotent state depend on u(k) and later inputs only. From index 2 "
        "on it depends on every earlier input too: at index 3, x(1) depends on u(0).",
    ),
    proved(
        "23-corrected",
        "X3'*[0, 1, 0, 0] = Psi(1)*N3*X3'*[1, 0, 0, 0]"
        " + (Psi(0)*u0 + Psi(-1)*u1 + Psi(-2)*u2 + Psi(-3)*u3)*[b1, b2, b3] and misfit = 0",
        let={
            "misfit": lambda: misfit(
                "N3", "eye(3)", ["alpha"] * 3, "X3", _pushes("[b1, b2, b3]", 3)
            )
        },
        corrects="23",
        note="x(k) = Ψ(k) E x(0) + Σ Ψ(k-i-1) B u(i), where Ψ(k) is the coefficient of w^k in the "
        "inverse of E (1 - w)^α - w A. Shown at index 3 and k = 1, and put back into (17).",
    ),
    wrong_result(
        "26",
        "fractional_transition(N2, eye(2), alpha, -1) = eye(2)",
        covers="(26)",
        note="The matrices in (26) are -I + αN and -N, not I and N. Equation (25), which the "
        "extracted text lacks, could supply the signs but not the term αN.",
    ),
    proved(
        "26-corrected",
        "fractional_transition(N2, eye(2), alpha, -1) = alpha*N2 - eye(2)"
        " and fractional_transition(N2, eye(2), alpha, -2) = -N2",
        corrects="26",
    ),
    gap_in_a_proof(
        "theorem-1",
        "rank(R1) = 2 implies reached = 2",
        let=_REACH,
        covers="Theorem 1",
        note="The proof of Theorem 1 leaves u(0) free, but x(0) = 0 constrains it. For "
        "E = diag(1, 0), A = I, B = (1, 1) and q = 1, R has full rank yet only a line is reached. "
        "The theorem stands if just the standard part of x(0) is zero.",
    ),
    proved(
        "theorem-1-corrected",
        "reached = rank([[C1], [R1]]) - rank(C1)",
        let=_REACH | {"C1": "[[1, 0]]"},
        corrects="theorem-1",
        note="If x(0) = 0 demands C u = 0, the reachable dimension is rank [C; R] - rank C. "
        "Checked on the counterexample, where C u is u(0).",
    ),
    proved(
        "30",
        "goal'*Wh*goal = (Rh'*goal)'*inv(Gh)*(Rh'*goal)",
        symbols=_ANY_SIZE,
        let=_GRAMIAN,
        covers=("(30)", "the sentence after (31)"),
        note="So W has the kernel of R', as R R' has, and the two are invertible together.",
    ),
    proved(
        "33",
        "Rh*optimum(goal) = goal",
        symbols=_ANY_SIZE,
        let=_GRAMIAN,
        covers="(33)",
        note="For every size, when W is invertible. The Q in (33) is read as G.",
    ),
    proved(
        "theorem-2",
        "u'*Gh*u = (Rh*u)'*inv(Wh)*(Rh*u) + (u - optimum(Rh*u))'*Gh*(u - optimum(Rh*u))",
        symbols=_ANY_SIZE,
        let=_GRAMIAN,
        covers=("Theorem 2", "(34)"),
        note="Any input u costs (34) for the state R u that it reaches, plus a positive definite "
        "form in its distance from (32). Like Theorem 1, this leaves the first inputs free.",
    ),
]
