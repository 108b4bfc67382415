"""Section 5: the printed matrices, spectrum and controller, and how fast the loop settles."""

from proofs import Claim
from proofs.papers.expectations import proved
from proofs.papers.second_order import example

_CHAIN = dict.fromkeys(["m1", "m2", "m3", "k1", "k2", "k3", "k4"], "positive")
_STATES = dict.fromkeys(["x1", "x2", "x3", "v1", "v2", "v3"], "real")

CLAIMS = [
    proved(
        "48",
        "stiffness = [[k1 + k2, -k2, 0], [-k2, k2 + k3, -k3], [0, -k3, k3 + k4]] "
        "and mass = diag(m1, m2, m3) and force = [0, 0, 1] and force'*[x1, x2, x3] = x3",
        symbols=_CHAIN | _STATES,
        let={
            "stiffness": lambda: example.symbolic_chain().A,
            "mass": lambda: example.symbolic_chain().E,
            "force": lambda: example.symbolic_chain().B,
        },
        covers=["(47)", "(48)", "(49)", "(50)"],
    ),
    proved(
        "48-definite",
        "positive_definite(stiffness) and positive_definite(mass)",
        symbols=_CHAIN,
        let={
            "stiffness": lambda: example.symbolic_chain().A,
            "mass": lambda: example.symbolic_chain().E,
        },
        covers=["the sentence after (50)"],
    ),
    proved(
        "51",
        "frequencies ~ [1.1468, 0.8681, 0.4632]",
        covers=["(51)"],
        note="To seven decimals: 1.1468106, 0.8680899 and 0.4632264. "
        "By Theorem 1 the real parts are 0.",
    ),
    proved(
        "51-digits",
        "frequencies ~ [1.1468106, 0.8680899, 0.4632264]",
        note="Not printed in the paper.",
    ),
    proved(
        "observable",
        "det([[C], [C*M], [C*M^2], [C*M^3], [C*M^4], [C*M^5]]) != 0",
        symbols=_CHAIN,
        let={
            "M": lambda: example.symbolic_chain().first_order_form().A,
            "C": lambda: example.symbolic_chain().first_order_form().C,
        },
        covers=["the sentence after (51)"],
        note="The observability matrix is invertible, for all masses and springs.",
    ),
    proved(
        "53",
        "input = -100*(w + x3)^3 - 100*(w + x3)^7 and rate + 10*w^3 = 0.5*input",
        symbols=_STATES,
        let={
            "input": lambda: example.loop().input,
            "rate": lambda: example.loop().dynamics.rhs[-1],
        },
        covers=["(52)", "(53)"],
        note="The second law, with k = γ = 100, α = 10, β = 0.5 and s = p = 1.",
    ),
    proved(
        "V-at-0",
        "V = 450.411328125",
        let={"V": lambda: example.at_start(example.loop().V)},
        covers=["the initial values"],
        note="Not printed in the paper.",
    ),
    Claim(
        "V-at-50",
        "V ~ 0.2053160",
        let={"V": lambda: example.measured_V(50)},
        note="Not printed in the paper.",
    ),
    Claim(
        "V-at-1000",
        "V ~ 0.0055970",
        let={"V": lambda: example.measured_V(1000)},
        note="Not printed in the paper. Under cubic feedback a small motion dies very slowly.",
    ),
    Claim(
        "x1-at-1",
        "position ~ -0.548539359375171751930151472279",
        let={"position": lambda: example.measured_position(1, digits=40)},
        note="Not printed in the paper. The stiff start, simulated at 40 digits.",
    ),
]
