"""Terms as elements of a ring, on one domain. Branches are settled by signs, or by cases."""

from functools import reduce

from flint import fmpq

from proofs.errors import OutOfReach
from proofs.kernel import operators as ops
from proofs.kernel.logic import COMPARISONS, SIGNS, equal, negate
from proofs.kernel.ring import Element, total
from proofs.kernel.term import IMAGINARY, PI, ZERO, Smooth, Term, sqrt
from proofs.oracles import exponentials, logarithms, radicals, steps
from proofs.oracles.cases import split_on
from proofs.oracles.signs import Extension

_THROUGH_EXP = (*ops.WAVES, ops.SINH, ops.TANH)


class Tower(Extension):
    def exp(self, exponent: Element) -> Element:
        return exponentials.exp(self, exponent)

    def root_of_unity(self, half_turns: fmpq) -> Element:
        return exponentials.root_of_unity(self, half_turns)

    def element(self, term: Term) -> Element:
        found = self.elements.get(term)
        if found is None:
            found = self.elements[term] = self._convert(term)
            self.spend(30 + len(found.above) // 4)
        return found

    def _convert(self, term: Term) -> Element:
        ring, op, args = self.ring, term.op, term.args
        match op:
            case ops.NUMBER:
                return ring.constant(term.data)
            case ops.CONSTANT if term in (IMAGINARY, PI):
                return self.pi if term is PI else ring.i
            case ops.SYMBOL | ops.BALL:
                self.took_shortcut |= not term.real
                return self.opaque(term, op.name, term, real=term.real)
            case ops.ADD:
                return total([self.element(arg) for arg in args])
            case ops.MUL:
                return reduce(Element.__mul__, map(self.element, args))
            case ops.GIVEN:
                return self.element(args[0])
            case ops.CHOICE:
                return self.element(args[1 if self.decide(args[0]) else 2])
            case ops.POWER:
                return self._power(*args)
            case ops.EXP:
                return exponentials.exp(self, self.element(args[0]))
            case ops.LOG:
                return logarithms.log(self, self.element(args[0]))
            case ops.ABS:
                return radicals.modulus(self, self.element(args[0]))
            case ops.RE | ops.IM | ops.CONJ:
                real, imaginary = self.element(args[0]).parts()
                return {ops.RE: real, ops.IM: imaginary, ops.CONJ: real - ring.i * imaginary}[op]
            case ops.ATAN2:
                y, x = (self.element(arg).parts()[0] for arg in args)
                return logarithms.angle(self, x, y, term)
            case _ if (
                op.odd and op not in _THROUGH_EXP and _leads_with_minus(self.element(args[0]))
            ):
                return -self.element(op(-args[0]))
            case ops.ATAN | ops.ASIN if (angle := self._real_angle(term)) is not None:
                return angle
            case ops.SIGN | ops.FLOOR | ops.GAMMA:
                return getattr(steps, op.name)(self, self.element(args[0]))
            case ops.INTEGRAL | ops.SUM:
                return self.opaque(term, "opaque", term, real=term.real)
        if op.definition is not None:
            return self.element(op.definition(*args))
        if op.smooth is not Smooth.ENTIRE or not args or op.takes is not term.sort:
            raise OutOfReach(f"{op} has no normal form")
        return self._unrelated(term)

    def _unrelated(self, term: Term) -> Element:
        """An entire function of which nothing is known, but that equal arguments give one value."""
        values = [self.element(arg) for arg in term.args]
        if term.op.at_zero is not None and values[0].above.is_zero():
            return self.ring.constant(term.op.at_zero)
        real = term.real or (term.op.odd and self.real_value(values[0]) is not None)
        key = (term.op, term.data, *(value.key for value in values))
        return self.opaque(key, "opaque", term, real=real)

    def _real_angle(self, term: Term) -> Element | None:
        (argument,) = term.args
        y = self.real_value(self.element(argument))
        if y is None:
            return None
        x = (
            self.ring.one
            if term.op is ops.ATAN
            else self.real_value(self.element(sqrt(1 - argument**2)))
        )
        return x and logarithms.angle(self, x, y, term)

    def _power(self, base: Term, exponent: Term) -> Element:
        if base.op is ops.EXP and (base.args[0].real or exponent.integer):
            return self.element(ops.EXP(base.args[0] * exponent))
        if (
            base.op is ops.POWER
            and not base.real
            and base.args[1].op is ops.NUMBER
            and abs(base.args[1].data) < 1
        ):
            # A root keeps the argument within (-pi, pi), so the exponents multiply.
            return self.element(base.args[0] ** (base.args[1] * exponent))
        value, order = self.element(base), self.element(exponent)
        if (fraction := order.rational) is not None:
            return radicals.power(self, value, fraction)
        if self.decide(equal(base, ZERO)):
            return self.ring.constant(int(self.decide(equal(exponent, ZERO))))
        return exponentials.exp(self, order * logarithms.log(self, value))

    def decide(self, condition: Term) -> bool:
        """The truth of a condition throughout the domain. Asks for cases if it varies."""
        op, args = condition.op, condition.args
        if not self.domain.known.isdisjoint((condition, negate(condition))):
            return condition in self.domain.known
        match op:
            case ops.TRUTH:
                return condition.data
            case ops.AND | ops.OR:
                return (all if op is ops.AND else any)(map(self.decide, args))
            case ops.NOT:
                return not self.decide(args[0])
            case ops.GIVEN:
                return self.decide(args[0])
            case ops.CHOICE:
                return self.decide(args[1 if self.decide(args[0]) else 2])
        answer = self.truth(condition)
        if answer is None:
            raise split_on(condition, negate(condition))
        return answer

    def truth(self, atom: Term) -> bool | None:
        """The truth of one comparison throughout the domain, if signs show it."""
        if atom.op not in (*COMPARISONS, ops.REAL):
            return None
        sides = [self.element(side) for side in atom.args]
        if atom.op not in COMPARISONS:
            return True if self.real_value(sides[0]) else None
        difference = sides[1] - sides[0]
        if atom.op is ops.EQUAL and not difference.has_parts:
            return True if self.is_zero(difference) else None
        real, imaginary = difference.parts()
        must_vanish = [imaginary] if atom.op is ops.EQUAL else [side.parts()[1] for side in sides]
        demands = [(part, frozenset({0})) for part in must_vanish] + [(real, SIGNS[atom.op])]
        signs = [(self.signs.of(part), wanted) for part, wanted in demands]
        if all(found <= wanted for found, wanted in signs):
            return True
        return False if any(not found & wanted for found, wanted in signs) else None


def _leads_with_minus(value: Element) -> bool:
    return not value.above.is_zero() and value.above.leading_coefficient() < 0
