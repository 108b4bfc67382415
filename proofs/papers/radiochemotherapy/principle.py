"""The model and its necessary conditions: equations (1) to (8)."""

from typing import Any

from proofs.papers.expectations import misprint, proved

_ANY_RAMP: dict[str, Any] = {
    "symbols": {"v0": "nonnegative", "v1": "nonnegative", "z0": "real", "s": "real"},
    "let": {"rate(s)": "v0 + v1*s", "z(t)": "z0 + integrate(rate(s), s, 0, t)"},
}

CLAIMS = [
    proved(
        "1",
        "subs(volume_rate, r, 0) = -rho*N*log(N/N_inf) - c*u*N - (alpha*v + beta*v^2)*N",
        covers=["(1)"],
        note="The earlier model is the case r = 0.",
    ),
    proved(
        "2",
        "volume_rate = -rho*N*log(N/N_inf) - c*u*N - (alpha*v + beta*v^2)*(1 + r*u)*N",
        covers=["(2)"],
        note="The model that the other claims derive from is the paper's.",
    ),
    proved(
        "3",
        "subs(diff(log(N/N_inf), N)*volume_rate, N, N_inf*exp(x))"
        " = -rho*x - c*u - (alpha*v + beta*v^2)*(1 + r*u)",
        covers=["(3)"],
        note="The logarithmic change of variable.",
    ),
    proved(
        "cure-probability",
        "diff(exp(-N_inf*exp(x)), x) < 0",
        covers=["the remark after (3)"],
        note="The cure probability falls as x(T) rises.",
    ),
    proved(
        "4",
        "state_rates = [-rho*x - c*u - (alpha*v + beta*v^2)*(1 + r*u), u, v]",
        covers=["(4)"],
        note="The doses given so far are two more states.",
    ),
    misprint(
        "4-initial",
        "rate(0) = 0 implies z(T) = integrate(rate(s), s, 0, T)",
        **_ANY_RAMP,
        covers=["(4)"],
        note="The printed v(0) = 0 leaves z(0) free, so z(T) need not be the dose. It stands for "
        "z(0) = 0, and nothing later depends on the slip.",
    ),
    proved(
        "4-initial-corrected",
        "z(0) = 0 implies z(T) = integrate(rate(s), s, 0, T)",
        **_ANY_RAMP,
        corrects="4-initial",
        note="With z(0) = 0, on the same dose rates v0 + v1 t.",
    ),
    proved(
        "5",
        "H(u, v) = -p1*(rho*x + c*u + (alpha*v + beta*v^2)*(1 + r*u)) + p2*u + p3*v",
        covers=["(5)"],
        note="The Hamiltonian, which the control minimises.",
    ),
    proved(
        "6",
        "costate_slopes = [rho*p1, 0, 0] and final_costates[1] = 1",
        covers=["(6)"],
        note="The costate equations, for a normal extremal.",
    ),
    proved(
        "6-slackness",
        "slackness = [final_costates[2]*(y_T - U), final_costates[3]*(z_T - V)]"
        " and final_costates[2] >= 0 and final_costates[3] >= 0",
        covers=["(6)"],
        note="Complementary slackness, and the signs of p2 and p3.",
    ),
    proved(
        "7",
        "costate1 = exp(rho*(t - T)) > 0",
        symbols={"rho": "nonnegative"},
        covers=["(7)"],
        note="The first costate.",
    ),
    proved(
        "8",
        "H(eta, xi) = -(1 + r*eta)*beta*p1*xi^2 + (p3 - (1 + r*eta)*alpha*p1)*xi"
        " + (p2 - c*p1)*eta - rho*p1*x",
        symbols={"eta": "[0, u_max]", "xi": "[0, v_max]"},
        covers=["(8)"],
        note="The Hamiltonian, by powers of the radiotherapy rate.",
    ),
]
