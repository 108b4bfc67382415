"""Sections 2 and 3: the first-order form, the spectrum, observability and controllability."""

import sympy

from proofs.papers.expectations import proved
from symbolic import lyapunov

_SYMMETRIC = dict.fromkeys(["a11", "a12", "a13", "a22", "a23", "a33", "b1", "b2", "b3"], "real")
_SMALL = {
    "A3": "[[a11, a12, a13], [a12, a22, a23], [a13, a23, a33]]",
    "B3": "[b1, b2, b3]",
    "At": "[[zeros(3, 3), eye(3)], [-A3, zeros(3, 3)]]",
    "A2": "[[a11, a12], [a12, a22]]",
    "B2": "[b1, b2]",
    "At2": "[[zeros(2, 2), eye(2)], [-A2, zeros(2, 2)]]",
}
# The blocks are polynomials in A alone, so an identity in a scalar a holds for every matrix.
_POWERS = {
    "At": "[[0, 1], [-a, 0]]",
    "even(j)": "[[(-a)^j, 0], [0, (-a)^j]]",
    "odd(j)": "[[0, (-a)^(j - 1)], [(-a)^j, 0]]",
}
_POWER_SYMBOLS = {"a": "real", "i": "positive integer"}


def _two_masses() -> lyapunov.SecondOrderSystem:
    e1, e2, e3, a1, a2, a3, f1, f2, f3, g, b1, b2 = sympy.symbols(
        "e1:4 a1:4 f1:4 g b1:3", real=True
    )
    return lyapunov.SecondOrderSystem(
        [[e1, e2], [e2, e3]],
        [[a1, a2], [a2, a3]],
        [b1, b2],
        F=[[f1, f2], [f2, f3]],
        G=[[0, g], [-g, 0]],
    )


CLAIMS = [
    proved(
        "4",
        "E*acceleration + (F + G)*v + A*x = B*u",
        symbols={"u": "real"},
        let={"acceleration": "-inv(E)*A*x - inv(E)*(F + G)*v + inv(E)*B*u"},
        covers=["(3)", "(4)", "(5)"],
        note="The lower rows of the first-order form solve (1), for any size.",
    ),
    proved(
        "4-blocks",
        "formA = [[zeros(2, 2), eye(2)], [-inv(E)*A, -inv(E)*(F + G)]] "
        "and formB = [[zeros(2, 1)], [inv(E)*B]] and formC = [[B', zeros(1, 2)]]",
        symbols=dict.fromkeys(
            ["e1", "e2", "e3", "a1", "a2", "a3", "f1", "f2", "f3", "g", "b1", "b2"], "real"
        ),
        let={
            **{name: lambda name=name: getattr(_two_masses(), name) for name in "EFGAB"},
            **{
                f"form{name}": lambda name=name: getattr(_two_masses().first_order_form(), name)
                for name in "ABC"
            },
        },
        covers=["(4)", "(5)", "(6)"],
        note="The printed blocks against the derived ones, for two masses with any entries.",
    ),
    proved(
        "theorem-1-forms",
        "x'*G*x + v'*G*v = 0 and x'*E*v - v'*E*x = 0 and x'*A*v - v'*A*x = 0",
        covers=["(7)"],
        note="For an eigenvector z = x + iv, the form z*Gz is imaginary, and z*Ez, z*Az are real.",
    ),
    proved(
        "theorem-1",
        "m*(sigma^2 - omega^2) - g*omega + c = 0 and 2*m*sigma*omega + g*sigma = 0 "
        "implies sigma = 0 and omega != 0",
        symbols={"m": "positive", "c": "positive", "g": "real", "sigma": "real", "omega": "real"},
        covers=["Theorem 1"],
        note="(7) times the conjugate eigenvector is m λ² + i g λ + c = 0, with λ = σ + iω. The "
        "matrices are real, so the eigenvalues come in conjugate pairs: 2n of them, or n pairs.",
    ),
    proved(
        "lemma-1",
        "odd(1) = At and At*odd(i) = even(i) and At*even(i) = odd(i + 1)",
        symbols=_POWER_SYMBOLS,
        let=_POWERS,
        covers=["Lemma 1", "(8)", "(9)"],
        note="The start and both steps of the induction. Every block is a polynomial in A, so an "
        "identity in a scalar a holds for a matrix of any size.",
    ),
    proved(
        "12",
        "[[1, 0]]*even(i) = (-1)^i*[[a^i, 0]] and [[1, 0]]*odd(i) = (-1)^(i - 1)*[[0, a^(i - 1)]]",
        symbols=_POWER_SYMBOLS,
        let=_POWERS,
        covers=["(12)", "(13)"],
        note="Up to sign and order, the block rows of (11) are those of (12), for any size.",
    ),
    proved(
        "theorem-2",
        "(det(Mt2) != 0 iff det(M2) != 0) and det(Mt)^2 = det(M)^4",
        symbols=_SYMMETRIC,
        let={
            **_SMALL,
            "Ct": "[[B3', zeros(1, 3)]]",
            "M": "[[B3'], [B3'*A3], [B3'*A3^2]]",
            "Mt": "[[Ct], [Ct*At], [Ct*At^2], [Ct*At^3], [Ct*At^4], [Ct*At^5]]",
            "Ct2": "[[b1, b2, 0, 0]]",
            "M2": "[[B2'], [B2'*A2]]",
            "Mt2": "[[Ct2], [Ct2*At2], [Ct2*At2^2], [Ct2*At2^3]]",
        },
        covers=["Theorem 2", "(10)", "(11)"],
        note="One pair is observable exactly when the other is: as stated for two masses, and by "
        "the determinants for three, with any entries. Claim 12 gives it for any size.",
    ),
    proved(
        "theorem-3",
        "(det(Qt2) != 0 iff det(Q2) != 0) and det(Qt)^2 = det(Q)^4",
        symbols=_SYMMETRIC,
        let={
            **_SMALL,
            "Bt": "[[zeros(3, 1)], [B3]]",
            "Q": "[[B3, A3*B3, A3^2*B3]]",
            "Qt": "[[Bt, At*Bt, At^2*Bt, At^3*Bt, At^4*Bt, At^5*Bt]]",
            "Bt2": "[0, 0, b1, b2]",
            "Q2": "[[B2, A2*B2]]",
            "Qt2": "[[Bt2, At2*Bt2, At2^2*Bt2, At2^3*Bt2]]",
        },
        covers=["Theorem 3", "(14)"],
        note="One pair is controllable exactly when the other is: as stated for two masses, and "
        "by the determinants for three, with any entries. The next claim gives it for any size.",
    ),
    proved(
        "theorem-3-columns",
        "even(i)*[0, 1] = (-1)^i*[0, a^i] and odd(i)*[0, 1] = (-1)^(i - 1)*[a^(i - 1), 0]",
        symbols=_POWER_SYMBOLS,
        let=_POWERS,
        covers=["Theorem 3"],
        note="Up to sign and order, the large controllability matrix holds (14) twice.",
    ),
]
