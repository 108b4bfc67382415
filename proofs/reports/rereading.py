"""Whether a piece of LaTeX says what a tree does, given how each name is printed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from proofs.readers.latex import layout, statements
from proofs.readers.latex.cursor import Scope
from proofs.readers.latex.groups import nest
from proofs.readers.latex.names import Name
from proofs.readers.latex.spellings import VERBATIM
from proofs.readers.latex.tokens import Gap, Token, tokenize
from proofs.readers.syntax.parsing import parse
from proofs.readers.syntax.printing import text_of
from proofs.readers.syntax.syntax import Node
from symbolic.errors import LemmataError

_Print = tuple[str, ...]


def reads_as(latex: str, wanted: Node, printed: Mapping[str, str]) -> bool:
    try:
        names = {_print_of(nest(tokenize(text))): name for name, text in printed.items()}
        tokens = _named(layout.joined(layout.rows(nest(tokenize(latex)))), names)
        scope = Scope(dict.fromkeys(printed, Name("unknown")), habits=True)
        text = statements.formula(statements.Parser(tokens, scope, len(latex))).text
        return text_of(_plain(parse(text))) == text_of(_plain(wanted))
    except LemmataError:
        return False


def _plain(node: Node) -> Node:
    """Without shapes, e^x is neither exp nor expm."""
    children = tuple(map(_plain, node.children))
    if node.kind in ("call", "builtin") and node.value in ("exp", "expm"):
        return Node("power", None, (Node("name", "e"), *children))
    return Node(node.kind, node.value, children)


def _print_of(tokens: Sequence[Token]) -> _Print:
    def parts(token: Token) -> Iterator[str]:
        is_bare = token.is_group("{") and len(token.children) == 1
        yield from () if is_bare else (token.text,)
        yield from _print_of(token.children)
        yield from () if is_bare or not token.children else (token.closer,)

    return tuple(part for token in tokens for part in parts(token))


def _named(tokens: Sequence[Token], names: Mapping[_Print, str]) -> list[Token]:
    """Each longest run that prints a name becomes that name."""
    done: list[Token] = []
    position = 0
    while position < len(tokens):
        token = tokens[position]
        ends = range(min(position + 12, len(tokens)), position, -1)
        end = next((end for end in ends if _print_of(tokens[position:end]) in names), None)
        if end is None or token.is_group("{"):
            done.append(replace(token, children=tuple(_named(token.children, names))))
            position += 1
            continue
        name = names[_print_of(tokens[position:end])]
        done.append(Token("word", name, token.start, token.end, Gap.BLANK, font=VERBATIM))
        if any(after.is_group("(", "[") for after in tokens[end : end + 1]):
            done.append(Token("sign", r"\cdot", token.end, token.end))
        position = end
    return done
