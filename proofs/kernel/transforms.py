"""The one-sided Laplace and z-transforms by their rules, with the region of convergence."""

from contextlib import suppress

from proofs.errors import OutOfReach
from proofs.kernel import matrix_terms as mt
from proofs.kernel import operators as ops
from proofs.kernel.derivatives import derivative
from proofs.kernel.domain import Domain
from proofs.kernel.fractions import line_in, normal
from proofs.kernel.logic import at_most, choose, given, less
from proofs.kernel.obligations import conditions_of
from proofs.kernel.rewriting import fresh, rebuild, substitute
from proofs.kernel.signal_modes import Mode, Signals, fades
from proofs.kernel.term import (
    HALF,
    ONE,
    PI,
    ZERO,
    Term,
    add,
    is_whole_number,
    make,
    mul,
    number,
    sqrt,
    symbol,
)

_LONGEST_SHIFT, _ERF = 50, ops.FUNCTIONS["erf"]


def transform(t: Term, signal: Term, s: Term, domain: Domain | None = None) -> Term:
    """The z-transform if t is an integer. An unknown function is taken to have a transform at s."""
    variable = fresh(symbol("s", "real" if s.real else "complex"), signal, s)
    rules = _Rules(Signals(t, domain or Domain()), variable)
    value = rules.of(signal, variable)
    steady = (c for c in conditions_of(signal) if t not in c.free)
    whole = substitute(given(value, *rules.region), {variable: s})
    return given(whole, *steady, *conditions_of(s))


def signal_under(term: Term) -> tuple[Term, Term]:
    """The time and the signal, of the transform of an unknown function."""
    (function, slope, shift, _), (power, order) = term.args, term.data
    t = fresh(symbol("t", "integer" if term.op is ops.Z_TRANSFORM else "real"), term)
    return t, mt.times(t**power, make(ops.VALUE_OF, function, slope * t + shift, data=(order,)))


