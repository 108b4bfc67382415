"""From a manuscript's events to its audit."""

import os
import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import TypeVar

from proofs.audit import Audit, Claim, Omitted
from proofs.readers.files.main_file import main_file
from proofs.readers.latex import Name, layout
from proofs.readers.manuscript import naming
from proofs.readers.manuscript.chains import Statement, Step
from proofs.readers.manuscript.conditions import (
    claims_of,
    is_free_symbol,
    refuse_conditions_on_other_rows,
)
from proofs.readers.manuscript.directives import Assume, Declare, Forget, Infer, Let, Mark, Read
from proofs.readers.manuscript.formulas import Formulas, in_comment
from proofs.readers.manuscript.inference.roles import Inference
from proofs.readers.manuscript.ledger import Entry, Meanings, first_meanings, tables
from proofs.readers.manuscript.planning import Plan, cause_of, plans_of
from proofs.readers.manuscript.scanning import Equation, Event, Scanner
from proofs.readers.manuscript.solutions import following_from
from proofs.readers.manuscript.steps import read_step
from proofs.readers.syntax.scope import located
from symbolic.errors import InputError

_Item = Plan | Entry | Assume | Forget | Infer | Read | Omitted
_ROLES = ("given", "step")
_Located = TypeVar("_Located", Claim, Omitted)


class UnreadSource(UserWarning):
    """A file that a manuscript reads in, or the definition of a macro, was left out."""


def read_manuscript(
    path: str | os.PathLike[str], *, preamble: Sequence[str | Path] = (), infer: bool = False
) -> Audit:
    """The claims that a manuscript marks, and as `omitted` the equations that it does not.

    With `infer`, or where the marks leave nothing to check, the unmarked displays are read by
    inference. The `preamble` files lend their macros.
    """
    return _read(path, preamble, infer=infer)[0]


def read_with_remarks(
    path: str | os.PathLike[str], preamble: Sequence[str | Path]
) -> tuple[str, dict[str, list[str]]]:
    """The main file, and by the place where each display starts, comments on how it was read."""
    _, plans, inference = _read(path, preamble, infer=True)
    remarks, ends = {}, set()
    for source in {id(plan.source): plan.source for plan in plans}.values():
        start = source.display.location()
        # A comment before this line would belong to the display that ends on it.
        if inference and start not in ends:
            has_mark = bool(source.mark or source.inner)
            remarks[start] = list(inference.remarks[id(source)].comments(has_mark=has_mark))
        ends.add(source.display.ends_at)
    return main_file(os.fspath(path)), remarks


def _read(
    path: str | os.PathLike[str], preamble: Sequence[str | Path], *, infer: bool
) -> tuple[Audit, list[Plan], Inference | None]:
    if isinstance(preamble, str | os.PathLike):
        raise InputError(f"preamble must be a list of files, not {preamble!r}")
    path = main_file(os.fspath(path))
    scanner = Scanner(os.fspath(path), [os.fspath(file) for file in preamble])
    for item in scanner.events:
        if isinstance(item, Omitted) and item.kind == "unread":
            warnings.warn(f"{item.location}: {item.reason}", UnreadSource, stacklevel=3)
    items = list(_planned(scanner.events))
    plans = [item for item in items if isinstance(item, Plan)]
    for plan, following in pairwise(plans):
        plan.is_continued = following.is_continuation and following.source is not plan.source
    reader = _Reader(items, None)
    infer = infer or not reader.claims or any(map(_asks_for_inference, items))
    inference = Inference(items, reader.first_names) if infer else None
    if inference:
        reader = _Reader(items, inference)
    claims, omitted = _with_distinct_ids(reader.finished_claims()), reader.omitted
    if infer:
        folder = Path(path).parent
        claims, omitted = _relative(claims, folder), _relative(omitted, folder)
    entries = [reader.finished.get(entry, entry) for entry in reader.first.values()]
    symbols, let = tables(entries)
    audit = Audit(
        Path(path).stem,
        scanner.title or Path(path).name,
        claims,
        symbols=symbols,
        let=let,
        omitted=omitted,
        document=scanner.document,
        locations={entry.key: entry.location for entry in entries},
    )
    return audit, plans, inference


