"""From a manuscript's events to its audit."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from proofs.audit import Audit, Claim, Omitted
from proofs.language.scope import located
from proofs.manuscript import naming
from proofs.manuscript.chains import Statement
from proofs.manuscript.directives import Assume, Declare, Forget, Let, Mark
from proofs.manuscript.formulas import Formulas, in_comment
from proofs.manuscript.ledger import Entry, Meanings, first_meanings, tables
from proofs.manuscript.planning import Plan, plans_of
from proofs.manuscript.scanning import Equation, Event, Scanner
from proofs.manuscript.steps import read_step
from symbolic.errors import InputError

_Item = Plan | Entry | Assume | Forget | Omitted


def read_manuscript(path: str | os.PathLike[str]) -> Audit:
    """The claims that a manuscript marks, and as `omitted` the equations that it does not."""
    scanner = Scanner(os.fspath(path))
    items = list(_planned(scanner.events))
    reader = _Reader(items)
    for item, displays_seen in _counted(items):
        reader.read(item, displays_seen)
    entries = [reader.finished.get(entry, entry) for entry in reader.first.values()]
    symbols, let = tables(entries)
    return Audit(
        Path(path).stem,
        scanner.title or Path(path).name,
        _with_distinct_ids(reader.finished_claims()),
        symbols=symbols,
        let=let,
        omitted=reader.omitted,
        locations={entry.key: entry.location for entry in entries},
    )


def _planned(events: Sequence[Event]) -> Iterator[_Item]:
    taken: set[str] = set()
    default = None
    for event in events:
        if isinstance(event, Mark):
            default = event
        elif isinstance(event, Equation):
            for plan in plans_of(event, default, taken):
                taken.update(defining.entry.name for defining in plan.definitions)
                yield plan
        elif isinstance(event, Declare | Let):
            name, parameters = naming.head_in_comment(event.symbol, event.location, taken)
            if isinstance(event, Declare) and len(parameters) > 1:
                raise event.error(f"{name} may be printed with one argument, not several")
            taken.add(name)
            yield Entry(name, parameters, event.text, event.location, isinstance(event, Let))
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

    def __init__(self, items: Sequence[_Item]) -> None:
        self.first = first_meanings([entry for item in items for entry in _entries_of(item)])
        self.finished: dict[Entry, Entry] = {}
        self.omitted: list[Omitted] = []
        self._claims: list[tuple[Claim, list[Entry]]] = []
        self._later: dict[str, Entry] = {}
        self._meanings = Meanings(self.first)
        self._assume: list[str] = []
        self._last_side = ""
        self._displays_seen = 0
        self._positions = {
            entry: count for item, count in _counted(items) for entry in _entries_of(item)
        }

    def finished_claims(self) -> Iterator[Claim]:
        for claim, later in self._claims:
            symbols, let = tables([self.finished.get(entry, entry) for entry in later])
            yield replace(claim, symbols=symbols, let=let)

    def read(self, item: _Item, displays_seen: int) -> None:
        self._displays_seen = displays_seen
        if later := {e.name: e for e in _entries_of(item) if e is not self.first[e.name]}:
            self._later |= later
            self._meanings = Meanings(self.first | self._later)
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
        else:
            self.omitted.append(item)

    def _assumption(self, assume: Assume) -> str:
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
        self._claims.append((replace(outcome, assume=tuple(assume)), list(self._later.values())))

    def _equation(self, plan: Plan) -> None:
        mark, claims, omitted = plan.mark, len(self._claims), len(self.omitted)
        if mark is None or mark.kind == "skip":
            self.omitted.append(
                plan.omitted("skipped" if mark else "unmarked", mark.reason if mark else "")
            )
            self._last_side = ""
            return
        try:
            self._marked(plan, mark)
        except InputError as error:
            if not mark.onward:
                raise
            del self._claims[claims:], self.omitted[omitted:]
            self.omitted.append(
                plan.omitted("not checkable", str(error).partition("\n")[0].partition(": ")[2])
            )
            self._last_side = ""

    def _marked(self, plan: Plan, mark: Mark) -> None:
        if not plan.statements:
            raise InputError(f"{plan.display.location()}: this equation is empty, or is not read")
        formulas = Formulas(plan.display, self._meanings.names)
        defining = {id(definition.statement): definition for definition in plan.definitions}
        kept = [definition.statement for definition in plan.definitions]
        local = [self._assumption(assume) for assume in plan.source.assume]
        for statement in formulas.claims_among(plan.statements, kept):
            definition = defining.get(id(statement))
            if mark.kind == "definition" and not definition:
                location = plan.display.location(statement.tokens[0].start)
                raise InputError(f"{location}: a definition has the form name = formula")
            parameters = definition.entry.parameters if definition else ()
            if parameters:
                formulas = Formulas(plan.display, self._meanings.names.with_parameters(parameters))
            written = (formulas.written(c.tokens, condition=True) for c in statement.conditions)
            conditions = [f"${text}$" for text in written if text]
            for step in statement.steps:
                if definition and step.start == definition.step.start:
                    text = f"${formulas.written(definition.body)}$"
                    if conditions:
                        text = f"piecewise({text}, {' and '.join(conditions)})"
                    self._finish(definition.entry, "~" * (definition.entry.text[0] == "~") + text)
                else:
                    assume = (*self._assume, *local, *conditions)
                    self._add(read_step(plan, mark, step, formulas, self._last_side), assume)
            self._remember_last_side(statement, formulas)
        if plan.definitions:
            names = ", ".join(definition.entry.name for definition in plan.definitions)
            self.omitted.append(plan.omitted("definition", f"It defines {names}."))

    def _remember_last_side(self, statement: Statement, formulas: Formulas) -> None:
        try:
            self._last_side = formulas.written(statement.steps[-1].right)
        except InputError:
            self._last_side = ""


def _with_distinct_ids(claims: Iterator[Claim]) -> list[Claim]:
    """The steps under one label are `label/1`, `label/2` and so on."""
    listed = list(claims)
    totals, seen = Counter(claim.id for claim in listed), Counter[str]()
    for position, claim in enumerate(listed):
        if totals[claim.id] > 1:
            seen[claim.id] += 1
            listed[position] = replace(claim, id=f"{claim.id}/{seen[claim.id]}")
    return listed
