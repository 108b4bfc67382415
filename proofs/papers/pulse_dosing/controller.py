"""Section IV, and Section V's modulation functions: the design for the mean patient."""

from functools import cache
from typing import Any

import sympy

from proofs.papers.expectations import limit_of_the_method, misprint, proved
from proofs.papers.pulse_dosing import data, dynamics
from symbolic import impulsive

_GAINS = "k1", "k2", "k3", "k4"
_LIMITS = "Phi1", "Phi2", "F1", "F2"
_GENERAL = {"k1": "real", "k2": "negative", "k3": "real", "k4": "positive"} | dict.fromkeys(
    (*_LIMITS, "gamma", "z"), "positive"
)


def _levels(loop: impulsive.PulseLoop) -> sympy.Matrix:
    """The linear outputs at which the period, and then the dose, reach their two limits."""
    levels = [manifold.level for manifold in impulsive.switching_manifolds(loop)]
    return sympy.Matrix([*levels[2:], *levels[:2]])


@cache
def _general_levels() -> sympy.Matrix:
    k1, k2, k3, k4, Phi1, Phi2, F1, F2 = sympy.symbols(_GAINS + _LIMITS, real=True)
    dose = impulsive.Modulation.affine(k3, k4, F1, F2)
    period = impulsive.Modulation.affine(k1, k2, Phi1, Phi2)
    return _levels(impulsive.PulseLoop(impulsive.atracurium_plant(1, data.GAMMA), dose, period))


def _output_with(g2: float) -> Any:
    A = [[-0.0374, 0, 0], [0.0374, -0.1496, 0], [0, g2, -0.374]]
    plant = impulsive.Plant(A, [1, 0, 0], [0, 0, 1])
    return impulsive.one_cycle(plant, data.DOSE, data.PERIOD).linear_output


LET = {
    "C50": "3.2425",
    "hill(z, gamma)": "100*C50^gamma/(C50^gamma + z^gamma)",
    "A_mean": lambda: impulsive.atracurium_plant(data.MEAN_ALPHA).A,
    "X_mean": lambda: data.nominal_design().cycle.state,
    "k": data.nominal_gains,
    "held(v, low, high)": "piecewise(low, v < low, high, high < v, v)",
    "radicand(gain, offset, bound)": "100*gain/(bound - offset) - 1",
}
# u stands for (z/C50)^gamma, which rises with the concentration z.
_IN_U: dict[str, Any] = {
    "symbols": _GENERAL | {"u": "positive"},
    "let": {
        "Phi": "held(k2*100/(1 + u) + k1, Phi1, Phi2)",
        "F": "held(k4*100/(1 + u) + k3, F1, F2)",
        "u_Phi1": "radicand(k2, k1, Phi1)",
        "u_Phi2": "radicand(k2, k1, Phi2)",
        "u_F1": "radicand(k4, k3, F1)",
        "u_F2": "radicand(k4, k3, F2)",
    },
}
_AS_PRINTED = {
    "Phi(xi)": "piecewise(Phi2, Phi2 < k2*xi + k1, k2*xi + k1, Phi1 <= k2*xi + k1, Phi1)",
    "F(xi)": "piecewise(F1, k4*xi + k3 < F1, k4*xi + k3, k4*xi + k3 <= F2, F2)",
}
_DOSE_REACHES_LIMITS = ["k3 < F1", "F1 < F2", "F2 < k3 + 100*k4"]
_RADICANDS = (
    "[radicand(k[2], k[1], 11), radicand(k[2], k[1], 50), "
    "radicand(k[4], k[3], 150), radicand(k[4], k[3], 400)]"
)

