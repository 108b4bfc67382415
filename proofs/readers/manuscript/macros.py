"""Macros that only substitute text. Nothing here computes or runs."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from proofs.readers.manuscript import packages
from proofs.readers.manuscript.packages import Command, written
from proofs.readers.manuscript.pieces import Piece, Stream, Unread, text_of

MAX_DEPTH = 50
MAX_EXPANSION = 50_000
MAX_TOTAL_EXPANSION = 1_000_000

_MAX_LOOKAHEAD = 300
_SLOT = r"[ms]|o|O\{[^{}]*\}|g|[dr]\(\)"
_NO_VALUE = "-NoValue-"
_TESTS = re.compile(r"\\If(Boolean|Value|NoValue)(TF|T|F)")
_ENTRIES = {r"\gls": "name", r"\glsentryname": "name", r"\glstext": "name", r"\glssymbol": "symbol"}
_FRACTIONS = (r"\frac", r"\dfrac", r"\tfrac", r"\binom")


@dataclass(frozen=True)
class Macro:
    """`default` is the value of an optional first argument. A `sized` macro takes * or a size.

    `slots` are the kinds of the arguments of a `\\NewDocumentCommand`. A `command` of a package
    takes the place of all the rest.
    """

    body: Sequence[Piece]
    arity: int = 0
    default: Sequence[Piece] | None = None
    sized: bool = False
    slots: Sequence[str] = ()
    command: Command | None = None


class Macros:
    """The macros defined so far. `reserved` commands keep their meaning if they are redefined."""

    def __init__(self, reserved: Collection[str]) -> None:
        self._table = {name: Macro((), command=each) for name, each in packages.USUAL.items()}
        self._entries: dict[str, dict[str, str]] = {}
        self._reserved = reserved
        self._leading: dict[str, bool] = {}
        self._produced = self._produced_before = 0
        # For each open environment, its end and what the names that it redefines meant before.
        self._outer: list[tuple[str, dict[str, Macro]]] = []
        # For each open conditional, the names that each of its branches defines.
        self._branches: list[list[set[str]]] = []

    def follow(self, command: str) -> None:
        """Keep track of environments, which end a redefinition, and of conditionals."""
        if command == r"\begingroup" or command.startswith(r"\begin{"):
            self._outer.append((command.replace("begin", "end", 1), {}))
        elif self._outer and command == self._outer[-1][0]:
            if restored := self._outer.pop()[1]:
                self._table |= restored
                self._leading.clear()
        elif command.startswith(r"\if") and command not in (r"\iff", r"\ifthenelse"):
            self._branches.append([set()])
        elif command == r"\else" and self._branches:
            self._branches[-1].append(set())
        elif command == r"\fi" and self._branches:
            self._branches.pop()

    def define(self, command: Piece, stream: Stream) -> bool:
        """Read the definition that `command` starts, if it starts one."""
        if command.kind != "command" or (reader := _READERS.get(command.text)) is None:
            return False
        stream.accept("*")
        if command.text == r"\glsxtrnewsymbol":
            stream.optional()
        name = text_of(stream.argument(command)).strip()
        try:
            defined = list(reader(self, name, command, stream))
        except Unread as error:
            if name.startswith("\\") and name not in self._reserved:
                self._store(name, _unread(name, command, "whose definition is faulty"), command)
            raise command.error(f"the definition of {name} is not read: {error.cause}") from None
        for key, macro in defined:
            earlier = self._table.get(key)
            is_kept = command.text == r"\providecommand" and earlier and not earlier.command
            if key not in self._reserved and not is_kept:
                self._store(key, macro, command)
        return True

    def load(self, package: str, place: Piece) -> list[Piece]:
        """The definitions that stand in for an installed package, if it is one of the known."""
        for name, command in packages.COMMANDS.get(package, {}).items():
            # Both physics and siunitx have a \qty, and the first of these keeps it.
            if package == "physics" or name not in self._table:
                self._table[name] = Macro((), command=command)
        return written(packages.DEFINITIONS.get(package, ""), place)

    def _store(self, key: str, macro: Macro, command: Piece) -> None:
        earlier = self._table.get(key)
        *others, branch = self._branches[-1] if self._branches else [set()]
        branch.add(key)
        is_rival = earlier and any(key in other for other in others)
        if earlier and is_rival and text_of(earlier.body) != text_of(macro.body):
            macro = _unread(key, command)
        if earlier and self._outer and command.text not in (r"\gdef", r"\xdef"):
            self._outer[-1][1].setdefault(key, earlier)
        self._table[key] = macro
        self._leading.clear()

    def hides_text(self, name: str) -> bool:
        """Whether this prints nothing of an argument, as `\\newcommand{\\cut}[1]{}` does."""
        macro = self._table.get(name)
        if macro is None or name.startswith((r"\begin{", r"\end{")):
            return False
        used = {piece.text for piece in macro.body}
        return any(f"#{slot + 1}" not in used for slot in range(macro.arity))

    def leads_to_reserved(self, name: str) -> bool:
        """Whether expanding this could open an equation or a file. Other prose stays as it is."""
        if name not in self._table:
            return False
        if name not in self._leading:
            seen, waiting = {name}, [name]
            while waiting:
                body = self._table[waiting.pop()].body
                fresh = {piece.text for piece in body} - seen
                seen |= fresh
                waiting.extend(fresh & self._table.keys())
            self._leading[name] = any(text in self._reserved for text in seen)
        return self._leading[name]

    def expand(self, call: Piece, stream: Stream) -> bool:
        """Put the macro's body in front of the stream, if `call` is a macro."""
        if call.kind != "command":
            return False
        if (macro := self._table.get(call.text)) is None:
            if call.text in _FRACTIONS:
                self._brace_arguments(call, stream)
            if call.text not in _ENTRIES and not _TESTS.fullmatch(call.text):
                return False
            macro = Macro((), command=self._entry if call.text in _ENTRIES else _tested)
        if call.depth >= MAX_DEPTH:
            raise call.error(
                f"the macro {call.text} calls itself, or macros nest more than {MAX_DEPTH} deep"
            )
        if macro.command:
            macro = Macro(macro.command(call, stream), command=macro.command)
        if macro.sized and not stream.accept("*"):
            stream.optional()
        arguments = [_slot(kind, call, stream) for kind in macro.slots]
        if macro.default is not None:
            given = stream.optional()
            arguments.append(macro.default if given is None else given)
        arguments += [stream.argument(call) for _ in range(macro.arity - len(arguments))]
        if call.depth == 0:
            self._produced_before = self._produced
        body = []
        for piece in _substituted(macro, arguments, call):
            self._produced += len(piece.text)
            if self._produced > min(self._produced_before + MAX_EXPANSION, MAX_TOTAL_EXPANSION):
                raise call.error(
                    f"the macro {call.text} calls itself, or grows past the limit of "
                    f"{MAX_EXPANSION} characters a use and {MAX_TOTAL_EXPANSION} in all"
                )
            body.append(piece)
        stream.push(body)
        return True

    def _entry(self, call: Piece, stream: Stream) -> list[Piece]:
        """A symbol of the glossary."""
        stream.accept("*")
        stream.optional()
        key = text_of(stream.argument(call)).strip()
        if not (symbol := self._entries.get(key, {}).get(_ENTRIES[call.text])):
            raise call.error(f"the glossary has no entry {key}: --preamble lends its file")
        return written("{" + symbol.replace("$", "") + "}", call)

    def _glossary(self, name: str, command: Piece, stream: Stream) -> Iterator[tuple[str, Macro]]:
        text = text_of(stream.argument(command))
        is_symbol = command.text == r"\glsxtrnewsymbol"
        self._entries[name] = {"name": text} if is_symbol else packages.options_of(text)
        return iter(())

    def _brace_arguments(self, fraction: Piece, stream: Stream) -> None:
        """`\\frac1\\den` takes all that the macro stands for, not its first character."""
        opener, closer = (fraction._replace(kind="text", text=brace) for brace in "{}")
        read: list[Piece] = []
        wanted, depth = 2, 0
        while wanted > 0 and len(read) < _MAX_LOOKAHEAD and (piece := stream.take()) is not None:
            macro = self._table.get(piece.text) if piece.kind == "command" else None
            is_bare = macro and not (
                macro.arity or macro.command or depth or self.leads_to_reserved(piece.text)
            )
            read += [opener, piece, closer] if is_bare else [piece]
            if piece.kind == "text":
                depth += (piece.text == "{") - (piece.text == "}")
            if piece.kind in ("command", "text") and depth <= 0:
                wanted -= len(piece.text) if piece.kind == "text" else 1
        stream.push(read)

    def expanded(self, pieces: Sequence[Piece]) -> list[Piece]:
        stream, done = Stream(pieces), []
        while (piece := stream.take()) is not None:
            if not self.expand(piece, stream):
                done.append(piece)
        return done

    def glimpsed(self, pieces: Sequence[Piece]) -> str:
        """A formula of the prose, expanded if that is possible and leaves the displays room."""
        with suppress(Unread):
            if self._produced < MAX_TOTAL_EXPANSION // 2:
                return text_of(self.expanded(pieces))
        return text_of(pieces)

    def _command(self, name: str, command: Piece, stream: Stream) -> Iterator[tuple[str, Macro]]:
        count, default = text_of(stream.optional() or ()).strip() or "0", stream.optional()
        body = stream.argument(command)
        macro = Macro(body, int(count), default) if re.fullmatch("[0-9]", count) else None
        if command.text.endswith("environment"):
            yield rf"\end{{{name}}}", Macro(stream.argument(command))
            name = rf"\begin{{{name}}}"
        yield name, macro or _unread(name, command)

    def _def(self, name: str, command: Piece, stream: Stream) -> Iterator[tuple[str, Macro]]:
        pattern = text_of(stream.until("{", command)).strip()
        body, arity = stream.until("}", command), pattern.count("#")
        is_simple = pattern == "".join(f"#{number + 1}" for number in range(arity))
        if command.text in (r"\edef", r"\xdef") and any(p.text in self._table for p in body):
            is_simple = False
        yield name, Macro(body, arity) if is_simple else _unread(name, command)

    def _document(self, name: str, command: Piece, stream: Stream) -> Iterator[tuple[str, Macro]]:
        kinds = "".join(text_of(stream.argument(command)).split())
        body = stream.argument(command)
        slots = re.findall(_SLOT, kinds)
        is_read = "".join(slots) == kinds
        yield name, Macro(body, len(slots), slots=slots) if is_read else _unread(name, command)

    def _operator(self, name: str, command: Piece, stream: Stream) -> Iterator[tuple[str, Macro]]:
        yield (
            name,
            Macro(written(rf"\operatorname{{{text_of(stream.argument(command))}}}", command)),
        )

    def _paired(self, name: str, command: Piece, stream: Stream) -> Iterator[tuple[str, Macro]]:
        count = text_of(stream.optional() or ()).strip() or "1"
        left, right = (text_of(stream.argument(command)) for _ in range(2))
        inside = text_of(stream.argument(command)) if command.text.endswith("X") else "#1"
        inside = inside.replace(r"\delimsize", "")
        body = written(rf"\left{left} {inside} \right{right}", command)
        is_read = re.fullmatch("[0-9]", count)
        yield name, Macro(body, int(count), sized=True) if is_read else _unread(name, command)

    def _let(self, name: str, command: Piece, stream: Stream) -> Iterator[tuple[str, Macro]]:
        stream.accept("=")
        if (meaning := stream.accept("{") or stream.accept("}")) is None:
            (meaning,) = stream.argument(command)
        copy = meaning._replace(kind="primitive") if meaning.kind == "command" else meaning
        yield name, self._table.get(meaning.text) or Macro([copy])


