"""Claims about the numbers of Examples 1 and 2, and about the corrected example."""

from proofs import Claim, Experiment
from proofs.papers.descriptor_energy.example import simulate_corrected
from proofs.papers.descriptor_energy.theory import misfit
from proofs.papers.expectations import misprint, proved, wrong_result

_PENCIL = "(E*diag(z1, z1, z1, z2, z2, z2) - A)"
_POLYNOMIAL = "z1^2*z2^2 - 0.3*z1^2*z2 - z1*z2^2 + 0.02*z1^2 - 16.7*z1*z2 - 8.02*z1 + 12*z2 - 10.2"

CLAIMS = [
    proved(
        "10",
        "det(block1*E*block1') = 0 and det(block2*E*block2') = 0",
        let={"block1": "[[eye(3), zeros(3, 3)]]", "block2": "[[zeros(3, 3), eye(3)]]"},
        covers="(10)",
        note="Both blocks of E are singular.",
    ),
    misprint(
        "determinant",
        f"det({_PENCIL}) = {_POLYNOMIAL}",
        covers="the determinant after (10)",
        note="The determinant printed after (10) is that of the transformed pencil. The original's "
        "is -11 times it. Either shows that the pencil is regular.",
    ),
    proved(
        "determinant-corrected",
        f"det({_PENCIL}) = -11*det(P*{_PENCIL}*Q) = -11*({_POLYNOMIAL})",
        corrects="determinant",
    ),
    proved(
        "12",
        "P*E*Q = diag(1, 1, 0, 1, 1, 0) and P*A*Q = [[1, 0, 0, 1, 2, 0], [0, 0, 0, 3, 4, 0],"
        " [0, 0, 1, 0, 0, 0], [3, 0, 0, 0.1, 1, 0], [1, 3, 0, 0, 0.2, 0], [0, 0, 0, 0, 0, 1]]",
        covers=("(11)", "(12)"),
    ),
    proved(
        "35",
        "P*B ~ [0, 0, 1, 0.545, -0.091, 0.182]",
        covers="(35)",
        note="The paper never prints B. B1 = (1, 0, -1) and B2 = (1, 0, 1) are chosen to fit it.",
    ),
    proved(
        "36",
        "S*inv(Q)*x3 = (Phi(2)*u0 + Phi(1)*u1 + Phi(0)*u2)*S*P*B",
        covers="(36)",
        note="At k = 3, against the solution of the undecomposed system.",
    ),
    proved(
        "37-matrix",
        "Phi(0) = eye(4) and Phi(1) = [[1.5, 0, 1, 2], [0, 0.5, 3, 4], [3, 0, 0.7, 1],"
        " [1, 3, 0, 0.8]]",
        covers=("the matrix of (37)", "the matrices before (40)"),
    ),
    misprint(
        "37",
        "S*P*B ~ [0, 0, 0.545, -0.051]",
        covers="(37)",
        note="-0.051 in (37) should be -1/11, which (35) prints as -0.091.",
    ),
    proved("37-corrected", "S*P*B = [0, 0, 6/11, -1/11]", corrects="37"),
    proved(
        "38",
        "L*P*E*Q*L' = 0 and L*P*B ~ [1, 0.182] and L*inv(Q)*x3 = -L*P*B*u3",
        covers=("(38)", "(39)"),
    ),
    misprint(
        "40",
        "Phi(2) ~ [[7.38, 6, 2.2, 5.6], [13, 12.38, 3.6, 8.2], [7.6, 3, 3.64, 7.5],"
        " [2.3, 3.9, 10, 14.79]]",
        covers="(40)",
        note="3.64 and 14.79 in (40) should be 3.61 and 14.76. The formula above them is right.",
    ),
    proved(
        "40-corrected",
        "Phi(2) = Phi(1)^2 - diag(0.5*(0.5 - 1)/2*eye(2), 0.6*(0.6 - 1)/2*eye(2))"
        " = [[7.375, 6, 2.2, 5.6], [13, 12.375, 3.6, 8.2], [7.6, 3, 3.61, 7.5],"
        " [2.3, 3.9, 10, 14.76]]",
        corrects="40",
    ),
    proved(
        "27",
        "x3 = Q*[[S'*Phi(2)*S*P*B, S'*Phi(1)*S*P*B, S'*Phi(0)*S*P*B, -L'*L*P*B]]*[u0, u1, u2, u3]",
        covers=("(24)", "(27)", "(28)"),
        note="On the example, which has index 1, with the sign of (21) in the last column.",
    ),
    misprint(
        "32",
        "x3 = R*[u3, u2, u1, u0]",
        covers="(32)",
        note="(32) and (45) list the inputs from last to first, but R multiplies them from first "
        "to last, as at the end of (28).",
    ),
    proved("32-corrected", "x3 = R*[u0, u1, u2, u3]", corrects="32"),
    wrong_result(
        "42",
        "R ~ [[1.22, 1.27, 0, 0], [0.69, 0.36, 0, 0], [-1.22, -1.27, 0, 1],"
        " [1.51, -0.65, -1.18, -0.18], [1.3, 0.29, 0.55, 0], [0, 0, 0, 0.18]]",
        covers="(42)",
        note="The last column of (42) has the wrong sign, against the paper's own (38), and 1.51 "
        "should be 1.538.",
    ),
    proved(
        "42-corrected",
        "R ~ [[1.218, 1.273, 0, 0], [0.691, 0.364, 0, 0], [-1.218, -1.273, 0, -1],"
        " [1.538, -0.655, -1.182, 0.182], [1.287, 0.291, 0.545, 0], [0, 0, 0, -0.182]]",
        corrects="42",
    ),
    proved(
        "42-rank",
        "rank(R) = 4",
        covers="the rank after (42)",
        note="There are 6 states, so by Theorem 1 the example is not reachable.",
    ),
    misprint(
        "44",
        "W/10^19 ~ [[3.09, 1.3, -3.09, 0.99, 1.95, 0], [1.3, 0.61, -1.3, 0.8, 1, 0],"
        " [-3.09, -1.3, 4.09, -1.18, -1.95, 0.18], [0.99, 0.8, -1.18, 4.11, 1.12, -0.03],"
        " [1.95, 1, -1.95, 1.12, 2.07, 0], [0, 0, 0.18, -0.03, 0, 0.03]]",
        covers="(44)",
        note="Entries of (44) are off by up to 0.12, in line with the slips in (42): 4.11, for "
        "one, should be 4.22.",
    ),
    proved(
        "44-corrected",
        "W/10^19 ~ [[3.10, 1.30, -3.10, 1.04, 1.94, 0], [1.30, 0.61, -1.30, 0.82, 1.00, 0],"
        " [-3.10, -1.30, 4.10, -1.22, -1.94, 0.18], [1.04, 0.82, -1.22, 4.22, 1.15, -0.03],"
        " [1.94, 1.00, -1.94, 1.15, 2.04, 0], [0, 0, 0.18, -0.03, 0, 0.03]]",
        corrects="44",
    ),
    wrong_result(
        "44-invertible",
        "det(W) != 0",
        covers="the inverse of (44)",
        note="(45) and (46) invert W4, which is 6 by 6 and has rank 4.",
    ),
    proved("44-rank", "rank(W) = 4", corrects="44-invertible"),
    wrong_result(
        "45",
        "R*[3.88, -2.02, -0.39, 6.11] ~ [2, 1, 2, 1, 1, 1]"
        " or R*[6.11, -0.39, -2.02, 3.88] ~ [2, 1, 2, 1, 1, 1]",
        covers="(45)",
        note="The input (45) misses the target, in either order. It is out of reach for every q: "
        "one algebraic state asks for a last input of -4, and the other for -5.5.",
    ),
    proved(
        "45-never",
        "L*P*(A*xf + B*u0) != 0",
        corrects="45",
        note="The two algebraic rows of (1) hold at every time, and at the target no value of the "
        "input meets both.",
    ),
    proved(
        "45-nearest",
        "distance ~ 0.2817715358 and consistent_distance ~ 1.722327682",
        corrects="45",
        note="How far the nearest reachable state is at q = 3: with u(0) free, as the paper has "
        "it, and with x(0) = 0 enforced.",
    ),
    wrong_result(
        "46",
        "G*norm([3.88, -2.02, -0.39, 6.11])^2 ~ 6.5e-4",
        covers="(46)",
        note="Under (29) the printed input costs 5.66e-18, not 6.5e-4.",
    ),
    proved("46-corrected", "G*norm([3.88, -2.02, -0.39, 6.11])^2 ~ 5.66e-18", corrects="46"),
    wrong_result(
        "consistency",
        "L*P*B*6.11 = 0",
        covers="the initial state of Example 2",
        note="Example 2 starts from x(0) = 0, where the algebraic rows of (1) force u(0) = 0. The "
        "printed u(0) is 6.11.",
    ),
    proved("consistency-corrected", "L*P*B*u0 = 0 implies u0 = 0", corrects="consistency"),
    proved(
        "corrected-example-rank",
        "fractional_rank(E, A, B_split, orders, 4) = 5"
        " and fractional_rank(E, A, B_split, orders, 5) = 6",
        note="The corrected example keeps E, A, the orders and the target, and gives each block "
        "an input of its own: B = diag(B1, B2). From x(0) = 0, 5 steps reach every state.",
    ),
    proved(
        "corrected-example",
        "misfit = 0 and best_states'*[1, 0, 0, 0, 0, 0, 0] = 0"
        " and best_states'*[0, 0, 0, 0, 0, 0, 1] = xf"
        " and L*P*(A*xf + B_split*u(7)) = 0",
        let={
            "u(row)": "[best_inputs[row,1], best_inputs[row,2]]",
            "misfit": lambda: misfit(
                "E",
                "A",
                ["1/2"] * 3 + ["3/5"] * 3,
                "best_states",
                [f"B_split*u({k + 1})" for k in range(6)],
            ),
        },
        corrects="45",
        note="With q = 6 and G = I, the optimal input takes (1) exactly from 0 to the target.",
    ),
    proved(
        "corrected-example-energy",
        "best_inputs = direct_inputs and best_energy = direct_energy"
        " and best_energy ~ 47.749472968",
        corrects="46",
        note="The input and its energy equal those of the directly solved least-squares problem.",
    ),
    Claim(
        "corrected-example-simulated",
        Experiment("Stepping (1) with the optimal input ends at the target.", simulate_corrected),
    ),
]
