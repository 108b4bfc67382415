"""The H2 and H-infinity norms of a stable transfer function with real coefficients."""

from typing import Any

import sympy

from symbolic.algebra.field import Ratio
from symbolic.algebra.signs import extreme, open_conditions, relation, unless_nonzero
from symbolic.conditional import Conditional
from symbolic.errors import InputError, NoClosedForm
from symbolic.inputs import as_symbol
from symbolic.linear import matrices, polynomials
from symbolic.linear.polynomials import Polynomial
from symbolic.linear.stability import UnstableError, stability_conditions
from symbolic.linear.state_space import is_system, time_base
from symbolic.systems.models import as_transfer_function
from symbolic.systems.rational import Rational, value_at


def h2_norm(G: Any, s: sympy.Symbol, *, discrete: bool | None = None) -> Conditional:
    """The root of the energy of the impulse response. A variable called z means discrete time.

    >>> s, a = sympy.symbols("s a")
    >>> found = h2_norm(1 / (s + a), s)
    >>> found.value**2, found.conditions
    (1/(2*a), (a > 0,))
    """
    return energy_and_spectra(G, s, discrete=discrete)[0]


def energy_and_spectra(
    G: Any, s: sympy.Symbol, *, discrete: bool | None = None
) -> tuple[Conditional, list[sympy.Expr]]:
    """The H2 norm, and the stable part of each entry's spectral density."""
    plant = _Plant(G, s, discrete, "H2")
    # On the circle, the angle grows by 2/(1 + w^2) with the frequency w.
    entries = [entry / (1 + s) for entry in plant.G] if plant.discrete else plant.G
    parts = [_energy(Rational.of(entry, s), s, 2 if plant.discrete else 1) for entry in entries]
    energies, spectra = zip(*parts, strict=True)
    return Conditional(sympy.sqrt(sympy.Add(*energies)), plant.conditions), list(spectra)


def hinf_norm(G: Any, s: sympy.Symbol, *, discrete: bool | None = None) -> Conditional:
    """The peak gain of a scalar, a row or a column. A variable called z means discrete time.

    Raises `NoClosedForm` where the frequency of a peak is beyond square roots.

    >>> s = sympy.Symbol("s")
    >>> hinf_norm(1 / (s**2 + s + 1), s).value
    2*sqrt(3)/3
    """
    return peak_and_places(G, s, discrete=discrete)[0]


def peak_and_places(
    G: Any, s: sympy.Symbol, *, discrete: bool | None = None
) -> tuple[Conditional, list[sympy.Expr]]:
    """The H-infinity norm, and the squared frequencies beside 0 at which it may be reached."""
    plant = _Plant(G, s, discrete, "H-infinity")
    if 1 not in plant.G.shape:
        raise NoClosedForm("no formula is derived for the peak of a largest singular value")
    power = Rational.of(sympy.Add(*(x * x.xreplace({s: -s}) for x in plant.G)), s)
    field = power.field
    above, below = (_on_the_axis(p) for p in (power.fraction.numerator, power.denominator))
    far = above[0] / below[0] if len(above) == len(below) else field.zero
    gains = [field.expression(x) for x in (value_at(above, field.zero) / below[-1], far)]
    slope = polynomials.add(
        polynomials.multiply(_slope(above), below),
        polynomials.multiply(above, tuple(-c for c in _slope(below))),
    )
    places, conditions = [], list(plant.conditions)
    monic = tuple(c / slope[0] for c in slope)
    for factor in dict.fromkeys(polynomials.irreducible_factors(monic)):
        for place, exists in _positive_roots(factor):
            gain = sympy.S.Zero
            if exists is not sympy.false:
                gain = _ratio_at(above, below, place)
                places.append(sympy.Piecewise((field.expression(place), exists), (0, True)))
            gains.append(sympy.Piecewise((gain, exists), (0, True)))
    return Conditional(_root_of_largest(gains), open_conditions(conditions)), places


def _root_of_largest(gains: list[sympy.Expr]) -> sympy.Expr:
    plain, cases = sympy.sift(gains, lambda gain: not gain.is_Piecewise, binary=True)
    roots = [sympy.Piecewise((_root(g.args[0][0]), g.args[0][1]), (0, True)) for g in cases]
    return sympy.Max(extreme(sympy.Max, *map(_root, plain)), *roots, evaluate=False)


def _root(square: sympy.Expr) -> sympy.Expr:
    """Of what is not negative, with one root for the factors that have no evident sign."""
    known, rest = sympy.sift(sympy.Mul.make_args(square), _is_a_square_or_positive, binary=True)
    above, below = sympy.fraction(sympy.Mul(*rest))
    if above.is_number and not below.is_number:
        return sympy.sqrt(sympy.Mul(*known)) / sympy.sqrt(sympy.expand(below / above))
    return sympy.sqrt(square)


def _is_a_square_or_positive(factor: sympy.Expr) -> bool:
    base, power = factor.as_base_exp()
    return bool(power.is_even or (factor.is_positive and not base.is_Add))


