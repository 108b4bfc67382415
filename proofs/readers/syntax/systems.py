"""Transfer functions, loops, sampling, gains and norms in claims."""

from collections.abc import Callable
from functools import partial, reduce, wraps
from typing import Any

from proofs.errors import OutOfReach
from proofs.kernel import operators as ops
from proofs.kernel.fractions import fraction_in, line_in, normal, polynomial_in
from proofs.kernel.logic import at_most, given, is_inequation, is_real
from proofs.kernel.matrices import Matrix, from_blocks
from proofs.kernel.obligations import conditions_of
from proofs.kernel.points import truth_at
from proofs.kernel.rewriting import fresh, substitute
from proofs.kernel.ring import rational_function
from proofs.kernel.term import IMAGINARY, ONE, ZERO, Term, mul, sqrt, subterms, symbol
from proofs.readers.syntax import frequency_responses as responses
from proofs.readers.syntax import values
from proofs.readers.syntax.context import Context
from proofs.readers.syntax.enclosed import enclosed
from proofs.readers.syntax.engines import NoFormula, derived
from proofs.readers.syntax.functions import listed
from proofs.readers.syntax.inventory import EngineCall
from proofs.readers.syntax.operators import NORMS, bound_body, variable_name
from proofs.readers.syntax.syntax import Node
from proofs.readers.syntax.values import Value, as_matrix, as_scalar, inverse, minus, plus, times
from symbolic.errors import InputError


def _of_values(function: Callable[..., Value]) -> Callable[..., Value]:
    @wraps(function)
    def call(context: Context, *nodes: Node) -> Value:
        name = function.__name__.lstrip("_")
        args = list(map(context.value, nodes))
        if name == "place":
            args[2] = values.collapsed(listed(args[2], name))
        return function(context, *(values.as_quantity(arg, name) for arg in args))

    return call


def _side(A: Value, purpose: str) -> Term:
    rows, columns = values.shape_of(A)
    if rows is not columns:
        raise InputError(f"{purpose} needs a square A, not {values.describe(A)}")
    return rows


def _require_fit(A: Value, B: Value, purpose: str, name: str = "B") -> None:
    """A scalar would multiply a matrix of any size, where a shape is wrong."""
    if values.shape_of(B)[name == "C"] is not _side(A, purpose):
        hint = ": a flat list is a column, and [[1, 0]] is a row" * (name == "C")
        raise InputError(
            f"{purpose} has {values.describe(A)} for A, and {values.describe(B)} for {name}{hint}"
        )


def _transfer(_: Context, A: Value, B: Value, C: Value, D: Value, s: Value) -> Value:
    _require_fit(A, B, "transfer")
    _require_fit(A, C, "transfer", "C")
    point = as_scalar(s, "the variable of transfer")
    entries = [entry for value in (A, B, C, D) for entry in values.scalars_of(value)]
    plain = all(entry.plain for entry in entries)
    x = fresh(symbol("s", "complex"), *entries) if plain else point
    resolvent = inverse(minus(times(x, values.identity(_side(A, "transfer"))), A))
    G = plus(times(times(C, resolvent), B), D)
    if not plain:
        return G
    # A mode that is not reached or not seen is no pole.
    needed = conditions_of(*entries, point)
    return values.entrywise(G, lambda entry: given(substitute(normal(entry), {x: point}), *needed))


def _feedback(_: Context, G: Value, H: Value = ONE) -> Value:
    if isinstance(G, Term) and isinstance(H, Term) and normal(1 + G * H) is ZERO:
        raise InputError("the loop is not well posed: 1 + G*H is zero")
    loop = times(H, G)
    closed = times(G, inverse(plus(values.identity(_side(loop, "feedback")), loop)))
    if isinstance(closed, values.AnySize):
        return closed
    # The poles of G and H are not those of the loop: with an integrator, it has a gain at 0.
    needed = conditions_of(*values.scalars_of(G), *values.scalars_of(H))
    kept = [c for c in needed if not is_inequation(c) or not c.plain]
    return values.entrywise(closed, lambda entry: given(normal(entry), *kept))


def _zoh(context: Context, A: Value, B: Value, h: Value) -> Value:
    _require_fit(A, B, "zoh")
    top = from_blocks([[as_matrix(A, "zoh"), as_matrix(B, "zoh")]])
    states, size = top.shape
    whole = from_blocks([[top], [Matrix.build(size - states, size, lambda i, j: ZERO)]])
    flow = derived(context, "expm", [times(as_scalar(h, "the period of zoh"), whole)])
    return as_matrix(flow, "zoh").part(range(states), range(size))


def _place(context: Context, A: Value, B: Value, poles: Value) -> Value:
    return derived(context, "place", [A, B, poles])


def _numerically(
    context: Context, name: str, routine: Callable[..., Any], *tables: tuple[tuple[Term, ...], ...]
) -> Any:
    known = context.inventory.enclosures
    label = known.setdefault((name, tables), name + "#" * sum(other == name for other, _ in known))
    context.inventory.calls.append(EngineCall(f"enclosure of {name}"))
    return enclosed(label, routine, *tables)


def _weight(weight: Value, size: Term) -> Value:
    return times(weight, values.identity(size)) if isinstance(weight, Term) else weight


def _riccati(name: str, context: Context, A: Value, B: Value, Q: Value, R: Value) -> Value:
    from numeric.system_enclosures import riccati_solution

    _require_fit(A, B, name)
    Q, R = map(_weight, (Q, R), values.shape_of(B))
    entries = [entry for value in (A, B, Q, R) for entry in values.scalars_of(value)]
    try:
        return derived(context, name, [A, B, Q, R])
    except NoFormula:
        G = times(times(B, inverse(R)), values.transposed(B))
    tables = (as_matrix(value, name).rows for value in (A, G, Q))
    P = _numerically(context, name, partial(riccati_solution, discrete=name == "dare"), *tables)
    needed = [*conditions_of(*entries), *(is_real(entry) for entry in entries if not entry.real)]
    return values.collapsed(
        Matrix.build(len(P), len(P), lambda i, j: given(P[min(i, j)][max(i, j)], *needed))
    )


