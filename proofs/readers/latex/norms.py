"""Absolute values, norms and inner products, with their weights."""

from collections.abc import Sequence
from dataclasses import replace

from proofs.readers.latex import terms
from proofs.readers.latex.cursor import Cursor
from proofs.readers.latex.errors import LatexError
from proofs.readers.latex.names import SCALAR
from proofs.readers.latex.terms import Term
from proofs.readers.latex.tokens import Token, leaves

KINDS = {
    "1": "1",
    "2": "2",
    r"\infty": "inf",
    "F": "fro",
    r"\fro": "fro",
    "Fro": "fro",
    "fro": "fro",
}
_SPACES = ("L", "H", "C", "ell", "BV")


def kind_of(below: Sequence[Token]) -> str | None:
    """What `norm` calls the norm with this subscript."""
    return KINDS.get(below[0].text) if len(below) == 1 else None


def may_be_weight(below: Sequence[Token]) -> bool:
    """A weight is a matrix, and so has a capital. L and H name spaces of signals and systems."""
    letters = [token.text for token in leaves(below) if token.kind in ("letter", "word", "text")]
    is_space = any(token.is_sign(r"\mathcal", r"\mathbb", r"\mathscr") for token in below[:1])
    is_range = any(token.is_group("[") or token.is_sign(r"\infty", ",") for token in below)
    is_bare_h = [token.text for token in below] == ["H"]
    if not letters or is_space or is_range or (letters[0] in _SPACES and not is_bare_h):
        return False
    return any(letter[0].isupper() for letter in letters[:2])


def _scripts(cursor: Cursor) -> tuple[Sequence[Token], bool]:
    """The subscript, and whether a square was taken with it. Any other power is left to come."""
    start = cursor.position
    if not cursor.peek().is_sign("_") and not cursor.peek(2).is_sign("_"):
        return (), False
    below, above = cursor.scripts()
    if below and [token.text for token in above or ()] == ["2"]:
        return below, True
    if above:
        scripts = cursor.tokens[start : cursor.position]
        caret = next(token for token in scripts if token.is_sign("^"))
        power = Token("group", "{", caret.end, above[-1].end, children=tuple(above), closer="}")
        cursor.tokens[cursor.position : cursor.position] = [caret, power]
    return below or (), False


def magnitude(cursor: Cursor, bar: Token, inside: Term, last: Token) -> Term:
    scope = cursor.scope
    is_table = bool(inside.is_matrix and inside.shape and not {"1", "?"} & set(inside.shape))
    if bar.text in ("|", r"\lvert"):
        cause = r"bars on a matrix may mean its determinant or a norm: write \det or \|"
        if is_table:
            raise LatexError(cause, bar.start)
        if inside.is_matrix:
            scope.by_habit("bars on a vector are its Euclidean norm", cause, bar)
        elif not cursor.peek().is_sign("_") or not scope.habits:
            # Unlike abs, norm refuses what turns out to be a matrix.
            return scope.call("abs" if inside.shape else "norm", bar, inside)
    below, is_squared = _scripts(cursor)
    kind = kind_of(below) if below else None
    if below and not kind:
        form = _weighted(cursor, inside, below, inside)
        return form if is_squared else scope.call("sqrt", bar, form)
    if kind != "fro":
        _refuse_whole_signal(cursor, bar, inside, last, kind)
    if is_table and not kind:
        cause = r"a matrix has several norms: write \|A\|_2 or \|A\|_F"
        scope.by_habit("the norm of a matrix is its largest singular value", cause, bar)
        kind = "2"
    if inside.shape == SCALAR:
        term = scope.call("abs", bar, inside)
    elif kind is None or (kind == "2" and "1" in (inside.shape or ())):
        term = scope.call("norm", bar, inside)
    else:
        term = scope.call("norm", bar, inside, Term(kind))
    return terms.power(term, Term("2")) if is_squared else term


def _refuse_whole_signal(
    cursor: Cursor, bar: Token, inside: Term, last: Token, kind: str | None
) -> None:
    is_whole_function = inside.form == "call" and not last.is_group("(", "[")
    varies = bool(inside.uses & {"t", "s", "z"}) or cursor.scope.in_time(inside)
    is_scalar = inside.shape == SCALAR
    is_system = kind and inside.uses & {"s", "z"} and inside.form == "call"
    cause = (
        "this may be the norm of a whole signal or system: write its integral, or for one "
        "value write |u(t)| or \\|x(t)\\|"
    )
    if is_system or (varies and kind and (is_scalar or (is_whole_function and kind != "2"))):
        raise LatexError(cause, bar.start)
    if is_whole_function and varies and (kind or is_scalar):
        cursor.scope.by_habit("the norm of a signal is that of its present value", cause, bar)


def _weighted(cursor: Cursor, left: Term, below: Sequence[Token], right: Term) -> Term:
    cause = "this norm is not read: write it out"
    if not may_be_weight(below):
        raise LatexError(cause, below[0].start)
    weight = cursor.whole(below, below[0])
    if not weight.may_be_square or (left.shape and left.shape[1] not in ("1", "?")):
        raise LatexError(cause, below[0].start)
    if weight.shape == SCALAR and not cursor.scope.habits:
        raise LatexError(cause, below[0].start)
    row = left if left.shape == SCALAR else terms.transpose(left)
    return terms.bracketed(
        replace(terms.multiply(terms.multiply(row, weight), right), shape=SCALAR)
    )


def inner_product(cursor: Cursor, group: Token) -> Term:
    pair = cursor.listed(group.children)
    if len(pair) != 2 or any(map(cursor.scope.is_complex, terms.used_by(pair))):
        raise LatexError("an inner product is read between two real vectors", group.start)
    if all(part.shape == SCALAR and part.form == "call" for part in pair):
        raise LatexError("for an inner product of functions, write its integral", group.start)
    if (sign := cursor.accept("_")) is not None:
        return _weighted(cursor, pair[0], cursor.argument(sign), pair[1])
    product = terms.multiply(terms.transpose(pair[0]), pair[1])
    if all(part.is_matrix and not {"1", "?"} & set(part.shape or ()) for part in pair):
        return cursor.scope.call("trace", group, product)
    return terms.bracketed(product)
