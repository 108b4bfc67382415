"""The inverses of the one-sided Laplace and z-transforms, by partial fractions."""

from collections import defaultdict
from collections.abc import Callable
from math import factorial
from typing import Any

import sympy

from symbolic.algebra.field import Ratio
from symbolic.algebra.signs import holds, open_conditions, relation, unless_nonzero
from symbolic.conditional import Conditional
from symbolic.errors import InputError, NoClosedForm
from symbolic.inputs import as_exact, as_symbol
from symbolic.linear import polynomials
from symbolic.linear.modes import Modes
from symbolic.linear.responses import Responses
from symbolic.linear.roots import NotElementary
from symbolic.linear.splitting_field import SplittingField
from symbolic.linear.transforms import Fraction
from symbolic.systems.models import as_transfer_function
from symbolic.systems.rational import Rational, with_powers

Inverse = tuple[sympy.Expr, list[sympy.Basic]]


def inverse_laplace(F: Any, s: sympy.Symbol, t: Any) -> Conditional:
    """The signal at t >= 0 whose transform is F: fractions and powers of s + a, with delays.

    Symbolic poles give `ExpFunction`s, which stay right where poles meet. `elementary_form`
    writes them out. The moments at which a delayed part jumps are left out.

    >>> s, t = sympy.symbols("s t")
    >>> inverse_laplace(1 / (s**2 + 1) ** 2, s, t).value
    -t*cos(t)/2 + sin(t)/2
    """
    s, t = as_symbol(s, "s"), as_exact(t, "t")
    return _entrywise(as_transfer_function(F, s, discrete=False), lambda x: _signal(x, s, t))


def inverse_z_transform(F: Any, z: sympy.Symbol, k: Any) -> Conditional:
    """The sequence at k = 0, 1, ... whose transform is the proper fraction F.

    >>> z, k = sympy.symbols("z k")
    >>> inverse_z_transform(z / (z**2 + 1), z, k).value
    sin(pi*k/2)
    """
    z, k = as_symbol(z, "z"), as_exact(k, "k")
    return _entrywise(as_transfer_function(F, z, discrete=True), lambda x: _sequence(x, z, k))


def _entrywise(F: Any, invert: Callable[[sympy.Expr], Inverse]) -> Conditional:
    values, conditions = zip(*map(invert, F if F.is_Matrix else [F]), strict=True)
    value = sympy.Matrix(*F.shape, values) if F.is_Matrix else values[0]
    return Conditional(value, open_conditions(c for some in conditions for c in some))


def _signal(F: sympy.Expr, s: sympy.Symbol, t: sympy.Expr) -> Inverse:
    terms, conditions = [], []
    for delay, image in _by_delay(F, s).items():
        if holds(delay, ">=") is False:
            raise InputError(
                f"exp({-delay * s}) looks ahead in time: it is no signal's one-sided transform"
            )
        clock = sympy.Dummy("t", positive=True)
        value, impulses, needed = _undelayed(image, s, clock)
        conditions += [relation(delay, ">="), *needed]
        if delay != 0:
            jumps = not impulses and value.subs(clock, 0) != 0
            conditions += [sympy.Ne(t, delay, evaluate=False)] * jumps
            value *= sympy.Heaviside(clock, 1, evaluate=False)
        terms.append(value.xreplace({clock: t - delay}))
        terms += [
            weight * sympy.DiracDelta(t - delay, *[order] * bool(order), evaluate=False)
            for order, weight in enumerate(impulses)
        ]
    return sympy.Add(*terms), conditions


def _by_delay(F: sympy.Expr, s: sympy.Symbol) -> dict[sympy.Expr, sympy.Expr]:
    """F is the sum of image*exp(-delay*s)."""
    if not any(power.has(s) for power in F.atoms(sympy.exp)):
        return {sympy.S.Zero: F}
    parts: dict[sympy.Expr, sympy.Expr] = defaultdict(lambda: sympy.S.Zero)
    if isinstance(F, sympy.exp) and not (slope := sympy.expand(F.exp).diff(s)).has(s):
        parts[-slope] = F.subs(s, 0)
    elif F.is_Add:
        for delay, image in (item for term in F.args for item in _by_delay(term, s).items()):
            parts[delay] += image
    elif F.is_Mul or (F.is_Pow and F.exp.is_Integer and F.exp > 0):
        first, rest = F.as_two_terms() if F.is_Mul else (F.base, F.base ** (F.exp - 1))
        for delay, image in _by_delay(first, s).items():
            for more, other in _by_delay(rest, s).items():
                parts[sympy.expand(delay + more)] += image * other
    else:
        raise NoClosedForm(f"{F} is not a sum of delayed fractions, so its inverse is not derived")
    return parts


