"""The rows of an unmarked display, tidied as a reader would. Marked ones are not guessed at."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from proofs.readers.latex import layout, units
from proofs.readers.latex.calculus import differential_at
from proofs.readers.latex.spellings import is_one_symbol
from proofs.readers.latex.tokens import Gap, Token
from proofs.readers.latex.vocabulary import COMPARISONS, CONNECTIVES, FUNCTIONS, INFIX

Row = list[Token]

_PUNCTUATION = (",", ";", ".")
_LEADS = re.compile(
    r"(?:let|thus|so|then|hence|therefore|i\.?e\.?|that is|gives|yields|given|since|define)", re.I
)
_IMPLIES = re.compile(r"(?:which )?impl(?:ies|ying)(?: that)?|then|thus|so|hence|therefore", re.I)


def tidied(rows: Sequence[Row]) -> tuple[list[Row], list[Row]]:
    """The rows, and the runs of tokens that were set aside as remarks."""
    kept: list[Row] = []
    aside: list[Row] = []
    for row in rows:
        label, row = _without_label(_with_units(_with_arrows(row)))
        row, words = _without_last_words(row)
        row, remark = _without_aside(row)
        aside += filter(None, (label, words, remark))
        row = _with_spaces_settled(_without_stray_mark(row))
        first, last = _content(row)[:1], _content(kept[-1])[-1:] if kept else []
        ends = last and not last[0].is_sign(*_PUNCTUATION, *COMPARISONS, *INFIX)
        if label and first and ends and not first[0].is_sign(*COMPARISONS, *INFIX):
            # What has a label of its own does not carry on the row above.
            kept[-1].append(replace(last[0], kind="sign", text=",", children=(), start=last[0].end))
        kept += [row] * bool(first)
    return _with_variables_named(_with_conditions_last(_with_breaks_settled(kept))), aside


def _content(row: Sequence[Token]) -> Row:
    return [token for token in row if not token.is_sign("&")]


def _words(token: Token) -> str:
    is_words = token.kind in ("text", "word") or token.is_sign("where")
    return token.text.strip(" ,~\\") if is_words else ""


def _with_arrows(row: Row) -> Row:
    """A plain arrow between relations, or at the start of a row, says "hence". So do such words."""
    done = []
    for position, token in enumerate(row):
        if token.is_sign(r"\to", r"\therefore", r"\leadsto") or _IMPLIES.fullmatch(_words(token)):
            before = layout.split(row[:position], r"\to", *_PUNCTUATION)[-1]
            after = layout.split(row[position + 1 :], r"\to")[0]
            follows = layout.compares(before) or (
                not _content(row[:position]) and token.kind == "sign"
            )
            if follows and (layout.compares(after) or not _content(after)):
                token = replace(token, kind="sign", text=r"\implies")
        done.append(token)
    return done


def _with_units(row: Row) -> Row:
    """`3\\,\\text{m/s}` at the end of a side."""
    done = list(row)
    for position, token in enumerate(row[1:], 1):
        is_last = all(t.is_sign(*COMPARISONS, *_PUNCTUATION, "&") for t in row[position + 1 :][:1])
        is_apart = token.gap >= Gap.THIN or token.text.startswith(" ")
        is_words = token.kind == "text" or (token.kind == "word" and len(token.text) > 1)
        is_after_number = row[position - 1].kind == "number"
        is_unit = is_words and units.power_of_ten(token.text) is not None
        if is_unit and is_apart and is_last and is_after_number:
            done[position] = replace(token, kind="sign", text=r"\unit", font=token.text)
    return done


def _without_label(row: Row) -> tuple[Row, Row]:
    """A row of words, or the `\\text{Update:}` or `\\Sigma_1 :` before a relation."""
    content = _content(row)
    if content and all(token.kind == "text" for token in layout.unpunctuated(content)):
        is_joining = any(t.kind == "sign" for t in layout.with_connectives(content[:1]))
        return ([], row) if is_joining or _words(content[0]) in ("where", "with") else (content, [])
    if all(token.is_sign(r"\dots") for token in content):
        return content, []
    colon = next((at for at, token in enumerate(row) if token.is_sign(":")), None)
    if colon is not None and not layout.compares(row[:colon]):
        is_short = len(_content(row[:colon])) < 6
        is_logic = any(t.is_sign(r"\forall", r"\exists", r"\to") for t in row)
        if is_short and not is_logic and _content(row[colon + 1 :]):
            return _content(row[: colon + 1]), _after(row, colon)
    if len(content) > 1 and (words := _words(content[0])):
        position = row.index(content[0])
        is_apart = row[position + 1].is_sign("&") or content[1].gap == Gap.QUAD
        is_caption = is_apart and not content[1].is_sign(*INFIX) and len(words) > 2
        is_other = words in (*FUNCTIONS, "where", "with") or any(
            token.kind == "sign" for token in layout.with_connectives(content[:1])
        )
        if words.endswith(":") or _LEADS.fullmatch(words) or (is_caption and not is_other):
            return content[:1], _after(row, position)
    return [], row


def _without_last_words(row: Row) -> tuple[Row, Row]:
    """Words after a formula, such as "is stable", with no mathematics after them."""
    end = len(content := layout.unpunctuated(row))
    while end and len(_words(content[end - 1])) > 2 and not content[end - 1].is_sign("where"):
        end -= 1
    words, before = content[end:], layout.unpunctuated(content[:end])
    if not words or not layout.compares(before) or not layout.ends_operand(before[-1]):
        return row, []
    is_joining = any(token.kind == "sign" for token in layout.with_connectives(words[-1:]))
    is_apart = words[0].gap >= Gap.WIDE or words[0].text[0] == " " or len(before) < end
    is_unit = before[-1].kind == "number" and len(before) == end
    return (before, words) if is_apart and not (is_joining or is_unit) else (row, [])


def _without_aside(row: Row) -> tuple[Row, Row]:
    """A distribution such as `w \\sim N(0, Q)`, or a note such as `\\quad (\\neq 0)` at the end."""
    for position, token in enumerate(row):
        is_apart = position > 0 and (token.gap >= Gap.WIDE or row[position - 1].is_sign("&", ","))
        is_note = is_apart and token.is_sign(r"\%", r"\leftarrow", r"\Leftarrow", r"\checkmark")
        is_note |= token.is_group("(") and any(t.is_sign(*COMPARISONS) for t in token.children[:1])
        statement = (
            layout.split(row[position:], *_PUNCTUATION)[0] if is_apart or not position else []
        )
        cut = next((at for at, part in enumerate(statement) if part.is_sign(r"\sim")), 0)
        is_drawn = 0 < cut < 8 and statement[-1].is_group("(") and not layout.compares(statement)
        if is_drawn and not any(part.is_sign(*INFIX) for part in statement[:1]):
            rest = row[position + len(statement) + 1 :]
            kept, more = _without_aside([*row[:position], *rest])
            return kept, [*_content(statement), *more]
        if is_note and layout.compares(row[:position]):
            return row[:position], _content(row[position:])
    return row, []


def _without_stray_mark(row: Row) -> Row:
    """An `&` after the relation, straight before a bracket, only lines up the rows below."""
    marks = [at for at, token in enumerate(row) if token.is_sign("&")]
    if len(marks) != 1 or not layout.compares(row[: marks[0]]) or layout.compares(row[marks[0] :]):
        return row
    is_bracket = any(token.is_group("(", "[", r"\{") for token in row[marks[0] + 1 :][:1])
    is_number = is_bracket and all(t.kind == "number" for t in row[marks[0] + 1].children)
    return (
        _content(row) if is_bracket and not is_number and row[marks[0] + 1].gap < Gap.QUAD else row
    )


def _with_variables_named(rows: list[Row]) -> list[Row]:
    """In `[F]_a^b` the variable is that of the last integral."""
    variable: Row = []
    for row in rows:
        for position, token in enumerate(row):
            if token.is_sign(r"\int") and (end := differential_at(row, position + 1)) is not None:
                variable = [each for each in row[end + 1 : end + 2] if each.kind == "letter"]
            is_bar = token.is_group("[", r"\left.") or token.is_sign("|")
            scripts = {
                row[at].text: at + 1 for at in (position + 1, position + 3) if at + 1 < len(row)
            }
            if variable and is_bar and set(scripts) == {"_", "^"}:
                limit = row[scripts["_"]]
                inside = limit.children if limit.is_group("{") else (limit,)
                if not layout.compares(inside):
                    named = (*variable, _sign("=", limit), *inside)
                    row[scripts["_"]] = replace(
                        limit, kind="group", text="{", children=named, closer="}"
                    )
    return rows


def _with_spaces_settled(row: Row) -> Row:
    """In `a = 2 \\; b = 3` the one space before a lone symbol ends a statement."""
    signs = [at for at, token in enumerate(row) if token.is_sign(*COMPARISONS)]
    for first, second in reversed(list(pairwise(signs))):
        side = row[first + 1 : second]
        is_plain = all(
            t.kind != "text" and not t.is_sign(*_PUNCTUATION, *CONNECTIVES, "&", r"\int")
            for t in side
        )
        if is_plain and len(cells := layout.spaced_cells(side)) == 2:
            symbol = cells[1][:-1] if cells[1][-1].is_group("(", "[") else cells[1]
            if is_one_symbol(symbol) and cells[1][0].gap < Gap.QUAD and _stands_alone(row[:first]):
                row = [
                    *row[: second - len(cells[1])],
                    _sign(",", cells[0][-1]),
                    *row[second - len(cells[1]) :],
                ]
    return row


def _stands_alone(left: Row) -> bool:
    """Whether the relation before the space gives a value to a symbol, as the second would."""
    side = _content(layout.split(left, *_PUNCTUATION)[-1])
    return is_one_symbol(side[:-1] if side[1:] and side[-1].is_group("(", "[") else side)


def _after(row: Row, position: int) -> Row:
    """What follows a label, less the column that the label had to itself."""
    rest = row[position + 1 :]
    while (
        rest and rest[0].is_sign("&") and layout.compares(rest[2:]) and not rest[1].is_sign(*INFIX)
    ):
        rest = rest[1:]
    return rest


def _sign(text: str, before: Token) -> Token:
    return Token("sign", text, before.end, before.end, Gap.BLANK)


def _with_breaks_settled(rows: list[Row]) -> list[Row]:
    """Between two relations a break ends the first. Before a lone factor it is a product."""
    for position in range(1, len(rows)):
        above, row = rows[position - 1], rows[position]
        last, first = _content(above)[-1], _content(row)[0]
        for line, token in ((above, last), (row, first)):
            # At a line break a cross only carries a product on.
            if token.is_sign(r"\times"):
                line[line.index(token)] = replace(token, text=r"\cdot")
        if not layout.ends_operand(last) or last.kind == "text":
            continue
        is_complete = layout.compares(above) and layout.compares(row)
        is_indented = first.gap == Gap.QUAD or (row[0].is_sign("&") and not above[0].is_sign("&"))
        subject = layout.split(_content(row), *COMPARISONS)[0]
        subject = subject[:-1] if subject[1:] and subject[-1].is_group("(") else subject
        # Under `f &= a`, the row `&g = b` gives g a value, and is no further factor of a.
        is_indented = is_indented and not (
            is_one_symbol(subject)
            and first.gap < Gap.QUAD
            and _stands_alone(layout.split(above, *COMPARISONS)[0])
        )
        is_factor = bool(first.children) or first.text.strip("\\") in FUNCTIONS
        earlier = [token for each in rows[max(position - 3, 0) : position] for token in each]
        if is_complete and not is_indented and not first.is_sign(*(INFIX - {"-"})):
            above.append(_sign(",", last))
        elif is_factor and not layout.compares(row) and layout.compares(earlier):
            above.append(_sign(r"\cdot", last))
    return rows


def _with_conditions_last(rows: list[Row]) -> list[Row]:
    """In `a &= b, \\\\quad x > 0` over `&= c`, the condition waits for the end of the chain."""
    waiting: Row = []
    for position, row in enumerate(rows):
        goes_on = any(
            later[0].is_sign("&") and _content(later)[0].is_sign(*COMPARISONS)
            for later in rows[position + 1 : position + 2]
        )
        if not goes_on:
            rows[position], waiting = (
                [*layout.unpunctuated(row), *waiting, *row[len(layout.unpunctuated(row)) :]],
                [],
            )
        elif (cut := _interruption(row)) is not None:
            rows[position], waiting = (
                row[:cut],
                [*waiting, *layout.unpunctuated(_content(row[cut:]))],
            )
    return rows


def _interruption(row: Row) -> int | None:
    """Where a second statement starts, after the one that is aligned."""
    mark = next((at for at, token in enumerate(row) if token.is_sign("&")), len(row))
    for position in range(mark + 2, len(row)):
        token = row[position]
        is_word = any(
            t.is_sign(*CONNECTIVES - {r"\implies", r"\iff"})
            for t in layout.with_connectives([token])
        )
        if token.is_sign(",", ";") or is_word or _words(token) in ("where", "with"):
            return position if layout.compares(row[position:]) else None
    return None
