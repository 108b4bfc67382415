"""Matrices of unspecified size.

A product that is 1 by 1, such as x'Ax, becomes a real symbol named after it. An equation between
matrices becomes "all coefficients agree, or the sides are equal for a reason unknown", which is
sound on either side of a negation.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from proofs.errors import OutOfReach
from proofs.kernel import operators as ops
from proofs.kernel.logic import FALSE, at_most, both, either, equal, given, implies, less, unequal
from proofs.kernel.term import ONE, ZERO, Term, add, mul, number, symbol
from proofs.readers.syntax import words
from proofs.readers.syntax.words import Letter, Polynomial, Word, collect, word_order, word_text
from symbolic.errors import InputError

_MAX_REWRITES = 2_000


@dataclass(frozen=True)
class Abstract:
    """A grid of blocks, each a polynomial in matrices. Sizes are names or numerals."""

    heights: tuple[str, ...]
    widths: tuple[str, ...]
    blocks: tuple[tuple[Polynomial, ...], ...]

    @staticmethod
    def of(polynomial: Polynomial, height: str, width: str) -> "Abstract":
        return Abstract((height,), (width,), ((polynomial,),))

    @staticmethod
    def build(
        heights: tuple[str, ...], widths: tuple[str, ...], block: Callable[[int, int], Polynomial]
    ) -> "Abstract":
        grid = (tuple(block(i, j) for j in range(len(widths))) for i in range(len(heights)))
        return Abstract(heights, widths, tuple(grid))

    @property
    def shape(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        return self.heights, self.widths

    @property
    def size_text(self) -> str:
        return " by ".join("+".join(sizes) for sizes in self.shape)

    def map(self, function: Callable[[Term], Term]) -> "Abstract":
        return Abstract.build(
            *self.shape,
            lambda i, j: collect((w, function(c)) for w, c in self.blocks[i][j].items()),
        )

    def transposed(self) -> "Abstract":
        return Abstract.build(
            self.widths, self.heights, lambda i, j: words.transposed(self.blocks[j][i])
        )

    def __add__(self, other: "Abstract") -> "Abstract":
        if self.shape != other.shape:
            raise _mismatch(
                f"add a {self.size_text} matrix and a {other.size_text} one", self, other
            )
        return Abstract.build(
            *self.shape,
            lambda i, j: collect([*self.blocks[i][j].items(), *other.blocks[i][j].items()]),
        )

    def single(self, purpose: str) -> Polynomial:
        """The one block of a square matrix."""
        if self.heights != self.widths:
            raise _mismatch(f"take {purpose} of a {self.size_text} matrix", self)
        if len(self.heights) > 1:
            raise OutOfReach(f"{purpose} of a block matrix of unspecified size is not derived")
        return self.blocks[0][0]


def _mismatch(action: str, *matrices: Abstract) -> Exception:
    # Blocks may be cut differently and still fit.
    if any(len(sizes) > 1 for matrix in matrices for sizes in matrix.shape):
        return OutOfReach(f"cannot {action} block by block")
    return InputError(f"cannot {action}")


class MatrixAlgebra:
    """Products and equations of abstract matrices, and what is known of the scalars they make."""

    def __init__(self) -> None:
        self.forms: dict[Word, Term] = {}
        self.rules: dict[Word, Polynomial] = {}
        self.conditions: list[Term] = []
        self.facts: list[Term] = []
        self.sizes: set[str] = set()
        # Scalars hidden inside an inverse, where calculus and substitution cannot see them.
        self.entangled: set[Term] = set()

    def multiply(self, left: Abstract, right: Abstract) -> Abstract:
        if left.widths != right.heights:
            action = f"multiply a {left.size_text} matrix by a {right.size_text} one"
            raise _mismatch(action, left, right)

        def block(i: int, j: int) -> Polynomial:
            pairs = ((left.blocks[i][k], right.blocks[k][j]) for k in range(len(left.widths)))
            return collect(part for pair in pairs for part in self._products(*pair))

        return Abstract.build(left.heights, right.widths, block)

    def _products(self, left: Polynomial, right: Polynomial) -> Iterator[tuple[Word, Term]]:
        for first, a in left.items():
            for second, b in right.items():
                word, scalar = self._without_scalars(words.cancelled(first + second))
                yield word, mul(a, b, scalar)

    def _without_scalars(self, word: Word) -> tuple[Word, Term]:
        start = next((i for i, letter in enumerate(word) if letter.rows == "1"), len(word))
        end = next((i + 1 for i in range(start, len(word)) if word[i].columns == "1"), None)
        if end is None:
            return word, ONE
        rest, scalar = self._without_scalars(word[:start] + word[end:])
        return rest, scalar * self._form(word[start:end])

    def _form(self, word: Word) -> Term:
        _require_real(word)
        mirror, sign = words.transposed_word(word)
        if mirror == word and sign < 0:
            return ZERO
        if word_order(mirror) < word_order(word):
            return sign * self._form(mirror)
        return self.forms.setdefault(word, symbol(word_text(word)))

    def inverse(self, matrix: Abstract) -> Abstract:
        polynomial, size = matrix.single("the inverse"), matrix.heights[0]
        if not polynomial:
            raise InputError("the zero matrix has no inverse")
        (word, factor), *others = polynomial.items()
        if not others and all(x.rows == x.columns and not x.inverse_of for x in word):
            self.conditions += [
                unequal(self._letter_determinant(x), ZERO) for x in word if not _invertible(x)
            ]
            inverse = tuple(replace(x, inverted=not x.inverted) for x in reversed(word))
            return Abstract.of({inverse: 1 / factor}, size, size)
        letter = words.inverse_of_sum(polynomial, size)
        if not self._evidently_definite(polynomial):
            self.conditions.append(unequal(symbol(f"det({letter.name})"), ZERO))
        self.entangled.update(*(coefficient.free for coefficient in polynomial.values()))
        for inverse_letter in (letter, *words.transposed_word((letter,))[0]):
            parts = inverse_letter.inverse_of
            self._add_rule(collect([*(((*w, inverse_letter), c) for w, c in parts), ((), -ONE)]))
            self._add_rule(collect([*(((inverse_letter, *w), c) for w, c in parts), ((), -ONE)]))
        return Abstract.of({(letter,): ONE}, size, size)

    def _evidently_definite(self, polynomial: Polynomial) -> bool:
        _require_real(sum(polynomial, ()))
        positive = all(c.op is ops.NUMBER and c.data > 0 for c in polynomial.values())
        squares = all(words.square_root_of(word) is not None for word in polynomial)
        return positive and squares and any(all(map(_invertible, word)) for word in polynomial)

    def _letter_determinant(self, letter: Letter) -> Term:
        determinant = symbol(f"det({letter.name})")
        if "positive semidefinite" in letter.structure:
            self.facts.append(at_most(ZERO, determinant))
        if "invertible" in letter.structure:
            self.facts.append(unequal(determinant, ZERO))
        return determinant

    def determinant(self, matrix: Abstract) -> Term:
        polynomial = matrix.single("the determinant")
        if len(polynomial) != 1 or any(x.rows != x.columns for word in polynomial for x in word):
            raise OutOfReach("this determinant of unspecified size is not derived")
        ((word, factor),) = polynomial.items()
        _require_real(word)
        parts = (self._letter_determinant(x) ** (-1 if x.inverted else 1) for x in word)
        return mul(factor ** size_term(matrix.heights[0]), *parts)

    def trace(self, matrix: Abstract) -> Term:
        parts = self._rewritten(matrix.single("the trace")).items()
        return add(*(factor * self._word_trace(word, matrix.heights[0]) for word, factor in parts))

    def _word_trace(self, word: Word, size: str) -> Term:
        if not word:
            return size_term(size)
        _require_real(word)
        mirror, sign = words.transposed_word(word)
        turns = [(w[i:] + w[:i], s) for w, s in ((word, 1), (mirror, sign)) for i in range(len(w))]
        for turn, turn_sign in turns:
            if turn[0].rows == "1":
                return turn_sign * self._without_scalars(turn)[1]
            if len(shorter := words.cancelled(turn)) < len(turn):
                return turn_sign * self._word_trace(shorter, turn[0].rows)
        first, first_sign = min(turns, key=lambda turn: word_order(turn[0]))
        if (first, -first_sign) in turns:
            return ZERO
        trace = symbol(f"trace({word_text(first)})")
        for turn, turn_sign in turns:
            if words.square_root_of(turn) is not None:
                bound = less if all(map(_invertible, turn)) else at_most
                self.facts.append(bound(ZERO, first_sign * turn_sign * trace))
        return first_sign * trace

    def assume_zero(self, matrix: Abstract) -> None:
        for block in (block for line in matrix.blocks for block in line):
            self._add_rule(self._rewritten(block))
            self._add_rule(self._rewritten(words.transposed(block)))

    def _add_rule(self, zero: Polynomial) -> None:
        lead = max(zero, key=word_order, default=())
        if lead and zero[lead].op is ops.NUMBER and words.cancelled(lead) == lead:
            self.rules.setdefault(lead, {w: -c / zero[lead] for w, c in zero.items() if w != lead})

    def _rewritten(self, polynomial: Polynomial) -> Polynomial:
        for _ in range(_MAX_REWRITES):
            for word in sorted(polynomial, key=word_order, reverse=True):
                if (replacement := self._rewrite_once(word, polynomial[word])) is not None:
                    others = [(w, c) for w, c in polynomial.items() if w != word]
                    polynomial = collect([*others, *replacement])
                    break
            else:
                break
        return polynomial

    def _rewrite_once(self, word: Word, factor: Term) -> list[tuple[Word, Term]] | None:
        for lead, rest in self.rules.items():
            for start in range(len(word) - len(lead) + 1):
                if word[start : start + len(lead)] == lead:
                    left = collect(self._products({word[:start]: factor}, rest))
                    return list(self._products(left, {word[start + len(lead) :]: ONE}))
        return None

    def is_zero(self, matrix: Abstract) -> Term:
        sized = zip(matrix.heights, matrix.blocks, strict=True)
        return both(
            *(
                self._block_is_zero(Abstract.of(block, height, width))
                for height, line in sized
                for width, block in zip(matrix.widths, line, strict=True)
            )
        )

    def _block_is_zero(self, matrix: Abstract) -> Term:
        original = matrix.blocks[0][0]
        if matrix.shape == (("1",), ("1",)):
            return equal(original.get((), ZERO), ZERO)
        forms = [self._rewritten(original), *self._with_inverses_cleared(original)]
        sufficient = [both(*(equal(c, ZERO) for c in form.values())) for form in forms]
        real = all(coefficient.real for coefficient in original.values())
        if not real or "1" not in (*matrix.heights, *matrix.widths):
            return either(*sufficient, self._unknown("zero", original))
        column = matrix if matrix.widths == ("1",) else matrix.transposed()
        length = self.multiply(column.transposed(), column).blocks[0][0].get((), ZERO)
        return either(*sufficient, equal(length, ZERO))

    def _with_inverses_cleared(self, polynomial: Polynomial) -> Iterator[Polynomial]:
        """The same equation, multiplied by the sums whose inverses stand at an end of it."""
        ends = [
            dict.fromkeys([(), *(w[end].inverse_of for w in polynomial if w)]) for end in (0, -1)
        ]
        for left, right in ((a, b) for a in ends[0] for b in ends[1] if a or b):
            product = self._rewritten(collect(self._products(dict(left) or {(): ONE}, polynomial)))
            yield self._rewritten(collect(self._products(product, dict(right) or {(): ONE})))

    def _unknown(self, quality: str, polynomial: Polynomial) -> Term:
        self.entangled.update(*(coefficient.free for coefficient in polynomial.values()))
        return equal(symbol(f"{quality}({words.polynomial_text(polynomial)})"), ONE)

    def is_definite(self, matrix: Abstract, *, strict: bool) -> Term:
        original = matrix.single("definiteness")
        polynomial = self._rewritten(original)
        evident = FALSE
        _require_real(sum(polynomial, ()))
        if all(words.square_root_of(word) is not None for word in polynomial):
            evident = both(*(at_most(ZERO, factor) for factor in polynomial.values()))
            if strict:
                full = (c for word, c in polynomial.items() if all(map(_invertible, word)))
                evident = both(evident, either(*(less(ZERO, factor) for factor in full)))
        return either(evident, self._unknown("definite" if strict else "semidefinite", original))

    def guarded(self, statement: Term) -> Term:
        return given(statement, *self.conditions)

    def known_facts(self) -> list[Term]:
        """What the declarations and assumptions say about the 1 by 1 products."""
        facts = list(self.facts)
        for word, form in list(self.forms.items()):
            for version, sign in ((word, 1), words.transposed_word(word)):
                if (step := self._rewrite_once(version, number(sign))) is not None:
                    facts.append(equal(form, add(*(factor for _, factor in step))))
        for word, form in list(self.forms.items()):
            if (root := words.square_root_of(word)) is not None:
                facts.append(at_most(ZERO, form))
                vector = self._form(words.transposed_word(root[-1:])[0] + root[-1:])
                facts += [at_most(ZERO, vector), implies(equal(vector, ZERO), equal(form, ZERO))]
                if words.has_definite_middle(word) and all(map(_invertible, root[:-1])):
                    facts.append(implies(less(ZERO, vector), less(ZERO, form)))
            facts += self._cauchy_schwarz(word, form)
        return list(dict.fromkeys(facts))

    def _cauchy_schwarz(self, word: Word, form: Term) -> Iterator[Term]:
        letters = dict.fromkeys(x for known in self.forms for x in known)
        definite = [x for x in letters if "positive definite" in x.structure]
        # u'v = (M^(1/2) u)' (M^(-1/2) v), which gives Young's inequality with a weight.
        weights: list[tuple[Word, Word]] = [((), ())]
        weights += [((x,), (replace(x, inverted=not x.inverted),)) for x in definite]
        for cut in range(1, len(word)):
            left, middle = word[:cut], word[cut : cut + 1]
            splits = [(word[cut:], *pair) for pair in weights]
            if "positive semidefinite" in word[cut].structure and word[cut + 1 :]:
                splits.append((word[cut + 1 :], middle, middle))
            for right, first, second in splits:
                (after, a), (before, b) = map(words.transposed_word, (left, right))
                squares = [
                    words.cancelled(w) for w in (left + first + after, before + second + right)
                ]
                if all(square in self.forms and square != word for square in squares):
                    yield at_most(form**2, mul(number(a * b), *(self.forms[s] for s in squares)))


def _require_real(word: Word) -> None:
    for inner, coefficient in (part for letter in word for part in letter.inverse_of):
        _require_real(inner)
        if not coefficient.real:
            raise OutOfReach("scalars are not derived from complex matrices of unspecified size")


def _invertible(letter: Letter) -> bool:
    return letter.inverted or "invertible" in letter.structure


def size_term(size: str) -> Term:
    return number(int(size)) if size.isdigit() else symbol(size, "integer")
