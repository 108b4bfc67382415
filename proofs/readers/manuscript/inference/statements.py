"""The relations of a display or of a formula in the text, as trees."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from proofs.readers.latex import layout, opaque, shorthand, spellings
from proofs.readers.latex.tokens import Token, leaves
from proofs.readers.latex.vocabulary import COMPARISONS
from proofs.readers.manuscript.chains import Statement, Step
from proofs.readers.manuscript.inference.expressions import Expressions
from proofs.readers.manuscript.inference.wrappers import wrapped
from proofs.readers.manuscript.planning import Plan, cause_of
from proofs.readers.syntax.syntax import Node
from symbolic.errors import InputError

ARROWS = (r"\implies", r"\iff", r"\to")
_DEFINING = re.compile(r":=|=:|\\triangleq|\\coloneq|\\eqqcolon|\\doteq|def|\\Delta|\\triangle|≜|≔")
_SIGNS = {r"\succ": ">", r"\succeq": ">=", r"\prec": "<", r"\preceq": "<="}

Reader = Callable[[str, Sequence[Token]], Expressions]


@dataclass(eq=False)
class Link:
    """One relation of a chain. A side that was not read is None, and `unread` says why."""

    step: Step
    sign: str
    printed_sign: str
    left: Node | None
    right: Node | None
    unread: str = ""

    @property
    def defines(self) -> bool:
        return bool(_DEFINING.search(self.printed_sign))

    @property
    def is_definite(self) -> bool:
        return any(token.is_sign(*_SIGNS) for token in self.step.relation)


@dataclass(eq=False)
class Chain:
    """One that `is_condition` stands beside a formula, and one `after_arrow` is inferred."""

    links: list[Link]
    tokens: Sequence[Token]
    doubts: list[str] = field(default_factory=list)
    is_condition: bool = False
    after_arrow: bool = False
    before_arrow: bool = False

    @property
    def sides(self) -> list[Node]:
        sides = [self.links[0].left, *(link.right for link in self.links)]
        return [side for side in sides if side is not None]


def of_plan(plan: Plan, reader: Reader) -> list[Chain]:
    chains = []
    for at, statement in enumerate((*plan.statements, *plan.chains.shared)):
        is_condition = at > 0 and (statement.after in ("for", "where") or _is_bound(statement))
        for chain in _chains(statement.tokens, plan.display.latex, reader):
            chain.is_condition = is_condition
            _mark_fragments(plan, chain)
            chains.append(chain)
    return chains


def of_formula(tokens: Sequence[Token], latex: str, reader: Reader) -> list[Chain]:
    """Those of a formula in the text that can be read."""
    statements = [
        part for part in layout.split(layout.unpunctuated(tokens), ";", r"\forall") if part
    ]
    return [chain for part in statements for chain in _chains(part, latex, reader)]


def _chains(tokens: Sequence[Token], latex: str, reader: Reader) -> Iterator[Chain]:
    parts = list(map(layout.unpunctuated, layout.split(tokens, *ARROWS)))
    for at, part in enumerate(parts):
        for listed in _listed(part):
            chain = _chain(listed, latex, reader)
            chain.after_arrow, chain.before_arrow = at > 0, at + 1 < len(parts)
            yield chain


def _listed(tokens: Sequence[Token]) -> Iterator[list[Token]]:
    """`a, b > 0` and `a = 1, b = 2` are two statements each."""
    waiting: list[list[Token]] = []
    for part in filter(None, layout.split(tokens, ",", r"\land")):
        cut = next((at for at, token in enumerate(part) if token.is_sign(*COMPARISONS)), None)
        if cut is None:
            waiting.append(part)
            continue
        yield from ([*subject, *part[cut:]] for subject in waiting if _is_subject(subject))
        if cut or not waiting:
            yield part
        waiting = []


def _chain(tokens: list[Token], latex: str, reader: Reader) -> Chain:
    chain, expressions = Chain([], tokens), None
    read: dict[int, Node | str] = {}

    def side(part: Sequence[Token]) -> Node | str:
        nonlocal expressions
        if not part:
            return ""
        if id(part[0]) not in read:
            try:
                layout.refuse_spaced_statements(tokens)
                expressions = expressions or reader(
                    latex,
                    [
                        t
                        for s in Statement(tokens).steps
                        for t in [*_plain(s.left), *s.relation, *_plain(s.right)]
                    ],
                )
                read[id(part[0])] = expressions.read(_plain(part))
            except InputError as error:
                read[id(part[0])] = cause_of(error).strip()
        return read[id(part[0])]

    for step in Statement(tokens).steps:
        if not step.relation or not step.right:
            chain.links.append(
                Link(step, "", "", None, None, "it is not one relation between two sides")
            )
            continue
        sign = step.relation[0]
        sides = (
            side(step.left),
            "membership of a set is not checked" if sign.is_sign(r"\in") else side(step.right),
        )
        left, right = (each if isinstance(each, Node) else None for each in sides)
        unread = next((each for each in sides if isinstance(each, str) and each), "")
        if sign.is_sign(r"\in") and chain.links:
            continue
        printed = latex[sign.start : sign.end]
        chain.links.append(
            Link(step, _SIGNS.get(sign.text, sign.text), printed, left, right, unread)
        )
    chain.doubts = expressions.doubts if expressions else []
    return chain


def _is_subject(tokens: Sequence[Token]) -> bool:
    return len(tokens) < 8 and spellings.starts_symbol(tokens)


def _plain(tokens: Sequence[Token]) -> list[Token]:
    return opaque.folded(wrapped(shorthand.spelled_out(tokens)))


def _mark_fragments(plan: Plan, chain: Chain) -> None:
    """A side that is printed only in part is not read."""
    first, last = chain.links[0], chain.links[-1]
    if plan.is_continuation and first.step.start == plan.start:
        first.left, first.unread = None, "it carries on from a display that was not read"
    if plan.is_continued and last.step.end == plan.statements[-1].tokens[-1].end:
        last.right, last.unread = None, "the next display adds terms to it"
    for before, after in zip(plan.statements, plan.statements[1:], strict=False):
        kinds = {token.kind for token in leaves(after.tokens)}
        is_factor = kinds & {"letter", "number"} and not kinds & {"text", "word"}
        is_stray = is_factor and not after.after and not layout.compares(after.tokens)
        if is_stray and last.step.end == before.tokens[-1].end:
            last.right, last.unread = None, "what stands after it may be a part of it"


def _is_bound(statement: Statement) -> bool:
    """`t > 0` or `0 < a < 1`, beside a formula."""
    sides = layout.split(statement.tokens, *COMPARISONS)
    is_order = len(sides) > 1 and not any(token.is_sign("=", "~") for token in statement.tokens)
    return is_order and all(len(side) <= 5 for side in sides)
