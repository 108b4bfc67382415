"""Example 1: its data, what the engine derives from them, and (20) to (27) as printed."""

from proofs.papers.expectations import gap_in_a_proof, proved

SYMBOLS = {
    **dict.fromkeys(["a1", "a2", "b1", "b2", "q1", "q2", "U1", "U2", "t_f"], "positive"),
    **dict.fromkeys(["x_f1", "x_f2"], "nonnegative"),
    **dict.fromkeys(["t", "tau"], "[0, t_f]"),
}

LET = {
    "A": "diag(a1, a2)",
    "B": "[[0, b1], [b2, 0]]",
    "Q": "diag(q1, q2)",
    "U": "[U1, U2]",
    "x_f": "[x_f1, x_f2]",
    "W": "gramian(A, B, t_f, Q)",
    "u_hat": "optimal_input(A, B, x_f, t_f, t, Q)",
    "peak": "peak_input(A, B, x_f, t_f, Q)",
    "energy": "minimum_energy(A, B, x_f, t_f, Q)",
    "shortest": "shortest_horizon(A, B, x_f, U, Q)",
}

_HORIZONS = {
    "T1": "1/a2*ln(a2*x_f2/(b2*U1) + sqrt((a2*x_f2/(b2*U1))^2 + 1))",
    "T2": "1/a1*ln(a1*x_f1/(b1*U2) + sqrt((a1*x_f1/(b1*U2))^2 + 1))",
}
_QUADRATICS = {
    "p1": "exp(2*a2*t_f) - 2*a2*x_f2/(b2*U1)*exp(a2*t_f) - 1",
    "p2": "exp(2*a1*t_f) - 2*a1*x_f1/(b1*U2)*exp(a1*t_f) - 1",
}
NUMBERS = {"a1": "2", "a2": "3"} | dict.fromkeys(["b1", "b2", "U1", "U2", "x_f1", "x_f2"], "1")
_AT_25B = NUMBERS | _HORIZONS | {"t_f": "max(T1, T2)"}

CLAIMS = [
    proved("20", "expm(A*t) = [[exp(a1*t), 0], [0, exp(a2*t)]]", covers="(20)"),
    proved(
        "21",
        "W = integrate(expm(A*tau)*B*inv(Q)*B'*expm(A'*tau), tau, 0, t_f)"
        " = integrate(diag(b1^2/q2*exp(2*a1*tau), b2^2/q1*exp(2*a2*tau)), tau, 0, t_f)"
        " = diag(b1^2/q2/(2*a1)*(exp(2*a1*t_f) - 1), b2^2/q1/(2*a2)*(exp(2*a2*t_f) - 1))",
        note="The Gramian.",
        covers="(21)",
    ),
    proved(
        "22",
        "u_hat = [2*a2/b2*exp(a2*(t_f - t))*(exp(2*a2*t_f) - 1)^(-1)*x_f2,"
        " 2*a1/b1*exp(a1*(t_f - t))*(exp(2*a1*t_f) - 1)^(-1)*x_f1]",
        note="The input. It does not depend on the weight.",
        covers="(22)",
    ),
    proved(
        "23",
        "u_hat <= peak and peak = subs(u_hat, t, 0)",
        note="The inputs are largest at t = 0, so (23) is a condition on that instant alone.",
        covers=["(23)", "the remark under Fig. 1"],
    ),
    proved(
        "24",
        "U - peak = diag(r1, r2)*[p1, p2] and [r1, r2] > 0",
        let=_QUADRATICS | {"r1": "U1/(exp(2*a2*t_f) - 1)", "r2": "U2/(exp(2*a1*t_f) - 1)"},
        note="The left sides of (24), p1 and p2, are positive multiples of the margins in (23).",
        covers="(24)",
    ),
    proved(
        "25a",
        "subs(peak[1], t_f, T1) = U1 and subs(peak[2], t_f, T2) = U2 and diff(peak, t_f) < 0",
        symbols={"x_f1": "positive", "x_f2": "positive"},
        let=_HORIZONS,
        note="Each peak falls as the horizon grows, and meets its bound at the printed horizon.",
        covers="(25a)",
    ),
    proved(
        "25b",
        "shortest = max(T1, T2)",
        let=_HORIZONS,
        note="The horizon beyond which both inputs keep to their bounds.",
        covers="(25b)",
    ),
    gap_in_a_proof(
        "25b-strict",
        "u_hat < U",
        let=_AT_25B,
        note=(
            "At the horizon (25b) the input starts exactly at its bound, and (4) is strict. So "
            "(25b) is an infimum, not a minimum; nothing changes if (4) allows equality."
        ),
        covers="(25b)",
    ),
    proved("25b-corrected", "u_hat <= U", let=_AT_25B, corrects="25b-strict"),
    proved(
        "26a",
        "T1 = 1/3*ln(3 + sqrt(10)) ~ 0.6061 and T2 = 1/2*ln(2 + sqrt(5)) ~ 0.7218",
        let=NUMBERS | _HORIZONS,
        covers="(26a)",
    ),
    proved("26b", "shortest ~ 0.7218", let=NUMBERS, covers="(26b)"),
    proved(
        "27",
        "energy = x_f'*inv(W)*x_f = 2*a1*q2/b1^2*(exp(2*a1*t_f) - 1)^(-1)*x_f1^2"
        " + 2*a2*q1/b2^2*(exp(2*a2*t_f) - 1)^(-1)*x_f2^2",
        note="The energy.",
        covers="(27)",
    ),
]
