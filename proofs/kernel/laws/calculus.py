"""Derivatives, integrals, sums and products of unknown functions."""

from proofs.kernel import matrix_terms as mt
from proofs.kernel import operators as ops
from proofs.kernel.certificates.integrals import range_of
from proofs.kernel.derivatives import derivative
from proofs.kernel.laws.law import Law, is_new, law, require, throughout
from proofs.kernel.logic import (
    ORDERINGS,
    TRUE,
    at_most,
    between,
    both,
    choose,
    conjuncts,
    either,
    for_all,
    is_inequation,
    is_real,
    less,
)
from proofs.kernel.matrix_terms import same, times
from proofs.kernel.obligations import CONVERGES, conditions_of, is_infinite, may_not_exist
from proofs.kernel.regularity import continuity_conditions, may_cross_a_cut
from proofs.kernel.rewriting import substitute
from proofs.kernel.sorts import SCALAR
from proofs.kernel.term import ONE, ZERO, Operator, Smooth, Term, always, make, smoothness, subterms

#: Some point between two others at which a function's slope is the mean one.
MEAN_POINT = Operator("mean_point", None, SCALAR, plain=False, real=always, smooth=Smooth.JUMPING)


def _parts(binder: Term, *kinds: object) -> tuple[Term, ...]:
    require(binder.op in (kinds or (ops.SUM, ops.INTEGRAL)) and not is_infinite(binder))
    require(is_new(binder.args[0], *binder.args[2:]), *(end.real for end in binder.args[2:]))
    return binder.args


def _defined(variable: Term, term: Term, *within: Term) -> list[Term]:
    return [for_all(variable, condition, *within) for condition in conditions_of(term)]


def _is_continuous(term: Term, variable: Term) -> bool:
    """Where it is defined."""
    moving = [part for part in subterms(term) if variable in part.free]
    jumps = (p.op.smooth is Smooth.JUMPING and not _is_regular_integral(p) for p in moving)
    risky = any(may_cross_a_cut(p) or p.op is ops.GIVEN for p in moving)
    return not any(jumps) and not risky and not continuity_conditions(term, variable)


def _is_smooth(term: Term, *variables: Term) -> bool:
    """A proper integral is as smooth as its integrand and its limits."""
    if _is_regular_integral(term):
        return all(_is_smooth(arg, term.args[0], *variables) for arg in term.args[1:])
    if term.free.isdisjoint(variables):
        return True
    return smoothness(term) <= Smooth.IN_REAL_VARIABLES and all(
        _is_smooth(arg, *variables) for arg in term.args
    )


def _is_regular_integral(term: Term) -> bool:
    return term.op is ops.INTEGRAL and not may_not_exist(term)


def _integrable(binder: Term) -> list[Term]:
    """Hypotheses under which each term is defined, or the integrand is bounded."""
    variable, body, *_ = binder.args
    require(
        binder.op is not ops.INTEGRAL or not may_not_exist(binder) or _is_continuous(body, variable)
    )
    return _defined(variable, body, range_of(binder))


def _ordered(binder: Term) -> Term:
    _, _, lower, upper = binder.args
    return at_most(lower - 1 if binder.op is ops.SUM else lower, upper)


@law()
def proper(binder: Term) -> Law:
    _parts(binder, ops.SUM, ops.INTEGRAL, ops.PRODUCT)
    return Law(_integrable(binder), CONVERGES(binder))


@law("differentiating an identity")
def differentiated(fact: Term) -> Law:
    require(fact.op is ops.FOR_ALL)
    t, body = fact.args
    within: tuple[Term, ...] = ()
    if body.op is ops.CHOICE and body.args[2] is TRUE:
        within, body = conjuncts(body.args[0]), body.args[1]
    require(body.op in mt.EQUATIONS, t.real, not t.integer, not t.sort.shape)
    require(
        *(
            b.op in ORDERINGS and t in b.args and b.args[b.args[0] is t].free.isdisjoint({t})
            for b in within
        )
    )
    require(_is_smooth(body, t), *map(is_inequation, conditions_of(body)))
    require(not any(p.op is ops.GIVEN for p in subterms(body)))
    # A smooth function has its derivative at the end of a half-line too.
    within = tuple(less(*bound.args) for bound in within) if within[1:] else within
    slopes = same(*(derivative(side, t, anywhere=True) for side in body.args))
    return Law([fact], for_all(t, slopes, *within, *conditions_of(body)))


