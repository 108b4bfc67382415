"""Absolute values and rational powers, on the principal branch."""

from collections.abc import Iterator
from contextlib import suppress
from math import lcm

from flint import fmpq
from flint.utils.flint_exceptions import DomainError

from proofs.kernel import operators as ops
from proofs.kernel.logic import at_most, equal, less, unequal
from proofs.kernel.ring import Element, Polynomial, Restart
from proofs.kernel.term import ZERO
from proofs.oracles.cases import split_on
from proofs.oracles.signs import Extension

_HALF = fmpq(1, 2)
_TRIAL_BITS = 200


def factors_of_modulus(tower: Extension, value: Element) -> Iterator[tuple[Polynomial, int]]:
    """|value| as a product of powers of |f|, over primes and irreducible polynomials f."""
    ring = tower.ring
    for polynomial, side in ((value.above, 1), (value.below, -1)):
        constant, factors = ring.factors(polynomial)
        yield from ((factor, side * count) for factor, count in factors)
        for whole, way in ((abs(constant.p), side), (constant.q, -side)):
            small = whole.bit_length() <= _TRIAL_BITS // 2
            primes = whole.factor() if small else whole.factor(trial_limit=2_000)
            yield from ((ring.context.constant(prime), way * int(count)) for prime, count in primes)


def modulus(tower: Extension, value: Element, exponent: fmpq = fmpq(1)) -> Element:  # noqa: B008
    """|value|^exponent."""
    real = tower.real_value(value)
    if real is None:
        x, y = value.parts()
        real, exponent = x * x + y * y, exponent / 2
    if tower.is_zero(real):
        return real if exponent > 0 else tower.ring.zero.inverse()
    if exponent.q == 1 and (sign := tower.signs.weak(real)):
        return (real * sign) ** int(exponent.p)
    result = tower.ring.one
    for factor, count in factors_of_modulus(tower, real):
        result *= modulus_of_factor(tower, factor, exponent * count)
    return result


def modulus_of_factor(tower: Extension, factor: Polynomial, exponent: fmpq) -> Element:
    ring = tower.ring
    if exponent.q == 1:
        return (ring.of(factor) if exponent.p % 2 == 0 else _absolute(tower, factor)) ** int(
            exponent.p
        )
    generator = ring.as_generator(factor)
    if generator is not None and generator.kind == "exp":
        return tower.exp(generator.argument * exponent)
    if generator is not None and generator.kind in ("root", "abs"):
        inner = exponent / generator.degree if generator.kind == "root" else exponent
        return modulus_of_factor(tower, generator.argument, inner)
    size = _absolute(tower, factor)
    key = ("root", ring.term_of(factor))
    index = _root_index(tower, key, exponent)
    if key not in tower.made:
        root = tower.generator(key, "root", size.term ** fmpq(1, index), argument=factor)
        ring.relate(root, index, size.above)
    whole, rest = divmod(int((exponent * index).p), index)
    return size**whole * ring.of(tower.made[key].polynomial ** rest)


def _root_index(tower: Extension, key: object, exponent: fmpq) -> int:
    """The index of the one root from which all powers of a radicand are built."""
    index = lcm(tower.settings.get(key, 1), int(exponent.q))
    if key in tower.made and index != tower.settings[key]:
        raise Restart(key, index)
    tower.settings[key] = index
    return index


def _absolute(tower: Extension, factor: Polynomial) -> Element:
    ring = tower.ring
    value = ring.of(factor)
    if sign := tower.signs.weak(value):
        return value * sign
    if tower.thorough:
        raise split_on(at_most(ZERO, value.term), less(value.term, ZERO))
    tower.took_shortcut = True
    key = ("abs", value.term)
    if key not in tower.made:
        size = tower.generator(key, "abs", ops.ABS(value.term), argument=factor)
        ring.relate(size, 2, ring.product(factor, factor))
    return ring.of(tower.made[key].polynomial)


def power(tower: Extension, value: Element, exponent: fmpq) -> Element:
    if exponent.q == 1:
        return value ** int(exponent.p)
    real = tower.real_value(value)
    if real is None:
        return _complex_power(tower, value, exponent)
    sign = tower.signs.weak(real)
    if not sign:
        raise split_on(at_most(ZERO, real.term), less(real.term, ZERO))
    size = modulus(tower, real, exponent)
    return size if sign > 0 else size * tower.root_of_unity(exponent)


def _gap_to_one(value: Element) -> Element | None:
    """w, if the value is the polynomial 1 - w^2."""
    for sign, unit in ((1, value.ring.one), (-1, value.ring.i)) if value.below.is_one() else ():
        with suppress(DomainError):
            return value.ring.of((sign * (1 - value.above)).sqrt()) * unit
    return None


def _complex_power(tower: Extension, value: Element, exponent: fmpq) -> Element:
    ring = tower.ring
    if value.has_parts and exponent.q == 2:
        x, y = value.parts()
        off_the_cut = tower.signs.of(x) == {1} or 0 not in tower.signs.of(y)
        if off_the_cut and (tower.thorough or value.term.free):
            u = modulus(tower, (modulus(tower, value) + x) / 2, _HALF)
            return (u + ring.i * y / (u * 2)) ** int(exponent.p)
        if tower.thorough:
            raise split_on(unequal(y.term, ZERO), equal(y.term, ZERO))
    elif exponent.q == 2 and (w := _gap_to_one(value)) is not None:
        # 1 - w and 1 + w lie on opposite sides of the real axis, so their roots multiply.
        return power(tower, -w + 1, exponent) * power(tower, w + 1, exponent)
    tower.took_shortcut = True
    key = ("complex root", value.term)
    index = _root_index(tower, key, exponent)
    below = ring.of(value.below)
    if key not in tower.made:
        # Multiplied by the denominator, the root has a monic relation.
        term = value.term ** fmpq(1, index) * below.term
        radicand = ring.product(value.above, (below ** (index - 1)).above)
        ring.relate(tower.generator(key, "root", term, real=False), index, radicand)
    return (ring.of(tower.made[key].polynomial) / below) ** int((exponent * index).p)
