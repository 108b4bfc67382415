"""The symbols of a formula that nothing declares, each replaced by a plain name of its own.

Whatever may be a label, an index, a rate or a function's value becomes one opaque name. What holds
for all values of that name holds for the thing printed, whichever it is.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from proofs.readers.latex import layout
from proofs.readers.latex.cursor import Scope
from proofs.readers.latex.errors import LatexError
from proofs.readers.latex.names import Name
from proofs.readers.latex.tokens import Gap, Token, leaves
from proofs.readers.latex.vocabulary import DOTS, FUNCTIONS
from proofs.readers.manuscript.occurrences import (
    INCREMENTS,
    Occurrence,
    braced,
    is_constant,
    occurrences,
    parts_of,
    signature,
)
from proofs.readers.manuscript.usage import Usage

SIGNALS = frozenset("efghpqruvwxyz")
_RESERVED = ("e", "pi", "inf", "or", "and", "not", "iff", *FUNCTIONS.values())
_BARE_FUNCTION = re.compile(
    "|".join(name for name in (*FUNCTIONS, "sqrt") if len(name) > 2) + "|ln"
)


@dataclass(frozen=True)
class Unknown:
    """`mentions` are the letters in its scripts and arguments, and `inner` the symbols there."""

    name: str
    written: str
    occurrence: Occurrence
    is_value: bool = False
    mentions: frozenset[str] = frozenset()
    inner: Sequence[Occurrence] = ()


@dataclass
class Abstraction:
    """The unknowns of one step. `doubts` tell of notation that was read in one of several ways."""

    latex: str
    declared: Mapping[str, Name]
    usage: Usage
    unknowns: dict[str, Unknown] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)
    _names: dict[str, str] = field(default_factory=dict)
    _bare: set[str] = field(default_factory=set)
    _primes_transpose: bool = False

    def of(self, tokens: Sequence[Token]) -> list[Token]:
        found = list(occurrences(tokens))
        self._bare |= {each.key for each in found if not each.bracket}
        self._bare -= {each.key for each in found if each.has_arguments}
        self._primes_transpose = any(e.is_bold or e.printed.letter.isupper() for e in found)
        return self._rewritten(tokens)

    def _rewritten(self, tokens: Sequence[Token], *, in_derivative: bool = False) -> list[Token]:
        _refuse_words(tokens)
        done: list[Token] = []
        for part in parts_of(tokens, in_derivative=in_derivative):
            if isinstance(part, Occurrence):
                done += self._symbol(part)
            elif part.is_sign("'") and self._primes_transpose:
                done += self._transpose(part)
            else:
                children = self._rewritten(part.children, in_derivative=part.font == "derivative")
                done.append(replace(part, children=tuple(children)))
        return done

    def _transpose(self, prime: Token) -> list[Token]:
        self.doubts.append("a prime may be a transpose, a derivative or a label")
        return [replace(prime, kind="sign", text=text) for text in ("^", r"\top")]

    def _symbol(self, found: Occurrence) -> list[Token]:
        printed, first = found.printed, found.tokens[0]
        if self._is_declared(found):
            return [*found.tokens, *self._rewritten(found.bracket)]
        after: list[Token] = []
        if printed.primes == 1 and self._primes_transpose and not (found.power or found.bracket):
            found = replace(found, printed=replace(printed, primes=0))
            after = self._transpose(first)
        is_value = bool(found.bracket) and not self._is_factor(found)
        is_whole = is_value and not found.has_arguments
        if found.power and not is_whole:
            power = braced(self._rewritten(found.power), first)
            after += [replace(first, kind="sign", text="^", children=(), gap=Gap.NONE), power]
        if not is_value:
            after += self._rewritten(found.bracket)
        if is_constant(found):
            return [
                replace(first, kind="letter", text=printed.letter, children=(), font=""),
                *after,
            ]
        name = self._name(found, [*found.power] * is_whole + [*found.bracket] * is_value)
        return [Token("letter", name, first.start, first.end, max(first.gap, Gap.BLANK)), *after]

    def _is_declared(self, found: Occurrence) -> bool:
        """Whether a comment gives this symbol a meaning, or one that it is a rate or entry of."""
        if not self.declared:
            return False
        printed, scope = found.printed, Scope(self.declared)
        undotted = tuple(accent for accent in printed.accents if accent not in DOTS)
        if any(
            spelling and scope.find(spelling)
            for spelling in (
                printed.marked,
                replace(printed, accents=undotted).spelling,
                printed.spelling,
            )
        ):
            return True
        whole = replace(printed, below=None).spelling
        name = scope.find(whole) if whole else None
        return name is not None and self.declared[name].kind != "scalar"

    def _is_factor(self, found: Occurrence) -> bool:
        """`a(b + c)` is a product only if `a` is also printed where it cannot be a function."""
        inside = found.bracket[0].children
        arguments = self.usage.arguments.get(found.stem)
        letters = {part.text for t in inside for part in (t.children if t.is_group("{") else (t,))}
        is_signal = found.printed.letter in SIGNALS and inside[0].text in ("t", "k")
        if found.has_arguments or is_signal or letters & (arguments or set()):
            return False
        is_small = found.printed.letter[0].islower() and found.printed.letter not in ("f", "g", "h")
        is_coefficient = is_small and arguments is None and found.stem in self.usage.factors
        if not (found.key in self._bare or is_coefficient or found.is_transposed):
            return False
        if found.printed.letter in ("f", "g", "h"):
            self.doubts.append(f"{found.printed.letter} may be a function")
        return True

    def _name(self, found: Occurrence, rest: Sequence[Token]) -> str:
        printed = found.printed
        key = f"{found.key} {signature(rest)}"
        if key in self._names:
            return self._names[key]
        if printed.upright and len(printed.letter) > 1 and not rest:
            raise LatexError(f"{printed.letter} may be a word or a unit", printed.token.start)
        if printed.letter in ("O", "o") and rest:
            raise LatexError("an order term has no one value", printed.token.start)
        if set(printed.accents) & set(INCREMENTS) or printed.primes:
            self.doubts.append("an increment or a prime may be an operator")
        scripts = [*(printed.below or ()), *(printed.above or ())]
        parts = [printed.letter, *printed.accents, _spelt(printed.below or ())]
        parts += [_spelt(printed.above or ()), *["prime"] * printed.primes]
        name = "_".join(filter(None, [*parts, *["of", _spelt(rest)] * bool(rest)]))[:60]
        while name in self.unknowns or name in self.declared or name in _RESERVED:
            name += "_" if name[-1] == "_" else "_var"
        end = (found.bracket if rest else found.tokens)[-1].end
        written = " ".join(self.latex[found.tokens[0].start : end].split()) or name
        mentions = frozenset(t.text for t in leaves([*scripts, *rest]) if t.kind == "letter")
        inner = list(occurrences(found.bracket)) if rest else []
        self._names[key] = name
        self.unknowns[name] = Unknown(name, written, found, bool(rest), mentions, inner)
        return name


def _spelt(tokens: Sequence[Token]) -> str:
    words = {"*": "star", "+": "plus", "-": "minus", ",": "_"}
    return re.sub(
        r"[^A-Za-z0-9_]", "", "".join(words.get(t.text, t.text) for t in leaves(tokens))
    ).strip("_")


def _refuse_words(tokens: Sequence[Token]) -> None:
    """Letters in a row may spell a function that lacks its backslash."""
    text = "".join(
        " " * bool(token.gap)
        + (token.text if token.kind == "letter" and len(token.text) == 1 else " ")
        for token in tokens
    )
    if found := _BARE_FUNCTION.search(text):
        raise LatexError(rf"{found[0]} may be \{found[0]} or a product", tokens[0].start)
    layout.refuse_spaced_statements(tokens)
