"""Section 3.2: the optimal input (7), and each step of the proof of Theorem 3."""

from proofs.papers.expectations import misprint, proved
from proofs.papers.positive_energy.example import NUMBERS

# Every input u_bar here reaches x_f: what it adds to u_hat has no net effect on the state.
_RIVAL = {
    "u": "subs(u_hat, t, tau)",
    "u_bar": "u + (2*tau - t_f)*[c*exp(a2*(tau - t_f)), 0]",
    "effect": "expm(A*(t_f - tau))*B",
    "I_hat": "integrate(u'*Q*u, tau, 0, t_f)",
    "I_bar": "integrate(u_bar'*Q*u_bar, tau, 0, t_f)",
}
_C = {"c": "real"}
_RIVAL_IN_NUMBERS = _RIVAL | NUMBERS | dict.fromkeys(["t_f", "q1", "q2"], "1")

# Matrices of any size. Phi stands for exp(A(t_f - tau)).
_ANY_SIZE = {
    "Phi": "n x n",
    "B": "n x m",
    "Q": "positive definite m x m",
    "W": "positive definite n x n",
    "x_f": "vector n",
    "u_bar": "vector m",
}
_SEVEN = {"u": "inv(Q)*B'*Phi'*inv(W)*x_f"}

# Coupled, with a weight that is not diagonal, so that a misplaced transpose or inverse would show.
_COUPLED = {"A": "[[0, 0], [1, -1]]", "B": "[[1, 2], [0, 1]]", "Q": "[[2, -1], [-1, 1]]"}

