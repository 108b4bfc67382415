"""Rewriting by assumed equations, completed as far as a budget allows. Each step leaves cofactors.

This is Mora's procedure for words, as in operator_gb and NCAlgebra, beside elimination for scalars.
"""

import heapq
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import count, product
from typing import NamedTuple

from proofs.kernel import matrix_terms as mt
from proofs.kernel import operators as ops
from proofs.kernel.certificates.reductions import Multiple, gap_between
from proofs.kernel.obligations import is_infinite
from proofs.kernel.ring import Element, Generator
from proofs.kernel.term import ONE, Term, size_of
from proofs.kernel.words import FreeAlgebra, Polynomial, Word, is_square

_MAX_STEPS = 600
_MAX_FORMS = 120
_LONGEST_RULE = 40
_USUAL_EXTENT = 8


class Part(NamedTuple):
    left: Polynomial
    zero: "Zero | Term"
    right: Polynomial
    flipped: bool = False
    #: The size of the product, if its trace is meant.
    traced: Term | None = None


@dataclass(eq=False)
class Zero:
    """A polynomial that vanishes, being the sum of its parts."""

    value: Polynomial
    ends: mt.Shape
    parts: list[Part] = field(default_factory=list)
    lead: Word = ()


def word_of(atom: Term) -> Word | None:
    """The letters of a 1 by 1 product, or of a trace."""
    chain = atom.args[0] if atom.op is mt.TRACE else atom
    return chain.args if chain.op is mt.PRODUCT else (chain,) if chain is not atom else None


def atoms_in(*polynomials: Polynomial) -> list[Term]:
    factors = (factor for polynomial in polynomials for factor in polynomial.values())
    return list(dict.fromkeys(g.term for factor in factors for g in factor.generators))


def letters_in(*polynomials: Polynomial) -> list[Term]:
    words = [word for polynomial in polynomials for word in polynomial]
    words += filter(None, map(word_of, atoms_in(*polynomials)))
    return list(dict.fromkeys(letter for word in words for letter in word))


def block_rows(polynomial: Polynomial) -> list[Term]:
    """The injections of the partition into which the rows are cut, if they are."""
    first = next((w[0] for w in polynomial if w and w[0].op is mt.INJECTION), None)
    return [mt.injection(first.args, k) for k in range(len(first.args))] if first else []


