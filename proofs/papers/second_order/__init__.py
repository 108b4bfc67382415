"""The audit of Skruch's paper on stabilising second-order systems by position feedback."""

from proofs import Audit, Omitted
from proofs.papers.second_order import example, figures, laws, structure, three_masses

audit = Audit(
    "second-order",
    "Stabilization of second-order systems by non-linear feedback",
    [*structure.CLAIMS, *laws.CLAIMS, *three_masses.CLAIMS],
    symbols={
        "E": "positive definite n x n",
        "A": "positive definite n x n",
        "F": "positive semidefinite n x n",
        "G": "skew n x n",
        **dict.fromkeys("Bxv", "vector n"),
        "w": "real",
        **dict.fromkeys(("k", "alpha", "beta", "gamma"), "positive"),
        **dict.fromkeys("sp", "nonnegative integer"),
    },
    let={**laws.LET, "frequencies": example.frequencies},
    source='P. Skruch, "Stabilization of second-order systems by non-linear feedback", 2004.',
    note="The velocity is written v. The paper's text was extracted by machine, which may have "
    "added misprints of its own, and its pictures were not available.",
    omitted=[
        Omitted("(1), (2)", "definition", "The system and its output."),
        Omitted("(15), (16)", "definition", "The first law: u1 and dw here."),
        Omitted("(32), (33), (34)", "definition", "The second law: u2, yw and dw here."),
        Omitted(
            "Figure 1", "not checkable", "A sketch of the chain. Claim 48 checks its matrices."
        ),
    ],
    figures=figures.FIGURES,
    closed_forms={
        "V for the first law": "V1",
        "Its derivative, (22)": "dV1",
        "V for the second law": "V2",
        "Its derivative, (40)": "dV2",
    },
)
