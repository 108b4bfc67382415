"""Sections V and VI: bifurcations, coexisting cycles and chaos."""

from functools import partial

from proofs import Claim, Experiment
from proofs.papers.expectations import misprint, proved
from proofs.papers.pulse_dosing import data, dynamics
from proofs.papers.pulse_dosing.data import (
    ALPHA_2_CYCLE,
    ALPHA_BISTABLE,
    ALPHA_CHAOS,
    aggressive,
    aggressive_rounded,
    nominal,
)
from proofs.papers.pulse_dosing.dynamics import (
    certificate,
    certified,
    measured,
    run,
    spectral_radius,
)
from proofs.papers.pulse_dosing.robustness import margins

_PRINTED_STATES = {
    "X1": lambda: certified(certificate(aggressive_rounded, 1, ALPHA_BISTABLE).states.entries()),
    "X31": lambda: certified(certificate(aggressive_rounded, 3, ALPHA_BISTABLE).states.tolist()[0]),
}
_FOLD = {
    "alpha_SN": lambda: dynamics.alpha_of(dynamics.aggressive_branch(3), "fold"),
    "outputs": lambda: certified(
        dynamics.first(dynamics.aggressive_branch(3), "fold").linear_outputs
    ),
}
_THREE_PERIODS = {"periods": lambda: certified(certificate(aggressive, 3, ALPHA_BISTABLE).periods)}
_MEAN_GAMMA = (data.MEAN_GAMMA, data.MEAN_GAMMA)
_OVERLAPS = {2: 0.042, 4: 0.0455}

