"""Exponentials, and with them sines and cosines.

An exponent is cut into rational multiples of pieces. Each real piece u gets a generator exp(u),
and each imaginary one a pair cos(u), sin(u), so that the addition theorems hold by construction.
"""

from collections.abc import Iterator

from flint import fmpq, fmpq_mat, fmpz_poly

from proofs.kernel import operators as ops
from proofs.kernel.ring import Element, Restart
from proofs.kernel.term import PI, Term, symbol
from proofs.oracles import radicals
from proofs.oracles.cases import Case, split_into
from proofs.oracles.signs import Extension

# Past these multiples of its unit, a piece gets a generator of its own.
_MAX_MULTIPLE = {"exp": 1_000, "wave": 400}
_MAX_CYCLOTOMIC = 130
_MAX_RESIDUES = 24
_MAX_FRACTION_PIECES = 4


def exp(tower: Extension, exponent: Element) -> Element:
    ring = tower.ring
    if not exponent.has_parts:
        result = ring.one
        for coefficient, piece in _pieces(tower, exponent):
            known = piece.has_parts
            result *= (
                exp(tower, piece * coefficient) if known else _growth(tower, piece, coefficient)
            )
        return result
    real, imaginary = exponent.parts()
    size = turn = ring.one
    for coefficient, piece in _pieces(tower, real):
        size *= _growth(tower, piece, coefficient)
    for coefficient, piece in _pieces(tower, imaginary):
        turn *= _wave(tower, piece, coefficient)
    _remember(tower, real, size, imaginary, turn)
    return size * turn


def _remember(
    tower: Extension, real: Element, size: Element, angle: Element, turn: Element
) -> None:
    # sinh(u) and sin(u) bring u and -u, of which one is enough.
    if not real.above.is_zero() and (-real).key not in tower.growths:
        tower.growths.setdefault(real.key, (real, size))
    if angle.term.free and turn.has_parts and (-angle).key not in tower.waves:
        tower.waves.setdefault(angle.key, (angle, *turn.parts()))


def _pieces(tower: Extension, value: Element) -> Iterator[tuple[fmpq, Element]]:
    ring = tower.ring
    whole, rest = divmod(value.above, value.below)
    for coefficient, monomial in ring.pieces(whole):
        yield coefficient, ring.of(monomial)
    parts = list(ring.pieces(rest))
    if len(parts) > _MAX_FRACTION_PIECES and len(value.below) > 1:
        parts = [(rest.leading_coefficient(), rest / rest.leading_coefficient())]
    known: list[Element] = tower.made.setdefault(("fractions", value.has_parts), [])
    for coefficient, above in parts:
        piece = ring.quotient(above, value.below)
        combination = _in_span(piece, known)
        if combination is None:
            known.append(piece)
            combination = [(fmpq(1), piece)]
        yield from ((coefficient * weight, member) for weight, member in combination)


def _in_span(piece: Element, known: list[Element]) -> list[tuple[fmpq, Element]] | None:
    """The piece as a rational combination of the known ones, if it is one."""
    if same := [member for member in known if member.key == piece.key]:
        return [(fmpq(1), same[0])]
    if len(known) > 12 or all(len(member.below) == 1 for member in (piece, *known)):
        return None
    common = piece.below
    for member in known:
        common *= member.below / member.below.gcd(common)
    ring = piece.ring
    columns = [ring.product(m.above, common / m.below).to_dict() for m in (*known, piece)]
    monomials = sorted({monomial for column in columns for monomial in column})
    echelon, rank = fmpq_mat([[column.get(m, 0) for column in columns] for m in monomials]).rref()
    pivots = [next(j for j in range(len(columns)) if echelon[i, j] != 0) for i in range(rank)]
    if len(known) in pivots:
        return None
    return [(w, known[j]) for i, j in enumerate(pivots) if (w := echelon[i, len(known)]) != 0]


def _unit(tower: Extension, kind: str, piece: Term, coefficient: fmpq) -> tuple[object, fmpq]:
    """The key of a piece's generator, and the multiple of the piece that it stands for."""
    key, size = (kind, piece), abs(coefficient)
    current = tower.settings.setdefault(key, size)
    finer = fmpq(current.p.gcd(size.p), current.q.lcm(size.q))
    if max(current, size) / finer > _MAX_MULTIPLE[kind]:
        return (*key, size), size
    if finer != current and key in tower.made:
        raise Restart(key, finer)
    tower.settings[key] = finer
    return key, finer