def _ratio_at(above: Polynomial, below: Polynomial, place: Ratio) -> sympy.Expr:
    field, top, bottom = place.field, value_at(above, place), value_at(below, place)
    if field.is_number(bottom) or not any(bottom.split(index)[1] for index in field.squares):
        return field.expression(top / bottom)
    return field.expression(top) / field.expression(bottom)


def _positive_roots(factor: Polynomial) -> list[tuple[Ratio, sympy.Basic]]:
    """Roots, each with the condition that it is positive. The others never are."""
    field, written = factor[0].field, [c.field.expression(c) for c in factor]
    if all(relation(c, ">=") is sympy.true for c in written):
        return []
    if len(factor) == 2:
        return [(-factor[1], relation(-written[1], ">"))]
    if len(factor) > 3:
        exact = all(c.is_Rational for c in written)
        if exact and not sympy.Poly(written, sympy.Dummy()).count_roots(inf=0):
            return []
        raise NoClosedForm("the frequency of the peak is beyond square roots")
    square = factor[1] * factor[1] / 4 - factor[2]
    if (real := relation(field.expression(square), ">=")) is sympy.false:
        return []
    scale = Ratio(field, square.denominator, {})
    half = field.radical((square * scale * scale).above) / scale
    roots = [half - factor[1] / 2, -half - factor[1] / 2]
    return [(root, real & relation(field.expression(root), ">")) for root in roots]


def _slope(p: Polynomial) -> Polynomial:
    return tuple(c * (len(p) - 1 - k) for k, c in enumerate(p[:-1]))


def _on_the_axis(even: Polynomial) -> Polynomial:
    """At s = I*w, as a polynomial in w^2."""
    return tuple(c * (-1) ** k for k, c in enumerate(even[::-2]))[::-1]


def _energy(G: Rational, s: sympy.Symbol, weight: int) -> tuple[sympy.Expr, sympy.Expr]:
    """For G = b/a, solve a(s)*x(-s) + a(-s)*x(s) = b(s)*b(-s). That gives x/a, and its energy."""
    field, a, b = G.field, G.denominator[::-1], G.fraction.numerator[::-1]
    order = len(a) - 1
    if len(b) > order:
        raise InputError("the H2 norm is infinite: the transfer function is not strictly proper")
    if not b:
        return sympy.S.Zero, sympy.S.Zero

    def at(p: Polynomial, k: int) -> Ratio:
        return p[k] if 0 <= k < len(p) else field.zero

    places = range(order)
    table = [[at(a, 2 * i - j) * 2 * (-1) ** j for j in places] for i in places]
    square = [
        sum((at(b, 2 * i - j) * at(b, j) * (-1) ** j for j in places), field.zero) for i in places
    ]
    x = tuple(matrices.dot(row, square) * weight for row in reversed(matrices.inverse(table)))
    return field.expression(x[0]), G.written(x, s) / G.written(G.denominator, s)


class _Plant:
    """A stable and proper `G` in continuous time, to which a discrete one is taken."""

    def __init__(self, G: Any, s: sympy.Symbol, discrete: bool | None, norm: str) -> None:
        s = as_symbol(s, "s")
        if discrete is None:
            discrete = time_base(G, "G", None) if is_system(G) else None
        self.discrete = s.name == "z" if discrete is None else discrete
        given = as_transfer_function(G, s, discrete=self.discrete)
        self.G = given if given.is_Matrix else sympy.Matrix([given])
        if self.G.has(sympy.I):
            raise NoClosedForm("norms are derived for real coefficients only")
        conditions: list[sympy.Basic] = []
        for entry in (Rational.of(entry, s) for entry in self.G):
            if len(entry.fraction.numerator) > len(entry.denominator):
                raise InputError(f"the {norm} norm is infinite: the transfer function is improper")
            conditions += unless_nonzero(entry.leading)
            for factor in dict.fromkeys(entry.fraction.factors):
                conditions += self._stability(entry.written(factor, s), s, norm)
        self.conditions = open_conditions(conditions)
        if self.discrete:
            self.G = self.G.xreplace({s: (1 + s) / (1 - s)})

    def _stability(self, factor: sympy.Expr, s: sympy.Symbol, norm: str) -> tuple[sympy.Basic, ...]:
        # A constant that is called t or k is not the time here.
        renamed = {x: sympy.Dummy(**x.assumptions0) for x in factor.free_symbols - {s}}
        back = {new: old for old, new in renamed.items()}
        try:
            found = stability_conditions(
                factor.xreplace(renamed), discrete=self.discrete, variable=s
            )
        except UnstableError as error:
            cause = str(error).replace("A has", "it has").replace("n eigenvalue", " pole")
            for new, old in back.items():
                cause = cause.replace(str(new), str(old))
            raise UnstableError(
                f"the plant is unstable, so it has no {norm} norm: "
                + cause.replace("eigenvalue", "pole")
            ) from None
        return tuple(condition.xreplace(back) for condition in found)
