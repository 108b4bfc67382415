"""Kaczorek's minimum energy control of positive systems with bounded inputs."""

import proofs
from proofs.papers.positive_energy import example, figures, reachability, saturation, theory

audit = proofs.Audit(
    "positive-energy",
    "Minimum energy control of positive continuous-time linear systems with bounded inputs",
    [*reachability.CLAIMS, *theory.CLAIMS, *example.CLAIMS, *saturation.CLAIMS],
    symbols=example.SYMBOLS,
    let=example.LET,
    source=(
        "T. Kaczorek, Minimum energy control of positive continuous-time linear systems with "
        "bounded inputs (received April 2013, revised September 2013)."
    ),
    note=(
        "The Gramian, the input, the horizons and the energy are all right. The text was extracted "
        "by machine, which may have added misprints of its own. Statements for every size are "
        "checked for every size where they are algebraic; the others say on which systems they "
        "are checked."
    ),
    omitted=[
        proofs.Omitted("(1)", "definition", "The system."),
        proofs.Omitted("Definition 1", "definition", "Internal positivity."),
        proofs.Omitted("Definition 2", "definition", "Reachability with nonnegative inputs."),
        proofs.Omitted("(4)", "definition", "The strict bound on the input."),
        proofs.Omitted("(5)", "definition", "The performance index."),
        proofs.Omitted("(18)", "definition", "The example's A and B."),
        proofs.Omitted("(19)", "definition", "The example's weight."),
        proofs.Omitted(
            "Procedure 1",
            "definition",
            "Its steps are checked as (20) to (27). Step 3 cites (16) where (17) seems meant.",
        ),
        proofs.Omitted(
            "Section 4",
            "not checkable",
            "The extensions to discrete-time and fractional systems are announced, not stated.",
        ),
    ],
    figures=figures.FIGURES,
    closed_forms={
        "The weighted Gramian": "W",
        "The optimal input": "u_hat",
        "Its peak": "peak",
        "Its energy": "energy",
        "The shortest horizon under the bounds": "shortest",
    },
)
