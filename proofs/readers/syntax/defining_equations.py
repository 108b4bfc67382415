"""What an engine's answer must satisfy. Each statement has no solution but the right answer."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial, reduce

from proofs.kernel import operators as ops
from proofs.kernel.derivatives import derivative
from proofs.kernel.domain import Domain
from proofs.kernel.fractions import fraction_in, line_in
from proofs.kernel.logic import FALSE, at_most, both, either, equal, gap_of, implies, unequal
from proofs.kernel.matrices import Matrix, from_blocks, is_stable
from proofs.kernel.multisets import ROOTS, multiset_of, same_members
from proofs.kernel.obligations import conditions_of
from proofs.kernel.regularity import is_smooth
from proofs.kernel.rewriting import fresh, substitute
from proofs.kernel.ring import rational_function
from proofs.kernel.signal_modes import bare
from proofs.kernel.term import (
    INFINITY,
    ONE,
    ZERO,
    Smooth,
    Term,
    add,
    is_whole_number,
    subterms,
    symbol,
)
from proofs.kernel.transforms import transform
from proofs.readers.syntax.frequency_responses import (
    in_continuous_time,
    is_stable_and_proper,
    mirrored,
    on_the_axis,
    polynomial,
)

_MOST_STEPS = 200


@dataclass
class Call:
    """An engine's arguments, its answer and what it gave to back that, all as matrices.

    `again` asks it with other arguments. The statement must hold for all values of `roaming`.
    """

    args: list[Matrix]
    answer: Matrix
    backing: list[Matrix]
    again: Callable[..., Matrix]
    domain: Domain
    roaming: list[Term] = field(default_factory=list)

    def variable(self, kind: str = "real") -> Term:
        self.roaming.append(fresh(symbol("t", kind), *(x for arg in self.args for x in arg)))
        return self.roaming[-1]


def _same(left: Matrix, right: Matrix) -> Term:
    return both(*map(equal, left, right)) if left.shape == right.shape else FALSE


def _at(family: Matrix, t: Term, value: Term) -> Matrix:
    return family.map(lambda entry: substitute(entry, {t: value}))


def _flows(family: Matrix, t: Term, start: Matrix, rate: Matrix) -> Term:
    """That it solves a linear initial value problem, with no pole on the way."""
    if not all(is_smooth(entry, Smooth.MEROMORPHIC, t) for entry in family):
        return FALSE
    poles = (condition for condition in conditions_of(*family) if t in condition.free)
    slope = family.map(lambda entry: derivative(entry, t))
    return both(*poles, _same(_at(family, t, ZERO), start), _same(slope, rate))


def _exponential(call: Call) -> Term:
    (M,), E = call.args, call.answer
    shared = frozenset.intersection(*(x.free for x in M if x is not ZERO), frozenset(E.free))
    for t in sorted(shared, key=repr):
        A = M.map(lambda entry, t=t: substitute(entry, {t: ONE}))  # type: ignore[misc]
        if t.real and not t.integer and all(_is_multiple(entry, t) for entry in M):
            call.roaming.append(t)
            return _flows(E, t, Matrix.identity(M.shape[0]), A @ E)
    family = call.again(M.map((t := call.variable()).__mul__))
    return both(
        _flows(family, t, Matrix.identity(M.shape[0]), M @ family), _same(E, _at(family, t, ONE))
    )


def _is_multiple(entry: Term, t: Term) -> bool:
    factors = entry.args if entry.op is ops.MUL else (entry,)
    return entry is ZERO or [factor for factor in factors if t in factor.free] == [t]


def _gramian(call: Call, *, discrete: bool, dual: bool) -> Term:
    A, B, (horizon,), *weight = call.args
    W = call.answer
    if dual:
        A, B = A.adjoint(), (B if B.shape[1] == A.shape[0] else B.transposed()).adjoint()
    gain = Matrix.identity(B.shape[1])
    if weight:
        gain = (
            weight[0].inverse()
            if weight[0].shape == gain.shape
            else gain.map(weight[0].inverse().rows[0][0].__mul__)
        )
    source, zero = B @ gain @ B.adjoint(), A.map(lambda _: ZERO)

    def moved(X: Matrix) -> Matrix:
        return (A @ X @ A.adjoint() if discrete else A @ X + X @ A.adjoint()) + source

    if horizon is INFINITY:
        return both(_same(moved(W), W if discrete else zero), is_stable(A, discrete=discrete))
    if discrete and is_whole_number(horizon) and horizon.data <= _MOST_STEPS:
        return _same(W, reduce(lambda X, _: moved(X), range(int(horizon.data.p)), zero))
    others = (arg for position, arg in enumerate(call.args) if position != 2)
    if (
        horizon.op is ops.SYMBOL
        and horizon.integer == discrete
        and not any(horizon in arg.free for arg in others)
    ):
        call.roaming.append(t := horizon)
        family = W
    else:
        t = call.variable("integer" if discrete else "real")
        family = call.again(*call.args[:2], Matrix(((t,),)), *weight)
    if discrete:
        growth = implies(at_most(ZERO, t), _same(_at(family, t, t + 1), moved(family)))
        solves = both(_same(_at(family, t, ZERO), zero), growth)
    else:
        solves = _flows(family, t, zero, moved(family))
    return both(solves, _same(W, _at(family, t, horizon)))


def _lyapunov(call: Call, *, discrete: bool) -> Term:
    (A, Q), P = call.args, call.answer
    mirror, minus = A.adjoint(), partial(Matrix.map, function=Term.__neg__)
    residue = mirror @ P @ A + minus(P) if discrete else mirror @ P + P @ A
    # The solution is unique unless this polynomial in A', whose roots mirror A's, is singular.
    coefficients, identity = [ONE, *A.characteristic()[0]], Matrix.identity(A.shape[0])
    point, coefficients = (
        (mirror, coefficients[::-1]) if discrete else (minus(mirror), coefficients)
    )
    value = reduce(
        lambda X, c: X @ point + identity.map(c.__mul__), coefficients, A.map(lambda _: ZERO)
    )
    return both(_same(residue, minus(Q)), unequal(value.determinant(), ZERO))


def _kalman(call: Call, *, dual: bool) -> Term:
    A, B = call.args
    if dual:
        A, B = A.transposed(), B.transposed() if B.shape[1] == A.shape[0] else B
    return _same(call.answer.transposed() if dual else call.answer, _reachable(A, B))


def _reachable(A: Matrix, B: Matrix) -> Matrix:
    blocks = [B]
    while len(blocks) < A.shape[0]:
        blocks.append(A @ blocks[-1])
    return from_blocks([blocks])


def _hamiltonian(call: Call) -> Term:
    f, L, p = call.args
    return _same(call.answer, Matrix(((add(*L, *map(Term.__mul__, p, f)),),)))


def _costate_rates(call: Call) -> Term:
    H, x = call.args
    return _same(
        call.answer,
        Matrix(tuple((-derivative(H.rows[0][0], state, anywhere=True),) for state in x)),
    )


def _kronecker(call: Call) -> Term:
    """The backing is P, Q, and the pencil that was written out from the sizes of the blocks."""
    P, Q, *canonical = call.backing
    pencil = (_same(P @ given @ Q, form) for given, form in zip(call.args, canonical, strict=False))
    return both(*pencil, unequal(P.determinant(), ZERO), unequal(Q.determinant(), ZERO))


def _riccati(call: Call, *, discrete: bool) -> Term:
    (A, B, Q, R), P = call.args, call.answer
    pull = B.transposed() @ P
    K = (R + pull @ B).inverse() @ pull @ A if discrete else R.inverse() @ pull
    closed = A + (B @ K).map(Term.__neg__)
    left = A.transposed() @ P @ closed + Q if discrete else A.transposed() @ P + P @ closed + Q
    solves = _same(left, P if discrete else P.map(lambda _: ZERO))
    return both(solves, P.is_symmetric(), is_stable(closed, discrete=discrete))


def _placement(call: Call) -> Term:
    A, B, poles = call.args
    closed = A + (B @ call.answer).map(Term.__neg__)
    placed = same_members(ROOTS(*closed.characteristic()[0]), multiset_of(poles))
    return both(placed, unequal(_reachable(A, B).determinant(), ZERO))


def _identically(left: Term, right: Term) -> Term:
    """That two fractions are one, whatever their poles."""
    (gap,) = rational_function(left - right)
    return equal(gap.ring.term_of(gap.above), ZERO)


def _inverse_transform(call: Call) -> Term:
    """Of the signals with one transform, only one is continuous from the right."""
    (F,), (s,), (t,) = call.args
    (signal,) = map(bare, call.answer)
    for part in subterms(signal) if not t.integer else ():
        if part.op.smooth is Smooth.JUMPING and part.op is not ops.IMPULSE and t in part.free:
            step = part.op is ops.CHOICE and part.args[0].op is ops.AT_MOST
            if not step or line_in(gap_of(part.args[0]), t)[1] is not ONE:
                return FALSE
    x = call.variable() ** 2 + 1
    image = transform(t, signal, x, call.domain.without(t))
    return _identically(image, substitute(F, {s: x}))


def _plant(call: Call, discrete: bool) -> tuple[Matrix, Term, Term]:
    """In continuous time, with its variable, and that it has a norm which may be the answer."""
    G, (s,) = call.args
    fit = both(
        is_stable_and_proper(G, s, discrete=discrete), *(at_most(ZERO, x) for x in call.answer)
    )
    return in_continuous_time(G, s) if discrete else G, s, fit


def _energy(call: Call, *, discrete: bool) -> Term:
    """If G(s)*G(-s) = X(s) + X(-s) with a stable X, then s*X(s) tends to the energy."""
    G, s, fit = _plant(call, discrete)
    parts, energy, x = [fit], ZERO, call.variable()
    for entry, (X,) in zip(G, call.backing, strict=True):
        density = entry * mirrored(entry, s) * (2 / (1 - s**2) if discrete else ONE)
        parts.append(substitute(_identically(density, X + mirrored(X, s)), {s: x}))
        parts.append(is_stable_and_proper(Matrix(((s * X,),)), s))
        above, below = fraction_in(s * X, s)
        energy += above[-1] / below[-1] if len(above) == len(below) else ZERO
    return both(*parts, *(equal(norm**2, energy) for norm in call.answer))


def _peak(call: Call, *, discrete: bool) -> Term:
    """No frequency has a higher gain, and 0, infinity or one of the backing has this one."""
    G, s, fit = _plant(call, discrete)
    (norm,), w = call.answer, call.variable() ** 2
    above, below = map(on_the_axis, fraction_in(add(*(x * mirrored(x, s) for x in G)), s))

    def room(square: Term) -> Term:
        """How far the squared gain is below the squared norm, times a positive factor."""
        return (norm**2 * polynomial(below, square) - polynomial(above, square)) / below[0]

    places = (ZERO, *(place for (place,) in call.backing))
    met = [both(at_most(ZERO, x), equal(room(x), ZERO)) for x in places]
    met += [equal(above[-1] / below[-1], norm**2)] if len(above) == len(below) else []
    return both(fit, at_most(ZERO, room(w)), either(*met))


CHECKS: dict[str, Callable[[Call], Term]] = {
    "expm": _exponential,
    "gramian": partial(_gramian, discrete=False, dual=False),
    "observability_gramian": partial(_gramian, discrete=False, dual=True),
    "discrete_gramian": partial(_gramian, discrete=True, dual=False),
    "discrete_observability_gramian": partial(_gramian, discrete=True, dual=True),
    "lyapunov": partial(_lyapunov, discrete=False),
    "discrete_lyapunov": partial(_lyapunov, discrete=True),
    "controllability_matrix": partial(_kalman, dual=False),
    "observability_matrix": partial(_kalman, dual=True),
    "care": partial(_riccati, discrete=False),
    "dare": partial(_riccati, discrete=True),
    "place": _placement,
    **dict.fromkeys(("inverse_laplace", "inverse_z_transform"), _inverse_transform),
    "h2_norm": partial(_energy, discrete=False),
    "hinf_norm": partial(_peak, discrete=False),
    "discrete_h2_norm": partial(_energy, discrete=True),
    "discrete_hinf_norm": partial(_peak, discrete=True),
    "hamiltonian": _hamiltonian,
    "costate_rates": _costate_rates,
    **dict.fromkeys(("regular_pencil", "finite_size", "finite_polynomial"), _kronecker),
    **dict.fromkeys(("infinite_blocks", "right_blocks", "left_blocks"), _kronecker),
}
#: The decomposition is multiplied out, but what these read off it is taken on trust.
PARTLY_CHECKED = frozenset(name for name, check in CHECKS.items() if check is _kronecker)
