"""Shorthand that stands for a longer formula, written out before any symbol is looked up."""

from collections.abc import Sequence
from dataclasses import replace

from proofs.readers.latex import dots
from proofs.readers.latex.norms import kind_of
from proofs.readers.latex.tokens import Gap, Token, leaves
from proofs.readers.latex.vocabulary import DOUBLE_SIGNS, MATRIX_ENVIRONMENTS

# The factor, 1 or -1, that a double sign stands for.
SIGN = "pm"


def spelled_out(tokens: Sequence[Token]) -> list[Token]:
    """With dots as sums and products, a matrix's dot on its entries, and ± as the factor `pm`."""
    return _with_norms_named(with_signs(expanded(tokens), None))


def _with_norms_named(tokens: Sequence[Token]) -> list[Token]:
    """The F of a Frobenius norm is no symbol."""
    done: list[Token] = []
    for position, token in enumerate(tokens):
        bars = [tokens[at] for at in (position - 2, position - 4) if at >= 0]
        is_below = bool(done) and done[-1].is_sign("_")
        is_squared = len(done) > 3 and done[-3].is_sign("^")
        is_on_norm = any(
            bar.is_sign(r"\|") or bar.is_group(r"\lVert") for bar in bars[: 1 + is_squared]
        )
        if is_below and is_on_norm and kind_of(token.children or [token]) == "fro":
            token = replace(token, kind="sign", text=r"\fro", children=())
        done.append(replace(token, children=tuple(_with_norms_named(token.children))))
    return done


def expanded(tokens: Sequence[Token], taken: frozenset[str] | None = None) -> list[Token]:
    """Dots as sums and products, and the dot of a matrix on its entries."""
    if taken is None:
        if not any(token.is_sign(r"\dots", r"\dot", r"\ddot") for token in leaves(tokens)):
            return list(tokens)
        taken = frozenset(token.text for token in leaves(tokens))
    done: list[Token] = []
    for token in tokens:
        if done and done[-1].is_sign(r"\dot", r"\ddot") and _is_matrix(token):
            token = _dotted(token, done.pop())
        if token.children:
            token = replace(token, children=tuple(expanded(token.children, taken)))
        done.append(token)
    return dots.written_out(done, taken)


def _is_matrix(token: Token) -> bool:
    while token.is_group("{", "[", "(") and len(token.children) == 1:
        token = token.children[0]
    if token.kind != "environment" or token.text not in MATRIX_ENVIRONMENTS - {"vmatrix"}:
        return False
    return not any(part.is_sign("+", "-", "^") for part in token.children)


def _dotted(matrix: Token, dot: Token) -> Token:
    if matrix.kind != "environment":
        return replace(matrix, children=(_dotted(matrix.children[0], dot),))
    cells: list[Token] = []
    cell: list[Token] = []
    for token in (*matrix.children, None):
        if token is not None and not token.is_sign("&", r"\\"):
            cell.append(token)
            continue
        if cell:
            place = cell[0].start, cell[-1].end
            cells += [replace(dot, start=place[0], end=place[0])]
            cells += [Token("group", "{", *place, children=tuple(cell), closer="}")]
        cells, cell = [*cells, *([token] if token else [])], []
    return replace(matrix, children=tuple(cells))


def has_double_sign(tokens: Sequence[Token]) -> bool:
    return any(token.is_sign(*DOUBLE_SIGNS) for token in leaves(tokens))


def with_signs(tokens: Sequence[Token], upper: bool | None) -> list[Token]:
    """The formula with its upper signs, its lower signs, or for None the factor `pm`."""
    done: list[Token] = []
    for token in tokens:
        if token.is_sign(*DOUBLE_SIGNS) and len(tokens) > 1:
            is_plus = (token.text == r"\pm") == (upper is not False)
            done.append(replace(token, text="+" if is_plus else "-"))
            if upper is None:
                done.append(replace(token, kind="letter", text=SIGN, gap=Gap.BLANK))
                done.append(replace(token, text=r"\cdot", gap=Gap.BLANK))
        elif token.children:
            done.append(replace(token, children=tuple(with_signs(token.children, upper))))
        else:
            done.append(token)
    return done
