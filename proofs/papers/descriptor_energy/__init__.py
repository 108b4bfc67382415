"""The audit of Sajewski's paper on minimum energy control of fractional descriptor systems."""

from proofs import Audit, Omitted
from proofs.papers.descriptor_energy import example, figures, printed, theory

_REALS = "a11 a12 a21 a22 b1 b2 b3 p1 p2 u0 u1 u2 u3 u4 u5 z1 z2"

audit = Audit(
    "descriptor-energy",
    "Minimum energy control of descriptor fractional discrete-time linear systems",
    [*theory.CLAIMS, *printed.CLAIMS],
    symbols={"alpha": "(0, 2)", "beta": "(0, 2)", **dict.fromkeys(_REALS.split(), "real")},
    let=theory.LET | example.LET,
    source='Ł. Sajewski, "Minimum energy control of descriptor fractional discrete-time linear '
    'systems with two different fractional orders", accepted in 2016.',
    note="The text was extracted by machine, which may have added misprints of its own. "
    "The index is counted in the standard way, with 1 for N = 0, where the paper counts from 0. "
    "The input u(k) is written uk, and row k + 1 of X1, X2 and X3 is the state x(k) of a nilpotent "
    "subsystem of index 1, 2 and 3.",
    omitted=[
        Omitted("(1), (3), (4)", "definition", "The system, and its matrix form."),
        Omitted("(5), (6)", "definition", "Assumptions: E is singular, and the pencil regular."),
        Omitted(
            "(13), (14), (16), (17)",
            "definition",
            "The transformed state and its two subsystems. A few block labels are repeated there.",
        ),
        Omitted("(25), (41)", "not checkable", "The extracted text lacks these matrices Ψ."),
        Omitted("(29), (31), (43)", "definition", "The energy and its weight."),
        Omitted(
            "the 4 by 6 matrix in (45)",
            "not checkable",
            "It stands for a product with the inverse of W4, which does not exist.",
        ),
    ],
    figures=figures.FIGURES,
    closed_forms={
        "The nilpotent state x(1) at index 2, in place of (22)": "[X2[2,1], X2[2,2]]",
        "Ψ(-1) at index 3": "Psi(-1)",
        "Φ(2) for two scalar blocks": "F(2)",
        "The reachability matrix of Example 2, in place of (42)": "R",
        "The least energy of the corrected example": "best_energy",
    },
)
