"""Theorems 4 and 5 for every size, s, p and w(0): the repaired proof, step by step."""

from proofs import Argument, Claim
from proofs.papers.expectations import proved

_SYMBOLS = {
    **dict.fromkeys(("t", "a", "b", "u"), "real"),
    **dict.fromkeys(("X(t)", "Xd(t)"), "vector n"),
    **dict.fromkeys(("W(t)", "U(t)"), "real"),
    "c": "nonnegative",
}
_VELOCITY = "diff(X(t), t) = Xd(t)"
_COMPENSATOR = "diff(W(t), t) = beta*U(t) - alpha*W(t)^(2*p + 1)"
_UNDER_CONSTANT_INPUT = "E*diff(Xd(t), t) + (F + G)*Xd(t) + A*X(t) = B*u"

_STEPS = [
    Claim(
        "grows",
        "v'*E*v >= lambda_min(E)*v'*v and x'*A*x >= lambda_min(A)*x'*x and stored(a) >= 0 "
        "and energy(0*x, 0*v, 0) = 0",
        note="The remaining term of V is an even power of w. So V is positive definite and "
        "radially unbounded.",
    ),
    Claim(
        "falls",
        "diff(energy(X(t), Xd(t), W(t)), t) = -Xd(t)'*F*Xd(t) - diff(W(t), t)^2/beta "
        "<= -diff(W(t), t)^2/beta",
        assume=[
            _VELOCITY,
            "diff(Xd(t), t) = inv(E)*(B*law(W(t) + B'*X(t)) - (F + G)*Xd(t) - A*X(t))",
            "diff(W(t), t) = beta*law(W(t) + B'*X(t)) - alpha*W(t)^(2*p + 1)",
        ],
        note="So every motion tends to the set of those along which w rests.",
    ),
    Claim(
        "input-rests",
        "U(t) = alpha*a^(2*p + 1)/beta",
        assume=[_COMPENSATOR, "W(t) = a"],
        note="Along such a motion the input rests too.",
    ),
    Claim(
        "output-rests",
        "a != 0 implies diff(law(a), a) < 0",
        note="So the law is one to one: w + y rests, and with it y.",
    ),
    Claim(
        "velocity-is-free",
        "E*diff(Xd(t), t, 2) + (F + G)*diff(Xd(t), t) + A*Xd(t) = 0 and B'*Xd(t) = 0",
        assume=[_VELOCITY, _UNDER_CONSTANT_INPUT, "B'*X(t) = b"],
        note="The velocity is a free motion with no output. The system is observable, so it is 0.",
    ),
    Claim(
        "static-gain",
        "X(t) = inv(A)*B*u and B'*inv(A)*B >= 0",
        assume=["Xd(t) = 0", _UNDER_CONSTANT_INPUT],
        note="So y = c u with c ≥ 0.",
    ),
    Claim(
        "at-the-origin",
        "alpha*w^(2*p + 1) = beta*u and u = law(w + c*u) implies u = 0 and w = 0",
        note="And so x = 0: the largest invariant set is the origin.",
    ),
]


def theorem(law: int) -> Claim:
    """For the first law or the second, which adds a term to it."""
    added = law == 2
    return proved(
        f"theorem-{law + 3}",
        Argument(
            f"Under law {law}, an observable system of any size tends to 0 from any x, v and w.",
            _STEPS,
            cites="LaSalle's invariance theorem",
        ),
        symbols=_SYMBOLS,
        let={
            "law(r)": "-k*r^(2*s + 1)" + " - gamma*r^(4*s + 3)" * added,
            "stored(r)": "k*r^(2*s + 2)/(2*s + 2)" + " + gamma*r^(4*s + 4)/(4*s + 4)" * added,
            "energy(q, qd, r)": "qd'*E*qd/2 + q'*A*q/2 + alpha/beta*r^(2*p + 2)/(2*p + 2) "
            "+ stored(r + B'*q)",
        },
        covers=[f"Theorem {law + 3}"],
        note="Along a motion, the position, velocity, compensator and input are X, Xd, W and U.",
    )
