"""Terms as elements of a ring, on one domain. Branches are settled by signs, or by cases."""

from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any

from proofs.algebra import exponentials, logarithms, radicals, steps
from proofs.algebra.algebraic import is_algebraic, is_algebraic_zero
from proofs.algebra.ring import Element, Generator, Polynomial, Ring
from proofs.algebra.signals import split_on
from proofs.algebra.signs import SignOracle
from proofs.algebra.smt import Clock
from proofs.errors import OutOfReach
from proofs.terms.domain import Domain
from proofs.terms.logic import COMPARISONS, equal, negate
from proofs.terms.rewriting import DEFINITIONS, exp
from proofs.terms.term import PI, ZERO, Term, apply, sqrt

_WANTED = {"eq": {0}, "lt": {1}, "le": {0, 1}}
_ODD = frozenset({"asin", "atan", "asinh", "atanh"})
_ALGEBRAIC_KINDS = frozenset({"I", "root", "abs", "sin", "cos"})


class Tower:
    """`thorough` divides into cases where the quick mode would make one more generator.

    `settings` holds what earlier attempts learned about the generators that are needed.
    `shows` tries to prove a statement by other means, and `spend` ends the work when its budget is.
    """

    def __init__(
        self,
        domain: Domain,
        settings: Mapping[Any, Any],
        *,
        thorough: bool,
        shows: Callable[[Term], bool],
        spend: Callable[[int], None],
        clock: Clock,
    ) -> None:
        self.domain, self.settings, self.thorough = domain, dict(settings), thorough
        self.shows, self.spend, self.clock = shows, spend, clock
        self.ring = Ring(self.settings.get("capacity", 16))
        self.signs = SignOracle(self)
        self.took_shortcut = False
        self.made: dict[Any, Any] = {}
        # Pairs (u, exp u) and triples (u, cos u, sin u), from which z3 gets its lemmas.
        self.growths: dict[Any, tuple[Element, Element]] = {}
        self.waves: dict[Any, tuple[Element, Element, Element]] = {}
        self._elements: dict[Term, Element] = {}

    def generator(
        self, key: Any, kind: str, term: Term, *, real: bool = True, argument: Any = None
    ) -> Generator:
        if key not in self.made:
            self.made[key] = self.ring.add_generator(kind, term, real=real, argument=argument)
        return self.made[key]

    def opaque(
        self, key: Any, kind: str, term: Term, *, real: bool = True, argument: Any = None
    ) -> Element:
        return self.ring.of(
            self.generator(key, kind, term, real=real, argument=argument).polynomial
        )

    @property
    def pi(self) -> Element:
        return self.opaque(PI, "pi", PI)

    def element(self, term: Term) -> Element:
        found = self._elements.get(term)
        if found is None:
            found = self._elements[term] = self._convert(term)
            self.spend(30 + len(found.above) // 4)
        return found

    def _convert(self, term: Term) -> Element:
        ring, op, args = self.ring, term.op, term.args
        match op:
            case "num":
                return ring.constant(term.data)
            case "I":
                return ring.i
            case "sym" | "ball" | "pi":
                self.took_shortcut |= not term.real
                return self.opaque(term, op, term, real=term.real)
            case "add":
                return _sum([self.element(arg) for arg in args])
            case "mul":
                return reduce(Element.__mul__, map(self.element, args))
            case "given":
                return self.element(args[0])
            case "ite":
                return self.element(args[1 if self.decide(args[0]) else 2])
            case "pow":
                return self._power(*args)
            case "exp":
                return exponentials.exp(self, self.element(args[0]))
            case "log":
                return logarithms.log(self, self.element(args[0]))
            case "abs":
                return radicals.modulus(self, self.element(args[0]))
            case "re" | "im" | "conj":
                real, imaginary = self.element(args[0]).parts()
                return {"re": real, "im": imaginary, "conj": real - ring.i * imaginary}[op]
            case "atan2":
                y, x = (self.element(arg).parts()[0] for arg in args)
                return logarithms.angle(self, x, y, term)
            case _ if op in _ODD and _leads_with_minus(self.element(args[0])):
                return -self.element(apply(op, -args[0]))
            case "atan" | "asin" if (angle := self._real_angle(term)) is not None:
                return angle
            case "sign" | "floor" | "gamma" | "erf":
                return getattr(steps, op)(self, self.element(args[0]))
            case "integral" | "sum":
                return self.opaque(term, "opaque", term, real=term.real)
            case "special":
                key = (term.data, *(self.element(arg).key for arg in args))
                return self.opaque(key, "opaque", term, real=term.real)
        if op not in DEFINITIONS:
            raise OutOfReach(f"{op} has no normal form")
        return self.element(DEFINITIONS[op](*args))

    def _real_angle(self, term: Term) -> Element | None:
        (argument,) = term.args
        y = self.real_value(self.element(argument))
        if y is None:
            return None
        x = (
            self.ring.one
            if term.op == "atan"
            else self.real_value(self.element(sqrt(1 - argument**2)))
        )
        return x and logarithms.angle(self, x, y, term)

    def _power(self, base: Term, exponent: Term) -> Element:
        if base.op == "exp" and (base.args[0].real or exponent.integer):
            return self.element(exp(base.args[0] * exponent))
        if (
            base.op == "pow"
            and not base.real
            and base.args[1].op == "num"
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

    def real_value(self, value: Element) -> Element | None:
        """The same value written with real generators, if it is known to be real."""
        if not value.has_parts:
            return None
        real, imaginary = value.parts()
        return real if self.is_zero(imaginary) or self.signs.stated(imaginary) == {0} else None

    def is_zero(self, value: Element) -> bool:
        """True only if the value is zero throughout the domain."""
        polynomial = value.above
        if polynomial.is_zero():
            return True
        generators = self.ring.generators_of(polynomial)
        constants = {g for g in generators if g.kind in _ALGEBRAIC_KINDS and is_algebraic(g.term)}
        if not constants - {self.ring.imaginary}:
            return False
        groups: dict[Any, Polynomial] = {}
        for coefficient, powers in self.ring.monomials(polynomial):
            constant = self.ring.context.constant(coefficient)
            for generator, exponent in powers:
                constant *= generator.polynomial**exponent if generator in constants else 1
            rest = tuple((g.index, exponent) for g, exponent in powers if g not in constants)
            groups[rest] = groups.get(rest, 0) + constant
        return all(is_algebraic_zero(self.ring.term_of(group)) for group in groups.values())

    def decide(self, condition: Term) -> bool:
        """The truth of a condition throughout the domain. Asks for cases if it varies."""
        op, args = condition.op, condition.args
        if condition in self.domain.facts or negate(condition) in self.domain.facts:
            return condition in self.domain.facts
        match op:
            case "true" | "false":
                return op == "true"
            case "and" | "or":
                return (all if op == "and" else any)(map(self.decide, args))
            case "not":
                return not self.decide(args[0])
            case "given":
                return self.decide(args[0])
            case "ite":
                return self.decide(args[1 if self.decide(args[0]) else 2])
        answer = self.truth(condition)
        if answer is None:
            raise split_on(condition, negate(condition))
        return answer

    def truth(self, atom: Term) -> bool | None:
        """The truth of one comparison throughout the domain, if signs show it."""
        sides = [self.element(side) for side in atom.args]
        if atom.op not in COMPARISONS:
            return True if self.real_value(sides[0]) else None
        difference = sides[1] - sides[0]
        if atom.op == "eq" and not difference.has_parts:
            return True if self.is_zero(difference) else None
        real, imaginary = difference.parts()
        must_vanish = [imaginary] if atom.op == "eq" else [side.parts()[1] for side in sides]
        demands = [(part, {0}) for part in must_vanish] + [(real, _WANTED[atom.op])]
        signs = [(self.signs.of(part), wanted) for part, wanted in demands]
        if all(found <= wanted for found, wanted in signs):
            return True
        return False if any(not found & wanted for found, wanted in signs) else None


def _leads_with_minus(value: Element) -> bool:
    return not value.above.is_zero() and value.above.leading_coefficient() < 0


def _sum(values: list[Element]) -> Element:
    """Added in pairs, so that a long sum does not take quadratic time."""
    while len(values) > 1:
        values = [reduce(Element.__add__, values[i : i + 2]) for i in range(0, len(values), 2)]
    return values[0]