def _asks_for_inference(item: _Item) -> bool:
    is_role = isinstance(item, Plan) and item.mark and item.mark.kind in _ROLES
    return bool(is_role) or isinstance(item, Infer | Read)


def _relative(items: Sequence[_Located], folder: Path) -> list[_Located]:
    return [replace(item, location=os.path.relpath(item.location, folder)) for item in items]


def _planned(events: Sequence[Event]) -> Iterator[_Item]:
    taken: naming.Taken = {}
    default = None
    for event in events:
        if isinstance(event, Assume) and event.declares:
            symbol = event.declares.symbol
            if naming.head_in_comment(symbol, event.location, taken)[0] not in taken:
                event = event.declares
        if isinstance(event, Mark):
            default = event
        elif isinstance(event, Equation):
            yield from plans_of(event, default, taken)
        elif isinstance(event, Declare | Let):
            head = naming.head_in_comment(event.symbol, event.location, taken)
            if isinstance(event, Declare) and len(head.parameters) > 1:
                raise event.error(f"{head.name} may be printed with one argument, not several")
            naming.take(head, taken)
            yield Entry.of(head, event.text, event.location, isinstance(event, Let))
        else:
            yield event


def _counted(items: Sequence[_Item]) -> Iterator[tuple[_Item, int]]:
    """Each item, with the number of displays up to and including it."""
    count, last = 0, None
    for item in items:
        if isinstance(item, Plan) and item.source is not last:
            count, last = count + 1, item.source
        yield item, count


def _entries_of(item: _Item) -> list[Entry]:
    if isinstance(item, Plan):
        return [defining.entry for defining in item.definitions]
    return [item] if isinstance(item, Entry) else []


