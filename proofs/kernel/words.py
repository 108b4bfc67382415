"""The normal form of matrices of any size: polynomials in letters that do not commute.

A letter is a term that is not taken apart. Blocks are written with injections, and what is 1 by 1
moves into the coefficients. A normal form equals its term wherever that is defined, and a relation
that it misses only loses a proof.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache, reduce
from typing import Any, TypeVar

from flint import fmpq

from proofs.errors import OutOfReach
from proofs.kernel import matrix_terms as mt
from proofs.kernel import operators as ops
from proofs.kernel.matrix_terms import Shape, shape
from proofs.kernel.obligations import is_infinite, may_not_exist
from proofs.kernel.rewriting import rebuild, substitute
from proofs.kernel.ring import Element, Restart, Ring
from proofs.kernel.sorts import SCALAR, STATEMENT
from proofs.kernel.term import (
    HALF,
    IMAGINARY,
    ONE,
    Operator,
    Term,
    is_whole_number,
    make,
    mul,
    number,
    symbol,
)

Word = tuple[Term, ...]
#: The empty word is the identity of whatever size is needed. No coefficient is zero.
Polynomial = dict[Word, Element]
T = TypeVar("T")

_MAX_WORDS = 5_000
_MAX_WRITTEN_OUT = 8


def is_square(letter: Term) -> bool:
    return shape(letter)[0] is shape(letter)[1]


def with_algebra(action: Callable[["FreeAlgebra"], T]) -> T:
    """Act in a new algebra, and again in a larger one if its scalars run out."""
    capacity = 32
    while True:
        try:
            return action(FreeAlgebra(capacity))
        except Restart as restart:
            capacity = restart.setting


class FreeAlgebra:
    def __init__(self, capacity: int) -> None:
        self.ring = Ring(capacity)
        self.one: Polynomial = {(): self.ring.one}
        self._known: dict[Term, Polynomial] = {IMAGINARY: {(): self.ring.i}}
        self._atoms: dict[Term, Polynomial] = {}
        self._ranks: dict[Term, int] = {}
        self._meetings: dict[Word, Polynomial | None] = {}
        self._mirrors: dict[Term, tuple[Term, Element]] = {}

    def order(self, word: Word) -> tuple[int, ...]:
        return len(word), *(self._ranks.setdefault(x, len(self._ranks)) for x in word)

    def total(self, parts: Iterable[tuple[Word, Element]]) -> Polynomial:
        found: Polynomial = {}
        for word, factor in parts:
            found[word] = found[word] + factor if word in found else factor
        if len(found) > _MAX_WORDS:
            raise OutOfReach("the matrix expression has too many terms when multiplied out")
        return {word: factor for word, factor in found.items() if not factor.above.is_zero()}

    def plus(self, *polynomials: Polynomial) -> Polynomial:
        return self.total(part for polynomial in polynomials for part in polynomial.items())

    def constant(self, value: Element) -> Polynomial:
        return self.total([((), value)])

    def word(self, *letters: Term) -> Polynomial:
        alone: list[Polynomial] = [{(letter,): self.ring.one} for letter in letters]
        return self.times(*alone)

    def times(self, *factors: Polynomial) -> Polynomial:
        return reduce(self._product, factors) if factors else self.one

    def _product(self, left: Polynomial, right: Polynomial) -> Polynomial:
        one = self.ring.one
        return self.total(
            (word, factor if c is one else factor * c)
            for first, a in left.items()
            for second, b in right.items()
            for factor in [b if a is one else a if b is one else a * b]
            for word, c in self._joined(first, second).items()
        )

    def _joined(self, left: Word, right: Word) -> Polynomial:
        one, word = self.ring.one, left + right
        if not left or not right:
            return {word: one}
        if (middle := self.meeting(left[-1], right[0])) is not None:
            return self.times({left[:-1]: one}, middle, {right[1:]: one})
        start = max((k for k, x in enumerate(left) if shape(x)[0] is ONE), default=None)
        end = next((k + 1 for k, x in enumerate(right) if shape(x)[1] is ONE), None)
        if start is None or end is None:
            return {word: one}
        form = self._least(self.versions(left[start:] + right[:end], cyclic=False))
        return self.times({left[:start]: one}, {right[end:]: one}, form)

    def meeting(self, a: Term, b: Term) -> Polynomial | None:
        """What two neighbouring letters come to, if that is simpler."""
        if (a, b) not in self._meetings:
            self._meetings[a, b] = self._meeting(a, b)
        return self._meetings[a, b]

    def _meeting(self, a: Term, b: Term) -> Polynomial | None:
        if any(x.op is mt.INVERSE and x.args[0] is y for x, y in ((a, b), (b, a))):
            return self.one
        flipped = a.args[0] if a.op is mt.TRANSPOSE else a
        if flipped is not a and flipped.op is b.op is mt.INJECTION and flipped.args == b.args:
            return self.one if flipped is b else {}
        if a.op is mt.INJECTION and b is mt.transpose(a) and a.data == len(a.args) - 1:
            others = (mt.injection(a.args, k) for k in range(a.data))
            return self.plus(self.one, {(x, mt.transpose(x)): -self.ring.one for x in others})
        if a.op is b.op is mt.EXPM and self._are_proportional(a.args[0], b.args[0]):
            return self.of(mt.EXPM(mt.plus(a.args[0], b.args[0])))
        if a.op is b.op is mt.KRON and all(map(_fit, a.args, b.args)):
            return self.of(mt.kron(*map(mt.times, a.args, b.args)))
        if a.op is mt.KRON and b.op is mt.VEC:
            outer, first, inner = mt.transpose(a.args[0]), a.args[1], b.args[0]
            if _fit(first, inner) and _fit(inner, outer):
                return self.of(mt.VEC(mt.times(first, mt.times(inner, outer))))
        if flipped is not a and flipped.op is mt.VEC:
            if b.op is mt.VEC and shape(flipped.args[0]) == shape(b.args[0]):
                return self.of(mt.inner(flipped.args[0], b.args[0]))
            if b.op is mt.KRON and (other := self.meeting(self._mirror(b)[0], flipped)) is not None:
                return self.times(self.transposed(other), {(): self._mirror(b)[1]})
        return None

    def _are_proportional(self, first: Term, second: Term) -> bool:
        p, q = self.of(first), self.of(second)
        lead = next(iter(p))
        return p.keys() == q.keys() and all(
            (p[word] * q[lead] - q[word] * p[lead]).above.is_zero() for word in p
        )

    def _mirror(self, letter: Term) -> tuple[Term, Element]:
        """The transpose of a letter, as a multiple of one."""
        if letter not in self._mirrors:
            op, args, inside = letter.op, letter.args, None
            if op in (mt.INVERSE, mt.EXPM, mt.POWER):
                inside = op(mt.transpose(args[0]), *args[1:])
            elif op is mt.KRON:
                inside = op(*map(mt.transpose, args))
            elif op in (ops.INTEGRAL, ops.SUM):
                inside = op(args[0], mt.transpose(args[1]), *args[2:])
            found = list(self.of(inside).items()) if inside else []
            if len(found) == 1 and len(found[0][0]) == 1 and found[0][1].rational:
                self._mirrors[letter] = found[0][0][0], found[0][1]
            elif mt.structure_of(letter) == "skew":
                self._mirrors[letter] = letter, -self.ring.one
            else:
                self._mirrors[letter] = mt.transpose(letter), self.ring.one
        return self._mirrors[letter]

    def mirrored(self, word: Word) -> tuple[Word, Element]:
        pairs, one = [self._mirror(letter) for letter in reversed(word)], self.ring.one
        factors = [factor for _, factor in pairs if factor is not one]
        return tuple(letter for letter, _ in pairs), reduce(Element.__mul__, factors, one)

    def transposed(self, polynomial: Polynomial) -> Polynomial:
        flipped = ((self.mirrored(word), factor) for word, factor in polynomial.items())
        return self.total((word, sign * factor) for (word, sign), factor in flipped)

    def versions(self, word: Word, *, cyclic: bool) -> list[tuple[Word, Element]]:
        """Multiples of words that have the same trace as this one."""
        turns = range(len(word) if cyclic else 1)
        both_ways = ((word, self.ring.one), self.mirrored(word))
        return [(w[k:] + w[:k], sign) for w, sign in both_ways for k in turns]

    def _least(self, versions: list[tuple[Word, Element]]) -> Polynomial:
        word, sign = min(versions, key=lambda version: self.order(version[0]))
        if any(w == word and s.rational != sign.rational for w, s in versions):
            return {}
        chain = make(mt.PRODUCT, *word) if word[1:] else word[0]
        return self.times(self._leaf(mt.TRACE(chain)), {(): sign})

    def trace(self, polynomial: Polynomial, size: Term) -> Polynomial:
        return self.plus(
            *(self.times(self._trace(w, size), {(): c}) for w, c in polynomial.items())
        )

    def _trace(self, word: Word, size: Term) -> Polynomial:
        if not word:
            return self.of(size)
        row = next((k for k, letter in enumerate(word) if shape(letter)[0] is ONE), None)
        if row is not None:
            return self.word(*word[row:], *word[:row])
        first, last = word[0], word[-1]
        if word[1:] and self.meeting(last, first) is not None:
            return self.trace(self.word(last, *word[:-1]), shape(last)[0])
        if first is last and not word[1:]:
            if first.op is mt.KRON and all(map(is_square, first.args)):
                return self.of(mul(*map(mt.TRACE, first.args)))
            if first.op in (ops.INTEGRAL, ops.SUM):
                return self.of(first.op(first.args[0], mt.TRACE(first.args[1]), *first.args[2:]))
        return self._least(self.versions(word, cyclic=True))

    def scalar(self, term: Term) -> Element:
        return self.of(term).get((), self.ring.zero)

    def term(self, polynomial: Polynomial, ends: Shape) -> Term:
        parts = (
            mt.times(polynomial[word].term, *(word or [mt.identity(ends[0])]))
            for word in sorted(polynomial, key=self.order)
        )
        return mt.plus(*parts) if polynomial else mt.zeros(*ends)

    def tidy(self, term: Term) -> Term:
        """The normal form, as a term."""
        if term.sort is STATEMENT:
            return term if term.op.binds else rebuild(term, list(map(self.tidy, term.args)))
        return self.term(self.of(term), shape(term)) if term.args else term

    def _leaf(self, term: Term) -> Polynomial:
        if term.sort is not SCALAR:
            self.order((term,))
            return {(term,): self.ring.one}
        if term not in self._atoms:
            square = self._square(term)
            generator = self.ring.add_generator("atom", term, real=term.real)
            if square is not None and square.below.is_one():
                self.ring.relate(generator, 2, square.above)
            self._atoms[term] = {(): self.ring.of(generator.polynomial)}
            self._known.setdefault(term, self._atoms[term])
        return self._atoms[term]

    def _square(self, atom: Term) -> Element | None:
        if atom.op is mt.NORM or (atom.op is ops.ABS and atom.args[0].real):
            return self.scalar(mt.inner(*atom.args * 2))
        return self.scalar(atom.args[0]) if atom.op is ops.POWER and atom.args[1] is HALF else None

    def of(self, term: Term) -> Polynomial:
        if term not in self._known:
            self._known[term] = self._normal_form(term)
        return self._known[term]

    def _normal_form(self, term: Term) -> Polynomial:
        op, args = term.op, term.args
        match op:
            case ops.NUMBER:
                return self.constant(self.ring.constant(term.data))
            case ops.ADD | mt.SUM:
                return self.plus(*map(self.of, args))
            case ops.MUL | mt.SCALED | mt.PRODUCT:
                return self.times(*map(self.of, args))
            case ops.GIVEN:
                return self.of(args[0])
            case mt.IDENTITY | mt.ZEROS:
                return self.one if op is mt.IDENTITY else {}
            case mt.INJECTION:
                return self._leaf(term)
            case mt.TRANSPOSE:
                return self.transposed(self.of(args[0]))
            case mt.TRACE:
                return self.trace(self.of(args[0]), shape(args[0])[0])
            case mt.BLOCKS:
                heights, widths = mt.partitions(term)
                placed = (
                    (mt.injection(heights, i), block, mt.transpose(mt.injection(widths, j)))
                    for i, row in enumerate(mt.grid(term))
                    for j, block in enumerate(row)
                )
                return self.plus(*(self.times(*map(self.of, factors)) for factors in placed))
            case mt.KRON | mt.VEC:
                return self.plus(*self._expanded(term))
            case mt.LAMBDA_MIN:
                return self.of(-mt.LAMBDA_MAX(mt.times(-ONE, args[0])))
        if op.binds:
            return self._binder(term)
        tidied = rebuild(term, list(map(self.tidy, args)))
        if tidied.op is not op:
            return self.of(tidied)
        simpler = self._simpler(tidied) if args else None
        return self._leaf(tidied) if simpler is None else simpler

    def _expanded(self, term: Term) -> Iterator[Polynomial]:
        """A Kronecker product or a `vec`, word by word."""
        first, *second = (
            [(self.term({w: self.ring.one}, shape(x)), c) for w, c in self.of(x).items()]
            for x in term.args
        )
        for a, c in first:
            for b, d in second[0] if second else ():
                whole = mt.identity(shape(term)[0]) if a.op is b.op is mt.IDENTITY else None
                yield self.times(
                    self.of(whole) if whole else self._leaf(mt.kron(a, b)), {(): c * d}
                )
            if not second:
                column = (
                    a if shape(a)[1] is ONE else mt.transpose(a) if shape(a)[0] is ONE else None
                )
                yield self.times(self.of(column) if column else self._leaf(mt.VEC(a)), {(): c})

    def _simpler(self, term: Term) -> Polynomial | None:
        """An operator on tidy arguments, in terms of smaller or more usual ones."""
        op, first, last = term.op, term.args[0], term.args[-1]
        if op is ops.POWER and is_whole_number(last):
            return self.constant(self.scalar(first) ** int(last.data.p))
        if op is ops.EXP and (exponent := self.scalar(first)).below.is_one():
            factors = [self._exponential(*piece) for piece in self.ring.pieces(exponent.above)]
            return self.constant(reduce(Element.__mul__, factors))
        if op is mt.POWER and is_whole_number(last) and abs(last.data) <= _MAX_WRITTEN_OUT:
            base = first if last.data >= 0 else mt.INVERSE(first)
            return self.times(*[self.of(base)] * abs(int(last.data.p)))
        if op in (mt.EXPM, mt.POWER) and self.of(first).keys() <= {()}:
            return self.of(op(self.scalar(first).term, *term.args[1:]))
        if op is mt.EXPM and len(self.of(first)) == 1:
            (((letter, *others), factor),) = self.of(first).items()
            if letter.op is mt.KRON and not others and mt.IDENTITY in (x.op for x in letter.args):
                sides = (
                    x if x.op is mt.IDENTITY else op(mt.times(factor.term, x)) for x in letter.args
                )
                return self.of(mt.kron(*sides))
        if op in (mt.INVERSE, mt.DET, mt.LAMBDA_MAX, *mt.NORMS):
            return self._homogeneous(op, first)
        return None

    def _exponential(self, count: fmpq, monomial: Any) -> Element:
        root = ops.EXP(self.ring.term_of(monomial) / int(count.q))
        return self._leaf(root)[()] ** int(count.p)

    def _homogeneous(self, op: Operator, matrix: Term) -> Polynomial | None:
        polynomial, ends = self.of(matrix), shape(matrix)
        if op is mt.GAIN and ONE in ends:
            return self.of(mt.NORM(matrix))
        if not polynomial:
            if op is mt.INVERSE:
                raise OutOfReach("the zero matrix has no inverse")
            return {}
        word = min(polynomial, key=self.order)
        factor, alone = polynomial[word], len(polynomial) == 1
        if op is mt.LAMBDA_MAX and alone and not word:
            return {(): factor}
        if not alone or op is mt.LAMBDA_MAX:
            lead = factor.above.leading_coefficient()
            factor = self.ring.constant(abs(lead) if op is mt.LAMBDA_MAX else lead)
        if factor.rational != 1:
            rest = self.term({w: c / factor for w, c in polynomial.items()}, ends)
            scale = {mt.INVERSE: 1 / factor.term, mt.DET: factor.term ** ends[0]}
            return self.of(mt.times(scale.get(op, ops.ABS(factor.term)), op(rest)))
        if alone and op in (mt.INVERSE, mt.DET) and all(map(is_square, word)):
            return self.times(*(self._of_letter(op, letter) for letter in reversed(word)))
        if alone and not word and op is mt.GAIN:
            return self.one
        if op in (mt.DET, mt.NORM, mt.GAIN):
            mirror = self.transposed(polynomial)
            if sorted(map(self.order, mirror)) < sorted(map(self.order, polynomial)):
                return self.of(op(self.term(mirror, ends[::-1])))
        return None

    def _of_letter(self, op: Operator, letter: Term) -> Polynomial:
        """The inverse or the determinant."""
        inverting, args = op is mt.INVERSE, letter.args
        if letter.op is mt.INVERSE:
            return self.of(args[0] if inverting else 1 / mt.DET(args[0]))
        if letter.op is mt.EXPM:
            return self.of(
                mt.EXPM(mt.times(-ONE, *args)) if inverting else ops.EXP(mt.TRACE(*args))
            )
        if letter.op is mt.KRON and all(map(is_square, args)):
            powers = (mt.DET(a) ** shape(b)[0] for a, b in (args, args[::-1]))
            return self.of(mt.kron(*map(mt.INVERSE, args)) if inverting else mul(*powers))
        if inverting:
            return self._leaf(mt.INVERSE(letter))
        if letter.op is mt.POWER:
            return self.of(mt.DET(args[0]) ** args[1])
        return self._leaf(mt.DET(args[0] if letter.op is mt.TRANSPOSE else letter))

    def _binder(self, binder: Term) -> Polynomial:
        """Sums and proper integrals are linear: constant factors come out of them."""
        op, (old, body, *limits) = binder.op, binder.args
        lower, upper = limits = list(map(self.tidy, limits))
        length = None if is_infinite(binder) else self.scalar(upper - lower).rational
        if op is ops.INTEGRAL and length == 0:
            return {}
        if op is not ops.INTEGRAL and length is not None and -1 <= length < _MAX_WRITTEN_OUT:
            parts = (substitute(body, {old: lower + k}) for k in range(int(length.floor()) + 1))
            return (self.plus if op is ops.SUM else self.times)(*map(self.of, parts))
        variable, safe = _variable_for(binder), not may_not_exist(binder)
        body = substitute(body, {old: variable})
        if is_infinite(binder) or op is ops.PRODUCT or (op is ops.INTEGRAL and not safe):
            return self._leaf(op(variable, self.tidy(body), *limits))
        found = []
        for before, moving, after, fixed in self._separated(self.of(body), variable, safe):
            part = op(variable, moving, *limits)
            if variable not in moving.free and safe:
                middle = self.of(mt.times(upper - lower + int(op is ops.SUM), moving))
            elif _variable_for(part).name < variable.name:
                middle = self.of(part)
            else:
                middle = self._leaf(part)
            found.append(self.times(before, middle, after, fixed))
        return self.plus(*found)

    def _separated(
        self, body: Polynomial, variable: Term, safe: bool
    ) -> Iterator[tuple[Polynomial, Term, Polynomial, Polynomial]]:
        """Each monomial as a moving part between two constant ones, and a last constant factor.

        Where the body has poles, they all stay inside: the sum may be empty.
        """
        ring = self.ring

        def moves(term: Term) -> bool:
            return variable in term.free or not (safe or term.total)

        for word, factor in body.items():
            lead, below = ring.factors(factor.below)
            divisors = [(ring.term_of(p), -count) for p, count in below]
            for count, powers in ring.monomials(factor.above):
                parts = [g.term**k for g, k in powers] + [p**k for p, k in divisors]
                inside, letters = [part for part in parts if moves(part)], word
                fixed = self.of(mul(number(count / lead), *(p for p in parts if not moves(p))))
                forms = [part for part in inside if part.op is mt.PRODUCT]
                if len(forms) == 1 and not any(map(moves, word)):
                    inside.remove(forms[0])
                    fixed, letters = self.times(fixed, {word: ring.one}), forms[0].args
                spots = [k for k, letter in enumerate(letters) if moves(letter)]
                start, end = (spots[0], spots[-1] + 1) if spots else (0, 0)
                moving = self.tidy(mt.times(*inside, *letters[start:end]))
                yield self.word(*letters[:start]), moving, self.word(*letters[end:]), fixed


def _fit(left: Term, right: Term) -> bool:
    return shape(left)[1] is shape(right)[0]


@lru_cache(maxsize=4096)
def _height(term: Term) -> int:
    return max(map(_height, term.args), default=0) + term.op.binds


def _variable_for(binder: Term) -> Term:
    """One name for the variables of binders that differ in nothing else."""
    height, kind = _height(binder.args[1]), binder.args[0].data.kind
    name = "k" if kind == "integer" else "s"
    while (variable := symbol(name + "\u2032" * (height + 1), kind, "counted")) in binder.free:
        height += 1
    return variable
