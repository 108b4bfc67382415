"""How a part of a manuscript prints its symbols, which settles brackets, subscripts and primes."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from proofs.readers.latex import layout, spellings
from proofs.readers.latex.errors import LatexError
from proofs.readers.latex.groups import nest
from proofs.readers.latex.tokens import Token, leaves, tokenize
from proofs.readers.manuscript.inference.occurrences import Occurrence, occurrences, signature

_MATRICES = re.compile(
    r"\^\s*\{?\s*(?:\\[a-z]+\s*\{?\s*)*(?:T\b|\\top|\\intercal)(?!\}?\s*[_ ]?\{?[^{}]*\\,?d\b)"
    r"|matrix\}|\\det|\\math(?:bf|bb)\s*\{?[A-HI]|\\bm|\\boldsymbol|\\succ|\\prec|\bmatri[xc]"
    r"|I\s*[-+][^()]*\)\s*\^\s*\{-1|\(\s*I\s*[-+]\s*[A-Z]|[sz]\s*I\s*-|\\lambda\s*I\s*-"
)
_INERTIA = re.compile(
    r"(?<![A-Za-z_])I\s*\\(?:d?dot|alpha|omega)|\}\s*\{\s*I\s*\}|/\s*I\b|^I_\w\s*&?="
)
_TRANSPOSING_PRIME = re.compile(
    r"[A-Z)]\s*'\s*(?:[A-Z]|\\math)|'\s*(?:\([tk]\))?\s*[A-Z]|[A-Z]'\s*[-+)]"
)


def tokens_of(latex: str) -> Sequence[Token]:
    """A formula of the prose, or nothing if it is not well formed."""
    with suppress(LatexError):
        return nest(tokenize(latex))
    return ()


@dataclass
class Usage:
    """By the stems of symbols: the letters that each is applied to, and the lists of variables.

    `factors` stand somewhere before another symbol, and `dotted` ones have a rate.
    """

    arguments: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    variables: dict[str, list[tuple[int, Sequence[Token]]]] = field(
        default_factory=lambda: defaultdict(list)
    )
    dotted: set[str] = field(default_factory=set)
    factors: set[str] = field(default_factory=set)
    signs: Counter[str] = field(default_factory=Counter)

    def see(self, tokens: Sequence[Token], latex: str, position: int) -> None:
        self.signs["matrices"] += bool(_MATRICES.search(latex))
        self.signs["inertia"] += bool(_INERTIA.search(latex))
        self.signs["primes"] += bool(_TRANSPOSING_PRIME.search(latex))
        with suppress(LatexError):
            for found in occurrences(tokens):
                self._see(found, position)

    def _see(self, found: Occurrence, position: int) -> None:
        if found.has_arguments:
            letters = (t.text for t in leaves(found.bracket) if t.kind == "letter")
            self.arguments[found.stem].update(letters)
            if _are_variables(inside := found.bracket[0].children):
                self.variables[found.stem].append((position, inside))
        if found.is_dotted:
            self.dotted.add(found.stem)
        if found.is_factor:
            self.factors.add(found.stem)
        self.signs["transposes"] += found.is_transposed

    @property
    def has_matrices(self) -> bool:
        return bool(self.signs["matrices"]) or self.primes_transpose

    @property
    def has_identity(self) -> bool:
        return self.has_matrices and not self.signs["inertia"]

    @property
    def primes_transpose(self) -> bool:
        return self.signs["primes"] > self.signs["transposes"] / 4

    def usual_variables(self, stem: str, position: int) -> Sequence[Token]:
        """What a symbol is a function of, where it is printed bare."""
        seen = self.variables.get(stem, [])
        near = min(seen, key=lambda each: abs(each[0] - position - 0.1), default=(0, ()))[1]
        in_time = next((inside for _, inside in seen if signature(inside) == "t"), None)
        is_other_domain = signature(near) in ("s", "z", "k", "n") and stem not in self.dotted
        return near if is_other_domain or in_time is None else in_time


def _are_variables(inside: Sequence[Token]) -> bool:
    """`x, u`, but not an instant or a point such as `T` or `x_0`."""
    for part in layout.split(inside, ",", ";"):
        bare = part[:-1] if part[1:] and part[-1].is_group("(") else part
        is_instant = re.match(r"[TN]$|t _|tau|. _ [0fe]", signature(bare))
        if is_instant or not spellings.is_one_symbol(bare):
            return False
    return True