CLAIMS = [
    Claim(
        "figure-1",
        Experiment(
            "From rest, the mean patient converges to the designed 1-cycle.",
            dynamics.settles(nominal, data.MEAN_ALPHA, 1),
        ),
        covers=["the convergence in Fig. 1"],
    ),
    proved(
        "2-cycle",
        "radius_2_cycle < 1 < radius_1_cycle",
        let={
            f"radius_{m}_cycle": partial(spectral_radius, nominal, m, ALPHA_2_CYCLE) for m in (1, 2)
        },
        covers=["the 2-cycle at α = 0.11"],
    ),
    Claim(
        "figure-2-range",
        "whole[1] ~ 0.27 and later[2] ~ 12",
        let={
            "whole": lambda: measured(run(nominal, ALPHA_2_CYCLE).corridor().output),
            "later": lambda: measured(run(nominal, ALPHA_2_CYCLE).corridor(data.PERIOD).output),
        },
        covers=["the interval [0.27, 12]"],
        note="The upper end, 12.04, holds after the first 20 minutes.",
    ),
    proved(
        "flip",
        "alpha_flip ~ 0.107 and alpha_flip ~ 0.1069170",
        let={"alpha_flip": lambda: dynamics.alpha_of(dynamics.nominal_branch(), "flip")},
        covers=["the flip under Fig. 3"],
    ),
    proved(
        "border-collision",
        "alpha_BCB ~ 0.277 and alpha_BCB ~ 0.2765633",
        let={"alpha_BCB": lambda: dynamics.alpha_of(dynamics.nominal_branch(), "border collision")},
        covers=["the border collision under Fig. 3"],
    ),
    proved(
        "stable-ranges",
        "margins_below > 0 and margins_above > 0",
        let={
            "margins_below": partial(margins, (0.02, 0.106), _MEAN_GAMMA, (5, 30)),
            "margins_above": partial(margins, (0.277, 0.35), _MEAN_GAMMA, (1, 30), saturated=True),
        },
        covers=["the ranges of stability under Fig. 3"],
        note="The 1-cycle is stable for every α from 0.02 to 0.106, and from 0.277 to 0.35. "
        "The margins are ten balls that cover a whole range: two for the cycle's existence, four "
        "for Jury's tests, and four for its distances from the switching manifolds.",
    ),
    proved(
        "all-patients",
        "margins > 0 and aggressive_radius > 1",
        let={
            "margins": partial(margins, data.PATIENTS["alpha"], data.PATIENTS["gamma"], (8, 30)),
            "aggressive_radius": partial(spectral_radius, aggressive, 1, *data.CENTRAL_PATIENT),
        },
        covers=["the robustness in the conclusions"],
        note="Beyond the paper: Section IV's controller has a stable 1-cycle for every α from "
        "0.0270 to 0.0524 and γ from 1.4030 to 5.5619, by the margins of stable-ranges. "
        "Section V's has an unstable one at the centre of that range.",
    ),
    misprint(
        "fold-period",
        "alpha_SN ~ 0.03863 and outputs[3] = outputs[1]",
        let=_FOLD,
        covers=["the saddle-node in Fig. 5"],
        note="The saddle-node at α ≈ 0.03863, where bistability begins, creates 3-cycles. "
        "Section V says 2-cycles, though its next sentence has the 3-cycle. The outputs are "
        "those at successive firings, and in a 2-cycle the third would repeat the first.",
    ),
    proved(
        "fold-period-corrected",
        "alpha_SN ~ 0.03863 and outputs[1] != outputs[2] != outputs[3] != outputs[1]",
        let=_FOLD,
        corrects="fold-period",
        note="The enclosed cycle has three different outputs, and then repeats.",
    ),
    proved(
        "persistence",
        "alpha_BCB ~ 0.038908 and radius_before < 1 and radius_after < 1",
        let={
            "alpha_BCB": lambda: dynamics.alpha_of(
                dynamics.aggressive_branch(3), "border collision"
            ),
            "radius_before": partial(spectral_radius, aggressive, 3, 0.0389),
            "radius_after": partial(spectral_radius, aggressive, 3, 0.03892),
        },
        covers=["the 3-cycle's border collision"],
    ),
    proved(
        "bistability",
        "radius_1_cycle < 1 and radius_3_cycle < 1",
        let={
            f"radius_{m}_cycle": partial(spectral_radius, aggressive, m, ALPHA_BISTABLE)
            for m in (1, 3)
        },
        covers=["the coexistence at α = 0.04"],
        note="Beyond the paper, which simulates: both cycles are enclosed by Krawczyk's test, and "
        "the enclosures of their spectral radii lie below 1.",
    ),
    proved(
        "overlaps",
        "[radius_2_beside_2, radius_3_beside_2, radius_4_beside_4, radius_3_beside_4] < 1",
        let={
            f"radius_{m}_beside_{other}": partial(spectral_radius, aggressive, m, alpha)
            for other, alpha in _OVERLAPS.items()
            for m in (other, 3)
        },
        covers=["the overlapping regions of Fig. 4"],
        note="A stable 3-cycle coexists with a stable 2-cycle at α = 0.042, and with a stable "
        "4-cycle at α = 0.0455.",
    ),
    proved(
        "1-cycle",
        "firing ~ [300.0549, 19.7803]",
        let={
            "firing": lambda: certified(
                (c := certificate(aggressive, 1, ALPHA_BISTABLE)).doses + c.periods
            )
        },
        covers=["the dose and period of Fig. 6"],
    ),
    proved(
        "X31",
        f"X31 ~ {list(data.X31)}",
        let=_PRINTED_STATES,
        covers=["X3,1"],
        note="Every digit is right for the gains under Fig. 5, taken unrounded from the output "
        "13.6249. The printed doses and periods belong to the gains from the exact output.",
    ),
    misprint(
        "X1",
        f"X1 ~ {data.X1}",
        let=_PRINTED_STATES,
        covers=["X1"],
        note="The fixed point X1 of Section VI is right to 7 digits only. With the gains that give "
        "every digit of X3,1, its first entry has lost a 4 and its second has gained a 5.",
    ),
    proved(
        "X1-corrected",
        "X1 ~ [248.78544486, 78.519590604, 13.570394339]",
        let=_PRINTED_STATES,
        corrects="X1",
    ),
    Claim(
        "3-cycle",
        "periods ~ [5, 15.9261, 32.1123] and doses ~ [304.3431, 301.0185, 296.9719] "
        "and on_cycle[1] ~ 0.68727 and from_rest[1] ~ 0.44705",
        let=_THREE_PERIODS
        | {
            "doses": lambda: measured(run(aggressive, ALPHA_BISTABLE, data.X31, 3).doses),
            "on_cycle": lambda: measured(
                dynamics.cycle(aggressive, 3, ALPHA_BISTABLE).corridor().output
            ),
            "from_rest": lambda: measured(run(aggressive, ALPHA_BISTABLE).corridor().output),
        },
        covers=["the 3-cycle's firings", "the least outputs of Figs. 7 and 8"],
    ),
    misprint(
        "caption-7",
        "periods[1] ~ 19.7803 or periods[2] ~ 19.7803 or periods[3] ~ 19.7803",
        let=_THREE_PERIODS,
        covers=["the period under Fig. 7"],
        note="The caption of Fig. 7 repeats the dose and period of the 1-cycle in Fig. 6. "
        "The text gives the 3-cycle's own.",
    ),
    proved(
        "caption-7-corrected",
        "periods ~ [5, 15.9261, 32.1123]",
        let=_THREE_PERIODS,
        corrects="caption-7",
    ),
    Claim(
        "figure-8",
        Experiment(
            "From rest, the patient with α = 0.04 converges to the 3-cycle, not to the 1-cycle.",
            dynamics.settles(aggressive, ALPHA_BISTABLE, 3),
        ),
        covers=["the convergence in Fig. 8"],
    ),
    Claim(
        "chaos",
        "periods ~ [26.9036, 8.1826, 26.3449, 13.4515, 25.4349, 8.0533, 26.3354, 13.7474, 25.2106] "
        "and doses ~ [298.2741, 302.9543, 298.4138, 301.6371, 298.6413, 302.9867, 298.4161, "
        "301.5632, 298.6974] and 0.28 < exponent < 0.33",
        let={
            "periods": lambda: measured(run(aggressive, ALPHA_CHAOS, data.X_CHAOS, 9).periods),
            "doses": lambda: measured(run(aggressive, ALPHA_CHAOS, data.X_CHAOS, 9).doses),
            "exponent": dynamics.chaos_exponent,
        },
        covers=["the nine firings of Fig. 9", "the chaos at α = 0.0467"],
        note="The largest Lyapunov exponent is about 0.30 a firing.",
    ),
]
