"""The structure of the optimal control: Propositions 3.1 to 3.3 and Theorem 3.4."""

from typing import Any

from proofs import Claim, Experiment
from proofs.papers.expectations import limit_of_the_method, misprint, proved
from proofs.papers.radiochemotherapy import experiments

# By (6) and (7), p1 is positive and increasing, so a later time is a larger p1.
_COSTATES = {"p1": "positive", "p2": "nonnegative", "p3": "nonnegative"}
_TWO_TIMES = {**_COSTATES, "later": "(p1, inf)"}
_BEST = {"best(q)": "min(H00(q), H10(q), H01(q), H11(q))"}
_KILL = "(alpha*v_max + beta*v_max^2)"

_INTERIOR_IS_WORSE = "min(H(u, 0), H(u, v_max)) < H(u, v)"
_FORBIDDEN = (
    "not (switch_10_00 or switch_01_00 or switch_11_00)"
    " and not switch_10_01 and not switch_01_10"
    " and not (switch_11_10 or switch_11_01)"
)
_PARTS = [
    (
        "H00(later) <= [H10(later), H01(later), H11(later)]"
        " implies H00(p1) < [H10(p1), H01(p1), H11(p1)]",
        "No treatment is best only at the start.",
    ),
    (
        "H10(p1) <= H00(p1) implies H11(later) < H01(later)",
        "Radiotherapy alone never follows chemotherapy alone.",
    ),
    (
        "H01(p1) <= H00(p1) implies H11(later) < H10(later)",
        "Chemotherapy alone never follows radiotherapy alone.",
    ),
    (
        "H11(p1) <= [H00(p1), H10(p1), H01(p1)]"
        " implies H11(later) < [H00(later), H10(later), H01(later)]",
        "Both therapies together stay best once they are.",
    ),
]
_DELAY: dict[str, Any] = {
    "symbols": {"rho": "nonnegative", "s": "real", "delay": "positive"},
    "let": {"weight(s)": "subs(costate1, t, s)"},
}