def _care(context: Context, A: Value, B: Value, Q: Value, R: Value) -> Value:
    return _riccati("care", context, A, B, Q, R)


def _dare(context: Context, A: Value, B: Value, Q: Value, R: Value) -> Value:
    _require_fit(A, B, "dare")
    Q, R = map(_weight, (Q, R), values.shape_of(B))
    if isinstance(R, values.AnySize) or as_matrix(R, "dare").determinant() is not ZERO:
        return _riccati("dare", context, A, B, Q, R)
    # P - I solves an equation of the same kind, whose weight on the input is R + B'B.
    unit, cross = values.identity(_side(A, "dare")), times(values.transposed(B), A)
    R = plus(R, times(values.transposed(B), B))
    gain = times(inverse(R), cross)
    A, Q = minus(A, times(B, gain)), plus(Q, minus(times(values.transposed(A), A), unit))
    Q = minus(Q, times(values.transposed(cross), gain))
    return plus(_riccati("dare", context, A, B, Q, R), unit)


def _lqr(context: Context, A: Value, B: Value, Q: Value, R: Value) -> Value:
    P = _care(context, A, B, Q, R)
    return times(inverse(R), times(values.transposed(B), P))


def _dlqr(context: Context, A: Value, B: Value, Q: Value, R: Value) -> Value:
    BP = times(values.transposed(B), _dare(context, A, B, Q, R))
    return times(inverse(plus(_weight(R, values.shape_of(B)[1]), times(BP, B))), times(BP, A))


def _norm(name: str, context: Context, plant: Node, variable: Node) -> Value:
    spelling = variable_name(variable, name)
    if spelling == "z" and not name.startswith("discrete"):
        context.inventory.remarks.append(f"In {name}, z was taken to mean discrete time.")
        name = f"discrete_{name}"
    s = context.bound_symbol(spelling, "complex")
    G = as_matrix(bound_body(context, plant, {spelling: s}, name), name)
    if s not in G.free and (other := [x.name for x in G.free if x.name in ("s", "z")]):
        raise InputError(f"the plant in {name} depends on {min(other)}, and not on {spelling}")
    needed: list[Term] = []
    if G.shape == (1, 1) and not name.startswith("discrete"):
        G = G.map(lambda entry: _without_delay(entry, s, needed))
    if IMAGINARY in subterms(*G):
        raise OutOfReach(f"{name} is derived for real coefficients only")
    try:
        coefficients = [c for entry in G for part in fraction_in(entry, s) for c in part]
    except OutOfReach:
        raise OutOfReach(f"{name} is derived for fractions in {spelling}, with one delay") from None
    needed += [is_real(c) for c in coefficients if not c.real]
    lines = (*G.rows, *G.transposed().rows)
    if (
        "hinf" in name
        and G.shape != (1, 1)
        and all(sum(x is not ZERO for x in line) < 2 for line in lines)
    ):
        peaks = (_norm(name, context, Node("value", entry), variable) for entry in G)
        return reduce(ops.MAX, (as_scalar(peak, name) for peak in peaks))
    try:
        return given(as_scalar(derived(context, name, [values.collapsed(G), s]), name), *needed)
    except NoFormula:
        steady = [c for c in conditions_of(*G) if s not in c.free]
    stable = responses.is_stable_and_proper(G, s, discrete=name.startswith("discrete"))
    G = responses.in_continuous_time(G, s) if name.startswith("discrete") else G
    peak = _squared_peak(context, name, G, s)
    if not truth_at(stable, {}):
        raise OutOfReach(f"the plant in {name} was not shown to be stable")
    return given(sqrt(peak), *needed, *steady)


def _without_delay(G: Term, s: Term, needed: list[Term]) -> Term:
    """A delay changes no gain."""
    if G.op is ops.EXP and s in G.free:
        start, slope = line_in(G.args[0], s)
        needed += [*conditions_of(G), at_most(slope, ZERO)]
        return ops.EXP(start)
    return mul(*(_without_delay(x, s, needed) for x in G.args)) if G.op is ops.MUL else G


def _squared_peak(context: Context, name: str, G: Matrix, s: Term) -> Term:
    """The squared singular values g at s = I*w are the roots of det(g - G(-s)'*G(s))."""
    from numeric.system_enclosures import highest_level

    G = G if G.shape[0] >= G.shape[1] else G.transposed()
    gram = G.map(lambda entry: responses.mirrored(entry, s)).transposed() @ G
    coefficients = rational_function(*reversed(gram.map(normal).characteristic()[0]), ONE)
    common = coefficients[-1].below
    for c in coefficients:
        common *= c.below / c.below.gcd(common)
    cleared = (c.ring.term_of(c.above * (common / c.below)) for c in coefficients)
    rows = [responses.on_the_axis(polynomial_in(c, s)) for c in cleared]
    table = tuple((*row, *[ZERO] * (len(rows[-1]) - len(row))) for row in rows)
    return _numerically(context, name, highest_level, table)


_OF_VALUES = (_transfer, _feedback, _zoh, _care, _dare, _lqr, _dlqr, _place)
SYSTEMS: dict[str, Callable[..., Value]] = {
    **{function.__name__[1:]: _of_values(function) for function in _OF_VALUES},
    **{name: partial(_norm, name) for name in NORMS},
}
