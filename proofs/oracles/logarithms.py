"""Logarithms and angles.

log(z) is log|z| + I*arg(z). The first part is additive over factors whatever their signs. Hidden
relations, such as Machin's formula, are guessed by lattice reduction at one point and then proved.
"""

from collections.abc import Sequence
from math import gcd
from typing import Any

from flint import arb, ctx, fmpq, fmpz_mat

from numeric.intervals import Interval
from numeric.rationals import exact_value
from proofs.kernel import operators as ops
from proofs.kernel.logic import equal, less, unequal
from proofs.kernel.points import ball_at
from proofs.kernel.ring import Element, Polynomial
from proofs.kernel.term import PI, ZERO, Term
from proofs.oracles import exponentials, radicals
from proofs.oracles.cases import split_on
from proofs.oracles.signs import Extension

_LATTICE_BITS = 300
_MAX_CANDIDATES = 14
_MAX_WEIGHT = {True: 4_000, False: 24}  # by whether the relation is between constants


def log(tower: Extension, value: Element) -> Element:
    """The logarithm of a value that vanishes nowhere."""
    if not value.has_parts:
        tower.took_shortcut = True
        term = ops.LOG(value.term)
        return tower.opaque(("log", value.key), "complex log", term, real=False, argument=value)
    real = tower.real_value(value)
    x, y = value.parts() if real is None else (real, tower.ring.zero)
    size = _log_modulus(tower, x * x + y * y) / 2 if real is None else _log_modulus(tower, real)
    turn = angle(tower, x, y, ops.ATAN2(y.term, x.term))
    if real is not None and turn.above.is_zero():
        tower.growths.setdefault(size.key, (size, real))
    return size + tower.ring.i * turn


def _log_modulus(tower: Extension, value: Element) -> Element:
    total = tower.ring.zero
    if value.above.is_zero():
        return total.inverse()
    for factor, count in radicals.factors_of_modulus(tower, value):
        total += _log_of_factor(tower, factor) * count
    return total


def _log_of_factor(tower: Extension, factor: Polynomial) -> Element:
    ring = tower.ring
    generator = ring.as_generator(factor)
    if generator is not None and generator.kind == "exp":
        return generator.argument
    if generator is not None and generator.kind in ("root", "abs"):
        index = generator.degree if generator.kind == "root" else 1
        return _log_of_factor(tower, generator.argument) / index
    key, value = ("log", str(factor)), ring.of(factor)
    if key not in tower.made:
        sign = tower.signs.weak(value)
        term = ops.LOG((value * sign).term if sign else ops.ABS(value.term))
        found = _known_logarithm(tower, value, term)
        tower.made[key] = found or tower.opaque((*key, "new"), "log", term, argument=factor)
        if sign and not found:
            tower.growths.setdefault(tower.made[key].key, (tower.made[key], value * sign))
    return tower.made[key]


def _known_logarithm(tower: Extension, value: Element, term: Term) -> Element | None:
    ring = tower.ring
    known = [g for g in ring.generators if g.kind == "log"][-_MAX_CANDIDATES:]
    involved = ring.generators_of(value.above, *(g.argument for g in known))
    if not any(g.relation is not None for g in involved):
        return None
    weights = _guess_relation(tower, [term, *(g.term for g in known)])
    if weights is None:
        return None
    product, combination = value ** weights[0], ring.zero
    for generator, weight in zip(known, weights[1:], strict=True):
        product *= ring.of(generator.argument) ** weight
        combination -= ring.of(generator.polynomial) * fmpq(weight, weights[0])
    return combination if tower.is_zero(product - 1) or tower.is_zero(product + 1) else None


def _guess_relation(tower: Extension, terms: Sequence[Term]) -> list[int] | None:
    """Small whole weights, the first positive, under which the terms cancel at a generic point."""
    point = tower.signs.generic_point(*terms)
    if point is None:
        return None
    balls = [ball_at(term, point, _LATTICE_BITS + 200).real for term in terms]
    if not all(
        ball.is_finite() and ball.rad() < 2.0**-_LATTICE_BITS and abs(ball) < 1e30 for ball in balls
    ):
        return None
    with ctx.workprec(_LATTICE_BITS + 200):
        scaled = [exact_value((ball * 2**_LATTICE_BITS).mid().floor().mid()).p for ball in balls]
    size = len(terms)
    reduced = fmpz_mat(
        [[*(int(i == j) for j in range(size)), scaled[i]] for i in range(size)]
    ).lll()
    for *weights, residue in reduced.tolist():
        constant = not any(term.free for term, weight in zip(terms, weights, strict=True) if weight)
        if weights[0] and abs(residue) < 10**6 and max(map(abs, weights)) <= _MAX_WEIGHT[constant]:
            return [int(weight if weights[0] > 0 else -weight) for weight in weights]
    return None


