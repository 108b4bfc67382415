"""Derivatives of terms."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

from numeric.operators import VALUES
from proofs.errors import OutOfReach
from proofs.kernel import matrix_terms as mt
from proofs.kernel import operators as ops
from proofs.kernel.conversion import placeholders, term_of
from proofs.kernel.logic import (
    TRUE,
    both,
    choose,
    comparisons,
    either,
    given,
    is_real,
    less,
    unequal,
)
from proofs.kernel.obligations import conditions_of, existence_of, may_not_exist
from proofs.kernel.regularity import (
    is_branched,
    is_complex,
    is_evidently_thin,
    may_cross_a_cut,
    real_when,
)
from proofs.kernel.rewriting import rebuild, substitute
from proofs.kernel.term import (
    ONE,
    ZERO,
    Smooth,
    Term,
    add,
    contains,
    infinite_sign,
    make,
    mul,
    sqrt,
    subterms,
)

Slope = Callable[[Term], Term]


def derivative(term: Term, variable: Term, *, anywhere: bool = False) -> Term:
    """The derivative. It is left undefined at kinks, jumps and the ends of pieces.

    Without `anywhere`, the caller must see to it that a formula with no I in it stays real.
    """
    done: dict[Term, Term] = {variable: ONE}

    def slope(part: Term) -> Term:
        if variable not in part.free:
            return mt.zero_like(part)
        if part not in done:
            rule = _rule(part, variable, slope)
            done[part] = given(rule, _no_crossing(part, variable)) if anywhere else rule
        return done[part]

    return slope(term)


def derivative_where_defined(term: Term, variable: Term) -> Term:
    """The derivative, with the obligations of the term itself.

    Those that the formula adds are marked as merely sufficient: abs(max(x, 0)) has a derivative at
    most of the points where its argument vanishes.
    """
    slope, own = derivative(term, variable, anywhere=True), conditions_of(term)
    if slope.total and not own:
        return slope
    kept = conditions_of(slope)
    slope = given(
        slope, *(c for c in kept if c not in own and not is_evidently_thin(c)), sufficient=True
    )
    return given(slope, *(c for c in own if c not in kept))


def _no_crossing(term: Term, variable: Term) -> Term:
    """A real formula such as log(x*sqrt(x) - 1) turns complex in places, and may jump there."""
    z = term.args[0]
    if not may_cross_a_cut(term) or variable not in z.free or is_complex(z):
        return TRUE
    if contains(z, ops.CHOICE, *ops.BINDERS):
        return _off_the_cut(term)
    inner = (part for part in subterms(z) if is_branched(part) and not part.real)
    return either(both(*map(is_real, inner)), _off_the_cut(term))


def _off_the_cut(term: Term) -> Term:
    z = term.args[0]
    real, imaginary = ops.RE(z), ops.IM(z)
    if VALUES[term.op.name].has_imaginary_cuts:
        return either(unequal(real, ZERO), less(imaginary**2, ONE))
    return either(unequal(imaginary, ZERO), real_when(term, real, ops.LESS))


def _times(slope: Term, *factors: Term) -> Term:
    return ZERO if slope is ZERO else mul(*factors, slope)


def _rule(term: Term, variable: Term, slope: Slope) -> Term:
    op, args = term.op, term.args
    first = args[0]
    if not op.plain:
        return _matrix_rule(term, variable, slope)
    if may_cross_a_cut(term) and is_complex(first) and variable in first.free:
        return _beside_a_cut(term, slope)
    if op.slope is not None:
        return _times(slope(first), op.slope(first))
    if op.definition is not None:
        return slope(op.definition(*args))
    match op:
        case ops.ADD:
            return add(*map(slope, args))
        case ops.MUL:
            return add(*(_times(slope(a), *args[:i], *args[i + 1 :]) for i, a in enumerate(args)))
        case ops.POWER:
            exponent = args[1]
            by_base = _times(slope(first), exponent, first ** (exponent - 1))
            return by_base + _times(slope(exponent), term, ops.LOG(first))
        case ops.GIVEN:
            return given(slope(first), args[1], sufficient=term.data)
        case ops.CHOICE:
            edges = (c for c in comparisons(first) if variable in c.free)
            steady = [condition for edge in edges for condition in _keeps_its_truth(edge, slope)]
            return given(choose(first, slope(args[1]), slope(args[2])), *steady)
        case ops.IMPULSE:
            return _times(slope(first), make(op, first, data=term.data + 1))
        case ops.SPECIAL:
            values = dict(zip(placeholders(len(args))[0], args, strict=True))
            moving = [(k, slope(arg)) for k, arg in enumerate(args) if variable in arg.free]
            partials = ((inner, _partial(term.data, len(args), k)) for k, inner in moving)
            return add(*(_times(inner, substitute(outer, values)) for inner, outer in partials))
        case ops.INTEGRAL | ops.SUM:
            return _under_binder(term, variable, slope)
    if not variable.real:
        raise OutOfReach(f"{op} has no complex derivative")
    return _real_variable_rule(term, slope)


def _matrix_rule(term: Term, variable: Term, slope: Slope) -> Term:
    op, args = term.op, term.args
    moving = [(k, arg) for k, arg in enumerate(args) if variable in arg.free]
    match op:
        case mt.SUM | mt.TRANSPOSE | mt.TRACE | mt.VEC | mt.BLOCKS:
            return rebuild(term, list(map(slope, args)))
        case mt.PRODUCT | mt.SCALED | mt.KRON:
            return mt.plus(*(op(*args[:k], slope(arg), *args[k + 1 :]) for k, arg in moving))
        case mt.INVERSE:
            return mt.times(-ONE, term, slope(args[0]), term)
        case mt.DET:
            return term * mt.TRACE(mt.times(mt.INVERSE(args[0]), slope(args[0])))
        case mt.NORM if variable.real:
            return mt.inner(args[0], slope(args[0])) / term
        case mt.EXPM if _keeps_its_direction(args[0], variable):
            return mt.times(slope(args[0]), term)
        case ops.VALUE_OF if variable.real and all(not arg.sort.shape for _, arg in moving):
            raised = (
                (tuple(n + (j + 1 == k) for j, n in enumerate(term.data)), x) for k, x in moving
            )
            return mt.plus(*(mt.times(slope(x), make(op, *args, data=n)) for n, x in raised))
    if op in ops.TRANSFORMS and [k for k, _ in moving] == [3]:
        weight = -slope(args[3]) / (args[3] if op is ops.Z_TRANSFORM else ONE)
        return mt.times(weight, make(op, *args, data=(term.data[0] + 1, term.data[1])))
    raise OutOfReach(f"the derivative of {term!r} is not available")


def _keeps_its_direction(matrix: Term, variable: Term) -> bool:
    """Whether it is a scalar times one constant matrix, and so commutes with its derivative."""
    parts = matrix.args if matrix.op is mt.SUM else (matrix,)
    directions = {part.args[1] if part.op is mt.SCALED else part for part in parts}
    directions = {direction for direction in directions if direction.op is not mt.IDENTITY}
    return len(directions) <= 1 and all(variable not in matrix.free for matrix in directions)


@cache
def _partial(function: Any, count: int, position: int) -> Term:
    _, symbols, meanings = placeholders(count)
    return term_of(function(*symbols).diff(symbols[position]), meanings)


def _keeps_its_truth(comparison: Term, slope: Slope) -> Iterator[Term]:
    """Near a point: the sides differ, do not jump, and do not start or stop being real."""
    yield unequal(*comparison.args)
    for side in comparison.args:
        if any(
            part.op.smooth is Smooth.JUMPING or may_cross_a_cut(part) for part in subterms(side)
        ):
            yield from conditions_of(slope(side))
        if comparison.op is not ops.EQUAL and not side.real and slope(side) is not ZERO:
            branched = (p for p in subterms(side) if is_branched(p) and not p.real)
            inside = [real_when(part, part.args[0], ops.LESS) for part in branched]
            yield either(unequal(ops.IM(side), ZERO), *[both(*inside)] * (not is_complex(side)))


def _beside_a_cut(term: Term, slope: Slope) -> Term:
    """A complex path jumps where it crosses a cut, so the points on the cut are left out."""
    z = term.args[0]
    if term.op.definition is not None:
        return slope(term.op.definition(z))
    if term.op is ops.LOG:
        return given(slope(z) / z, _off_the_cut(term))
    exponent = term.args[1]
    rate = exponent * slope(z) / z + _times(slope(exponent), ops.LOG(z))
    return given(term * rate, _off_the_cut(term))


def _real_variable_rule(term: Term, slope: Slope) -> Term:
    first = term.args[0]
    match term.op:
        case ops.RE | ops.IM | ops.CONJ:
            return term.op(slope(first))
        case ops.ABS:
            return ops.RE(ops.CONJ(first) * slope(first)) / term
        case ops.SIGN:
            return slope(first / ops.ABS(first))
        case ops.FLOOR:
            # The argument must not jump over a whole number either.
            return given(ZERO, unequal(first, term), *conditions_of(slope(first)))
        case ops.ATAN2:
            y, x = term.args
            rate = (x * slope(y) - y * slope(x)) / (x**2 + y**2)
            return given(rate, unequal(x + sqrt(x**2 + y**2), ZERO))
    raise OutOfReach(f"the derivative of {term.op} is not available")


def _under_binder(term: Term, variable: Term, slope: Slope) -> Term:
    bound, body, lower, upper = term.args
    inside = derivative(body, variable) if variable is not bound else mt.zero_like(body)
    moving_limits = variable in lower.free | upper.free
    if term.op is ops.SUM and (moving_limits or infinite_sign(upper) or infinite_sign(lower)):
        raise OutOfReach("the derivative of this sum is not available")
    # Leibniz's rule needs a smooth integrand over a finite range. A complex path may cross a
    # branch cut, where the integrand jumps.
    rough = any(
        (p.op.smooth >= Smooth.KINKED and not p.op.binds)
        or (bound in p.free and may_cross_a_cut(p))
        for p in subterms(body)
    )
    improper = may_not_exist(term) or any(bound in c.free for c in conditions_of(inside))
    if term.op is ops.INTEGRAL and not mt.is_zero(inside) and (rough or improper):
        raise OutOfReach("this integral cannot be differentiated under the integral sign")
    result = inside if mt.is_zero(inside) else term.op(bound, inside, lower, upper)
    for sign, limit in ((1, upper), (-1, lower)):
        if variable in limit.free:
            # The integrand must be continuous there, as it is wherever it has a derivative.
            edges = conditions_of(derivative(body, bound)) if rough else ()
            edge = substitute(given(body, *edges), {bound: limit})
            result = mt.plus(result, mt.times(sign * slope(limit), edge))
    return given(result, *existence_of(term))
