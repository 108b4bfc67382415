"""TOML as people type and paste it.

`tomllib` does the parsing. One pass before it mends what has a single possible meaning (curly
quotes, non-breaking spaces, a Greek key), refuses what TOML would silently misread, and notes the
line of every key.
"""

import re
import tomllib
from dataclasses import dataclass, field
from typing import Any

from proofs.readers.files.toml_pitfalls import check_backslashes, check_commas, explain
from symbolic.errors import InputError

MAX_NESTING = 20

KeyPath = tuple[str | int, ...]

_TOKEN = re.compile(
    r"""(?P<comment>\#[^\n]*)
    | (?P<basic>"{3}(?:[^"\\]|\\.|"(?!""))*+(?:"{3,5}|\Z) | "(?:[^"\\\n]|\\[^\n])*+")
    | (?P<literal>'{3}(?:[^']|'(?!''))*+(?:'{3,5}|\Z) | '[^'\n]*+')
    | (?P<curly>[“”„"][^“”„"\n]*+[“”"] | [‘’‚][^\n]*?[‘’'](?=[^\S\n]*+(?:[,\]}\#=\n]|\Z)))
    | (?P<unclosed>["'“”„‘’‚][^\n]*)
    | (?P<open>[\[{]) | (?P<close>[\]}]) | (?P<newline>\n)
    | (?P<plain>[^\#"'“”„‘’‚\[\]{}\n]+)""",
    re.VERBOSE | re.DOTALL,
)
_INVISIBLE = re.compile("[\u00ad\u200b-\u200d\u2060]")
_ODD_SPACE = re.compile(r"[^\S \t\n]")
_UNQUOTED_NAME = re.compile(r"([ \t]*+)(\w++(?:\([\w, ]*+\))?)([ \t]*+=.*)")


@dataclass(frozen=True)
class Number:
    """A TOML float with its digits as typed: `1.50` says more than `1.5` does."""

    text: str


@dataclass(frozen=True)
class Document:
    """A parsed file, and the line on which each key stands."""

    name: str
    data: dict[str, Any]
    lines: dict[KeyPath, int]

    def location(self, *path: str | int) -> str:
        """`file:line` of a key, or of the nearest table that holds it."""
        while path and path not in self.lines:
            path = path[:-1]
        return f"{self.name}:{self.lines[path]}" if path else self.name


def parse_toml(text: str, name: str) -> Document:
    """Parse `text`, which came from the file `name`."""
    scan = _Scan(name)
    for token in _TOKEN.finditer(text + "\n"):
        scan.take(token.lastgroup or "", token[0])
    try:
        data = tomllib.loads("".join(scan.pieces), parse_float=Number)
    except tomllib.TOMLDecodeError as error:
        raise explain(str(error), text + "\n", name, scan.statement_line) from None
    except ValueError:
        raise InputError(f"{name}: a whole number has too many digits") from None
    return Document(name, data, scan.lines)


@dataclass
class _Scan:
    """Follows the text statement by statement: each is a table's header or `key = value`."""

    name: str
    pieces: list[str] = field(default_factory=list)
    lines: dict[KeyPath, int] = field(default_factory=dict)
    line: int = 1
    depth: int = 0
    statement_start: int = 0
    statement_line: int = 1
    key: KeyPath | None = None
    table: KeyPath = ()
    array_lengths: dict[KeyPath, int] = field(default_factory=dict)

    def take(self, kind: str, piece: str) -> None:
        where = f"{self.name}:{self.line}"
        if kind == "comment":
            return
        if kind == "curly":
            piece = _straightened(piece)
            kind = "basic" if piece.startswith('"') else "literal"
        if kind == "basic":
            check_backslashes(piece, self.name, self.line, self.key[-1] if self.key else "")
        elif kind == "plain":
            piece = self._plain(piece, where)
        elif kind in ("open", "close"):
            self.depth += 1 if kind == "open" else -1
            if self.depth > MAX_NESTING:
                raise InputError(f"{where}: brackets are nested more than {MAX_NESTING} deep")
        self.pieces.append(piece)
        self.line += piece.count("\n")
        if kind == "newline" and self.depth <= 0:
            self._end_statement()

    def _plain(self, piece: str, where: str) -> str:
        piece = _ODD_SPACE.sub(" ", _INVISIBLE.sub("", piece)).replace("−", "-")
        if self.depth > 0:
            check_commas(piece, where)
        elif self.key is None and "=" in piece:
            before = "".join(self.pieces[self.statement_start :])
            if not before and (found := _UNQUOTED_NAME.fullmatch(piece)):
                piece = f'{found[1]}"{found[2]}"{found[3]}'
            self.key = _key_path(before + piece.partition("=")[0], where)
            self.lines.setdefault(self.table + self.key, self.statement_line)
        return piece

    def _end_statement(self) -> None:
        if self.key is None:
            header = "".join(self.pieces[self.statement_start :]).strip()
            if header.startswith("["):
                self._enter_table(header)
        self.key, self.depth = None, 0
        self.statement_start, self.statement_line = len(self.pieces), self.line

    def _enter_table(self, header: str) -> None:
        keys = _key_path(header.strip("[]"), f"{self.name}:{self.statement_line}")
        self.table = ()
        for position, key in enumerate(keys, 1):
            self.table += (key,)
            self.lines.setdefault(self.table, self.statement_line)
            if position == len(keys) and header.startswith("[["):
                self.array_lengths[self.table] = self.array_lengths.get(self.table, 0) + 1
            if self.table in self.array_lengths:
                self.table += (self.array_lengths[self.table] - 1,)
                self.lines.setdefault(self.table, self.statement_line)


def _straightened(piece: str) -> str:
    quote = "'" if piece[0] in "‘’‚" else '"'
    return quote + piece[1:-1] + quote


def _key_path(text: str, where: str) -> KeyPath:
    """The parts of a dotted key. A malformed one has none here, and `tomllib` reports it later."""
    if text.count(".") > MAX_NESTING:
        raise InputError(f"{where}: keys are nested more than {MAX_NESTING} deep")
    try:
        nested: Any = tomllib.loads(f"{text} = 0")
    except ValueError:
        return ()
    path: KeyPath = ()
    while isinstance(nested, dict) and nested:
        key, nested = next(iter(nested.items()))
        path += (key,)
    return path
