"""Section 4: survival, dose response and the isobologram."""

from typing import Any

import sympy

from proofs import Claim, Experiment
from proofs.papers.expectations import misprint, proved
from proofs.papers.radiochemotherapy import data, derived, experiments
from symbolic.applications import radiochemotherapy as model

_RADIO_DOSES = {"V": "[0, 13]"}


def _doses(radio: Any) -> list[sympy.Expr]:
    """The chemotherapy that goes with a radiation dose: r = 0.1, Mode 1, r = 0, Mode 2."""
    plain, sensitised = (
        model.dose_for_response(
            data.mean_patient(synergy), data.LIMITS, data.RESPONSE, "chemo", alongside=radio
        )
        for synergy in (0, data.SYNERGY)
    )
    first, second = model.additivity_envelope(
        data.mean_patient(), data.LIMITS, data.RESPONSE, radio
    )
    return [sensitised, first, plain, second]


CLAIMS = [
    proved(
        "table-1",
        "rates*horizon > totals and rates*horizon >= largest",
        let={
            "horizon": data.LIMITS.horizon,
            "rates": sympy.Matrix([data.LIMITS.chemo_rate, data.LIMITS.radio_rate]),
            "totals": sympy.Matrix([data.LIMITS.chemo_total, data.LIMITS.radio_total]),
            "largest": sympy.Matrix([data.LARGEST_CHEMO, data.LARGEST_RADIO]),
        },
        covers=["Table 1", "the largest doses, 150 and 100"],
        note="The doses meet the assumption after (4), and those of Figure 2 fit into the horizon.",
    ),
    Claim(
        "table-1-truncation",
        "moments ~ [0.00579, 0.00437, 0.0514, 0.0121, 0.730]",
        let={"moments": experiments.truncated_moments},
        covers=["Table 1"],
        note="The tabulated moments are read as those before truncation. After it, these are the "
        "mean and deviation of ρ, those of α, and their correlation: the average virtual tumour "
        "grows about 83 times as fast as that of the tabulated mean patient.",
    ),
    proved(
        "optimum",
        "final[3] ~ -6.3194926007 and final[4] ~ -7.9489033624",
        let={
            "final": lambda: sympy.Matrix(
                [model.final_log_volume(*s) for s in derived.strategies()]
            )
        },
        note="x(T) for the mean patient under the optimal schedule, with r = 0 and r = 0.1. The "
        "paper does not print these.",
    ),
    Claim(
        "survival",
        Experiment(
            "Survival rises from radiotherapy alone through sequential and optimal treatment to "
            "optimal treatment with r = 0.1.",
            experiments.survival_rises,
        ),
        covers=["Figure 1", "Section 4.1", "the moderate gain over sequential treatment"],
        note="The paper does not time its reference strategies. Here radiotherapy takes the last "
        "20 days in each, and sequential chemotherapy the first 7.",
    ),
    proved(
        "survival-mean-patient",
        "days[1] < days[2] < days[3] < days[4]",
        let={
            "days": lambda: sympy.Matrix(
                [model.survival_time(*s, data.CRITICAL_VOLUME) for s in derived.strategies()]
            )
        },
        covers=["Section 4.1"],
        note="The same order, exactly, for the mean patient.",
    ),
    proved(
        "half-response",
        "Ru_inverse(0.5) ~ 49.516233 and Rv_inverse(0.5) ~ 13.398831",
        covers=["Figure 2"],
        note="The dose of each therapy that alone gives a response of 50%.",
    ),
    misprint(
        "mode-1",
        "Ru(Rv_inverse(0.5 - Rv(V))) + Rv(V) = 0.5",
        symbols=_RADIO_DOSES,
        covers=["Mode 1"],
        note="On Mode 1 the two responses add up to R, so U comes from inverting chemotherapy's "
        "response, not radiotherapy's. At V = 0 the formula gives 13.40, and the dose is 49.52.",
    ),
    proved(
        "mode-1-corrected",
        "Ru(Ru_inverse(0.5 - Rv(V))) + Rv(V) = 0.5",
        symbols=_RADIO_DOSES,
        corrects="mode-1",
    ),
    proved(
        "mode-2",
        "Ru((Ru_inverse(0.5) - Ru_inverse(Rv(V))) + Ru_inverse(Rv(V))) = 0.5"
        " and subs(Ru_inverse(0.5) - Ru_inverse(Rv(V)), V, 3) ~ 38.429192",
        symbols=_RADIO_DOSES,
        covers=["Mode 2"],
        note="On Mode 2, radiation counts as the dose of chemotherapy that has its response.",
    ),
    proved(
        "envelope",
        "doses ~ [21.794734, 31.460595, 38.427203, 38.429192]"
        " and doses[1] < doses[2] < doses[3] < doses[4]",
        let={"doses": lambda: sympy.Matrix(_doses(3))},
        covers=["Figure 2", "Section 4.2"],
        note="At V = 3, the chemotherapy for r = 0.1, Mode 1, r = 0 and Mode 2. The r = 0 curve "
        "is inside the envelope, but so near Mode 2 that a picture cannot part them.",
    ),
    Claim(
        "envelope-whole",
        Experiment(
            "Between the axes, the curve for r = 0 lies inside the envelope of additivity and the "
            "curve for r = 0.1 lies below it.",
            experiments.curves_keep_their_order,
        ),
        covers=["Figure 2", "Section 4.2"],
    ),
]