def _undelayed(
    F: sympy.Expr, s: sympy.Symbol, t: sympy.Symbol
) -> tuple[sympy.Expr, list[sympy.Expr], list[sympy.Basic]]:
    """The ordinary part, the weights of the impulse and its derivatives, and the conditions."""
    terms = sympy.Add.make_args(F if F.is_rational_function(s) else sympy.expand_mul(F, deep=False))
    fractions, others = sympy.sift(terms, lambda x: bool(x.is_rational_function(s)), binary=True)
    angles, others = sympy.sift(
        others,
        lambda x: x.has(sympy.log, sympy.atan) and bool(x.diff(s).is_rational_function(s)),
        binary=True,
    )
    powers = [_of_power(term, s, t) for term in others]
    if angles:
        # A transform fades for a large s, and its slope is that of the signal times -t.
        whole = sympy.Add(*angles, *(x for x in fractions if not x.has(s)))
        if sympy.limit(whole, s, sympy.oo) != 0:
            raise NoClosedForm(f"the inverse transform of {whole} is not derived")
        slope, _, needed = _undelayed(whole.diff(s), s, t)
        fractions, powers = [x for x in fractions if x.has(s)], [*powers, (-slope / t, needed)]
    rational = Rational.of(sympy.Add(*fractions), s)
    field, fraction = rational.field, rational.fraction
    quotient, rest = polynomials.divide(fraction.numerator, rational.denominator)
    value = Responses(field, t).value([Fraction(rest, fraction.factors)] if rest else [])
    return (
        sympy.Add(value, *(power for power, _ in powers)),
        [field.expression(weight) for weight in reversed(quotient)],
        [*unless_nonzero(rational.leading), *(c for _, some in powers for c in some)],
    )


def _of_power(term: sympy.Expr, s: sympy.Symbol, t: sympy.Symbol) -> Inverse:
    weight, power = term.as_independent(s, as_Add=False)
    base, exponent = power.as_base_exp()
    if exponent.has(s) or not base.is_polynomial(s) or (slope := base.diff(s)).has(s):
        raise NoClosedForm(f"the inverse transform of {term} is not derived")
    if holds(exponent, "<") is False:
        raise NoClosedForm(f"{term} is not the transform of an ordinary signal")
    decay = sympy.exp(-base.subs(s, 0) / slope * t)
    value = weight * slope**exponent * t ** (-exponent - 1) * decay / sympy.gamma(-exponent)
    return value, [relation(exponent, "<"), relation(slope, ">")]


def _sequence(F: sympy.Expr, z: sympy.Symbol, k: sympy.Expr) -> Inverse:
    if not F.is_rational_function(z):
        raise NoClosedForm(f"the inverse transform of {F} is not derived: it is no fraction in {z}")
    plain, meanings = with_powers(F)
    rational = Rational.of(plain / z, z)
    field, fraction = rational.field, rational.fraction
    if len(fraction.numerator) >= len(rational.denominator):
        raise InputError(f"{F} grows with {z}, so it is no sequence's one-sided transform")
    sines = _sines(field)
    try:
        modes = Modes(field).of(fraction) if fraction.numerator else []
    except NotElementary:
        raise NoClosedForm(f"the poles of {F} are beyond square roots") from None
    weights: dict[sympy.Expr, Ratio] = defaultdict(lambda: field.zero)
    for coefficient, power, pole in modes:
        if not pole:
            weights[sympy.KroneckerDelta(k, power)] += coefficient * factorial(power)
            continue
        falling = sympy.Mul(*(k - j for j in range(power)))
        for wave, share in _powers_of(pole, k, sines):
            weights[falling * wave] += share * coefficient / pole**power
    value = sympy.Add(*(field.expression(weight) * wave for wave, weight in weights.items()))
    leading = (c.xreplace(meanings) for c in rational.leading)
    return value.xreplace(meanings), list(unless_nonzero(leading))


def _sines(field: SplittingField) -> dict[sympy.Expr, tuple[Ratio, Ratio]]:
    """Lets sin(x) be the square root of 1 - cos(x)^2. Gives each angle's cosine and sine."""
    found = {}
    for meaning in list(field.meanings):
        if isinstance(meaning, sympy.cos):
            cosine = field.element(meaning)
            sine = field.radical((1 - cosine * cosine).above)
            field.meanings[list(field.squares)[-1]] = sympy.sin(*meaning.args)
            found[meaning.args[0]] = cosine, sine
    return found


def _powers_of(
    pole: Ratio, k: sympy.Expr, sines: dict[sympy.Expr, tuple[Ratio, Ratio]]
) -> list[tuple[sympy.Expr, Ratio]]:
    """pole^k as a sum of sequences with weights. Conjugate poles share their sequences."""
    field, unit = pole.field, pole.field.variable(pole.field.imaginary)
    real, imaginary = pole.split(field.imaginary)
    sign = -1 if imaginary and imaginary.above.leading_coefficient() < 0 else 1
    x, y = field.expression(real), field.expression(imaginary * sign)
    polar = [
        (field.expression(real / cosine), angle * turn)
        for angle, (cosine, sine) in sines.items()
        for turn in (1, -1)
        if imaginary and real * sine * turn == imaginary * sign * cosine
    ]
    if not polar and x.is_real and y.is_positive:
        radius = sympy.sqrt(field.expression(real * real + imaginary * imaginary))
        polar = [(radius, sympy.atan2(y, x))]
    if not polar:
        return [(field.expression(pole) ** k, field.one)]
    radius, angle = polar[0]
    waves = ((sympy.cos, field.one), (sympy.sin, unit * sign))
    return [(radius**k * wave(angle * k), share) for wave, share in waves]
