"""True statements about the generators, for z3. Stronger ones cost more, so they come later."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, permutations

from flint import fmpq

from numeric.rationals import simplest_between
from proofs.errors import OutOfReach
from proofs.kernel.ring import Element, Generator
from proofs.oracles.generators import Generators
from proofs.oracles.smt import Formula, all_of, any_of

STRONGEST = 2
_MAX_PAIRED = 8
Compare = Callable[[Element, str], Formula]


def lemmas(tower: Generators, is_: Compare, strength: int) -> list[Formula]:
    """Strength 0 has relations and ranges, 1 adds signs and order, and 2 adds tangent lines."""
    found: list[Formula] = []

    def add(formulas: Iterator[Formula], *subjects: Element) -> None:
        generators = [g for subject in subjects for g in subject.generators]
        defined = [g for g in generators if g.kind != "symbol"] or generators
        with suppress(OutOfReach):
            for formula in formulas:
                found.append(replace(formula, about=frozenset(g.index for g in defined)))

    growths, waves = list(tower.growths.values()), list(tower.waves.values())
    pi = (
        tower.pi
        if strength and (waves or any(g.kind == "angle" for g in tower.ring.generators))
        else None
    )
    for generator in list(tower.ring.generators):
        if generator.real:
            value = tower.ring.of(generator.polynomial)
            add(_defining(tower, is_, generator, value), value)
            if pi and generator.kind == "angle":
                x, y = generator.argument
                add(_angle(is_, value, x, y, pi, strength), value)
    for exponent, power in growths if strength else ():
        add(_growth(is_, exponent, power, strength), _subject(exponent, power))
    for first, second in combinations(growths[:_MAX_PAIRED] if strength else (), 2):
        add(
            _same_sign(is_, first[0] - second[0], first[1] - second[1]),
            _subject(*first),
            _subject(*second),
        )
    for first, second in permutations(growths if strength > 1 and len(growths) == 2 else (), 2):
        add(_above_tangent(is_, *first, *second), _subject(*first), _subject(*second))
    for angle, cosine, sine in waves:
        for subject in (cosine, sine) if pi else ():
            assert pi is not None
            add(_wave(is_, angle, cosine, sine, pi, strength), subject)
    for one, other in combinations(waves[:_MAX_PAIRED] if strength > 1 else (), 2):
        for k in (1, 2):
            add(_slope_at_most_one(is_, one[0] - other[0], one[k] - other[k]), one[k], other[k])
    return found


def _subject(exponent: Element, power: Element) -> Element:
    """The side of a pair (u, exp u) that holds the transcendental generators."""
    kinds = {g.kind for g in exponent.generators}
    from_log = "log" in kinds and (
        kinds == {"log"} or all(g.kind != "exp" for g in power.generators)
    )
    return exponent if from_log else power


def _defining(
    tower: Generators, is_: Compare, generator: Generator, value: Element
) -> Iterator[Formula]:
    ring = value.ring
    span = tower.enclose(generator.term)
    if generator.kind != "symbol" or generator.term.integer:
        for side, (end, operator) in enumerate(zip(span.ends(), (">=", "<="), strict=True)):
            if end is not None and end.height_bits() < 2_000:
                # Short bounds keep z3 fast. A computed constant keeps the ones that it came with.
                slack = abs(end) / 10**12 * (1 if side else -1)
                short = simplest_between(*sorted((end, end + slack)))
                yield is_(
                    value - (generator.term.data[1 + side] if generator.kind == "ball" else short),
                    operator,
                )
        if span.nonzero:
            yield ~is_(value, "=")
    if generator.kind == "floor":
        yield all_of(
            is_(generator.argument - value, ">="), is_(generator.argument - value - 1, "<")
        )
    if generator.kind in ("root", "abs"):
        yield is_(value, ">=")
    if generator.relation is not None:
        yield is_(ring.of(generator.relation), "=")


def _when(premise: Formula, conclusion: Formula) -> Formula:
    return any_of(~premise, conclusion)


def _same_sign(is_: Compare, first: Element, second: Element) -> Iterator[Formula]:
    yield any_of(*(all_of(is_(first, operator), is_(second, operator)) for operator in "<=>"))


def _growth(is_: Compare, exponent: Element, power: Element, strength: int) -> Iterator[Formula]:
    yield is_(power, ">")
    yield from _same_sign(is_, exponent, power - 1)
    if strength > 1:
        above_tangent = is_(power - exponent - 1, ">")
        reciprocal_above_tangent = is_(power - power * exponent - 1, "<")
        yield any_of(is_(exponent, "="), all_of(above_tangent, reciprocal_above_tangent))


def _above_tangent(
    is_: Compare, exponent: Element, power: Element, start: Element, height: Element
) -> Iterator[Formula]:
    yield is_(power - height * (exponent - start + 1), ">=")


def _wave(
    is_: Compare, angle: Element, cosine: Element, sine: Element, pi: Element, strength: int
) -> Iterator[Formula]:
    for value, phase in ((sine, fmpq(0)), (cosine, fmpq(-1, 2))):
        for k in range(-2, 2 if value is sine else 3):
            start, end = (angle - pi * (phase + k + step) for step in (0, 1))
            inside = all_of(is_(start, ">"), is_(end, "<"))
            yield _when(inside, is_(value, "<" if k % 2 else ">"))
    for k in range(-4, 5):
        at_peak = is_((sine if k % 2 else cosine) - (1 if k % 4 < 2 else -1), "=")
        yield _when(is_(angle - pi * fmpq(k, 2), "="), at_peak)
    if strength > 1:
        below_angle = all_of(is_(sine - angle, "<"), is_(sine + angle, ">"))
        beyond_angle = all_of(is_(sine - angle, ">"), is_(sine + angle, "<"))
        yield all_of(_when(is_(angle, ">"), below_angle), _when(is_(angle, "<"), beyond_angle))
        yield is_(angle * angle + cosine * 2 - 2, ">=")


def _slope_at_most_one(is_: Compare, run: Element, rise: Element) -> Iterator[Formula]:
    yield any_of(*(all_of(is_(run - rise, op), is_(run + rise, op)) for op in ("<=", ">=")))


def _angle(
    is_: Compare, angle: Element, x: Element, y: Element, pi: Element, strength: int
) -> Iterator[Formula]:
    yield all_of(is_(angle + pi, ">"), is_(angle - pi, "<="))
    yield all_of(_when(is_(y, ">"), is_(angle, ">")), _when(is_(y, "<"), is_(angle, "<")))
    yield _when(
        is_(y, "="),
        any_of(all_of(is_(x, ">"), is_(angle, "=")), all_of(is_(x, "<"), is_(angle - pi, "="))),
    )
    for strict in ("", "="):
        acute = all_of(is_(angle * 2 - pi, "<" + strict), is_(angle * 2 + pi, ">" + strict))
        yield _when(is_(x, ">" + strict), acute)
    if strength > 1:
        yield from (_when(is_(x, ">"), formula) for formula in _same_sign(is_, y, y - angle * x))
