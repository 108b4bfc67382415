"""The signs of a 1-cycle's sensitivities J and D, from the plant's structure where possible."""

from functools import lru_cache

import sympy
from sympy.core.evalf import PrecisionExhausted

from symbolic.impulsive.maps import is_cascade, reachable
from symbolic.impulsive.model import Plant
from symbolic.linear import ExpFunction

Sign = int | None


def approximate(number: sympy.Expr) -> sympy.Expr:
    """A rational that agrees with a real number to 60 digits."""
    if number.is_Rational:
        return number
    # Each special function is evaluated once, where evalf would do so at every occurrence.
    special = {function: _digits(function) for function in number.atoms(ExpFunction)}
    return sympy.Rational(number.xreplace(special).evalf(60))


@lru_cache(maxsize=1024)
def _digits(function: ExpFunction) -> sympy.Expr:
    return function.evalf(150)


def sign_of(value: sympy.Expr) -> Sign:
    """1, 0 or -1, or None when unknown. A number's sign is read from 30 significant digits."""
    if value.is_Rational:
        return int(sympy.sign(value))
    if not value.is_number:
        return 1 if value.is_positive else -1 if value.is_negative else None
    try:
        approximation = value.evalf(30, strict=True, maxn=300)
    except PrecisionExhausted:
        return None
    return int(sympy.sign(approximation)) if approximation.is_Number else None


def structural_signs(plant: Plant) -> dict[str, list[Sign]]:
    """The signs of X, J and D that hold for every positive dose and period.

    With no negative coupling, exp(A*T)*B is positive in every state that a pulse reaches.
    In a decaying cascade so is X, the sum of all earlier pulses.

    D = dose*psi(T*A)*B/T, with psi(x) = x/(exp(-x) - 1). In a cascade its entries are sums, over
    the paths from B, of positive weights times divided differences of psi at the rates on the path.
    psi, psi' and psi'' are negative for x < 0, so D is negative within three stages of the pulse.
    Further on it can be positive: the response to a pulse may still be rising at the next one.
    """
    A, B, states = plant.A, plant.B, range(plant.order)
    sources = reachable(A)
    reached = [any(B[j] != 0 for j in sources[i]) for i in states]
    weights = [*B, *(A[i, j] for i in states for j in states if i != j)]
    positive = all(weight == 0 or weight.is_positive for weight in weights)
    decaying = positive and is_cascade(A) and all(A[i, i].is_negative for i in states)

    def stages(i: int) -> int:
        return 1 + max((stages(j) for j in sources[i] - {i} if reached[j]), default=0)

    J = [(1 if positive else None) if reached[i] else 0 for i in states]
    D = [(-1 if decaying and stages(i) <= 3 else None) if reached[i] else 0 for i in states]
    X = [(1 if decaying else None) if reached[i] else 0 for i in states]
    return {"X": X, "J": J, "D": D}