@law("the fundamental theorem of calculus")
def fundamental(t: Term, primitive: Term, lower: Term, upper: Term) -> Law:
    slope = derivative(primitive, t, anywhere=True)
    integral = ops.INTEGRAL(t, slope, lower, upper)
    _parts(integral)
    require(t.real, not t.integer)
    ends = (substitute(primitive, {t: end}) for end in (upper, lower))
    inside = range_of(integral)
    return Law(
        [*_defined(t, primitive, inside), *_defined(t, slope, inside)],
        same(integral, mt.minus(*ends)),
    )


@law("the mean value theorem")
def mean_value(value: Term, other: Term) -> Law:
    """Between the argument of a real function of one variable, and another."""
    require(value.op is ops.VALUE_OF, value.real, not value.sort.shape, len(value.args) == 2)
    function, at = value.args
    require(*(x.real and not x.sort.shape for x in (at, other)))
    point = make(MEAN_POINT, function, at, other, data=value.data)
    slope = make(ops.VALUE_OF, function, point, data=(value.data[0] + 1,))
    rise = make(ops.VALUE_OF, function, other, data=value.data) - value
    inside = either(*(between(a, point, b, ops.AT_MOST) for a, b in ((at, other), (other, at))))
    return Law([], both(same(rise, slope * (other - at)), inside))


@law()
def split(binder: Term, point: Term) -> Law:
    """The part up to a point, and the part beyond it."""
    variable, body, lower, upper = _parts(binder, ops.SUM, ops.INTEGRAL, ops.PRODUCT)
    op, discrete = binder.op, binder.op is not ops.INTEGRAL
    require(is_new(variable, point), point.real)
    parts = op(variable, body, lower, point), op(variable, body, point + int(discrete), upper)
    return Law([], same(binder, (times if op is ops.PRODUCT else mt.plus)(*parts)))


@law("a change of variable")
def reindexed(binder: Term, scale: Term, shift: Term) -> Law:
    """The old variable is scale times the new one, plus shift."""
    variable, body, *ends = _parts(binder, ops.SUM, ops.INTEGRAL, ops.PRODUCT)
    require(is_new(variable, scale, shift), scale.real, shift.real)
    body, ends = (
        substitute(body, {variable: scale * variable + shift}),
        [(x - shift) / scale for x in ends],
    )
    if binder.op is not ops.INTEGRAL:
        require(scale in (ONE, -ONE), shift.integer)
    if scale is -ONE:
        return Law([], same(binder, binder.op(variable, body, *reversed(ends))))
    return Law([], same(binder, binder.op(variable, times(scale, body), *ends)))


@law("exchanging the order")
def exchanged(outer: Term, offset: Term | None = None) -> Law:
    """Over a rectangle, or a triangle whose inner range ends at the outer variable + offset."""
    x, inner, *limits = _parts(outer)
    y, body, *inner_limits = _parts(inner)
    require(x is not y, is_new(x, inner_limits[0], offset or inner_limits[1]), is_new(y, *limits))
    require(outer.op is inner.op is ops.SUM or not any(map(may_not_exist, (inner, outer))))
    if offset is None:
        return Law([], same(outer, inner.op(y, outer.op(x, body, *limits), *inner_limits)))
    (first, last), (lower, upper) = limits, inner_limits
    require(outer.op is inner.op, is_new(y, offset), offset.integer or outer.op is ops.INTEGRAL)
    fits = (at_most if outer.op is ops.SUM else same)(first + offset, lower)
    turned = inner.op(y, outer.op(x, body, y - offset, last), lower, last + offset)
    return Law([fits, for_all(x, same(upper, x + offset))], same(outer, turned))


@law("a termwise bound")
def termwise_bound(binder: Term, strict: bool) -> Law:
    variable, body, lower, upper = _parts(binder)
    # An integral does not depend on the values at its ends.
    within = between(lower, variable, upper, ops.AT_MOST if binder.op is ops.SUM else ops.LESS)
    sign = mt.definite(body, strict)
    order = less(*_ordered(binder).args) if strict else _ordered(binder)
    return Law([order, *throughout(variable, sign, within)], mt.definite(binder, strict))


