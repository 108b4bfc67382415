"""The first pass over the equations: which mark each has, and which names they define."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from proofs.audit import Omitted, OmittedKind
from proofs.readers.latex import layout
from proofs.readers.latex.errors import LatexError
from proofs.readers.latex.ranges import is_enumeration
from proofs.readers.latex.tokens import Token
from proofs.readers.latex.vocabulary import PRODUCT_SIGNS
from proofs.readers.manuscript import naming
from proofs.readers.manuscript.chains import Chains, Statement, Step, chains_of
from proofs.readers.manuscript.directives import Assume, Mark
from proofs.readers.manuscript.displays import Display
from proofs.readers.manuscript.ledger import Entry
from proofs.readers.manuscript.scanning import Equation
from symbolic.errors import InputError

_MAX_REACH = 20  # How many rows up a condition on a row of its own is taken to reach.
_INSTANT = re.compile(r"[TN]|[tk]_\w+")


@dataclass(frozen=True)
class Defining:
    """A definition in a display: its entry, and the tokens that the entry's text came from."""

    entry: Entry
    statement: Statement
    step: Step
    body: Sequence[Token]


@dataclass
class Plan:
    """One equation of a display. `skips` are marks on single rows of its chain.

    `assume` is for this equation alone, and `rows_below` are the display's later equations.
    It `is_continued` when the next display only adds terms to it. `fault` is why it has no
    statements.
    """

    source: Equation
    chains: Chains
    statements: list[Statement]
    mark: Mark | None
    skips: dict[int, Mark] = field(default_factory=dict)
    definitions: list[Defining] = field(default_factory=list)
    assume: list[Assume] = field(default_factory=list)
    row_above: "Plan | None" = field(default=None, repr=False, compare=False)
    rows_below: list["Plan"] = field(default_factory=list, repr=False, compare=False)
    has_own_mark: bool = False
    is_continued: bool = False
    fault: InputError | None = None

    @property
    def display(self) -> Display:
        return self.source.display

    @property
    def start(self) -> int:
        return self.statements[0].tokens[0].start if self.statements else 0

    @property
    def is_continuation(self) -> bool:
        """Whether this is only further terms, such as `+ x`, for the display before it."""
        tokens = self.statements[0].tokens if self.statements else []
        return any(token.is_sign("+", *PRODUCT_SIGNS) for token in tokens[:1]) or (
            any(token.is_sign("-") for token in tokens[:1]) and not layout.compares(tokens)
        )

    def rows(self, start: int, end: int) -> range:
        return range(self.chains.row_of(start), self.chains.row_of(end - 1) + 1)

    @property
    def all_rows(self) -> range:
        if not self.statements:
            return range(1)
        return self.rows(self.start, self.statements[-1].tokens[-1].end)

    def label(self, start: int, end: int) -> str | None:
        """The label on these rows, or else the equation's, or else the display's only one."""
        labels = self.display.labels
        for rows in (self.rows(start, end), self.all_rows):
            for offset, label in labels:
                if self.chains.row_of(offset) in rows:
                    return label
        return labels[0][1] if len(labels) == 1 else None

    def omitted(self, kind: OmittedKind, reason: str, step: Step | None = None) -> Omitted:
        start, end = (step.start, step.end) if step else (self.start, self.start + 1)
        location = self.display.location(start)
        return Omitted(self.label(start, end) or os.path.basename(location), kind, reason, location)


def cause_of(error: InputError) -> str:
    """The first line of an error, without its place."""
    return re.sub(r"^.*?:\d+: ", "", str(error).partition("\n")[0])


