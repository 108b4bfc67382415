"""Reading formulas where they stand, so that an error names its line, and writing them out."""

from collections.abc import Mapping, Sequence

from proofs.readers.latex import layout, statements, symbols
from proofs.readers.latex.cursor import Scope
from proofs.readers.latex.groups import nest
from proofs.readers.latex.names import Name
from proofs.readers.latex.statements import Parser
from proofs.readers.latex.tokens import Token, tokenize
from proofs.readers.manuscript.displays import Display, Edit


class Formulas:
    """The formulas of one display. Each comes out as LaTeX that can be read on its own."""

    def __init__(self, display: Display, names: Mapping[str, Name]) -> None:
        self._display, self._names = display, names
        self._integrated: Sequence[Token] = ()

    def written(self, tokens: Sequence[Token], *, condition: bool = False) -> str:
        display, scope = self._display, Scope(self._names, last_integrated=self._integrated)
        cursor = Parser(tokens, scope, tokens[-1].end if tokens else 0)
        with display.located():
            term = statements.quantifier(cursor) if condition else statements.formula(cursor)
            symbols.sized(term.text, scope)
        self._integrated = scope.last_integrated
        if condition and term.text == "true":
            return ""
        return display.written(tokens, [self._edit(*edit) for edit in scope.edits])

    def _edit(self, start: int, end: int, variable: Sequence[Token]) -> Edit:
        """The `(t)` of `x(t)` goes, and the limit of `[f]_0^T` gets the name of its variable."""
        if not variable:
            return start, end, " "
        limit = self._display.latex[start:end]
        limit = limit[1:-1] if limit[0] == "{" else limit
        return start, end, f"{{{self._display.written(variable)}={limit}}}"


def in_comment(text: str, location: str, names: Mapping[str, Name]) -> str:
    """Text in the claims language, with each `$...$` read and written out."""
    parts = text.split("$")
    for position in range(1, len(parts) - 1, 2):
        display = Display.of_comment(parts[position], location)
        with display.located():
            tokens = layout.joined(layout.rows(nest(tokenize(display.latex))))
        parts[position] = Formulas(display, names).written(tokens)
    return "$".join(parts)