class System:
    """`is_unit` says whether a scalar, or a determinant, is evidently not zero."""

    def __init__(
        self, algebra: FreeAlgebra, is_unit: Callable[[Term], bool], spend: Callable[[int], None]
    ) -> None:
        self.algebra, self.is_unit, self.spend = algebra, is_unit, spend
        self.rules: list[Zero] = []
        self.scalars: list[Zero] = []
        self.inverses: dict[Term, list[Zero]] = {}
        self._weights: dict[Term, int] = {}
        self._pivots: list[tuple[Generator, Zero]] = []
        self._waiting: list[tuple[int, int, Callable[[], Zero]]] = []
        self._tickets = count()
        self._extent = cache(self._measure)
        self._related: set[tuple[Term, Zero]] = set()

    def key(self, word: Word) -> tuple[int, ...]:
        weights = (self._weights.get(letter) or 1 + self._extent(letter) for letter in word)
        return sum(weights), *self.algebra.order(word)

    def _measure(self, letter: Term) -> int:
        """Of two sums whose ranges nearly agree, the longer is rewritten by the shorter."""
        if letter.op not in (ops.SUM, ops.PRODUCT) or is_infinite(letter):
            return 0
        monomials = self.algebra.ring.monomials(
            self.algebra.scalar(letter.args[3] - letter.args[2]).above
        )
        excess = sum(int(count.floor()) for count, powers in monomials if not powers)
        return min(max(_USUAL_EXTENT + excess, 0), 2 * _USUAL_EXTENT)

    def combined(self, ends: mt.Shape, *parts: Part) -> Zero:
        algebra, values = self.algebra, []
        for left, zero, right, flipped, traced in parts:
            inside = zero.value if isinstance(zero, Zero) else algebra.of(gap_between(zero))
            value = algebra.times(left, algebra.transposed(inside) if flipped else inside, right)
            values.append(algebra.trace(value, traced) if traced else value)
            self.spend(20 + 15 * len(value))
        return Zero(algebra.plus(*values), ends, list(parts))

    def blocks(
        self, value: Polynomial, ends: mt.Shape
    ) -> Iterator[tuple[Polynomial, Polynomial, mt.Shape]]:
        """Pairs (L, R) for which the L'*value*R are its blocks, with their shapes."""
        algebra, one = self.algebra, self.algebra.one
        rows, columns = block_rows(value), block_rows(algebra.transposed(value))
        if not rows and not columns:
            yield one, one, ends
        for cut in rows or columns:
            slab, size = algebra.word(cut), mt.shape(cut)[1]
            if rows:
                inner = self.blocks(algebra.times(algebra.transposed(slab), value), (size, ends[1]))
                yield from ((algebra.times(slab, a), b, shape) for a, b, shape in inner)
            else:
                inner = self.blocks(algebra.times(value, slab), (ends[0], size))
                yield from ((a, algebra.times(slab, b), shape) for a, b, shape in inner)

    def assume(self, equations: list[Term]) -> None:
        algebra, one, found = self.algebra, self.algebra.one, []
        for equation in equations:
            whole = self.combined(mt.shape(equation.args[0]), Part(one, equation, one))
            for letter in (x for word in whole.value for x in word if x.op is mt.INVERSE):
                if mt.shape(letter) == whole.ends and equation.args[1].op is mt.IDENTITY:
                    self.inverses.setdefault(letter, []).append(whole)
            for left, right, ends in self.blocks(whole.value, whole.ends):
                found.append(self.combined(ends, Part(algebra.transposed(left), whole, right)))
                self._weigh(found[-1].value)
        for zero in sorted(found, key=lambda zero: max(map(self.key, zero.value), default=())):
            self._add(zero)
            if zero.ends != (ONE, ONE):
                self._add(self.combined(zero.ends[::-1], Part(one, zero, one, flipped=True)))

    def _weigh(self, value: Polynomial) -> None:
        """A letter for which an equation can be solved outweighs the rest of it."""
        used = {letter for rule in self.rules for word in rule.value for letter in word}
        letters = [letter for word in value for letter in word]
        alone = [w[0] for w in value if len(w) == 1 and letters.count(w[0]) == 1]
        alone = [
            x for x in alone if x not in used and x not in self._weights and value[x,].rational
        ]
        if alone and len(value) > 1:
            letter = max(alone, key=lambda x: (_complexity(x), self._extent(x)))
            weight = 1 + max(self.key(word)[0] for word in value if word != (letter,))
            self._weights |= dict.fromkeys((letter, *self.algebra.mirrored((letter,))[0]), weight)

    def _add(self, zero: Zero) -> None:
        if zero.ends == (ONE, ONE):
            self.scalars += [zero] * bool(zero.value)
            self._eliminate(zero)
            return
        rest, parts = self.reduce(zero.value)
        lead = max(rest, key=self.key, default=())
        if not lead or len(rest) > _LONGEST_RULE:
            return
        one, minus = self.algebra.one, self.algebra.constant(-self.algebra.ring.one)
        taken = [part._replace(left=self.algebra.times(minus, part.left)) for part in parts]
        rule = Zero(rest, zero.ends, [Part(one, zero, one), *taken], lead)
        stale = [r for r in self.rules if _position(lead, r.lead) is not None]
        stale *= self._divides(rest[lead], self.algebra.ring.one)
        self.rules = [other for other in self.rules if other not in stale] + [rule]
        for other in self.rules:
            self._pair(rule, other)
            if other is not rule:
                self._pair(other, rule)
        self._cancel(rule)
        for other in stale:
            self._add(other)

    def _later(self, word: Word, ends: mt.Shape, *parts: Part) -> None:
        entry = (self.key(word)[0], next(self._tickets), lambda: self.combined(ends, *parts))
        heapq.heappush(self._waiting, entry)

    def _pair(self, first: Zero, second: Zero) -> None:
        a, b = first.lead, second.lead
        for shared in range(1, min(len(a), len(b))):
            if a[-shared:] == b[:shared]:
                self._later(
                    a + b[shared:],
                    (first.ends[0], second.ends[1]),
                    Part({(): second.value[b]}, first, self.algebra.word(*b[shared:])),
                    Part({a[:-shared]: -first.value[a]}, second, self.algebra.one),
                )

    def _cancel(self, rule: Zero) -> None:
        """The overlaps with what the normal form cancels by itself."""
        algebra, one = self.algebra, self.algebra.one
        for at_start, letter in ((True, rule.lead[0]), (False, rule.lead[-1])):
            if is_square(letter) and (letter.op is mt.INVERSE or self.is_unit(mt.DET(letter))):
                undo = algebra.of(mt.INVERSE(letter))
                if len(undo) == 1 and len(next(iter(undo))) == 1:
                    part = Part(undo, rule, one) if at_start else Part(one, rule, undo)
                    self._later(rule.lead, rule.ends, part)

    def complete(self, steps: int) -> bool:
        """Resolve some overlaps. Returns whether there were any."""
        some = bool(self._waiting)
        for _ in range(steps):
            if self._waiting:
                self._add(heapq.heappop(self._waiting)[2]())
        return some

    def _divides(self, divisor: Element, value: Element) -> bool:
        """Whether the quotient has no new poles."""
        if divisor.above.is_constant() or divmod(value.above, divisor.above)[1].is_zero():
            return True
        ring = self.algebra.ring
        return all(self.is_unit(ring.term_of(f)) for f, _ in ring.factors(divisor.above)[1])

    def reduce_words(
        self, value: Polynomial, times: Callable[..., Polynomial] | None = None
    ) -> tuple[Polynomial, list[Part]]:
        """What is left of it, and the parts that were taken away."""
        algebra = self.algebra
        parts: list[Part] = []
        settled: set[Word] = set()
        while self.rules and len(parts) < _MAX_STEPS and (left := value.keys() - settled):
            word = max(left, key=self.key)
            for rule in self.rules:
                at = _position(rule.lead, word)
                if at is not None and self._divides(rule.value[rule.lead], value[word]):
                    factor = value[word] / rule.value[rule.lead]
                    after = {word[at + len(rule.lead) :]: algebra.ring.one}
                    taken = (times or algebra.times)({word[:at]: -factor}, rule.value, after)
                    value = algebra.plus(value, taken)
                    parts.append(Part({word[:at]: factor}, rule, after))
                    self.spend(40 + 20 * len(taken) + 3 * len(value))
                    break
            else:
                settled.add(word)
        return value, parts

    def reduce(self, value: Polynomial) -> tuple[Polynomial, list[Part]]:
        value, parts = self.reduce_words(value)
        rest = {}
        for word, factor in value.items():
            rest[word], taken = self.reduce_scalar(factor)
            parts += [Part({word: multiple}, zero, self.algebra.one) for multiple, zero in taken]
        return self.algebra.total(rest.items()), parts

    def reduce_scalar(self, value: Element) -> tuple[Element, list[tuple[Element, Zero]]]:
        if value.rational is not None or not (self.rules or self._pivots):
            return value, []
        for generator in value.generators:
            self._relate(generator.term)
        ring = self.algebra.ring
        taken: list[tuple[Element, Zero]] = []
        for generator, zero in self._pivots:
            while (degree := ring.degree(value.above, generator)) > 0 and len(taken) < _MAX_STEPS:
                relation, g = zero.value[()], generator.polynomial
                top = (value.above // g**degree) * g ** (degree - 1)
                multiple = ring.quotient(top * relation.below, value.below * (relation.above // g))
                value -= multiple * relation
                taken.append((multiple, zero))
                self.spend(150)
        return value, taken

    def relate_widely(self, value: Polynomial) -> bool:
        """Use the rules on these forms wherever any of their words occurs, not the lead alone."""
        known = len(self._pivots)
        for atom in atoms_in(value):
            self._relate(atom, widely=True)
        return len(self._pivots) > known

    def _relate(self, atom: Term, *, widely: bool = False) -> None:
        """What the rules say of a 1 by 1 product or a trace."""
        word, one = word_of(atom), self.algebra.ring.one
        if not word or len(self._related) >= _MAX_FORMS * len(self.rules):
            return
        for rule in [rule for rule in self.rules if widely or (atom, rule) not in self._related]:
            self._related.add((atom, rule))
            versions = self.algebra.versions(word, cyclic=atom.op is mt.TRACE)
            for (version, _), part in product(versions, rule.value if widely else [rule.lead]):
                if part and (at := _position(part, version)) is not None:
                    size = mt.shape(version[0])[0] if atom.op is mt.TRACE else None
                    before, after = {version[:at]: one}, {version[at + len(part) :]: one}
                    self._eliminate(
                        self.combined((ONE, ONE), Part(before, rule, after, traced=size))
                    )

    def _eliminate(self, zero: Zero) -> None:
        if not zero.value:
            return
        ring, one = self.algebra.ring, self.algebra.one
        rest, taken = self.reduce_scalar(zero.value[()])
        parts = [Part(one, zero, one), *(Part({(): -multiple}, z, one) for multiple, z in taken)]
        linear = (g for g in ring.generators_of(rest.above) if ring.degree(rest.above, g) == 1)

        def rank(g: Generator) -> tuple[int, ...]:
            kind, order, *others = self._rank(g.term)
            return kind, order, (rest.above // g.polynomial).is_constant(), *others

        for g in sorted(linear, key=rank, reverse=True):
            slope = ring.of(rest.above // g.polynomial)
            if not g.degree and not ring.degree(rest.below, g) and self._divides(slope, ring.one):
                self._pivots.append((g, Zero({(): rest}, (ONE, ONE), parts)))
                return

    def _rank(self, atom: Term) -> tuple[int, ...]:
        """Sums and parameters are kept, and the highest derivatives go first."""
        if atom.plain or atom.op.binds:
            return int(atom.op.binds), self._extent(atom), -size_of(atom)
        word = word_of(atom)
        return (
            (2, *max(map(_complexity, word)), *self.key(word)) if word else (2, *_complexity(atom))
        )


def _complexity(term: Term) -> tuple[int, int]:
    term = term.args[0] if term.op is mt.TRANSPOSE else term
    if term.op is ops.VALUE_OF:
        return sum(term.data), size_of(term)
    return (-1 if term.op.binds else 0), 0


def _position(part: Word, word: Word) -> int | None:
    if part[0] not in word:
        return None
    places = range(len(word) - len(part) + 1)
    return next((at for at in places if word[at : at + len(part)] == part), None)


def certificate_of(
    algebra: FreeAlgebra, parts: list[Part]
) -> tuple[list[list[Multiple]], set[Term]]:
    """The combinations that lead to these parts, and the assumed equations that they use."""
    combinations: list[list[Multiple]] = []
    places: dict[Zero, int] = {}
    used: set[Term] = set()

    def term(value: Polynomial) -> Term:
        word = max(value, key=len, default=())
        return algebra.term(
            value, (mt.shape(word[0])[0], mt.shape(word[-1])[1]) if word else (ONE, ONE)
        )

    def place(line: list[Part]) -> int:
        multiples = []
        for left, zero, right, flipped, traced in line:
            if isinstance(zero, Term):
                used.add(zero)
            elif zero not in places:
                places[zero] = place(zero.parts)
            source = zero if isinstance(zero, Term) else places[zero]
            multiples.append(Multiple(term(left), source, term(right), flipped, bool(traced)))
        combinations.append(multiples)
        return len(combinations) - 1

    if parts:
        place(parts)
    return combinations, used
