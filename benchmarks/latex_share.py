"""The share of displayed equations that the LaTeX reader takes in whole.

    python -m benchmarks.latex_share [--verbose] FILE...

Each file is text with its displays between $$ signs. A display that starts with an operator is
joined to the one before it. No declarations are written by hand: a symbol that is printed with an
argument anywhere in the file is a function, of t where it stands alone. Every other symbol but t
has an unknown shape. So this measures the notation that is read, not whether the equations can be
checked.
"""

import re
import sys
from collections import Counter
from collections.abc import Iterator, Sequence

from proofs.readers.files.text import read_text
from proofs.readers.latex import LatexError, Name, layout, spellings, statements
from proofs.readers.latex.cursor import Scope
from proofs.readers.latex.groups import nest
from proofs.readers.latex.statements import Parser
from proofs.readers.latex.tokens import Token, tokenize
from proofs.readers.latex.vocabulary import FUNCTIONS
from proofs.readers.manuscript.chains import chains_of
from proofs.readers.manuscript.displays import Display

_CONTINUES = re.compile(r"[=+-]|\\times")
_NUMBER = re.compile(r"\(\d+[a-z]?\)")


def displays(text: str) -> list[str]:
    found: list[str] = []
    for latex in map(str.strip, re.findall(r"\$\$(.*?)\$\$", text, re.DOTALL)):
        if found and _CONTINUES.match(latex):
            found[-1] += rf" \\ {latex}"
        elif not _NUMBER.fullmatch(latex):
            found.append(latex)
    return found


def _symbols(tokens: Sequence[Token]) -> Iterator[tuple[str, bool]]:
    """Each symbol's name, and whether it is printed as a function here."""
    cursor = Parser(tokens, Scope({}), 0)
    while not cursor.done:
        if cursor.accept("^"):
            above = cursor.take()
            yield from _symbols([part for part in above.children or [above] if part.text != "T"])
            continue
        if not spellings.starts_symbol(tokens, cursor.position):
            yield from _symbols(cursor.take().children)
            continue
        printed = spellings.read(cursor)
        above = [token for token in printed.above or () if token.text != "T"]
        yield from _symbols([*(printed.below or ()), *above])
        inside = cursor.peek().children if cursor.peek().is_group("(") else ()
        is_lone = len(inside) == 1 or spellings.is_one_symbol(inside)
        is_called = is_lone or any(token.is_sign(",") for token in inside)
        if spelling := printed.marked or printed.spelling:
            yield spelling.name, is_called


def guessed_names(formulas: Sequence[str]) -> dict[str, Name]:
    called: dict[str, bool] = {}
    for latex in formulas:
        try:
            for name, is_called in _symbols(nest(tokenize(latex))):
                called[name] = called.get(name, False) or is_called
        except LatexError:
            continue
    names = {
        name: Name("function", parameters=("t",)) if is_called else Name("unknown")
        for name, is_called in called.items()
        if name not in ("d", "e", *FUNCTIONS)
    }
    return names | {"t": Name("scalar")}


def refusal(latex: str, names: dict[str, Name]) -> LatexError | None:
    try:
        listed = [
            s for group in chains_of(Display.of_comment(latex, ":1")).equations for s in group
        ]
        for statement in listed:
            if not layout.compares(statement.tokens) and len(listed) > 1:
                raise LatexError(
                    "this stands alone, and is not a relation", statement.tokens[0].start
                )
            statements.formula(Parser(statement.tokens, Scope(names), len(latex)))
    except LatexError as error:
        return LatexError(error.cause, error.offset, latex)
    return None


def main(arguments: Sequence[str]) -> None:
    causes: Counter[str] = Counter()
    total = 0
    for path in (argument for argument in arguments if argument != "--verbose"):
        formulas = displays(read_text(path))
        names = guessed_names(formulas)
        errors = [error for latex in formulas if (error := refusal(latex, names))]
        print(f"{path}: {len(formulas) - len(errors)} of {len(formulas)} read")
        for error in errors if "--verbose" in arguments else ():
            print(f"  {error}")
        causes.update(error.cause for error in errors)
        total += len(formulas)
    print(f"in all: {total - causes.total()} of {total} read")
    for cause, count in causes.most_common():
        print(f"{count:4} {cause}")


if __name__ == "__main__":
    main(sys.argv[1:])
