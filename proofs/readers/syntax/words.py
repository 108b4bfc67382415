"""Polynomials in matrices that do not commute. A word is a product of letters."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from proofs.errors import OutOfReach
from proofs.kernel.term import ONE, ZERO, Term

_MAX_WORDS = 5_000


@dataclass(frozen=True)
class Letter:
    """A declared matrix, perhaps transposed or inverted, or the inverse of a sum."""

    name: str
    rows: str
    columns: str
    structure: frozenset[str] = frozenset()
    transposed: bool = False
    inverted: bool = False
    inverse_of: tuple[tuple["Word", Term], ...] = ()

    def __str__(self) -> str:
        name = f"inv({self.name})" if self.inverted else self.name
        return name + "'" * self.transposed


Word = tuple[Letter, ...]
Polynomial = dict[Word, Term]


def word_text(word: Word) -> str:
    return "*".join(map(str, word)) or "I"


def word_order(word: Word) -> tuple[int, int, str]:
    return len(word), sum(bool(letter.inverse_of) for letter in word), word_text(word)


def polynomial_text(polynomial: Polynomial) -> str:
    words = sorted(polynomial, key=word_order)
    scaled = ((word_text(word), polynomial[word]) for word in words)
    return " + ".join(text if factor is ONE else f"({factor!r})*{text}" for text, factor in scaled)


def collect(parts: Iterable[tuple[Word, Term]]) -> Polynomial:
    total: Polynomial = {}
    for word, coefficient in parts:
        total[word] = total[word] + coefficient if word in total else coefficient
        if len(total) > _MAX_WORDS:
            raise OutOfReach("the matrix expression has too many terms when multiplied out")
    return {word: coefficient for word, coefficient in total.items() if coefficient is not ZERO}


def inverse_of_sum(polynomial: Polynomial, size: str) -> Letter:
    parts = tuple(sorted(polynomial.items(), key=lambda part: word_order(part[0])))
    return Letter(polynomial_text(polynomial), size, size, inverted=True, inverse_of=parts)


def transposed_word(word: Word) -> tuple[Word, int]:
    """The transpose, and the sign that skew letters give it."""
    letters, sign = [], 1
    for letter in reversed(word):
        if letter.inverse_of:
            letter = inverse_of_sum(transposed(dict(letter.inverse_of)), letter.rows)
        elif "skew" in letter.structure:
            sign = -sign
        elif "symmetric" not in letter.structure:
            flipped = not letter.transposed
            letter = replace(letter, rows=letter.columns, columns=letter.rows, transposed=flipped)
        letters.append(letter)
    return tuple(letters), sign


def transposed(polynomial: Polynomial) -> Polynomial:
    flipped = ((transposed_word(word), factor) for word, factor in polynomial.items())
    return collect((word, sign * factor) for (word, sign), factor in flipped)


def cancelled(word: Word) -> Word:
    """Without the letters that stand beside their inverses."""
    kept: list[Letter] = []
    for letter in word:
        if (
            kept
            and not letter.inverse_of
            and kept[-1] == replace(letter, inverted=not letter.inverted)
        ):
            kept.pop()
        else:
            kept.append(letter)
    return tuple(kept)


def square_root_of(word: Word) -> Word | None:
    """`u`, if the word is `u' M u` with M the identity or positive semidefinite."""
    half, odd = divmod(len(word), 2)
    if odd and "positive semidefinite" not in word[half].structure:
        return None
    right = word[half + odd :]
    return right if transposed_word(right) == (word[:half], 1) else None


def has_definite_middle(word: Word) -> bool:
    return len(word) % 2 == 0 or "invertible" in word[len(word) // 2].structure