CLAIMS = [
    proved(
        "6",
        "W = integrate(expm(A*(t_f - tau))*B*inv(Q)*B'*expm(A'*(t_f - tau)), tau, 0, t_f)",
        let=_COUPLED,
        note="The definition, against the derived Gramian of a coupled system.",
        covers="(6)",
    ),
    proved(
        "6-monomial",
        "W[1,2] = W[2,1] = 0 and W[1,1] > 0 and W[2,2] > 0",
        note=(
            "The sentence after (6), on the example. Its words Theorem 2.2 and fractional seem to "
            "be left from another paper."
        ),
        covers="the sentence after (6)",
    ),
    proved(
        "7",
        "u_hat = inv(Q)*B'*expm(A'*(t_f - t))*inv(W)*x_f",
        let=_COUPLED,
        note="Checked on a coupled system.",
        covers="(7)",
    ),
    proved(
        "8",
        "inv(Q) >= 0 and inv(W)*x_f >= 0 and u_hat >= 0",
        note="On the example, (8) holds and the input is not negative.",
        covers="(8)",
    ),
    proved(
        "9",
        "I_hat = x_f'*inv(W)*x_f",
        symbols=_C,
        let=_RIVAL,
        note="The energy of the example's input, by integration.",
        covers=["(9)", "(15)"],
    ),
    proved(
        "10",
        "integrate(expm(A*(t_f - tau))*B*subs(u_hat, t, tau), tau, 0, t_f) = x_f",
        let=_COUPLED,
        note="The input arrives. Checked on a coupled system.",
        covers="(10)",
    ),
    proved(
        "11",
        "x_f = integrate(effect*u_bar, tau, 0, t_f) = integrate(effect*u, tau, 0, t_f)"
        " and integrate(effect*(u_bar - u), tau, 0, t_f) = 0",
        symbols=_C,
        let=_RIVAL,
        note="On the example, for a family of rival inputs.",
        covers=["(11a)", "(11b)"],
    ),
    proved(
        "12",
        "integrate((u_bar - u)'*B'*expm(A'*(t_f - tau)), tau, 0, t_f)*inv(W)*x_f = 0",
        symbols=_C,
        let=_RIVAL,
        note="For the same rivals.",
        covers="(12)",
    ),
    proved(
        "13",
        "(u_bar - u)'*B'*Phi'*inv(W)*x_f = (u_bar - u)'*Q*u",
        symbols=_ANY_SIZE,
        let=_SEVEN,
        note="The two integrands are equal, for every size. Phi is exp(A(t_f - τ)).",
        covers="(13)",
    ),
    proved(
        "14",
        "u_bar'*Q*u_bar = u'*Q*u + (u_bar - u)'*Q*(u_bar - u) + 2*(u_bar - u)'*Q*u",
        symbols=_ANY_SIZE,
        let=_SEVEN,
        note="For every size, the integrands differ by twice that of (13), whose integral is zero.",
        covers="(14)",
    ),
    proved(
        "14-integrated",
        "I_bar = I_hat + integrate((u_bar - u)'*Q*(u_bar - u), tau, 0, t_f)",
        symbols=_C,
        let=_RIVAL,
        note="(14) itself, on the example.",
        covers="(14)",
    ),
    misprint(
        "14-strict",
        "I_hat < I_bar",
        symbols=_C,
        let=_RIVAL_IN_NUMBERS,
        note=(
            "The rival input may be the optimal one, so the sign after (14) should be ≤, as it "
            "is in Theorem 3."
        ),
        covers="the inequality after (14)",
    ),
    proved(
        "14-corrected",
        "I_hat <= I_bar and (c != 0 implies I_hat < I_bar)",
        symbols=_C,
        let=_RIVAL_IN_NUMBERS,
        corrects="14-strict",
    ),
    proved(
        "theorem-3",
        "integrate(rival(tau)'*weight*rival(tau), tau, 0, t_f) "
        "= goal'*inv(gramian)*goal + excess >= goal'*inv(gramian)*goal",
        symbols={
            "M": "n x n",
            "N": "n x m",
            "weight": "positive definite m x m",
            "goal": "vector n",
            "r": "real",
            "rival(r)": "vector m",
        },
        let={
            "effect": "expm(M*(t_f - tau))*N",
            "gramian": "integrate(effect*inv(weight)*effect', tau, 0, t_f)",
            "best": "inv(weight)*effect'*inv(gramian)*goal",
            "excess": "integrate((rival(tau) - best)'*weight*(rival(tau) - best), tau, 0, t_f)",
        },
        assume=["integrate(effect*rival(tau), tau, 0, t_f) = goal"],
        note=(
            "For every size and every rival input that arrives, with M and N for A and B. The "
            "theorem does not say that (7) keeps to the bound: see 7-bounded."
        ),
        covers="Theorem 3",
    ),
    proved(
        "theorem-3-example",
        "integrate(effect*u_bar, tau, 0, t_f) = x_f implies integrate(effect*u, tau, 0, t_f) = x_f"
        " and I_hat <= I_bar and I_hat = x_f'*inv(W)*x_f",
        symbols=dict.fromkeys(["c", "d"], "real"),
        let=_RIVAL
        | {"u_bar": "u + (2*tau - t_f)*[c*exp(a2*(tau - t_f)), d*exp(a1*(tau - t_f))]"}
        | {key: NUMBERS[key] for key in ("a1", "a2")}
        | {"t_f": "1"},
        note="On the example's A for every B, weight and target, against a family of rivals.",
        covers="Theorem 3",
    ),
    proved(
        "theorem-3-integrand",
        "u_bar'*Q*u_bar - u'*Q*u - 2*(u_bar - u)'*Q*u >= 0",
        symbols={"Q": _ANY_SIZE["Q"], "u": "vector m", "d": "vector m"},
        let={"u_bar": "u + d"},
        note=(
            "For every size. Integrated, with (13), it says that no input that arrives costs less "
            "than (7)."
        ),
        covers="Theorem 3",
    ),
    proved(
        "16",
        "u'*Q*u = x_f'*inv(W)*Phi*B*inv(Q)*B'*Phi'*inv(W)*x_f",
        symbols=_ANY_SIZE,
        let=_SEVEN,
        note="The integrands of (15) and (16) are equal, for every size.",
        covers="(16)",
    ),
    proved(
        "17",
        "diff(u_hat, t) = -E*A'*expm(A'*(t_f - t))*F",
        let=_COUPLED | {"E": "inv(Q)*B'", "F": "inv(W)*x_f"},
        note="Checked on a coupled system.",
        covers=["(17a)", "(17b)"],
    ),
    proved(
        "after-17",
        "diff(u_hat, t) <= 0 and diff(optimal_input(-A, B, x_f, t_f, t, Q), t) >= 0",
        note=(
            "The input is largest at the start if the states grow, and at the end if they decay. "
            "This rests on A being diagonal, as Theorem 2 makes it."
        ),
        covers="the remark after (17)",
    ),
]
