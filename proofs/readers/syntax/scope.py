"""The names that a claim may use: its symbols and definitions, parsed on demand."""

import difflib
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from proofs.audit import Audit, Claim
from proofs.readers.latex import translate
from proofs.readers.latex.known import KnownNames
from proofs.readers.syntax.characters import plain_text
from proofs.readers.syntax.declarations import (
    SIGNS,
    Declaration,
    MatrixOfSymbols,
    declaration_of_sympy,
    read_declaration,
    unstated_assumptions,
)
from proofs.readers.syntax.functions import NAMES
from proofs.readers.syntax.other_names import MEANT, plain
from proofs.readers.syntax.parsing import KEYWORDS, parse
from proofs.readers.syntax.syntax import Node
from symbolic.errors import InputError

CONSTANTS = ("pi", "e", "I", "inf", "true", "false")
_NAME = r"[A-Za-z][A-Za-z0-9_]*"
_KEY = re.compile(rf"({_NAME})\s*(?:\(\s*({_NAME}(?:\s*,\s*{_NAME})*)\s*\))?")
_IMAGINARY = re.compile(r"(?<![\w.])((?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)([ij])\b(?!\()")


class LocatedError(InputError):
    """An input error whose message already says where the fault is."""


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place` before the message of an input error, unless an inner place was given."""
    try:
        yield
    except InputError as error:
        if isinstance(error, LocatedError) or not place:
            raise
        raise LocatedError(f"{place}: {error}") from error


def place_of_claim(audit: Audit, claim: Claim) -> str:
    label = f"claim {claim.id}" if claim.id else ""
    return ": ".join(filter(None, (claim.location or audit.name, label)))


@dataclass(frozen=True)
class Definition:
    """One entry of `let`. `source` is text, or a value from Python."""

    key: str
    parameters: tuple[str, ...]
    source: Any

    @property
    def rounded(self) -> bool:
        return isinstance(self.source, str) and plain_text(self.source.lstrip()[:1]) == "~"


@lru_cache(maxsize=4096)
def _parse_plain(text: str) -> Node:
    return parse(text)


@lru_cache(maxsize=4096)
def _read_key(key: str) -> tuple[str, tuple[str, ...]]:
    match = _KEY.fullmatch(plain_text(key).strip())
    if match is None or match[1] in KEYWORDS:
        raise InputError(
            f"{key!r} is not a name: use letters, digits and _, starting with a letter"
            if match is None
            else f"{key!r} is a word of the language, and cannot be a name"
        )
    parameters = tuple(re.findall(_NAME, match[2] or ""))
    if len(set(parameters)) < len(parameters):
        raise InputError(f"{key!r} lists an argument twice")
    return match[1], parameters


def _strictness(symbol: Any) -> int:
    if symbol.is_Function:
        # Its arguments are declared first.
        return 100
    return 0 if symbol.is_Matrix else len(symbol.assumptions0)


def _is_one_slip(typed: str, name: str) -> bool:
    """Whether a letter was dropped or doubled, or two were swapped."""
    places = range(len(name))
    dropped = (name[:k] + name[k + 1 :] for k in places if len(name) > 3)
    doubled = (name[: k + 1] + name[k:] for k in places)
    swapped = (name[:k] + name[k : k + 2][::-1] + name[k + 2 :] for k in places)
    changed = len(typed) == len(name) > 5 and sum(map(str.__ne__, typed, name)) == 1
    return changed or typed in (*dropped, *doubled, *swapped)


class Scope:
    """The symbols and definitions of an audit, with those of one claim laid over them."""

    def __init__(self, audit: Audit, claim: Claim | None = None) -> None:
        self.audit, self.claim = audit, claim
        self.implicit_reals = audit.implicit_reals
        self.symbols: dict[str, Any] = {}
        self.definitions: dict[str, Definition] = {}
        # The symbols that are unknown functions, with the names of their arguments.
        self.functions: dict[str, tuple[str, ...]] = {}
        self._keys: dict[str, str] = {}
        self._local: set[str] = set()
        # SymPy's Dummy symbols, which may share a name, with the names given to them here.
        self.dummies: dict[Any, str] = {}
        # What reading the SymPy statements and assumptions turned up.
        self.sympy_symbols: dict[Any, str] = {}
        self.remarks: list[str] = []
        self.presumed_real: set[str] = set()
        self._shapes: dict[str, Any] = {}
        self._add(audit.symbols, audit.let)
        if claim is not None:
            self._local = self._add(claim.symbols, claim.let, local=True)
        for argument in (name for names in self.functions.values() for name in names):
            if argument not in self.definitions:
                self.symbols.setdefault(argument, "real")

    def _add(
        self, symbols: Mapping[str, Any], let: Mapping[str, Any], local: bool = False
    ) -> set[str]:
        added: set[str] = set()
        for table in (symbols, let):
            for key, source in table.items():
                with located(self._place_of_key(str(key), local)):
                    name, parameters = _read_key(str(key))
                    if name in added:
                        raise InputError(f"{name} is declared or defined twice")
                added.add(name)
                self.symbols.pop(name, None)
                self.definitions.pop(name, None)
                self.functions.pop(name, None)
                self._keys[name] = key
                if table is symbols:
                    self.symbols[name] = source
                    self.functions |= {name: parameters} if parameters else {}
                else:
                    self.definitions[name] = Definition(key, parameters, source)
                    for part in "ABCD" * all(hasattr(source, each) for each in "ABCD"):
                        self.definitions[f"{name}.{part}"] = Definition(
                            key, (), getattr(source, part)
                        )
        return added

    @property
    def place(self) -> str:
        """Where the claim stands, for an error message."""
        return self.audit.name if self.claim is None else place_of_claim(self.audit, self.claim)

    def _place_of_key(self, key: str, local: bool) -> str:
        return self.place if local else self.audit.locations.get(key, self.audit.name)

    def place_of(self, name: str) -> str:
        defined = name in self.definitions
        key = self._keys.get(name, name)
        label = f"{'definition' if defined else 'symbol'} {name}"
        return ": ".join(filter(None, (self._place_of_key(key, name in self._local), label)))

    def is_local(self, name: str) -> bool:
        return name in self._local

    def parse(self, text: str, parameters: tuple[str, ...] = ()) -> Node:
        if "$" not in text:
            return self._with_imaginary_numbers(text, parameters)
        names = self._latex_names.with_parameters(parameters)
        return parse(
            text,
            lambda latex: translate(
                latex, names, implicit=self.implicit_reals, remarks=self.remarks
            ),
        )

    def _with_imaginary_numbers(self, text: str, parameters: tuple[str, ...]) -> Node:
        """`2j` or `2i` is imaginary, unless its letter is a name here."""
        tree, rest = _parse_plain(text), _IMAGINARY.sub(" ", text)
        letters = {letter for _, letter in _IMAGINARY.findall(text)} - {*parameters}
        letters = {x for x in letters if not self.has(x) and not re.search(rf"\b{x}\b", rest)}
        if not letters:
            return tree
        self.remarks += [f"After a number, {x} was taken as the imaginary unit." for x in letters]
        marked = _IMAGINARY.sub(lambda m: f"({m[1]}*{m[2]})" if m[2] in letters else m[0], text)

        def resolved(node: Node) -> Node:
            if node.kind == "name" and node.value in letters:
                return Node("constant", "I")
            return Node(node.kind, node.value, tuple(map(resolved, node.children)))

        return resolved(_parse_plain(marked))

    @cached_property
    def _latex_names(self) -> KnownNames:
        return KnownNames(self)

    def gives_scalar(self, builtin: str) -> bool:
        return builtin in (*NAMES, "lie") and not re.fullmatch("kron|vec|entrywise.*", builtin)

    def declaration(self, name: str) -> Declaration:
        with located(self.place_of(name)):
            return read_declaration(self.symbols[name], self.parse)

    def body(self, name: str) -> Node:
        """The tree of a definition that was given as text."""
        definition = self.definitions[name]
        text = definition.source.lstrip()[1:] if definition.rounded else definition.source
        with located(self.place_of(name)):
            return self.parse(text, definition.parameters)

    @cached_property
    def _matrices(self) -> dict[str, MatrixOfSymbols]:
        bare = (name for name, text in self.symbols.items() if not re.search(r"[\[(]", str(text)))
        declared = {name: self.declaration(name) for name in bare}
        return {name: d for name, d in declared.items() if isinstance(d, MatrixOfSymbols)}

    @cached_property
    def sizes(self) -> list[str]:
        """The names that stand for sizes of matrices."""
        return sorted({size for matrix in self._matrices.values() for size in matrix.named_sizes})

    def is_matrix(self, name: str) -> bool:
        return name in self._matrices

    def has(self, name: str) -> bool:
        return name in self.symbols or name in self.definitions or name in self.sizes

    def adopt(self, symbols: Mapping[Any, str], *, beside_text: bool) -> None:
        """Declare the SymPy symbols that nothing else declares, by their own assumptions."""
        # Of two symbols with one name, the one that assumes less says what the claim ranges over.
        for symbol, name in sorted(symbols.items(), key=lambda pair: _strictness(pair[0])):
            if symbol.is_Function:
                self._adopt_function(symbol, name)
                continue
            if unstated := unstated_assumptions(symbol):
                raise InputError(
                    f"the SymPy symbol {name} is assumed {unstated[0]}, which a claim cannot say: "
                    "use a symbol without that assumption"
                )
            if symbol.is_Matrix and self._shapes.setdefault(name, symbol.shape) != symbol.shape:
                raise InputError(f"two SymPy matrices of different sizes are both called {name}")
            if self.has(name):
                continue
            if name in CONSTANTS and beside_text:
                raise InputError(f"the SymPy symbol {name} hides a constant: declare it")
            self.symbols[name] = declaration_of_sympy(symbol)
            self.presumed_real.update([name] * (not symbol.is_Matrix and not symbol.is_complex))
            for stale in ("sizes", "_matrices", "_latex_names"):
                self.__dict__.pop(stale, None)

    def _adopt_function(self, applied: Any, name: str) -> None:
        """Its own arguments are the first symbols that it is applied to, assumptions first."""
        if self.has(name):
            return
        claim = self.claim
        sources: list[Any] = [
            *self.audit.assume,
            *(claim.assume if claim else ()),
            claim and claim.says,
            applied,
        ]
        uses = [
            use
            for source in sources
            if hasattr(source, "atoms")
            for use in sorted(source.atoms(applied.func), key=str)
        ]
        arguments = []
        for k in range(len(applied.args)):
            lone = (
                x.name
                for use in uses
                for x in use.args[k].free_symbols
                if use.args[k].free_symbols == {x} and not x.is_Dummy
            )
            arguments.append(
                next((x for x in lone if x not in arguments), f"{name}_argument{k + 1}")
            )
        for x in (x for use in uses for x in use.free_symbols if x.name in arguments):
            self.adopt({x: x.name}, beside_text=False)
        self.symbols |= {x: "real" for x in arguments if not self.has(x)}
        signs = (sign for sign in SIGNS if getattr(applied, f"is_{sign}"))
        self.symbols[name], self.functions[name] = next(signs, "real"), tuple(arguments)
        self.remarks += [f"{name} was taken as a smooth real function."] * (not applied.is_real)

    def unknown(self, name: str, known: list[str], what: str = "name") -> InputError:
        mine = [n for n, d in self.definitions.items() if bool(d.parameters) == (what != "name")]
        own = [*(self.symbols if what == "name" else self.functions), *mine]
        close = [choice for choice in (*own, *known) if plain(choice) == plain(name)]
        close += [meant] if (meant := MEANT.get(plain(name))) in known else []
        close += difflib.get_close_matches(name, own, n=1, cutoff=0.5)
        # Among so many built-in names, only a slip of one letter means anything.
        close += [choice for choice in known if _is_one_slip(name, choice)]
        if what == "name" and len(name) > 1 and all(self.has(letter) for letter in name):
            close.insert(0, "*".join(name))
        remedy = (
            "declare it under symbols, or define it under let"
            if what == "name"
            else "define it under let"
        )
        hint = f"did you mean {close[0]}? If not, {remedy}" if close else remedy
        return InputError(f"unknown {what} {name}: {hint}")