def _growth(tower: Extension, piece: Element, coefficient: fmpq) -> Element:
    generator = tower.ring.as_generator(piece.above) if piece.below.is_one() else None
    if generator is not None and generator.kind == "log":
        return radicals.modulus_of_factor(tower, generator.argument, coefficient)
    if generator is not None and generator.kind == "complex log":
        return radicals.power(tower, generator.argument, coefficient)
    key, unit = _unit(tower, "exp", piece.term, coefficient)
    argument, real = piece * unit, piece.has_parts
    kind = "exp" if real else "complex exp"
    value = tower.opaque(key, kind, ops.EXP(argument.term), real=real, argument=argument)
    if real:
        tower.growths.setdefault(argument.key, (argument, value))
    return value ** int((coefficient / unit).p)


def _wave(tower: Extension, piece: Element, coefficient: fmpq) -> Element:
    """exp(I*coefficient*piece) for a real piece."""
    ring = tower.ring
    if piece.below.is_one() and len(piece.above) == 1:
        ((_, powers),) = ring.monomials(piece.above)
        others = [(g.kind, exponent) for g, exponent in powers if not g.term.integer]
        integers = [g for g, _ in powers if g.term.integer]
        if others == [("pi", 1)] and not integers:
            return root_of_unity(tower, coefficient)
        if others == [("pi", 1)] and (coefficient / 2).q == 1:
            return ring.one
        if others == [("pi", 1)] and (symbols := [g.term for g in integers if g.kind == "symbol"]):
            by_residues(symbols[0], int((coefficient / 2).q))
        if others == [("angle", 1)] and not integers:
            x, y = powers[0][0].argument
            direction = x + ring.i * y
            return radicals.power(
                tower, direction / radicals.modulus(tower, direction), coefficient
            )
    return _circle(tower, piece, coefficient)


def by_residues(whole: Term, modulus: int) -> None:
    """Ask for one case for each remainder of an integer symbol, unless they are too many."""
    if modulus <= _MAX_RESIDUES:
        multiple = modulus * symbol(f"floor({whole.name}/{modulus})", "integer", "part of a case")
        raise split_into(*(Case(values={whole: multiple + rest}) for rest in range(modulus)))


def _circle(tower: Extension, piece: Element, coefficient: fmpq) -> Element:
    ring = tower.ring
    key, unit = _unit(tower, "wave", piece.term, coefficient)
    if key not in tower.made:
        argument = piece * unit
        cosine = ring.add_generator("cos", ops.COS(argument.term), argument=argument)
        if piece.term is PI and unit.q <= _MAX_CYCLOTOMIC:
            # The minimal polynomial of 2*cos(2*pi/n), for the order n of this root of unity.
            minimal = fmpz_poly.cos_minpoly(int((unit / 2).q))
            degree = minimal.degree()
            lower = sum(-minimal[k] * (2 * cosine.polynomial) ** k for k in range(degree))
            ring.relate(cosine, degree, lower / 2**degree)
        sine = ring.add_generator("sin", ops.SIN(argument.term), argument=argument)
        ring.relate(sine, 2, ring.reduce(1 - cosine.polynomial**2))
        pair = ring.of(cosine.polynomial), ring.of(sine.polynomial)
        tower.made[key] = pair[0] + ring.i * pair[1]
        if argument.term.free:
            tower.waves.setdefault(argument.key, (argument, *pair))
    return tower.made[key] ** int((coefficient / unit).p)


def root_of_unity(tower: Extension, half_turns: fmpq) -> Element:
    """exp(I*pi*half_turns)."""
    ring, order = tower.ring, int(half_turns.q)
    steps = int(half_turns.p) % (2 * order)
    if 12 % order:
        return (
            _circle(tower, tower.pi, fmpq(1, order)) ** steps
            if steps < 400
            else _circle(tower, tower.pi, half_turns)
        )

    def root(whole: int) -> Element:
        return radicals.modulus_of_factor(tower, ring.context.constant(whole), fmpq(1, 2))

    if order <= 2:
        return ring.i ** (2 // order * steps)
    if order == 4:
        return ((ring.i + 1) * root(2) / 2) ** steps
    sixth = (ring.i + root(3)) / 2
    if order < 12:
        return sixth ** (6 // order * steps)
    return ((ring.i + 1) * root(2) / 2 / sixth) ** steps
