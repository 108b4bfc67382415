from proofs import Audit, Claim, Experiment, Figure, Measured, Observation


def draw(figure):
    figure.set_size_inches(0.1, 0.1)


audit = Audit(
    "program",
    "An audit in Python",
    [
        Claim("measured", "y ~ 0.37", let={"y": Measured(0.368, 0.001, "a stopwatch")}),
        Claim("tried", Experiment("It settles.", lambda seed: Observation(True, "3 digits"))),
    ],
    figures=[Figure("blank", "A blank picture", draw)],
)