def angle(tower: Extension, x: Element, y: Element, term: Term) -> Element:
    """The argument of x + I*y, which vanishes nowhere. `term` is the same value."""
    for vanishing, other, turns in ((y, x, (0, 2)), (x, y, (1, -1))):
        if tower.is_zero(vanishing) or tower.signs.stated(vanishing) == {0}:
            sign = tower.signs.weak(other)
            if not sign:
                raise split_on(less(ZERO, other.term), less(other.term, ZERO))
            return tower.pi * fmpq(turns[sign < 0], 2) if turns[sign < 0] else tower.ring.zero
    key = ("angle", x.key, y.key)
    if key not in tower.made:
        found = _known_angle(tower, x, y, term)
        if found is None and tower.thorough and -1 in tower.signs.of(x):
            _leave_the_cut(tower, y)
        tower.took_shortcut = True
        tower.made[key] = found or tower.opaque((*key, "new"), "angle", term, argument=(x, y))
    return tower.made[key]


def _leave_the_cut(tower: Extension, y: Element) -> None:
    if 0 in tower.signs.of(y):
        raise split_on(unequal(y.term, ZERO), equal(y.term, ZERO))


def _known_angle(tower: Extension, x: Element, y: Element, term: Term) -> Element | None:
    ring = tower.ring
    angles = [g for g in ring.generators if g.kind == "angle"]
    known = [ring.of(g.polynomial) for g in angles]
    known += [g.argument for g in ring.generators if g.kind == "cos" and g.argument.term is not PI]
    known = [value for value in known if (value / tower.pi).rational is None][-_MAX_CANDIDATES:]
    weights = _guess_relation(tower, [term, *(value.term for value in known), PI])
    if weights is None:
        return None
    common = gcd(*weights[:-1])
    times, turns = weights[0] // common, fmpq(weights[-1], common)
    others = [(value, w // common) for value, w in zip(known, weights[1:], strict=False) if w]
    rest = sum((value * weight for value, weight in others), tower.pi * turns)
    # times*angle + rest is the argument of this product, up to whole turns.
    product = tower.real_value((x + ring.i * y) ** times * exponentials.exp(tower, ring.i * rest))
    if product is None:
        return None
    bounded, plain = [(term, (x, y), times)], tower.pi * turns
    for value, weight in others:
        if generator := next((g for g in angles if ring.of(g.polynomial).key == value.key), None):
            bounded.append((generator.term, generator.argument, weight))
        else:
            plain += value * weight
    pinned = _within(tower, bounded, plain, 1) or (
        _within(tower, bounded, plain, 2) and tower.signs.weak(product) > 0
    )
    return -rest / times if pinned else None


def _within(
    tower: Extension, angles: list[tuple[Term, Any, int]], plain: Element, limit: int
) -> bool:
    """Whether `plain` plus the angles, each a (term, (x, y), weight), is below limit*pi in size."""
    spread, lowest, highest = tower.interval(plain), [], []
    for term, sides, weight in angles:
        ends = _quadrants(tower, *sides)
        quadrants = Interval.around(ends[0][0]).hull(Interval.around(ends[1][0]))
        span = tower.enclose(term).meet(quadrants * Interval.around(arb.pi()))
        spread += span * Interval.around(weight)
        low, high = sorted((weight * end, attained) for end, attained in ends)
        lowest.append(low)
        highest.append(high)
    if abs(spread).upper < limit * arb.pi():
        return True
    # Enclosures cannot tell a bound that is attained from one that is only approached.
    for sign, ends in ((-1, lowest), (1, highest)):
        room = tower.pi * (limit - sign * sum(end for end, _ in ends)) - plain * sign
        if not tower.signs.of(room) <= ({1} if all(attained for _, attained in ends) else {0, 1}):
            return False
    return True


def _quadrants(tower: Extension, x: Element, y: Element) -> list[tuple[fmpq, bool]]:
    """The least and greatest argument of x + I*y over pi, and whether each may be attained."""
    across, up = tower.signs.of(x), tower.signs.of(y)
    if -1 in across:
        lower, upper = (fmpq(-1), False), (fmpq(1), 0 in up)
    else:
        lower, upper = (fmpq(-1, 2), 0 in across), (fmpq(1, 2), 0 in across)
    if -1 not in up:
        lower = (fmpq(0), 0 in up)
    elif 1 not in up and (0 not in up or -1 not in across):
        upper = (fmpq(0), 0 in up)
    return [lower, upper]