CLAIMS = [
    proved(
        "proposition-3.1",
        _INTERIOR_IS_WORSE,
        symbols={**_COSTATES, "v": "(0, v_max)"},
        covers=["Proposition 3.1"],
        note="Radiotherapy is off or at its full rate. This needs β > 0.",
    ),
    limit_of_the_method(
        "proposition-3.1-zero-beta",
        _INTERIOR_IS_WORSE,
        symbols={**_COSTATES, "v": "(0, v_max)", "beta": "nonnegative"},
        note="The paper's β is positive, and Proposition 3.1 is right for it. It does not extend "
        "to β = 0, where H is linear in v and every rate can tie.",
    ),
    proved(
        "proposition-3.1-zero-beta-corrected",
        "min(H(u, 0), H(u, v_max)) <= H(u, v)",
        symbols={**_COSTATES, "beta": "nonnegative"},
        corrects="proposition-3.1-zero-beta",
        note="With β = 0 allowed, 0 or the full rate is still among the minimisers.",
    ),
    proved(
        "proposition-3.2",
        "phi = p2 - (c + r*(alpha*v + beta*v^2))*p1",
        covers=["Proposition 3.2"],
        note="The switching function of chemotherapy.",
    ),
    proved(
        "proposition-3.2-law",
        "(phi > 0 and u > 0 implies H(0, v) < H(u, v))"
        " and (phi < 0 and u < u_max implies H(u_max, v) < H(u, v))",
        covers=["Proposition 3.2"],
        note="Its sign chooses the control.",
    ),
    proved(
        "proposition-3.2-no-singular-arc",
        "phi_rate < 0",
        symbols=_COSTATES,
        covers=["Proposition 3.2"],
        note="It falls while v is constant, so it cannot stay at zero. This needs ρ > 0 and c > 0.",
    ),
    proved(
        "vertex-values",
        "[H00(p1), H10(p1), H01(p1), H11(p1)]"
        f" = [0, p2*u_max - c*u_max*p1, p3*v_max - {_KILL}*p1,"
        f" H10(p1) + H01(p1) - r*u_max*{_KILL}*p1]",
        covers=["H00, H10, H01 and H11"],
        note="The Hamiltonian at the four corners, without its term in x.",
    ),
    proved(
        "proposition-3.3",
        _FORBIDDEN,
        covers=["Proposition 3.3"],
        note="No extremal makes any of the seven switches that the proposition forbids. Each "
        "switch_ab_cd is what the principle requires of a switch from ab to cd. This needs ρ > 0.",
    ),
    *(
        proved(
            f"proposition-3.3-part-{part}",
            statement,
            symbols=_TWO_TIMES,
            covers=["Proposition 3.3"],
            note=f"{meaning} This holds between any two times, as the paper's proof has it.",
        )
        for part, (statement, meaning) in enumerate(_PARTS, 1)
    ),
    limit_of_the_method(
        "proposition-3.3-zero-growth",
        _FORBIDDEN,
        let={"rho": "0"},
        note="The paper's tumour grows, and Proposition 3.3 is right for it. It does not extend "
        "to ρ = 0, where p1 is constant and corners that tie do so at all times.",
    ),
    proved(
        "proposition-3.3-zero-growth-corrected",
        f"rho > 0 implies ({_FORBIDDEN})",
        symbols={"rho": "nonnegative"},
        corrects="proposition-3.3-zero-growth",
        note="With growth, as the paper means it.",
    ),
    misprint(
        "proposition-3.3-step-2",
        f"H11(p1) - H01(p1) = H10(p1) - r*u*{_KILL}*p1",
        covers=["the proof of Proposition 3.3"],
        note="u stands for its maximum. The sign, which is all that the proof uses, is the same.",
    ),
    proved(
        "proposition-3.3-step-2-corrected",
        f"H11(p1) - H01(p1) = H10(p1) - r*u_max*{_KILL}*p1",
        corrects="proposition-3.3-step-2",
    ),
    proved(
        "proposition-3.3-step-4",
        f"dH11 = dH10 + dH01 - r*u_max*{_KILL}*rho*p1 <= min(dH10, dH01)",
        symbols=_COSTATES,
        let={f"dH{k}": f"diff(H{k}(p1), p1)*costate_slopes[1]" for k in ("10", "01", "11")},
        covers=["the proof of Proposition 3.3"],
        note="H11 falls fastest.",
    ),
    proved(
        "theorem-3.4",
        "u_max*(T - (T - U/u_max)) = U and v_max*(T - (T - V/v_max)) = V"
        " and subs(subs(H(piecewise(0, p1 <= q_u, u_max), piecewise(0, p1 <= q_v, v_max)) - H(0, 0)"
        " - best(p1), p2, price_u), p3, price_v) <= 0",
        symbols={**_COSTATES, "q_u": "positive", "q_v": "positive"},
        let={
            **_BEST,
            "price_u": f"q_u*(c + piecewise(r*{_KILL}, q_v <= q_u, 0))",
            "price_v": f"q_v*{_KILL}/v_max*(1 + piecewise(r*u_max, q_u < q_v, 0))",
        },
        covers=["Theorem 3.4"],
        note="The printed switching times spend both doses, and with the multipliers price_u and "
        "price_v the 0-bang control is the best corner at every time, so it minimises H."
        " q_u and q_v are p1 at the switches.",
    ),
    proved(
        "theorem-3.4-sufficient",
        "costate_slopes[1]*x + p1*state_rates[1] = H(u, v) - H(0, 0) - p2*u - p3*v",
        covers=["Theorem 3.4"],
        note="The left side is the rate of p1 x, and the right is free of x. So a control that "
        "minimises H and spends both doses gives the least x(T), with no appeal to existence.",
    ),
    Claim(
        "theorem-3.4-simulation",
        Experiment(
            "Neither a direct optimisation nor a random admissible schedule beats the 0-bang one.",
            experiments.rivals_do_no_better,
        ),
        covers=["Theorem 3.4"],
    ),
    limit_of_the_method(
        "theorem-3.4-unique",
        "weight(s + delay) > weight(s)",
        **_DELAY,
        note="The 0-bang control is the only extremal because, with growth, a later dose counts "
        "for more in x(T). That does not extend to ρ = 0: the schedule is still optimal, and so is "
        "any shift of it to earlier times.",
    ),
    proved(
        "theorem-3.4-unique-corrected",
        "rho > 0 implies weight(s + delay) > weight(s)",
        **_DELAY,
        corrects="theorem-3.4-unique",
        note="With growth, a later dose does count for more.",
    ),
]
