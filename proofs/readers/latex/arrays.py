"""Matrices, vectors written in line, and cases."""

from collections.abc import Sequence
from dataclasses import replace

from proofs.readers.latex import layout, ranges, terms
from proofs.readers.latex.cursor import Cursor, unexpected
from proofs.readers.latex.errors import LatexError
from proofs.readers.latex.layout import split, unpunctuated, with_connectives
from proofs.readers.latex.names import SCALAR
from proofs.readers.latex.terms import Term
from proofs.readers.latex.tokens import Gap, Token
from proofs.readers.latex.vocabulary import (
    CASES_ENVIRONMENTS,
    LAYOUT_ENVIRONMENTS,
    MATRIX_ENVIRONMENTS,
)


def environment(cursor: Cursor, token: Token) -> Term:
    if token.text in LAYOUT_ENVIRONMENTS:
        inside = cursor.whole(layout.joined(layout.rows(token.children)), token)
        return replace(inside, form="braces")
    if token.text not in MATRIX_ENVIRONMENTS | CASES_ENVIRONMENTS:
        raise unexpected(token)
    lines = [line for line in split(token.children, r"\\") if line]
    if not lines:
        raise LatexError(f"this {token.text} is empty", token.start)
    if token.text in CASES_ENVIRONMENTS:
        return _cases(cursor, token, lines)
    entries = []
    for line in lines:
        cells = split(line, "&")
        if not all(cells):
            raise LatexError("this row has an empty entry: write 0", line[0].start)
        entries.append([cursor.whole(cell, token) for cell in cells])
        if len(cells) != len(entries[0]):
            cause = f"this row has {len(cells)} entries, but the first has {len(entries[0])}"
            raise LatexError(cause, line[0].start)
    matrix = _table(cursor, entries)
    return cursor.scope.call("det", token, matrix) if token.text == "vmatrix" else matrix


def _table(cursor: Cursor, entries: Sequence[Sequence[Term]]) -> Term:
    matrix = terms.table(entries)
    cursor.scope.matrices.append(matrix)
    return matrix


def inline(cursor: Cursor, group: Token) -> Term | None:
    """`[a \\ b]` and `[a, b]` are rows, `(a, b)` is a column, and `<a, b>` an inner product."""
    tokens = group.children
    if any(token.is_sign(",", ";") for token in tokens):
        _refuse_decimal_commas(tokens)
        if group.text == r"\langle":
            return _inner_product(cursor, group)
        if group.text == "(":
            column = _table(cursor, [[entry] for entry in cursor.listed(tokens)])
            return replace(column, form="tuple")
        entries = [cursor.listed(line, group) for line in split(tokens, ";")]
        if len({len(line) for line in entries}) > 1:
            raise LatexError("these rows are not equally long", group.start)
        return _table(cursor, entries)
    cells = layout.spaced_cells(tokens)
    if group.text == "[" and len(cells) < 2:
        layout.refuse_spaced_factors(tokens, Gap.THIN)
    if group.text == r"\langle" or len(cells) < 2:
        return None
    has_sums = any(token.is_sign("+", "-") for cell in cells for token in cell[1:])
    if group.text == "(" or has_sums:
        if any(cell[0].gap == Gap.QUAD for cell in cells[1:]) or not has_sums or group.text == "[":
            raise LatexError(layout.UNCLEAR_SPACE, cells[1][0].start)
        return None
    return _table(cursor, [[cursor.whole(cell, group) for cell in cells]])


def _refuse_decimal_commas(tokens: Sequence[Token]) -> None:
    commas = [at for at, token in enumerate(tokens) if token.is_sign(",", ";")]
    suspects = [at for at in commas if layout.is_decimal_comma(tokens, at)]
    is_plain_list = (
        len(commas) > 1
        and all(tokens[at].text == "," for at in commas)
        and not any(token.gap for token in tokens[1:])
        and all(len(part) == 1 + part[0].is_sign("-") for part in split(tokens, ",") if part)
    )
    if suspects and not is_plain_list:
        raise LatexError(layout.DECIMAL_COMMA, tokens[suspects[0]].start)


def _inner_product(cursor: Cursor, group: Token) -> Term:
    pair = cursor.listed(group.children)
    if len(pair) != 2 or any(map(cursor.scope.is_complex, terms.used_by(pair))):
        raise LatexError("an inner product is read between two real vectors", group.start)
    if all(part.shape == SCALAR and part.form == "call" for part in pair):
        raise LatexError("for an inner product of functions, write its integral", group.start)
    return terms.bracketed(terms.multiply(terms.transpose(pair[0]), pair[1]))


def _cases(cursor: Cursor, token: Token, lines: Sequence[Sequence[Token]]) -> Term:
    values, arguments = [], []
    for number, line in enumerate(lines, 1):
        cells = [cell for cell in split(list(with_connectives(line)), "&") if unpunctuated(cell)]
        if len(cells) < 2:
            raise LatexError("a case needs a value, & and a condition", line[0].start)
        values.append(cursor.whole(unpunctuated(cells[0]), token))
        arguments.append(values[-1])
        condition = unpunctuated([part for cell in cells[1:] for part in cell])
        if len(condition) == 1 and condition[0].is_sign(r"\otherwise") and number == len(lines):
            break
        if condition[0].is_sign(r"\forall"):
            condition = condition[1:]
        inner = cursor.over(condition, line[-1])
        is_list = ranges.is_enumeration(condition)
        arguments.append(ranges.enumeration(inner) if is_list else inner.condition())
    term = cursor.scope.call("piecewise", token, *arguments)
    return replace(term, shape=terms.common_shape(values))
