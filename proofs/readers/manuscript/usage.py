"""What a whole manuscript shows and says of the symbols that no comment declares."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from proofs.readers.latex import layout
from proofs.readers.latex.errors import LatexError
from proofs.readers.latex.groups import nest
from proofs.readers.latex.tokens import Token, leaves, tokenize
from proofs.readers.latex.vocabulary import COMPARISONS
from proofs.readers.manuscript import prose
from proofs.readers.manuscript.occurrences import occurrences
from proofs.readers.manuscript.prose import Sort


def tokens_of(latex: str) -> Sequence[Token]:
    """A formula of the prose, or nothing if it is not well formed."""
    with suppress(LatexError):
        return nest(tokenize(latex))
    return ()


@dataclass
class Usage:
    """What a whole manuscript shows of its symbols, by their stems.

    `arguments` are the letters that each is applied to. `shaped` ones are somewhere a vector or a
    matrix, and `factors` stand somewhere before another symbol. `stated` is the text's last word.
    """

    arguments: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    varying: set[str] = field(default_factory=set)
    shaped: set[str] = field(default_factory=set)
    factors: set[str] = field(default_factory=set)
    stated: dict[str, Sort] = field(default_factory=dict)

    def see(self, tokens: Sequence[Token]) -> None:
        with suppress(LatexError):
            for found in occurrences(tokens):
                if found.has_arguments:
                    letters = (t.text for t in leaves(found.bracket) if t.kind == "letter")
                    self.arguments[found.stem].update(letters)
                if found.has_arguments or found.key != found.stem:
                    self.varying.add(found.stem)
                if found.is_factor:
                    self.factors.add(found.stem)
                if found.is_transposed:
                    self.shaped.add(found.stem)

    def hear(self, text: str) -> None:
        for latex, sort in prose.stated_sorts(text):
            listed = layout.split(tokens_of(latex), *COMPARISONS)[0]
            for part in layout.split(listed, ","):
                with suppress(LatexError):
                    for found in list(occurrences(part))[:1]:
                        if len(found.tokens) + len(found.bracket) == len(part) and not found.power:
                            self.stated[found.stem] = sort
                            if sort not in ("real", "complex"):
                                self.shaped.add(found.stem)

    def forget_scalars(self) -> None:
        """A new section may use a letter for something else."""
        self.stated = {stem: sort for stem, sort in self.stated.items() if sort != "real"}