CLAIMS = [
    proved(
        "mean-matrix",
        "A_mean ~ [[-0.0374, 0, 0], [0.0374, -0.1496, 0], [0, 0.0560, -0.3740]]",
        covers=["(6)", "the mean patient's matrix"],
    ),
    proved(
        "g2-rounded",
        "output_at_face_value ~ 13.6370",
        let={"output_at_face_value": lambda: _output_with(0.056)},
        note="The printed 0.0560 is 40α² rounded. Taken at face value, it would move the output of "
        "(21) from 13.6249 to 13.6370.",
    ),
    proved(
        "21",
        "X_mean ~ [269.5974, 84.5819, 13.6249] and X_mean ~ [269.5974309, 84.5819323, 13.6249400]",
        covers=["(21)"],
        note="As printed, and to seven decimals.",
    ),
    proved(
        "multipliers",
        "multipliers ~ [0.2288, 0.1863, 0.0003] "
        "and multipliers ~ [0.2288488, 0.1862559, 0.0002813] and imaginary_parts < 10^-20",
        let={
            "multipliers": lambda: dynamics.nominal_multipliers(lambda x: x.real),
            "imaginary_parts": lambda: dynamics.nominal_multipliers(lambda x: abs(x.imag)),
        },
        covers=["(22)", "the multipliers"],
        note="As printed, and to seven decimals.",
    ),
    proved(
        "23",
        "diff([k4*hill(z, gamma) + k3, k2*hill(z, gamma) + k1], z) = [k4*slope, k2*slope]",
        symbols=_GENERAL,
        let={"slope": "-gamma*100*C50^gamma*z^(gamma - 1)/(C50^gamma + z^gamma)^2"},
        covers=["(23)", "the slope of the Hill function"],
    ),
    proved(
        "hill-values",
        "hill(X_mean[3], 2.6677) ~ 2.1256 "
        "and subs(diff(hill(z, 2.6677), z), z, X_mean[3]) ~ -0.4073",
        symbols={"z": "positive"},
        covers=["φ and its slope at the fixed point"],
    ),
    proved(
        "gains",
        "k ~ [21.5133, -0.7119, 299.2173, 0.3682] "
        "and k ~ [21.5133049, -0.7119462, 299.2172561, 0.3682480]",
        covers=["k1 to k4"],
        note="As printed, and to seven decimals.",
    ),
    proved(
        "gains-figure-5",
        "rounded ~ [40.87311, -9.819844, 294.7817, 2.45496] and hill(13.6249, 2.6677) ~ 2.125605",
        let={"rounded": data.rounded_gains},
        covers=["the gains under Fig. 5"],
        note="These follow from the rounded output 13.6249, not from the exact one.",
    ),
    misprint(
        "caption-rates",
        "[-A_mean[1,1], -A_mean[2,2], -A_mean[3,3]] = [-0.0374, -0.1496, -0.374]",
        covers=["a1 to a3 under Figs. 4 and 5"],
        note="The captions of Figs. 4 and 5 give the rates a1, a2 and a3 a minus sign. "
        "By (2) and (6) they are positive.",
    ),
    proved(
        "caption-rates-corrected",
        "[-A_mean[1,1], -A_mean[2,2], -A_mean[3,3]] = [0.0374, 0.1496, 0.374]",
        corrects="caption-rates",
    ),
    misprint(
        "four-times",
        "0.11 > 4*0.0374",
        covers=["the increase of α in Fig. 2"],
        note="Section IV calls α = 0.11 more than four times the nominal 0.0374. It is 2.94 times "
        "that, and 4.07 times the smallest α of the patients.",
    ),
    proved(
        "four-times-corrected", "0.11/0.0374 ~ 2.94 and 0.11/0.0270 ~ 4.07", corrects="four-times"
    ),
    misprint(
        "discontinuous",
        " or ".join(
            f"limit({law}(xi), xi, {corner}, -1) != limit({law}(xi), xi, {corner}, 1)"
            for law, offset, gain in (("Phi", "k1", "k2"), ("F", "k3", "k4"))
            for corner in (f"({law}{end} - {offset})/{gain}" for end in "12")
        ),
        symbols={"xi": "real"},
        let=_AS_PRINTED
        | dict(zip(_GAINS, ("21.5133", "-0.7119", "299.2173", "0.3682"), strict=True))
        | dict(zip(_LIMITS, (*data.PERIOD_LIMITS, *data.DOSE_LIMITS), strict=True)),
        covers=["the remark after (20)"],
        note="The paper calls (19) and (20) discontinuous. At the printed gains neither jumps at "
        "a corner, so they comply with C1. Only their slopes jump, which causes border collisions.",
    ),
    proved(
        "discontinuous-corrected",
        "abs(Phi(v) - Phi(w)) <= abs(k2*v - k2*w) and abs(F(v) - F(w)) <= abs(k4*v - k4*w)",
        symbols=_GENERAL | dict.fromkeys("vw", "real"),
        let=_AS_PRINTED,
        assume=["Phi1 <= Phi2", "F1 <= F2"],
        corrects="discontinuous",
        covers=["(19)", "(20)"],
        note="Both are Lipschitz continuous, whatever the gains and the limits.",
    ),
    proved(
        "period-branches",
        "Phi = piecewise(Phi1, u < u_Phi1, Phi2, u > u_Phi2, 100*k2/(1 + u) + k1)",
        assume=["k1 + 100*k2 < Phi1", "Phi1 < Phi2", "Phi2 < k1"],
        covers=["Section V's Φ"],
        note="Here u = (x3/C50)^γ, and both manifolds of Φ are taken to exist.",
        **_IN_U,
    ),
    misprint(
        "dose-branches",
        "u < u_F1 implies F = F1",
        assume=_DOSE_REACHES_LIMITS,
        covers=["Section V's F"],
        note="Section V gives the dose F its lower limit at low concentration. F falls as the "
        "concentration rises, so the limits are swapped. Its last line also names a manifold of Φ.",
        **_IN_U,
    ),
    proved(
        "dose-branches-corrected",
        "F = piecewise(F2, u < u_F2, F1, u > u_F1, 100*k4/(1 + u) + k3)",
        assume=_DOSE_REACHES_LIMITS,
        corrects="dose-branches",
        **_IN_U,
    ),
    proved(
        "manifolds",
        "levels = [level(k2, k1, Phi1), level(k2, k1, Phi2), level(k4, k3, F1), level(k4, k3, F2)]",
        symbols=_GENERAL,
        let={
            "levels": _general_levels,
            "level(gain, offset, bound)": "C50*radicand(gain, offset, bound)^(1/gamma)",
        },
        assume=[*_DOSE_REACHES_LIMITS, "k1 + 100*k2 < Phi1", "Phi1 < Phi2", "Phi2 < k1"],
        covers=["the switching manifolds"],
    ),
    limit_of_the_method(
        "manifolds-real",
        "radicands >= 0",
        let={"radicands": _RADICANDS},
        note="Section V lists four switching manifolds. With the nominal gains three of them are "
        "roots of negative numbers: the dose never saturates, and the period only from below.",
    ),
    proved(
        "manifolds-real-corrected",
        "radicands[1] > 0 and radicands[2] < 0 and radicands[3] < 0 and radicands[4] < 0 "
        "and C50*radicands[1]^(1/2.6677) ~ 6.2555",
        let={"radicands": _RADICANDS},
        corrects="manifolds-real",
    ),
]
