"""The signs of a 1-cycle's sensitivities J and D, from the plant's structure where possible."""

from symbolic.algebra.signs import holds
from symbolic.impulsive.maps import is_cascade, reachable
from symbolic.impulsive.model import Plant

Sign = int | None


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
    positive = all(weight == 0 or holds(weight, ">") for weight in weights)
    decaying = positive and is_cascade(A) and all(holds(A[i, i], "<") for i in states)

    def stages(i: int) -> int:
        return 1 + max((stages(j) for j in sources[i] - {i} if reached[j]), default=0)

    J = [(1 if positive else None) if reached[i] else 0 for i in states]
    D = [(-1 if decaying and stages(i) <= 3 else None) if reached[i] else 0 for i in states]
    X = [(1 if decaying else None) if reached[i] else 0 for i in states]
    return {"X": X, "J": J, "D": D}
