"""A display taken apart: its equations, their statements, and the steps of each."""

import math
import re
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from proofs.readers.latex import layout
from proofs.readers.latex.groups import nest
from proofs.readers.latex.ranges import is_enumeration
from proofs.readers.latex.tokens import Gap, Token, tokenize
from proofs.readers.latex.vocabulary import COMPARISONS, INFIX
from proofs.readers.manuscript.displays import Display
from proofs.readers.manuscript.habits import tidied

_ARROWS = (r"\implies", r"\iff")
_SEPARATORS = (",", ";", ".")
_REMARK = re.compile(r"\s*(?:\(\s*)?(?:by|since|because|using|from|see|cf)\b", re.IGNORECASE)
_QUALIFIER = re.compile(
    r"\b(?:for|if|as|at|when\w*|where|with|unless|mod|some|a\.[es]|s\.t|assum\w+|suppos\w+"
    r"|provided|given|under|only|except|up to|approx\w*)\b",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Step:
    """`left` is empty when the chain carries on from an earlier display."""

    left: Sequence[Token]
    relation: Sequence[Token]
    right: Sequence[Token]
    start: int
    end: int

    @property
    def tokens(self) -> list[Token]:
        return [*self.left, *self.relation, *self.right]


@dataclass
class Statement:
    """One chain. `after` is the word that stood before it: "for", "where", "and" or nothing."""

    tokens: list[Token]
    after: str = ""
    conditions: list["Statement"] = field(default_factory=list)

    @property
    def steps(self) -> list[Step]:
        """One for each arrow, or else for each relation sign."""
        tokens = self.tokens
        signs = _ARROWS if any(token.is_sign(*_ARROWS) for token in tokens) else COMPARISONS
        cuts = [position for position, token in enumerate(tokens) if token.is_sign(*signs)]
        is_compound = signs is COMPARISONS and any(token.is_sign(r"\lor") for token in tokens)
        if not cuts or is_compound:
            return [Step(tokens, (), (), tokens[0].start, tokens[-1].end)]
        steps = []
        for before, cut, after in zip([-1, *cuts], cuts, [*cuts[1:], len(tokens)], strict=False):
            start = tokens[cut if before >= 0 else 0].start
            sides = tokens[before + 1 : cut], tokens[cut : cut + 1], tokens[cut + 1 : after]
            steps.append(Step(*sides, start, tokens[after - 1].end))
        return steps


@dataclass(frozen=True)
class Chains:
    """`equations` groups the statements that share a row. `row_ends` are offsets, and so are the
    keys of `remarks`, such as "by parts", which are set aside. `shared` stands beside all the rows.
    """

    equations: list[list[Statement]]
    row_ends: list[int]
    remarks: dict[int, str]
    shared: list[Statement] = field(default_factory=list)

    def row_of(self, offset: int) -> int:
        return bisect_left(self.row_ends, offset)


def chains_of(display: Display, *, habits: bool = False) -> Chains:
    """With `habits`, a layout that could mean two things is read in the usual way."""
    tree = nest(tokenize(display.latex))
    row_ends = [token.end - 1 for token in layout.flattened(tree) if token.is_sign(r"\\")]
    rows, remarks = [], {}
    for row in layout.rows(tree):
        kept = next((at for at in range(1, len(row)) if _starts_remark(row, at)), len(row))
        if kept < len(row):
            remarks[row[kept].start] = _as_words(display.written(row[kept:]))
        rows.append([_as_separator(token) for token in row[:kept]])
    if habits:
        rows, labels = tidied(rows)
        remarks |= {label[0].start: _as_words(display.written(label)) for label in labels}
    chains = Chains([], row_ends, remarks)
    line = layout.joined(rows)
    runs: list[list[Token]] = [[]]
    for before, token in pairwise([*line[:1], *line]):
        is_new_row = runs[-1][1:] and chains.row_of(runs[-1][-2].end - 1) < chains.row_of(
            token.start
        )
        if is_new_row and before.is_sign(*_SEPARATORS) and not token.is_sign("where"):
            runs.append([])
        runs[-1].append(token)
    chains.equations.extend(filter(None, map(_statements, runs)))
    if len(chains.equations) > 1:
        last, end = chains.equations[-1], _end_of_block(tree)
        while len(last) > 1 and last[-1].tokens[0].start >= end and last[-1].after != "where":
            chains.shared.insert(0, last.pop())
    return chains


def _end_of_block(tokens: Sequence[Token]) -> float:
    """Where the rows end, if they are one block such as `aligned` with more printed beside it."""
    while len(tokens) == 1 and tokens[0].kind == "environment":
        tokens = tokens[0].children
    is_block = tokens and tokens[0].kind == "environment"
    has_rows = any(token.is_sign(r"\\") for token in tokens)
    return tokens[0].end if is_block and not has_rows else math.inf


def _starts_remark(row: Sequence[Token], position: int) -> bool:
    token = row[position]
    if not (row[position - 1].is_sign("&") or token.gap >= Gap.WIDE or token.kind == "text"):
        return False
    first = token.children[0] if token.is_group("(") and token.children else token
    if first.is_sign(r"\eqref"):
        return position + 2 >= len(row)
    if first.kind != "text":
        return False
    is_aside = (token.kind == "group" or first.text.lstrip().startswith("(")) and len(
        first.text
    ) > 2
    rest = layout.unpunctuated(list(layout.with_connectives(row[position + 1 :])))
    is_closed = token.kind == "group" or (
        is_aside and first.text.count(")") >= first.text.count("(")
    )
    # Mathematics that goes on after the words is no part of a remark.
    if rest and (
        is_closed or rest[0].is_sign(*INFIX, ",") or any(t.is_sign(r"\forall") for t in rest)
    ):
        return False
    if _REMARK.match(first.text):
        return True
    return (
        is_aside
        and not _QUALIFIER.search(first.text)
        and not layout.compares([*token.children, *rest])
    )


def _as_words(latex: str) -> str:
    return " ".join(re.sub(r"\\(?:text[a-z]*|mbox|eqref|ref)\b|[{}~]", " ", latex).split())


def _as_separator(token: Token) -> Token:
    is_where = token.kind in ("text", "word") and token.text.strip(" ,~\\") in ("where", "with")
    return replace(token, kind="sign", text="where") if is_where else token


def _statements(tokens: Sequence[Token]) -> list[Statement]:
    """Split at commas and words. A lone name, as in `a, b > 0`, stays with what follows it."""
    is_logic = any(token.is_sign(*_ARROWS) for token in tokens)
    statements, has_relation = [Statement([])], False
    for position, token in enumerate(tokens):
        current = statements[-1]
        has_relation = bool(current.tokens) and (
            has_relation or layout.compares(current.tokens[-1:])
        )
        splits = token.is_sign(*_SEPARATORS, r"\land") and not is_logic
        if splits and len(current.tokens) < 40:
            item = layout.split(tokens[position + 1 : position + 20], *_SEPARATORS)[0]
            splits = layout.compares(item) or not is_enumeration([*current.tokens, token, *item])
        if token.is_sign(r"\forall", "where") and token is not tokens[0]:
            statements.append(Statement([], "where" if token.text == "where" else "for"))
        elif splits and not current.tokens:
            current.after = current.after or "and" * token.is_sign(r"\land")
        elif splits and has_relation:
            statements.append(Statement([], "and" * token.is_sign(r"\land")))
        else:
            current.tokens.append(token)
    for statement in statements:
        statement.tokens = layout.unpunctuated(statement.tokens)
    return [statement for statement in statements if statement.tokens]
