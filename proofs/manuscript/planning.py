"""The first pass over the equations: which mark each has, and which names they define."""

import os
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

from proofs.audit import Omitted
from proofs.latex import layout
from proofs.latex.errors import LatexError
from proofs.latex.ranges import is_enumeration
from proofs.latex.tokens import Token
from proofs.manuscript import naming
from proofs.manuscript.chains import Chains, Statement, Step, chains_of
from proofs.manuscript.directives import Mark
from proofs.manuscript.displays import Display
from proofs.manuscript.ledger import Entry
from proofs.manuscript.scanning import Equation
from symbolic.errors import InputError

OmittedKind = Literal["definition", "not checkable", "skipped", "unmarked"]


@dataclass(frozen=True)
class Defining:
    """A definition in a display: its entry, and the tokens that the entry's text came from."""

    entry: Entry
    statement: Statement
    step: Step
    body: Sequence[Token]


@dataclass
class Plan:
    """One equation of a display. `skips` are marks on single rows of its chain."""

    source: Equation
    chains: Chains
    statements: list[Statement]
    mark: Mark | None
    skips: dict[int, Mark] = field(default_factory=dict)
    definitions: list[Defining] = field(default_factory=list)

    @property
    def display(self) -> Display:
        return self.source.display

    @property
    def start(self) -> int:
        return self.statements[0].tokens[0].start if self.statements else 0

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


def plans_of(equation: Equation, default: Mark | None, taken: Collection[str]) -> list[Plan]:
    display, inner = equation.display, list(equation.inner)
    marks = [mark for mark in (equation.mark, *(mark for _, mark in inner)) if mark]
    try:
        with display.located():
            chains = chains_of(display)
    except InputError:
        if any(mark.kind != "skip" for mark in marks):
            raise
        return [Plan(equation, Chains([], [], {}), [], marks[0] if marks else default)]
    outer = equation.mark
    plans = [Plan(equation, chains, statements, None) for statements in chains.equations or [[]]]
    # A mark above all the rows is for all of them, unless the rows have marks of their own.
    if inner and inner[0][0] <= plans[0].start and not outer:
        is_on_opener = display.location(inner[0][0]) == display.location() == inner[0][1].location
        if is_on_opener or all(mark.kind == "skip" for _, mark in inner[1:]):
            outer = inner.pop(0)[1]
    for offset, mark in inner:
        row = chains.row_of(offset)
        plan = next((plan for plan in plans if row < plan.all_rows.stop), plans[-1])
        if mark.kind == "skip" and len(plan.all_rows) > 1:
            plan.skips[min(row, plan.all_rows[-1])] = mark
        elif plan.mark:
            raise mark.error(f"this equation is already marked, at {plan.mark.location}")
        else:
            plan.mark = mark
    for plan in plans:
        plan.mark = plan.mark or outer or default or next(iter(plan.skips.values()), None)
        if plan.mark and plan.mark.kind == "definition":
            with display.located():
                plan.definitions = list(_definitions(plan, taken))
    return plans


def _definitions(plan: Plan, taken: Collection[str]) -> Iterator[Defining]:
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
        name, parameters = naming.head(named, taken)
        text = "~" * step.relation[0].is_sign("~") + f"${display.written(body)}$"
        entry = Entry(name, parameters, text, display.location(step.start), True)
        yield Defining(entry, statement, step, body)
