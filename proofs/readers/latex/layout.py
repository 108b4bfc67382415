"""Rows and columns to statements: which line breaks continue a formula, and which end one."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from proofs.readers.latex.errors import LatexError
from proofs.readers.latex.tokens import Gap, Token
from proofs.readers.latex.vocabulary import (
    CASES_ENVIRONMENTS,
    COMPARISONS,
    CONNECTIVES,
    ENDS,
    FUNCTIONS,
    INFIX,
    LAYOUT_ENVIRONMENTS,
)

_PUNCTUATION = (",", ";", ".")
_DIFFERENTIALS = (["d"], ["d", "^"], [r"\partial"], [r"\partial", "^"])
_TEXT_SPACE = re.compile(r"~|\\[ ,;]|\\q?quad")
_ONE_EQUATION = ("multline", "multlined")
_JOINING_WORDS = {
    "and": r"\land", "or": r"\lor", "for": r"\forall", "for all": r"\forall",
    "for every": r"\forall", "for any": r"\forall", "for each": r"\forall", "if": r"\forall",
    "when": r"\forall", "whenever": r"\forall", "provided": r"\forall",
    "provided that": r"\forall", "otherwise": r"\otherwise", "else": r"\otherwise",
    "elsewhere": r"\otherwise", "iff": r"\iff", "if and only if": r"\iff",
}  # fmt: skip


def split(tokens: Sequence[Token], *signs: str) -> list[list[Token]]:
    """The runs of tokens between the given signs."""
    parts: list[list[Token]] = [[]]
    for token in tokens:
        if token.is_sign(*signs):
            parts.append([])
        else:
            parts[-1].append(token)
    return parts


def unpunctuated(tokens: Sequence[Token]) -> list[Token]:
    kept = list(tokens)
    while kept and kept[-1].is_sign(*_PUNCTUATION, "&"):
        kept.pop()
    return kept


def compares(tokens: Sequence[Token]) -> bool:
    return any(token.is_sign(*COMPARISONS) for token in tokens)


def ends_operand(token: Token) -> bool:
    return token.kind != "sign" or token.is_sign("'", "!", r"\infty", r"\top", "|", r"\|")


def with_connectives(tokens: Sequence[Token]) -> Iterator[Token]:
    """Words such as "for all" and "and" as the signs that they stand for."""
    for token in tokens:
        words = " ".join(_TEXT_SPACE.sub(" ", token.text.lower()).strip(" ,;.").split())
        if token.kind in ("text", "word") and words in _JOINING_WORDS:
            yield replace(token, kind="sign", text=_JOINING_WORDS[words])
        elif token.kind == "text" and not words:
            if token.text.strip():
                yield replace(token, kind="sign", text=",")
        else:
            yield token


def rows(tokens: Sequence[Token]) -> list[list[Token]]:
    """The printed lines, out of any layout environments."""
    return [row for row in split(list(flattened(tokens)), r"\\") if row]


def flattened(tokens: Sequence[Token]) -> Iterator[Token]:
    for position, token in enumerate(tokens):
        after = unpunctuated(tokens[position + 1 : position + 4])
        alone = position == 0 and (
            not after or (len(after) == 1 and _ends_in_equation_number(after))
        )
        if token.kind == "environment" and token.text in LAYOUT_ENVIRONMENTS:
            if not alone and not compares(token.children) and not _stands_apart(tokens, position):
                raise LatexError("put this environment between brackets", token.start)
            if token.text in _ONE_EQUATION:
                _refuse_bare_breaks(token.children)
            yield from _set_apart(tokens, position)
        elif (alone or _follows_a_name(tokens, position)) and (
            token.is_group("{") or token.text in (*CASES_ENVIRONMENTS, "array", "matrix")
        ):
            lines = [row for row in split(token.children, r"\\") if row]
            is_system = all(
                compares(next(filter(None, split(row, "&")), ())) or _aligns_a_relation(row)
                for row in lines
            )
            is_wrapper = [child.text in LAYOUT_ENVIRONMENTS for child in token.children] == [True]
            if (alone and is_wrapper) or (
                compares(token.children)
                and (is_system or (alone and token.text not in CASES_ENVIRONMENTS))
            ):
                yield from flattened(token.children)
            else:
                yield token
        else:
            yield token


def _follows_a_name(tokens: Sequence[Token], position: int) -> bool:
    """The braced system of `\\Sigma: \\begin{cases}`, or one that has a row to itself."""
    is_last = all(t.is_sign(*_PUNCTUATION, r"\\") for t in tokens[position + 1 : position + 2])
    is_block = tokens[position].kind == "environment" and position > 0
    before = [token for token in tokens[max(position - 2, 0) : position] if not token.is_sign("&")]
    return (
        is_block
        and is_last
        and all(t.is_sign(":", r"\\", r"\implies", r"\iff") for t in before[-1:])
    )


def _set_apart(tokens: Sequence[Token], position: int) -> Iterator[Token]:
    """A block of equations is not a factor of what stands beside it."""
    block = tokens[position]
    inside = list(flattened(block.children))
    before, after = tokens[position - 1 : position], tokens[position + 1 : position + 2]
    if compares(inside) and any(map(ends_operand, before)):
        yield from (_comma(block), replace(_comma(block), text=r"\\"))
    yield from inside
    if compares(inside) and after and not after[0].is_sign(*ENDS) and after[0].gap < Gap.QUAD:
        is_words = after[0].kind in ("text", "environment")
        yield from () if is_words else [_comma(after[0])]


def _refuse_bare_breaks(tokens: Sequence[Token]) -> None:
    for above, below in pairwise(
        row for row in split(list(with_connectives(tokens)), r"\\") if row
    ):
        if ends_operand(above[-1]) and not below[0].is_sign(*INFIX):
            raise LatexError(_BROKEN_PRODUCT, below[0].start)


def _stands_apart(tokens: Sequence[Token], position: int) -> bool:
    neighbours = [*tokens[max(position - 1, 0) : position], *tokens[position + 1 : position + 2]]
    return all(token.is_sign(*COMPARISONS, *_PUNCTUATION, "&", r"\\") for token in neighbours)


def _ends_in_equation_number(row: Sequence[Token]) -> bool:
    """`\\quad (21)`, as text taken from a PDF has it."""
    if not row or not row[-1].is_group("("):
        return False
    is_apart = row[-1].gap == Gap.QUAD or any(token.is_sign(".") for token in row[-2:-1])
    is_operand = any(token.is_sign(*INFIX) for token in row[-2:-1])
    digits = "".join(token.text for token in row[-1].children)
    return is_apart and not is_operand and bool(re.fullmatch(r"[0-9.]+[a-z]?", digits))


def joined(lines: Sequence[Sequence[Token]]) -> list[Token]:
    """The rows as one line without alignment marks, with a comma wherever a statement ends."""
    line: list[Token] = []
    previous: Sequence[Token] = ()
    for printed in lines:
        row = list(with_connectives(printed))
        if (line or len(row) > 1) and _ends_in_equation_number(row):
            row.pop()
        row = _with_bracketed_condition(row)
        if not (content := _columns_joined(row)):
            continue
        if line and _continues(previous, row, line):
            _refuse_interrupted_chain(previous, content[0])
            if not content[0].is_sign("+", "-"):
                line = unpunctuated(line)
            content[0] = replace(content[0], gap=Gap.BLANK)
            if line and line[-1].is_sign(*INFIX) and line[-1].text == content[0].text:
                if content[0].text == "-":
                    raise LatexError("a minus on both sides of a line break", content[0].start)
                line.pop()
        elif line:
            _refuse_fragment(previous, row, line)
            if not line[-1].is_sign(*_PUNCTUATION):
                line.append(_comma(content[0]))
        line.extend(content)
        previous = row
    return unpunctuated(line)


def _with_bracketed_condition(row: list[Token]) -> list[Token]:
    """`\\quad (t \\ge 0)` at the end of a row says "for"."""
    kept = unpunctuated(row)
    if len(kept) < 2 or not kept[-1].is_group("(") or kept[-1].gap != Gap.QUAD:
        return row
    group = kept.pop()
    is_range = compares(group.children) and not any(t.is_sign("=", "~") for t in group.children)
    if not is_range or group.closer != ")" or kept[-1].is_sign(*INFIX):
        return row
    word = Token("sign", r"\forall", group.start, group.start, Gap.QUAD)
    return [*kept, word, *group.children, *row[len(kept) + 1 :]]


def _refuse_interrupted_chain(previous: Sequence[Token], first: Token) -> None:
    """After `a &= b, \\quad x > 0`, the row `&= c` does not compare c with 0."""
    if not first.is_sign(*COMPARISONS) or len(cells := split(previous, "&")) < 2:
        return
    _, *later = split(_columns_joined([t for c in cells[1:] for t in c]), *_PUNCTUATION, r"\forall")
    if any(map(compares, later)):
        raise LatexError(
            "a condition or a second formula interrupts this chain: put it after the last step",
            first.start,
        )


def _refuse_fragment(
    previous: Sequence[Token], row: Sequence[Token], line: Sequence[Token]
) -> None:
    """A row that starts a new statement, though it or the one above may be half of one."""
    first = next(token for token in row if not token.is_sign("&"))
    above = next(token for token in previous if not token.is_sign("&"))
    if any(token.kind == "text" or token.is_sign(r"\dots") for token in (first, above)):
        return
    is_indented = row[0].is_sign("&") and _aligns_a_relation(previous)
    if first.is_sign("+", "-") and not compares(row) and (is_indented or first.text == "+"):
        raise LatexError("a comma or a full stop stands inside this sum", line[-1].start)
    if line[-1].is_sign(*_PUNCTUATION):
        return
    is_left_side = not row[0].is_sign("&") and _aligns_a_relation(previous)
    is_open = not compares(previous) and not compares(split(line, *_PUNCTUATION)[-1])
    is_fragment = is_open or not (compares(row) or is_left_side)
    if is_fragment or is_indented or first.is_sign(*_UNREAD_INFIX):
        raise LatexError(_BROKEN_PRODUCT, first.start)


def _comma(before: Token) -> Token:
    return Token("sign", ",", before.start, before.start, Gap.QUAD)


def _columns_joined(row: Sequence[Token]) -> list[Token]:
    """Every second & starts a new statement, as does any & or \\quad between operands."""
    line: list[Token] = []
    marks, new_column = 0, False
    for position, token in enumerate(row):
        if token.is_sign("&"):
            marks += 1
            new_column = new_column or marks % 2 == 0
            continue
        is_spaced = token.gap >= Gap.WIDE or row[position - 1].is_sign("&") or token.kind == "text"
        if line and line[-1].is_sign(".") and not (is_spaced or token.is_sign(*INFIX, ",", ".")):
            raise LatexError(r"a full stop is not a product: write \cdot", line[-1].start)
        if line and ends_operand(line[-1]) and not token.is_sign(*_PUNCTUATION, *CONNECTIVES):
            is_apart = row[position - 1].is_sign("&") or token.gap == Gap.QUAD
            if (is_apart and not token.is_sign(*INFIX)) or (new_column and compares(line)):
                line.append(_comma(token))
            elif is_apart and token.is_sign("-") and compares(line) and compares(row[position:]):
                raise LatexError(_UNCLEAR_BREAK, token.start)
        line.append(token)
        new_column = False
    return line


_UNCLEAR_BREAK = (
    "this may continue the formula before it or start a new one: put a comma before a new one"
)
_BROKEN_PRODUCT = (
    r"this row may carry on the one above: start it with \times for a product, or end that one "
    "with a comma"
)
_UNREAD_INFIX = (r"\circ", r"\oplus", r"\odot", r"\star", r"\bullet")


def _continues(previous: Sequence[Token], row: Sequence[Token], line: Sequence[Token]) -> bool:
    first = next(token for token in row if not token.is_sign("&"))
    if line[-1].is_sign(*INFIX):
        return True
    if not first.is_sign(*INFIX):
        return False
    may_stand_alone = first.is_sign(*CONNECTIVES) or (first.is_sign("+", "-") and compares(row))
    if sum(map(compares, _columns(previous))) > 1 and not may_stand_alone:
        raise LatexError("it is not clear which column this row continues", first.start)
    if not first.is_sign("+", "-"):
        return True
    if line[-1].is_sign(*_PUNCTUATION):
        return False
    if not compares(split(row, *_PUNCTUATION, r"\forall")[0]) or not compares(
        split(line, *_PUNCTUATION)[-1]
    ):
        return True
    if row[0].is_sign("&") and (first.gap == Gap.QUAD or _aligns_a_relation(previous)):
        return True
    if not row[0].is_sign("&") and _aligns_a_relation(row):
        return False
    raise LatexError(_UNCLEAR_BREAK, first.start)


def _columns(row: Sequence[Token]) -> list[list[Token]]:
    cells = split(row, "&")
    return [[t for cell in cells[at : at + 2] for t in cell] for at in range(0, len(cells), 2)]


def _aligns_a_relation(row: Sequence[Token]) -> bool:
    cells = split(row, "&")
    return len(cells) > 1 and compares([*cells[0][-1:], *cells[1][:1]])


DECIMAL_COMMA = (
    "this looks like a decimal comma: write a point, or a space after a separating comma"
)


def is_decimal_comma(tokens: Sequence[Token], position: int) -> bool:
    around = tokens[max(position - 1, 0) : position + 2]
    if [token.kind for token in around] != ["number", "sign", "number"] or around[1].text != ",":
        return False
    is_script = position > 1 and tokens[position - 2].is_sign("^", "_")
    whole_numbers = (around[0].text + around[2].text).isdigit()
    return around[1].gap == around[2].gap == Gap.NONE and whole_numbers and not is_script


def refuse_spaced_factors(tokens: Sequence[Token], gap: Gap = Gap.WIDE) -> None:
    """Where a list may stand, `a \\ b` need not be a product. A sum or an integral is no list."""
    cells = spaced_cells(tokens, gap)
    has_sums = any(token.is_sign("+", "-") for cell in cells for token in cell[1:])
    if len(cells) > 1 and not has_sums and not any(token.is_sign(r"\int") for token in tokens):
        raise LatexError(UNCLEAR_SPACE, cells[1][0].start)


def refuse_spaced_statements(tokens: Sequence[Token]) -> None:
    """Between two relation signs, as in `a = 2 \\; b = 3`, a space may end the first statement."""
    for side in split(tokens, *COMPARISONS)[1:-1]:
        if any(t.is_sign(*_PUNCTUATION, *CONNECTIVES, "&") for t in with_connectives(side)):
            continue
        is_integrand = False
        for before, cell in pairwise(spaced_cells(side)):
            is_integrand = is_integrand or any(token.is_sign(r"\int") for token in before)
            if is_integrand and any(token.text == "d" for token in before[-2:-1]):
                is_integrand = False
            if not is_integrand and not _ends_in_operator(before):
                cause = r"this space may be a product or end a formula: write \cdot, or a comma"
                raise LatexError(cause, cell[0].start)


def _ends_in_operator(tokens: Sequence[Token]) -> bool:
    """A sum, a limit, a derivative or a function, still without what it acts on."""
    while len(tokens) > 2 and tokens[-2].is_sign("^", "_"):
        tokens = tokens[:-2]
    if len(tokens) > 2 and tokens[-3].is_sign(r"\frac"):
        return [part.text for part in tokens[-2].children[:2]] in _DIFFERENTIALS
    return not ends_operand(tokens[-1]) or tokens[-1].text in FUNCTIONS


def spaced_cells(tokens: Sequence[Token], gap: Gap = Gap.WIDE) -> list[list[Token]]:
    cells = [list(tokens[:1])]
    for position, (before, token) in enumerate(pairwise(tokens), 1):
        after = tokens[position + 1 : position + 2]
        is_signed = token.is_sign("-") and all(t.gap < Gap.THIN for t in after)
        starts_entry = is_signed or not token.is_sign(*INFIX)
        if token.gap >= gap and ends_operand(before) and starts_entry:
            cells.append([])
        cells[-1].append(token)
    return cells


UNCLEAR_SPACE = r"this space may separate entries or factors: write commas, or \cdot"