class _Reader:
    """The second pass, with every name known. `finished` maps an entry to its form in the audit."""

    def __init__(self, items: Sequence[_Item], inference: Inference | None) -> None:
        self._inference = inference
        self.first = first_meanings([entry for item in items for entry in _entries_of(item)])
        self.finished: dict[Entry, Entry] = {}
        self.omitted: list[Omitted] = []
        self.claims: list[tuple[Claim, list[Entry]]] = []
        self._later: dict[str, Entry] = {}
        self._earlier: set[Entry] = set()
        # What the rates of a signal meant before its formula, and what they mean with it.
        self._displaced: dict[str, list[tuple[Entry, Entry]]] = {}
        self._meanings = Meanings(self.first)
        self.first_names = self._declared
        self._assume: list[str] = []
        self._last_side = ""
        self._last_assume: tuple[str, ...] = ()
        self._displays_seen = 0
        self._positions = {
            entry: count for item, count in _counted(items) for entry in _entries_of(item)
        }
        for item, displays_seen in _counted(items):
            self._take(item, displays_seen)

    def finished_claims(self) -> Iterator[Claim]:
        for claim, later in self.claims:
            symbols, let = tables([self.finished.get(entry, entry) for entry in later])
            yield replace(claim, symbols={**symbols, **claim.symbols}, let={**let, **claim.let})

    def _take(self, item: _Item, displays_seen: int) -> None:
        self._displays_seen = displays_seen
        entries = _entries_of(item)
        for entry in entries:
            displaced = self._displaced.pop(entry.name, [])
            self._take_over([old for old, new in displaced if self._later[new.name] is new])
        self._take_over([entry for entry in entries if entry is not self.first[entry.name]])
        self._read(item)
        self._earlier.update(entries)
        for entry in entries:
            for new in list(following_from(entry, self._meanings, self._earlier)):
                old = self._meanings.entries[new.name]
                self._displaced.setdefault(entry.name, []).append((old, new))
                self._positions[new] = displays_seen
                self._take_over([new])
                self._read(new)

    def _take_over(self, entries: Sequence[Entry]) -> None:
        if entries:
            self._later |= {entry.name: entry for entry in entries}
            self._meanings = Meanings(self.first | self._later)

    def _read(self, item: _Item) -> None:
        if isinstance(item, Plan):
            self._equation(item)
        elif isinstance(item, Entry) and item.is_definition:
            names = self._meanings.names.with_parameters(item.parameters)
            self._finish(item, in_comment(item.text, item.location, names))
        elif isinstance(item, Entry):
            self._meanings.declaration(item.name)
        elif isinstance(item, Assume):
            self._assume.append(self._assumption(item))
        elif isinstance(item, Forget):
            self._assume = []
        elif isinstance(item, Omitted):
            self.omitted.append(item)

    def _assumption(self, assume: Assume) -> str:
        if assume.declares and not assume.text:
            raise assume.error(
                f"write this as a relation, or declare {assume.declares.symbol} anew with its "
                "whole range and without `assume`"
            )
        text = in_comment(assume.text, assume.location, self._meanings.names)
        try:
            self._meanings.parse(assume.text)
        except InputError as error:
            raise assume.error(str(error)) from None
        return text

    def _finish(self, entry: Entry, text: str) -> None:
        known = self._meanings.names[entry.name]
        # A definition that the body uses must see the argument, not the symbol of the same name.
        for parameter in known.parameters:
            if parameter in (known.depends or ()):
                text = f"subs({text}, {parameter}, {parameter})"
        self.finished[entry] = replace(entry, parameters=known.parameters, text=text)

    def _add(self, outcome: Claim | Omitted, assume: Sequence[str]) -> None:
        if isinstance(outcome, Omitted):
            self.omitted.append(outcome)
            return
        with located(outcome.location):
            used = self._meanings.definitions_in([outcome.says, *assume])
        # Otherwise a general claim would be checked only for the numbers of a later example.
        for entry in used:
            if self._positions[entry] > self._displays_seen + 1:
                raise InputError(
                    f"{outcome.location}: this uses {entry.name}, which is defined only later, at "
                    f"{entry.location}: declare it or define it before this equation"
                )
        self.claims.append((replace(outcome, assume=tuple(assume)), list(self._later.values())))

    def _equation(self, plan: Plan) -> None:
        _refuse_idle_assumption(plan)
        if self._inference:
            self._inference.follow(plan, self._declared)
        mark = plan.mark if plan.mark and plan.mark.kind not in _ROLES else None
        inference = self._inference
        cause = cause_of(plan.source.fault) if plan.source.fault else ""
        if mark and mark.kind == "skip":
            self.omitted.append(plan.omitted("skipped", mark.reason))
        elif mark and not mark.onward:
            return self._marked(plan, mark)
        elif mark and not (cause := self._attempt(lambda: self._marked(plan, mark))):
            return None
        elif not inference or (
            cause := self._attempt(lambda: self._inferred(plan, inference, cause))
        ):
            self.omitted.append(plan.omitted("not checkable" if cause else "unmarked", cause))
        self._last_side = ""

    @property
    def _declared(self) -> Mapping[str, Name]:
        return self._meanings.names if self._meanings.entries else {}

    def _attempt(self, read: Callable[[], None]) -> str:
        """The cause of bad input, if there is any. Then nothing of the equation is kept."""
        claims, omitted = len(self.claims), len(self.omitted)
        try:
            read()
        except InputError as error:
            del self.claims[claims:], self.omitted[omitted:]
            return cause_of(error)
        return ""

    def _inferred(self, plan: Plan, inference: Inference, cause: str) -> None:
        """`cause` is why the equation could not be read as `claim all` asked."""
        for outcome in inference.outcomes(plan):
            if isinstance(outcome, Omitted) and plan.mark and plan.mark.kind not in _ROLES:
                self.omitted.append(plan.omitted("not checkable", cause))
            elif isinstance(outcome, Claim) and outcome.guess and outcome.guess.obstacle:
                self.claims.append((outcome, []))
            else:
                self._add(outcome, (*self._assume, *getattr(outcome, "assume", ())))

    def _marked(self, plan: Plan, mark: Mark) -> None:
        if not plan.statements:
            raise plan.fault or InputError(f"{plan.display.location()}: this equation is empty")
        if plan.is_continued:
            location = plan.display.location(plan.start)
            raise InputError(f"{location}: the next display adds terms to this one: join the two")
        formulas = Formulas(plan.display, self._meanings.names)
        defining = {id(definition.statement.tokens): definition for definition in plan.definitions}
        local = [self._assumption(assume) for assume in plan.assume]
        with plan.display.located():
            for statement in plan.statements:
                layout.refuse_spaced_statements(statement.tokens)
            refuse_conditions_on_other_rows(plan, self._meanings.names)
            claims = claims_of(plan, self._meanings.names)
        for statement in claims:
            definition = defining.get(id(statement.tokens))
            if mark.kind == "definition" and not definition:
                location = plan.display.location(statement.tokens[0].start)
                raise InputError(f"{location}: a definition has the form name = formula")
            parameters = definition.entry.parameters if definition else ()
            if parameters:
                formulas = Formulas(plan.display, self._meanings.names.with_parameters(parameters))
            written = (formulas.written(c.tokens, condition=True) for c in statement.conditions)
            conditions = [f"${text}$" for text in written if text]
            carried = () if statement.steps[0].left else self._last_assume
            given = tuple(dict.fromkeys([*carried, *local, *conditions]))
            for step in statement.steps:
                if definition and step.start == definition.step.start:
                    text = f"${formulas.written(definition.body)}$"
                    if conditions:
                        text = f"piecewise({text}, {' and '.join(conditions)})"
                    self._finish(definition.entry, "~" * (definition.entry.text[0] == "~") + text)
                else:
                    if definition:
                        self._refuse_second_name(plan, definition.step, step)
                    claim = read_step(plan, mark, step, formulas, self._last_side)
                    self._add(claim, (*self._assume, *given))
            self._remember_last_side(statement, formulas)
            self._last_assume = given
        if plan.definitions:
            names = ", ".join(definition.entry.name for definition in plan.definitions)
            self.omitted.append(plan.omitted("definition", f"It defines {names}."))

    def _refuse_second_name(self, plan: Plan, defining: Step, step: Step) -> None:
        """`a = b = 1` gives b a value, and does not claim that the symbol b is always 1."""
        follows = step.left == defining.right and step.relation[0].is_sign("=")
        if follows and is_free_symbol(step.left, self._meanings.names):
            location = plan.display.location(step.start)
            raise InputError(f"{location}: define one name at a time, as in a = 1, \\quad b = 1")

    def _remember_last_side(self, statement: Statement, formulas: Formulas) -> None:
        try:
            self._last_side = formulas.written(statement.steps[-1].right)
        except InputError:
            self._last_side = ""


def _refuse_idle_assumption(plan: Plan) -> None:
    """Beside an equation with nothing to check, it would hold nowhere."""
    # In a display of several equations, one of the others may use it.
    if not plan.assume or (plan.mark and len(plan.chains.equations) > 1):
        return
    is_defined = plan.definitions and all(len(each.steps) == 1 for each in plan.statements)
    if plan.mark is None or is_defined or (plan.mark.kind == "skip" and not plan.skips):
        raise plan.assume[0].error(
            "this assumption is for one equation, which has nothing to check. For the later "
            "claims, put it on a line of its own, above any mark"
        )


def _with_distinct_ids(claims: Iterator[Claim]) -> list[Claim]:
    """The steps under one label are `label/1`, `label/2` and so on."""
    listed = list(claims)
    totals, seen = Counter(claim.id for claim in listed), Counter[str]()
    for position, claim in enumerate(listed):
        if totals[claim.id] > 1:
            seen[claim.id] += 1
            listed[position] = replace(claim, id=f"{claim.id}/{seen[claim.id]}")
    return listed
