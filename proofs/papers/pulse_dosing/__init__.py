"""The audit of Medvedev, Proskurnikov and Zhusubaliyev on pulse-modulated drug dosing."""

from proofs import Audit, Omitted
from proofs.papers.pulse_dosing import bifurcations, controller, figures, theory

_DEFINITIONS = {
    "(1), (2), (3)": "The plant.",
    "(4)": "The pulse-modulated feedback.",
    "(7)": "The Hill function.",
    "C1, C2, C3 and (10)": "Assumptions on the modulation functions.",
    "(16), (18)": "The iterated map, and the equation of an m-cycle.",
    "the appendix's divided differences": "They are e1 and e2 in the claims.",
}
_NOT_CHECKABLE = {
    "v1 to v3, C50, the range and mean of α and γ, and the usual doses": "Clinical data from "
    "other sources, taken as given.",
    "(14), and its form for m-cycles": "The standard criterion, which is used and not derived. "
    "It decides nothing at a spectral radius of exactly 1.",
    "boundedness of all solutions, and uniqueness of the 1-cycle": "Results cited from other "
    "papers, about all modulation functions. Formula (12) alone gives one state for each dose and "
    "period, and not one cycle for each controller.",
    "k1 and k3 as the parameters of the transients": "A remark without a formula. The design "
    "chooses the slopes, and so k2 and k4, and computes k1 and k3.",
    "the dense set of periodic windows, and the whole period-doubling sequence": "Statements about "
    "infinitely many cycles. Figures 4 and 5 show the first of them.",
    "the clinical safety of the outputs": "A medical judgement.",
}

audit = Audit(
    "pulse-dosing",
    "Nonlinear dynamics in pulse-modulated feedback drug dosing",
    [*theory.CLAIMS, *controller.CLAIMS, *bifurcations.CLAIMS],
    symbols=theory.SYMBOLS,
    let=theory.LET | controller.LET,
    source="A. Medvedev, A. V. Proskurnikov and Z. T. Zhusubaliyev, "
    "Nonlinear dynamics in pulse-modulated feedback drug dosing.",
    note="The paper's design, bifurcations and simulations are all reproduced, and no finding "
    "changes its conclusions. Its text was extracted by machine, so a misprint may come from that. "
    "The extracted text has no pictures, so the figures follow their captions. "
    "This is a research tool, not dosing advice.",
    omitted=[
        *(Omitted(item, "definition", reason) for item, reason in _DEFINITIONS.items()),
        *(Omitted(item, "not checkable", reason) for item, reason in _NOT_CHECKABLE.items()),
    ],
    figures=figures.FIGURES,
    closed_forms={
        "The state before the next firing": "next_state",
        "The fixed point of the 1-cycle": "X",
        "J, the next state's derivative in the dose": "J",
        "D, the next state's derivative in the period": "D",
    },
)