def plans_of(equation: Equation, default: Mark | None, taken: naming.Taken) -> list[Plan]:
    display, inner = equation.display, list(equation.inner)
    marks = [mark for mark in (equation.mark, *(mark for _, mark in inner)) if mark]
    try:
        if equation.fault:
            raise equation.fault
        with display.located():
            chains = chains_of(
                display,
                habits=not default and all(mark.kind in ("given", "step") for mark in marks),
            )
    except InputError as error:
        if any(mark.kind in ("claim", "definition") for mark in marks):
            raise
        return [Plan(equation, Chains([], [], {}), [], marks[0] if marks else default, fault=error)]
    outer = equation.mark
    plans = [Plan(equation, chains, statements, None) for statements in chains.equations or [[]]]
    # A mark above all the rows is for all of them, unless the rows have marks of their own.
    if inner and inner[0][0] <= plans[0].start and not outer:
        is_on_opener = display.location(inner[0][0]) == display.location() == inner[0][1].location
        if is_on_opener or all(mark.kind == "skip" for _, mark in inner[1:]):
            outer = inner.pop(0)[1]
    for offset, mark in inner:
        row, plan = chains.row_of(offset), _plan_at(plans, offset)
        if mark.kind == "skip" and len(plan.all_rows) > 1:
            plan.skips[min(row, plan.all_rows[-1])] = mark
        elif plan.mark:
            raise mark.error(f"this equation is already marked, at {plan.mark.location}")
        else:
            plan.mark, plan.has_own_mark = mark, True
    for offset, assume in equation.inner_assume:
        is_for_all = offset <= plans[0].start and not plans[0].has_own_mark
        for plan in plans if is_for_all else [_plan_at(plans, offset)]:
            plan.assume.append(assume)
    for position, plan in enumerate(plans):
        plan.assume[:0] = equation.assume
        plan.row_above = plans[position - 1] if position else None
        plan.rows_below = plans[position + 1 : position + 1 + _MAX_REACH]
        plan.mark = plan.mark or outer or default or next(iter(plan.skips.values()), None)
        if plan.mark and plan.mark.kind == "definition":
            with display.located():
                plan.definitions = list(_definitions(plan, taken))
    _refuse_second_definitions(plans)
    return plans


def _plan_at(plans: Sequence[Plan], offset: int) -> Plan:
    row = plans[0].chains.row_of(offset)
    return next((plan for plan in plans if row < plan.all_rows.stop), plans[-1])


def _refuse_second_definitions(plans: Sequence[Plan]) -> None:
    """The second would replace the first, though the two are meant as cases."""
    defined: set[str] = set()
    for entry in (defining.entry for plan in plans for defining in plan.definitions):
        if entry.name in defined:
            raise InputError(
                f"{entry.location}: this display defines {entry.name} twice: write one "
                "definition, with its cases on the right side"
            )
        defined.add(entry.name)


def _is_one_value(name: str, parameters: Sequence[str], taken: naming.Taken, text: str) -> bool:
    """`x(t_0) = x_0` and `x(T) = x_f` do not make x a constant function."""
    if name not in taken or len(parameters) != 1 or not _INSTANT.fullmatch(parameters[0]):
        return False
    printed = re.sub(r"\\[A-Za-z]+|[{}\s]", "", text)
    return not re.search(f"(?<!_){parameters[0]}", printed)


def _definitions(plan: Plan, taken: naming.Taken) -> Iterator[Defining]:
    if not plan.statements:
        raise LatexError("there is nothing here to define", 0)
    for statement in plan.statements:
        steps, display = statement.steps, plan.display
        is_first = statement is plan.statements[0]
        is_equality = any(token.is_sign("=", "~") for token in steps[0].relation)
        is_range = statement.after == "for" or is_enumeration(statement.tokens)
        if not is_first and (is_range or not is_equality):
            continue
        step = steps[0]
        named, body = step.left, step.right
        for sign in steps[-1].relation:
            if display.latex[sign.start : sign.end] in ("=:", r"\eqqcolon"):
                step, named, body = steps[-1], steps[-1].right, steps[-1].left
        if not (
            named and body and step.relation and step.relation[0].is_sign("=", "~")
        ) or layout.compares(body):
            raise LatexError("a definition has the form name = formula", statement.tokens[0].start)
        name, parameters, _ = head = naming.head(named, taken)
        text = "~" * step.relation[0].is_sign("~") + f"${display.written(body)}$"
        if _is_one_value(name, parameters, taken, text):
            cause = f"this gives {name} at one time, which does not define it: leave it unmarked"
            raise LatexError(cause, step.start)
        naming.take(head, taken)
        entry = Entry.of(head, text, display.location(step.start), True)
        yield Defining(entry, statement, step, body)