_READERS: dict[str, Callable[[Macros, str, Piece, Stream], Iterator[tuple[str, Macro]]]] = {
    f"\\{command}": reader
    for reader, commands in (
        (Macros._command, "newcommand renewcommand providecommand DeclareRobustCommand"),
        (Macros._command, "newenvironment renewenvironment"),
        (Macros._def, "def gdef edef xdef"),
        (Macros._document, "NewDocumentCommand RenewDocumentCommand DeclareDocumentCommand"),
        (Macros._operator, "DeclareMathOperator"),
        (Macros._paired, "DeclarePairedDelimiter DeclarePairedDelimiterX"),
        (Macros._glossary, "newglossaryentry glsxtrnewsymbol"),
        (Macros._let, "let"),
    )
    for command in commands.split()
}


def _unread(name: str, command: Piece, why: str = "that is not simple") -> Macro:
    """It may hide a command that is known, so using it in a formula has to be an error."""
    return Macro(written(rf"\text{{{name.lstrip(chr(92))}, a macro {why}}}", command))


def _slot(kind: str, call: Piece, stream: Stream) -> Sequence[Piece]:
    if kind == "m":
        return stream.argument(call)
    opening, closer = tuple({"s": "* ", "o": "[]", "O": "[]", "g": "{}"}.get(kind[0], "()"))
    if opener := stream.accept(opening):
        return [opener] if kind == "s" else stream.until(closer, opener)
    return written(kind[2:-1] if kind[0] == "O" else _NO_VALUE, call)


def _tested(call: Piece, stream: Stream) -> list[Piece]:
    """`\\IfValueTF` and its kin, which ask whether an optional argument was given."""
    holds = (text_of(stream.argument(call)) == _NO_VALUE) == ("NoValue" in call.text)
    branches = {letter: stream.argument(call) for letter in "TF" if letter in call.text[-2:]}
    return branches.get("T" if holds else "F", [])


def _substituted(
    macro: Macro, arguments: Sequence[Sequence[Piece]], call: Piece
) -> Iterator[Piece]:
    depth = call.depth + 1
    for piece in macro.body:
        slot = piece.text[1:] if piece.kind == "text" and piece.text[0] == "#" else ""
        if macro.command:
            yield piece._replace(depth=depth)
        elif slot.isdigit() and int(slot) <= len(arguments):
            yield from (part._replace(depth=depth) for part in arguments[int(slot) - 1])
        else:
            text = "#" if slot == "#" else piece.text
            yield Piece(piece.kind, text, call.file, call.line, depth)
