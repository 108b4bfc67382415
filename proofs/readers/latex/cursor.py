"""A position in a run of tokens, and what is known while one formula is read."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from proofs.readers.latex import layout
from proofs.readers.latex.errors import LatexError
from proofs.readers.latex.groups import MAX_NESTING, TOO_DEEP
from proofs.readers.latex.names import ANY_SYMBOL, SCALAR, Name, Spelling
from proofs.readers.latex.terms import Term, call
from proofs.readers.latex.tokens import Token
from proofs.readers.latex.vocabulary import ACCENTS, ADVICE, ENDS


@dataclass
class Scope:
    """The names of one formula. `edits` are changes to its text that make it stand on its own.

    With `habits`, what could mean two things is read as the field mostly means it, and `remarks`
    say so. `conditions` are what the notation takes for granted, in the claims language.
    """

    names: Mapping[str, Name]
    implicit: bool = False
    habits: bool = False
    remarks: list[str] = field(default_factory=list)
    conditions: list[str] = field(default_factory=list)
    bound: list[tuple[str, str]] = field(default_factory=list)
    seen: dict[str, list[Spelling]] = field(default_factory=dict)
    matrices: list[Term] = field(default_factory=list)
    has_symmetric: bool = False
    identity: Token | None = None
    last_integrated: Sequence[Token] = ()
    edits: list[tuple[int, int, Sequence[Token]]] = field(default_factory=list)
    depth: int = 0

    def get(self, name: str) -> Name | None:
        return Name("scalar") if self.binder(name) else self.names.get(name)

    def find(self, spelling: Spelling) -> str | None:
        return next((name for name in spelling.candidates() if self.get(name)), None)

    def value_of(self, name: str) -> Term:
        known = self.get(name) or Name("scalar")
        if known.is_variable(name):
            term = Term(name, shape=known.value_shape, uses=frozenset({name}), form="symbol")
        else:
            uses = frozenset({ANY_SYMBOL}) if known.depends is None else known.depends
            term = Term(name, shape=known.value_shape, uses=uses, form="definition")
        if term.shape != SCALAR:
            self.matrices.append(term)
        self.has_symmetric |= known.symmetric
        return term

    def in_time(self, term: Term) -> bool:
        """Whether this is a signal, or is made of one."""
        is_function = term.form in ("call", "definition") and bool(term.uses & {"t", "k", "n"})
        return is_function or any(known and known.argument for known in map(self.get, term.uses))

    def is_complex(self, name: str) -> bool:
        return (known := self.get(name)) is not None and known.numbers == "complex"

    def binder(self, name: str) -> str | None:
        """The operator, such as "sum", whose variable this is."""
        return next((binder for bound, binder in reversed(self.bound) if bound == name), None)

    @contextmanager
    def binding(self, name: str, binder: str) -> Iterator[None]:
        self.bound.append((name, binder))
        yield
        self.bound.pop()

    @contextmanager
    def deeper(self, token: Token) -> Iterator[None]:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise LatexError(TOO_DEEP, token.start)
        yield
        self.depth -= 1

    def by_habit(self, remark: str, refusal: str, token: Token) -> None:
        if not self.habits:
            raise LatexError(refusal, token.start)
        self.remark(remark)

    def remark(self, text: str) -> None:
        self.remarks += [text] * (text not in self.remarks)

    def require_builtin(self, name: str, token: Token) -> None:
        if self.get(name):
            raise LatexError(
                f"this needs the built-in {name}, which a declaration hides", token.start
            )

    def call(self, function: str, token: Token, *arguments: Term) -> Term:
        """A built-in function with a scalar value."""
        self.require_builtin(function, token)
        return call(function, *arguments)


class Cursor(ABC):
    """Past its last token, a cursor shows an empty sign at the offset `end`.

    The rules of the grammar recur through the abstract methods, which `statements.Parser` fills in.
    """

    def __init__(self, tokens: Sequence[Token], scope: Scope, end: int) -> None:
        self.tokens, self.scope, self.position = list(tokens), scope, 0
        self.open_bar: str | None = None
        # A bracket that follows a signal x in place of its (t), with the x and the t.
        self.after_signal: tuple[Token, str, str] | None = None
        self._end = Token("sign", "", end, end)

    def over(self, tokens: Sequence[Token], owner: Token) -> "Cursor":
        return type(self)(tokens, self.scope, tokens[-1].end if tokens else owner.start)

    @abstractmethod
    def condition(self) -> Term: ...

    @abstractmethod
    def expression(self) -> Term: ...

    @abstractmethod
    def product(self, first: Term | None = None) -> Term: ...

    @abstractmethod
    def factor(self) -> Term: ...

    def whole(self, tokens: Sequence[Token], owner: Token) -> Term:
        """The tokens as one expression, with nothing left over."""
        inner = self.over(tokens, owner)
        term = inner.expression()
        if inner.peek().is_sign(",") and layout.is_decimal_comma(inner.tokens, inner.position):
            raise LatexError(layout.DECIMAL_COMMA, inner.peek().start)
        inner.finish()
        return term

    def listed(self, tokens: Sequence[Token], owner: Token | None = None) -> list[Term]:
        parts = layout.split(tokens, ",", ";")
        if len(parts) == 1 and sum(token.is_sign("|") for token in tokens) == 1:
            # The two times of x_{k+1|k}.
            parts = layout.split(tokens, "|")
        if len(parts) == 1:
            layout.refuse_spaced_factors(tokens)
        return [self.whole(part, owner or tokens[0]) for part in parts]

    def at_evaluation_bar(self) -> bool:
        return not self.open_bar and self.peek().is_sign("|") and self.peek(1).is_sign("_", "^")

    def starts_factor(self) -> bool:
        token = self.peek()
        if token.is_sign("|", r"\|"):
            return token.text != self.open_bar and not self.at_evaluation_bar()
        return token.kind != "sign" or token.text not in ENDS

    def peek(self, ahead: int = 0) -> Token:
        position = self.position + ahead
        return self.tokens[position] if position < len(self.tokens) else self._end

    def take(self) -> Token:
        token = self.peek()
        self.position += 1
        return token

    def accept(self, *signs: str) -> Token | None:
        return self.take() if self.peek().is_sign(*signs) else None

    @property
    def done(self) -> bool:
        return self.position >= len(self.tokens)

    def finish(self) -> None:
        if not self.done:
            raise unexpected(self.peek())

    def argument(self, owner: Token) -> Sequence[Token]:
        """What TeX takes as an argument: the contents of braces, or else one token."""
        token = self.take()
        if token.is_group("{"):
            return token.children
        if token.is_sign(""):
            raise LatexError(f"something is missing after {owner.text}", owner.start)
        if token.kind == "number" and len(token.text) == 2 and owner.is_sign(r"\frac", r"\binom"):
            self.position -= 1
            self.tokens[self.position] = replace(token, text=token.text[1], start=token.start + 1)
            return [replace(token, text=token.text[0], end=token.start + 1)]
        if token.kind == "group" or (token.kind == "number" and len(token.text) > 1):
            raise LatexError(
                f"TeX gives {owner.text} only the first character of this: put it in braces",
                token.start,
            )
        takes_arguments = token.is_sign(r"\frac", r"\sqrt", *ACCENTS)
        if token.is_sign(*ACCENTS) and self.peek().kind == "letter":
            return [token, self.take()]
        if token.is_sign(r"\frac") and self.peek().kind == "number" and len(self.peek().text) == 2:
            return [token, self.take()]
        if takes_arguments and self.peek().is_group("{"):
            return [token, *(self.take() for _ in range(2 if token.text == r"\frac" else 1))]
        return [token]

    def scripts(self) -> tuple[Sequence[Token] | None, Sequence[Token] | None]:
        """The subscript and the superscript that come next, in either order."""
        found: dict[str, Sequence[Token]] = {}
        while sign := self.accept("_", "^"):
            if sign.text in found:
                raise LatexError(f"a second {sign.text} needs brackets", sign.start)
            found[sign.text] = self.argument(sign)
            if not found[sign.text]:
                raise LatexError(f"something is missing after {sign.text}", sign.start)
        return found.get("_"), found.get("^")


def unexpected(token: Token) -> LatexError:
    """The error for a token that the grammar has no place for."""
    if token.is_sign(""):
        cause = "something is missing here"
    elif token.kind == "text":
        cause = f"the words {token.text.strip()!r} are not read"
    elif token.kind == "environment":
        cause = f"the environment {token.text} is not read here"
    elif token.kind == "sign" and token.text in ADVICE:
        cause = ADVICE[token.text]
    elif token.text[0] == "\\" and token.text[1:].isalpha():
        cause = f"the command {token.text} is not known, or not in this place"
    elif token.text.isascii() and token.text.isprintable():
        cause = f"{token.text} is not expected here"
    else:
        cause = f"the character U+{ord(token.text[-1]):04X} is not read"
    return LatexError(cause, token.start)
