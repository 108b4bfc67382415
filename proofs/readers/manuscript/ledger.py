"""What each name means at each point of a manuscript.

A name's first declaration or definition holds from the start, since papers often explain a symbol
after using it. A later one takes over from where it stands.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from proofs.audit import Audit
from proofs.readers.latex import Name, translate
from proofs.readers.latex.known import BINDING, KnownNames
from proofs.readers.latex.names import Spelling, rates_of
from proofs.readers.manuscript.naming import Head
from proofs.readers.syntax.declarations import MatrixOfSymbols, read_declaration
from proofs.readers.syntax.parsing import parse
from proofs.readers.syntax.scope import Scope, located
from proofs.readers.syntax.syntax import Node


@dataclass(frozen=True)
class Entry:
    """A symbol or a definition. A symbol's one parameter is the `t` of `x(t)`.

    `printed` comes to hold the one printed symbol that this stands for.
    """

    name: str
    parameters: tuple[str, ...]
    text: str
    location: str
    is_definition: bool
    printed: list[Spelling] = field(default_factory=list, compare=False)

    @staticmethod
    def of(named: Head, text: str, location: str, is_definition: bool) -> "Entry":
        printed = [named.spelling] if named.spelling else []
        return Entry(named.name, named.parameters, text, location, is_definition, printed)

    @property
    def key(self) -> str:
        has_arguments = self.is_definition and self.parameters
        return f"{self.name}({', '.join(self.parameters)})" if has_arguments else self.name


def tables(entries: Sequence[Entry]) -> tuple[dict[str, str], dict[str, str]]:
    """The entries as an audit's `symbols` and `let`."""
    symbols = {entry.key: entry.text for entry in entries if not entry.is_definition}
    return symbols, {entry.key: entry.text for entry in entries if entry.is_definition}


def first_meanings(entries: Sequence[Entry]) -> dict[str, Entry]:
    """With the variable and the first two rates of each `x(t)`, where nothing else gives them."""
    first: dict[str, Entry] = {}
    for entry in entries:
        first.setdefault(entry.name, entry)
    defined = {entry.name for entry in entries if entry.is_definition}
    for entry in [entry for entry in first.values() if entry.parameters]:
        if entry.is_definition:
            continue
        (variable,) = entry.parameters
        first.setdefault(variable, Entry(variable, (), "real", entry.location, False))
        for rate in rates_of(entry.name)[:2] if variable == "t" else ():
            name = next((name for name in rate.candidates() if name in first), rate.name)
            if name in defined:
                break
            with located(entry.location):
                first.setdefault(
                    name, replace(entry, name=name, text=_unbounded(entry.text), printed=[])
                )
    return first


def _unbounded(declaration: str) -> str:
    """The rate of a positive number, or of a definite matrix, has its shape and no more."""
    if "$" in declaration:
        return "real"
    read = read_declaration(declaration, parse)
    if not isinstance(read, MatrixOfSymbols):
        return "complex" if read.kind == "complex" else "real"
    kept = sorted(read.structure & {"symmetric", "skew"})
    return " ".join([*kept, read.rows, "x", read.columns])


def free_names(node: Node) -> Iterator[str]:
    """Each use of a name or a function, but for the variables that a sum or the like binds."""
    if node.kind in ("name", "call"):
        yield node.value
    variable = node.children[1].value if node.value in BINDING and node.children[1:] else None
    for child in node.children:
        yield from (name for name in free_names(child) if name != variable)


class _WithoutArguments(Mapping[str, Name]):
    def __init__(self, names: Mapping[str, Name]) -> None:
        self._names = names

    def __getitem__(self, name: str) -> Name:
        return replace(self._names[name], argument=None)

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


class Meanings(Scope):
    """The names at one point, which unlike an audit's may be printed with an argument."""

    def __init__(self, entries: Mapping[str, Entry]) -> None:
        self.entries = dict(entries)
        self._mentions: dict[str, list[str]] = {}
        symbols, let = tables(list(entries.values()))
        locations = {entry.key: entry.location for entry in entries.values()}
        super().__init__(Audit("", "", (), symbols=symbols, let=let, locations=locations))

    @cached_property
    def names(self) -> KnownNames:
        arguments: dict[str, str] = {}
        for entry in self.entries.values():
            if entry.parameters and not entry.is_definition:
                rates = (name for rate in rates_of(entry.name) for name in rate.candidates())
                arguments |= dict.fromkeys([entry.name, *rates], entry.parameters[0])
        return KnownNames(self, arguments, {name: e.printed for name, e in self.entries.items()})

    def definitions_in(self, texts: Sequence[str]) -> list[Entry]:
        """The definitions that these use, directly or not. The texts have no `x(t)` left."""
        found: dict[str, Entry] = {}
        waiting = [
            name for text in texts for name in free_names(parse(text, self._translate_plain))
        ]
        while waiting:
            if (name := waiting.pop()) in self.definitions and name not in found:
                found[name] = self.entries[name]
                if name not in self._mentions:
                    parameters = self.definitions[name].parameters
                    self._mentions[name] = [
                        n for n in free_names(self.body(name)) if n not in parameters
                    ]
                waiting += self._mentions[name]
        return list(found.values())

    def _translate_plain(self, latex: str) -> str:
        return translate(latex, _WithoutArguments(self.names))

    def parse(self, text: str, parameters: tuple[str, ...] = ()) -> Node:
        return parse(text, lambda latex: translate(latex, self.names.with_parameters(parameters)))