class _Rules:
    def __init__(self, signals: Signals, variable: Term) -> None:
        self.signals, self.t, self.variable = signals, signals.t, variable
        self.region: list[Term] = []

    def of(self, signal: Term, s: Term) -> Term:
        if signal.sort.shape:
            return self._of_matrix(signal, s)
        t, pieces = self.t, self.signals.pieces(signal)
        parts, lasting = [], []
        for start, piece in pieces.items():
            modes = self.signals.modes(substitute(piece, {t: t + start}))
            modes = [mode for mode in modes if mode.coefficient is not ZERO]
            lasting += modes
            delay = s**-start if t.integer else ops.EXP(-start * s)
            parts += [delay * mode.coefficient * self._of_mode(mode, s) for mode in modes]
            singular = (m.coefficient for m in modes if m.power < 0 and ops.SIN not in m.carrier)
            if normal(add(*singular)) is not ZERO and any(
                m.carrier[:1] != (ops.POWER,) for m in modes
            ):
                raise OutOfReach("the signal has a pole")
        with suppress(OutOfReach):
            # What is switched off again converges everywhere.
            total = self.signals.modes(add(*pieces.values()))
            lasting = lasting if any(None in mode.carrier for mode in total) else total
        lasting = [mode for mode in lasting if mode.coefficient is not ZERO]
        self.region += [self._converges(mode, s) for mode in lasting if None not in mode.carrier]
        return add(*parts)

    def _converges(self, mode: Mode, s: Term) -> Term:
        if not self.t.integer:
            return fades(mode, ops.RE(s))
        frequency = mode.carrier[1] if mode.carrier else ZERO
        sway = ONE if frequency.real else ops.EXP(ops.ABS(ops.IM(frequency)))
        size = mode.rate if self.signals.is_ordered(ZERO, mode.rate) else ops.ABS(mode.rate)
        return less(size * sway, ops.ABS(s))

    def _of_mode(self, mode: Mode, s: Term) -> Term:
        _, power, rate, carrier = mode
        kind = carrier[0] if carrier else ops.COS
        if kind is ops.POWER:
            order = carrier[1] + power + 1
            self.region.append(less(ZERO, ops.RE(order)))
            if self.signals.is_ordered(order, ZERO):
                raise OutOfReach("the transform of this power is not derived")
            return ops.GAMMA(order) / (s - rate) ** order
        if power < 0:
            frequency = carrier[1] if carrier and kind in ops.WAVES else ZERO
            if power < -1 or self.t.integer or kind not in ops.WAVES or not frequency.real:
                raise OutOfReach("the signal has a pole")
            if kind is ops.SIN:
                return ops.ATAN(frequency / (s - rate))
            return -ops.LOG((s - rate) ** 2 + frequency**2) / 2 if carrier else -ops.LOG(s - rate)
        x = fresh(symbol("s", "real" if s.real else "complex"), s, self.variable, rate)
        count = len(self.region)
        value = (
            self._of_sequence(mode, x) if self.t.integer else self._of_carrier(carrier, x - rate)
        )
        for _ in range(power):
            value = -derivative(value, x) * (x if self.t.integer else ONE)
            value = normal(value) if kind is ops.SPECIAL else value
        self.region[count:] = [substitute(c, {x: s}) for c in self.region[count:]]
        return substitute(value, {x: s})

    def _of_carrier(self, carrier: tuple[object, ...], s: Term) -> Term:
        match carrier:
            case ():
                return 1 / s
            case (ops.COS | ops.SIN as wave, Term() as frequency):
                return (s if wave is ops.COS else frequency) / (s**2 + frequency**2)
            case (ops.SPECIAL, int() as order, *below):
                return s**order / add(*(s**k * c for k, c in enumerate([*below[::-1], ONE])))
            case (None, Term() as impulse) if impulse.op is ops.IMPULSE:
                start, slope = line_in(impulse.args[0], self.t)
                moment, weight = normal(-start / slope), ops.ABS(slope) * slope**impulse.data
                if not impulse.args[0].real:
                    raise OutOfReach("an impulse needs a real argument")
                value = s**impulse.data * ops.EXP(-moment * s) / weight
                arrives = self.signals.is_ordered(ZERO, moment)
                return value if arrives else choose(at_most(ZERO, moment), value, ZERO)
        assert isinstance(carrier[1], Term)
        return self._of_other(carrier[1], s)

    def _of_sequence(self, mode: Mode, z: Term) -> Term:
        rate, (kind, part) = mode.rate, mode.carrier or (ONE, ONE)
        if kind is ONE:
            return z / (z - rate)
        if kind is None:
            return self._of_other(part, z / rate)
        above = z - rate * ops.COS(part) if kind is ops.COS else rate * ops.SIN(part)
        return z * above / (z**2 - 2 * rate * z * ops.COS(part) + rate**2)

    def _of_other(self, term: Term, s: Term) -> Term:
        t, op = self.t, term.op
        if op is ops.VALUE_OF:
            return self._of_unknown(term, s)
        if t.integer and term is 1 / ops.GAMMA(t + 1):
            return ops.EXP(1 / s)
        square = op is ops.SIGN and term.args[0].op in (ops.SIN, ops.COS)
        if not t.integer and (op in (ops.FLOOR, ops.EXP, _ERF) or square):
            return self._tabulated(term, s)
        if op is (ops.SUM if t.integer else ops.INTEGRAL) and term.args[2:] == (ZERO, t):
            # A convolution: each factor depends on the running time, or on its distance from t.
            u, body = term.args[:2]
            factors = body.args if body.op is ops.MUL else (body,)
            near = mul(*(x for x in factors if t not in x.free))
            far = _tidied(substitute(mul(*(x for x in factors if t in x.free)), {t: t + u}), u)
            if u not in far.free and body.total:
                return self.of(substitute(near, {u: t}), s) * self.of(far, s)
        raise OutOfReach(f"the transform of {term!r} is not derived")

    def _tabulated(self, term: Term, s: Term) -> Term:
        """Square waves, the staircase, the Gaussian and the error function, of a positive a."""
        op, (x,) = term.op, term.args
        root = op is _ERF and x.op is ops.POWER and x.args[1] is HALF
        inner = x.args[0] if root or op is ops.SIGN else x
        a = normal(-inner / self.t**2 if op is ops.EXP else inner / self.t)
        if self.t in a.free or not self.signals.is_ordered(ZERO, a, strictly=True):
            raise OutOfReach(f"the transform of {term!r} is not derived")
        if op is ops.EXP:
            return sqrt(PI / a) * ops.EXP(s**2 / (4 * a)) * (1 - _ERF(s / (2 * sqrt(a)))) / 2
        self.region.append(less(ZERO, ops.RE(s)))
        if op is ops.FLOOR:
            return 1 / (s * (ops.EXP(s / a) - 1))
        if op is _ERF:
            spread = ops.EXP((s / (2 * a)) ** 2) * (1 - _ERF(s / (2 * a)))
            return (sqrt(a) / sqrt(s + a) if root else spread) / s
        quarter = ops.EXP(-PI * s / (2 * a))
        above = 1 - quarter**2 if x.op is ops.SIN else (1 - quarter) ** 2
        return above / (s * (1 + quarter**2))

    def _of_unknown(self, term: Term, s: Term) -> Term:
        t = self.t
        (function, argument, *others), order = term.args, term.data[0]
        if others or argument.sort.shape:
            raise OutOfReach(f"the transform of {term!r} is not derived")
        shift, slope = line_in(argument, t)

        def at(moment: Term, order: int) -> Term:
            return make(term.op, function, moment, data=(order,))

        def whole(shift: Term, order: int) -> Term:
            op = ops.Z_TRANSFORM if t.integer else ops.LAPLACE
            return make(op, function, slope, shift, s, data=(0, order))

        if (
            slope is not ONE
            and not t.integer
            and self.signals.is_ordered(ZERO, slope, strictly=True)
        ):
            return mt.times(1 / slope, self._of_unknown(at(t + shift, order), s / slope))
        if slope is ONE and not t.integer:
            starts = (mt.times(-(s ** (order - 1 - j)), at(shift, j)) for j in range(order))
            return mt.plus(mt.times(s**order, whole(shift, 0)), *starts)
        if slope is ONE and is_whole_number(shift) and abs(shift.data) <= _LONGEST_SHIFT:
            steps = int(shift.data.p)
            passed = range(min(steps, 0), max(steps, 0))
            sign = -1 if steps > 0 else 1
            starts = (mt.times(sign * s ** (steps - j), at(number(j), order)) for j in passed)
            return mt.plus(mt.times(s**steps, whole(ZERO, order)), *starts)
        return whole(shift, order)

    def _of_matrix(self, signal: Term, s: Term) -> Term:
        t, op, args = self.t, signal.op, signal.args
        if t not in signal.free:
            return mt.times(self.of(ONE, s), signal)
        moving = [arg for arg in args if t in arg.free]
        if op in (mt.SUM, mt.TRANSPOSE, mt.BLOCKS):
            return rebuild(signal, [self.of(arg, s) for arg in args])
        if op in (mt.PRODUCT, mt.SCALED) and len(moving) == 1:
            return rebuild(signal, [self.of(arg, s) if arg in moving else arg for arg in args])
        if op is ops.VALUE_OF:
            return self._of_unknown(signal, s)
        unit = mt.identity(mt.shape(signal)[0])
        if op is mt.POWER and moving == [t] == [args[1]] and t.integer:
            self.region.append(mt.SCHUR_STABLE(mt.times(1 / ops.ABS(s), args[0])))
            return mt.times(s, mt.INVERSE(mt.minus(mt.times(s, unit), args[0])))
        if op is mt.EXPM and args[0].op is mt.SCALED and not t.integer:
            scale, matrix = args[0].args
            if t not in matrix.free and line_in(scale, t)[0] is ZERO:
                matrix = mt.times(line_in(scale, t)[1], matrix)
                self.region.append(mt.HURWITZ(mt.minus(matrix, mt.times(ops.RE(s), unit))))
                return mt.INVERSE(mt.minus(mt.times(s, unit), matrix))
        raise OutOfReach(f"the transform of {signal!r} is not derived")


def _tidied(term: Term, u: Term) -> Term:
    """With the arguments of its functions in lowest terms, so that u may cancel."""
    if u not in term.free or not term.args or term.op.binds:
        return term
    tidy = rebuild(term, [_tidied(arg, u) for arg in term.args])
    return normal(tidy) if tidy.op is ops.ADD else tidy
