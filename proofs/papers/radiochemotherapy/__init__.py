"""The audit of Bajger, Fujarewicz and Świerniak's paper on radiochemotherapy."""

from proofs import Audit, Omitted
from proofs.papers.radiochemotherapy import derived, figures, principle, simulations, structure

audit = Audit(
    "radiochemotherapy",
    "Optimal control of radiochemotherapy with radiosensitisation",
    [*principle.CLAIMS, *structure.CLAIMS, *simulations.CLAIMS],
    symbols=derived.SYMBOLS,
    let=derived.LET,
    source=(
        "P. Bajger, K. Fujarewicz and A. Świerniak, Optimal Control in a Model of "
        "Chemotherapy-induced Radiosensilisation, 2019."
    ),
    note=(
        "The text was extracted by machine, which may have added misprints of its own. The "
        "figures were not available, and are redrawn from their descriptions. This checks the "
        "mathematics of a model, and is not treatment advice."
    ),
    omitted=[
        Omitted("the cure probability J and the dose constraints", "definition"),
        Omitted("the set of admissible controls", "definition"),
        Omitted("survival time, and the critical volume of 12000 mm³", "definition"),
        Omitted("the response to a pair of doses, and the level of 50%", "definition"),
        Omitted(
            "the estimates in Table 1",
            "not checkable",
            "They are taken from other studies, whose data are not in the paper.",
        ),
        Omitted(
            "the results quoted from the authors' earlier paper",
            "not checkable",
            "Its models of pharmacokinetics and DNA repair are not given. Its 0-bang optimum is "
            "the case r = 0 of Theorem 3.4.",
        ),
        Omitted(
            "the existence of a minimiser, before Theorem 3.4",
            "not checkable",
            "It is asserted without an argument. The claims on Theorem 3.4 show the schedule to "
            "be optimal without assuming it.",
        ),
    ],
    figures=figures.FIGURES,
    closed_forms={
        "The Hamiltonian": "H(u, v)",
        "The first costate": "costate1",
        "The switching function of chemotherapy": "phi",
        "Its rate, while v is constant": "phi_rate",
        "The switching function of radiotherapy, which is the slope of the chord of H": "chord",
        "x(T) when the therapies last for the final times a and b, with a < b": "zero_bang_x",
        "The mean patient's response to chemotherapy alone": "Ru(U)",
        "The mean patient's response to radiotherapy alone": "Rv(V)",
    },
)
