"""Matrices, vectors written in line, and cases."""

from collections.abc import Sequence
from dataclasses import replace

from proofs.readers.latex import layout, norms, ranges, terms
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
    if len(lines) == 1 and len(split(lines[0], "&")) == 1:
        row = replace(token, kind="group", text="[", children=tuple(unpunctuated(lines[0])))
        if any(part.is_sign(",") for part in row.children) and (listed := inline(cursor, row)):
            return listed
    cells = [[unpunctuated(cell) for cell in split(line, "&")] for line in lines]
    for line, row_cells in zip(lines, cells, strict=True):
        if len(row_cells) != len(cells[0]):
            cause = f"this row has {len(row_cells)} entries, but the first has {len(cells[0])}"
            raise LatexError(cause, line[0].start)
    places = [[(i, j) for j in range(len(cells[0]))] for i in range(len(cells))]
    matrix = _table(cursor, [[_entry(cursor, token, cells, *at) for at in row] for row in places])
    if any(_is_mirrored(cell) for row_cells in cells for cell in row_cells):
        cursor.scope.has_symmetric = True
    return cursor.scope.call("det", token, matrix) if token.text == "vmatrix" else matrix


def _is_mirrored(cell: Sequence[Token]) -> bool:
    while len(cell) == 1 and cell[0].is_group("{", "("):
        cell = cell[0].children
    return len(cell) == 1 and cell[0].is_sign("*", r"\star", r"\bullet")


def _entry(
    cursor: Cursor, token: Token, cells: Sequence[Sequence[Sequence[Token]]], i: int, j: int
) -> Term:
    """A star is the transpose of its mirror image, and a blank opposite a blank is zero."""
    cell = cells[i][j]
    if cell and not _is_mirrored(cell):
        return cursor.whole(cell, token)
    is_square = len(cells) == len(cells[0]) and i != j
    mirror = cells[j][i] if is_square else None
    if not cell:
        if mirror is None or mirror:
            raise LatexError("this matrix has an empty entry: write 0", token.start)
        return Term("0")
    if not mirror or _is_mirrored(mirror):
        raise LatexError("a star is read where its mirror image is printed", cell[0].start)
    image = cursor.whole(mirror, token)
    if any(map(cursor.scope.is_complex, image.uses)):
        image = replace(cursor.scope.call("conj", cell[0], image), shape=image.shape)
    return image if image.shape == SCALAR else terms.transpose(image)


def sides(cursor: Cursor, below: Sequence[Token]) -> list[Term]:
    """The sizes in a subscript such as `n \\times m`."""
    parts = split(below, r"\times", ",")
    if len(parts) > 2:
        raise LatexError("a matrix has two sizes", below[0].start)
    return [cursor.whole(part, below[0]) for part in parts]


def filled(cursor: Cursor, digit: Token) -> Term:
    """`0_{n \\times m}` and `1_n`. With one size, a zero takes the shape that its place demands."""
    sizes = sides(cursor, cursor.argument(cursor.take()))
    if digit.text == "0" and len(sizes) == 1:
        return Term("0")
    rows, columns = (*sizes, Term("1"))[:2]
    term = cursor.scope.call("zeros" if digit.text == "0" else "ones", digit, rows, columns)
    return replace(term, shape=(rows.text, columns.text))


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
            return norms.inner_product(cursor, group)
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


def _cases(cursor: Cursor, token: Token, lines: Sequence[Sequence[Token]]) -> Term:
    values, arguments = [], []
    for number, line in enumerate(lines, 1):
        cells = [cell for cell in split(list(with_connectives(line)), "&") if unpunctuated(cell)]
        if len(cells) == 1:
            words = (t.is_sign(r"\forall", r"\otherwise") or t.gap == Gap.QUAD for t in cells[0])
            cut = next((at for at, is_word in enumerate(words) if is_word and at), 0)
            cells = [cells[0][:cut], cells[0][cut:]] if cut else cells
        if len(cells) < 2 or not unpunctuated(cells[0]):
            raise LatexError("a case needs a value, & and a condition", line[0].start)
        values.append(cursor.whole(unpunctuated(cells[0]), token))
        arguments.append(values[-1])
        condition = unpunctuated([part for cell in cells[1:] for part in cell])
        while condition[0].is_sign(","):
            condition = condition[1:]
        if len(condition) == 1 and condition[0].is_sign(r"\otherwise") and number == len(lines):
            break
        if condition[0].is_sign(r"\forall"):
            condition = condition[1:]
        inner = cursor.over(condition, line[-1])
        is_list = ranges.is_enumeration(condition)
        arguments.append(ranges.enumeration(inner) if is_list else inner.condition())
    term = cursor.scope.call("piecewise", token, *arguments)
    return replace(term, shape=terms.common_shape(values))