@law("a termwise bound")
def product_bound(binder: Term, strict: bool) -> Law:
    variable, body, *_ = _parts(binder, ops.PRODUCT)
    hypotheses = throughout(variable, mt.definite(body, strict), range_of(binder))
    return Law(hypotheses, mt.definite(binder, strict))


@law("the triangle inequality")
def norm_of_total(binder: Term) -> Law:
    variable, body, *limits = _parts(binder)
    bound = binder.op(variable, mt.NORM(body), *limits)
    return Law([_ordered(binder)], at_most(mt.NORM(binder), bound))


@law("the inequality of Jensen, Cauchy and Schwarz")
def jensen(binder: Term, weight: Term, density: Term, scale: Term) -> Law:
    """For the vector in the binder, a constant weight, a density and a scalar function."""
    variable, vector, *limits = _parts(binder)
    require(mt.shape(vector) == (mt.shape(weight)[0], ONE), is_new(variable, weight))
    require(vector.real, scale.real, density.real, not scale.sort.shape, not density.sort.shape)
    mean, mass, energy = (
        binder.op(variable, times(density, body), *limits)
        for body in (times(scale, vector), scale * scale, mt.inner(vector, times(weight, vector)))
    )
    hypotheses = [_ordered(binder), *[mt.definite(weight, False)] * (weight.op is not mt.IDENTITY)]
    hypotheses += throughout(variable, at_most(ZERO, density), range_of(binder))
    return Law(hypotheses, at_most(mt.inner(mean, times(weight, mean)), mass * energy))


@law("the uniqueness of solutions")
def unique_solution(t: Term, error: Term, rate: Term, right: Term, start: Term, end: Term) -> Law:
    """What starts at zero and obeys e' = rate*e + e*right stays there."""
    require(t.real, not t.integer, is_new(t, start, end), start.real, end.real)
    for factor, size in zip((rate, right), mt.shape(error), strict=True):
        require(_is_continuous(factor, t), mt.side(factor, "a rate") in (ONE, size))
    within = either(*(between(a, t, b, ops.AT_MOST) for a, b in ((start, end), (end, start))))
    obeys = same(
        derivative(error, t, anywhere=True), mt.plus(times(rate, error), times(error, right))
    )
    hypotheses = [mt.vanishes(substitute(error, {t: start})), *_defined(t, error, within)]
    return Law(
        [*hypotheses, *throughout(t, obeys, within)], mt.vanishes(substitute(error, {t: end}))
    )


@law("the comparison lemma")
def comparison(
    t: Term, margin: Term, rate: Term, start: Term, end: Term, strict: bool, back: bool
) -> Law:
    """What starts above zero and obeys m' >= rate*m stays there. `back` reverses the time."""
    require(t.real, not t.integer, is_new(t, start, end), _is_continuous(rate, t))
    ends = (end, start) if back else (start, end)
    within, slope = between(ends[0], t, ends[1], ops.AT_MOST), derivative(margin, t, anywhere=True)
    hypotheses = [at_most(*ends), mt.definite(substitute(margin, {t: start}), strict)]
    growth, inside = (
        at_most(rate * margin, -slope if back else slope),
        between(ends[0], t, ends[1], ops.LESS),
    )
    hypotheses += [*throughout(t, is_real(margin), within), *throughout(t, is_real(rate), within)]
    hypotheses += [*_defined(t, growth, within), for_all(t, growth, inside)]
    return Law(hypotheses, mt.definite(substitute(margin, {t: end}), strict))


@law("induction")
def induction(k: Term, statement: Term, start: Term, end: Term) -> Law:
    require(k.integer, is_new(k, start, end), start.integer, end.integer)
    hypotheses = [at_most(start, end), substitute(statement, {k: start})]
    hypotheses += _defined(k, statement, between(start, k, end, ops.AT_MOST))
    passed_on = choose(statement, substitute(statement, {k: k + 1}), TRUE)
    step = for_all(k, passed_on, between(start, k, end - 1, ops.AT_MOST))
    return Law([*hypotheses, step], substitute(statement, {k: end}))
