"""The functions that are not built from exp and log: sign, floor and gamma."""

from flint import fmpq

from proofs.kernel import operators as ops
from proofs.kernel.logic import at_most, both, equal, less
from proofs.kernel.ring import Element, Restart
from proofs.kernel.term import ONE, ZERO, number, symbol
from proofs.oracles import exponentials, radicals
from proofs.oracles.cases import Case, split_into, split_on
from proofs.oracles.signs import Extension

_MAX_FLOORS = 8
_MAX_SHIFT = 200


def sign(tower: Extension, value: Element) -> Element:
    real = tower.real_value(value)
    if real is None:
        vanishes = tower.decide(equal(value.term, ZERO))
        return tower.ring.zero if vanishes else value / radicals.modulus(tower, value)
    signs, term = tower.signs.of(real), real.term
    if len(signs) > 1:
        cases = {1: less(ZERO, term), 0: equal(term, ZERO), -1: less(term, ZERO)}
        raise split_on(*(fact for case, fact in cases.items() if case in signs))
    return tower.ring.constant(min(signs, default=0))


def floor(tower: Extension, value: Element) -> Element:
    ring, rest = tower.ring, value.parts()[0]
    whole = ring.zero
    if rest.below.is_one():
        for coefficient, monomial in ring.pieces(rest.above):
            generators = ring.generators_of(monomial)
            if all(g.term.integer for g in generators):
                if coefficient.q > 1 and generators and generators[0].kind == "symbol":
                    exponentials.by_residues(generators[0].term, int(coefficient.q))
                whole += ring.of(monomial * coefficient.floor())
    rest -= whole
    lower, upper = tower.interval(rest).ends()
    if lower is None or upper is None or upper - lower >= _MAX_FLOORS:
        _by_fractional_part(tower, rest)
        return whole + tower.opaque(
            ("floor", rest.key), "floor", ops.FLOOR(rest.term), argument=rest
        )
    cases = []
    for k in range(int(lower.floor()), int(upper.floor()) + 1):
        if tower.signs.of(rest - k) <= {0, 1} and tower.signs.of(rest - (k + 1)) <= {-1}:
            return whole + k
        cases.append(both(at_most(number(k), rest.term), less(rest.term, number(k + 1))))
    raise split_on(*cases)


def _by_fractional_part(tower: Extension, value: Element) -> None:
    """In the thorough mode, write the one real symbol of a linear argument as n + r."""
    generators = value.generators
    if len(generators) != 1 or generators[0].kind != "symbol" or value.above.total_degree() != 1:
        return
    x = generators[0].term
    tower.took_shortcut = True
    if tower.thorough and value.below.is_one() and not x.integer and x not in tower.domain.box:
        whole = symbol(f"floor({x.name})", "integer", "part of a case")
        part = symbol(f"frac({x.name})", "real", "part of a case")
        raise split_into(Case((at_most(ZERO, part), less(part, ONE)), {x: whole + part}))


def gamma(tower: Extension, value: Element) -> Element:
    """Arguments a whole number apart share the generator of the largest, which has no pole."""
    ring = tower.ring
    constant = fmpq(0)
    if value.below.is_one():
        constant = next((c for c, m in ring.pieces(value.above) if m.is_one()), constant)
    shift = int(constant.floor()) if abs(constant) <= _MAX_SHIFT else 0
    base = value - shift
    key = ("gamma", base.term)
    if base.rational in (fmpq(0), fmpq(1, 2)):
        top = int(base.rational == 0)
        result = ring.one if top else radicals.power(tower, tower.pi, fmpq(1, 2))
    else:
        top = max(tower.settings.setdefault(key, shift), shift)
        if top != tower.settings[key]:
            raise Restart(key, top)
        real = tower.real_value(value) is not None
        result = tower.opaque(key, "opaque", ops.GAMMA((base + top).term), real=real)
    for k in range(min(top, shift), max(top, shift)):
        result = result / (base + k) if shift < top else result * (base + k)
    return result
