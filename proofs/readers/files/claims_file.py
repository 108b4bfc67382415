"""From a claims file to an `Audit`."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn, get_args

from proofs.audit import Audit, Claim, Expectation, Finding, Omitted
from proofs.readers.files.spelling import suggestion
from proofs.readers.files.text import read_text
from proofs.readers.files.toml_text import Document, KeyPath, Number, parse_toml
from symbolic.errors import InputError

_FILE_KEYS = (
    *("title", "source", "note", "assume"),
    *("symbols", "let", "claim", "omitted", "closed_forms"),
)
_CLAIM_KEYS = (
    *("id", "says", "assume", "expect", "note"),
    *("symbols", "let", "finding", "corrects", "covers"),
)
_OMITTED_KEYS = ("item", "kind", "reason")
_OMITTED_KINDS = ("not checkable", "definition", "skipped")


def read_claims_file(path: str | os.PathLike[str]) -> Audit:
    """The audit in a TOML claims file. Its statements are not parsed yet."""
    return parse_claims(read_text(path), os.fspath(path))


def parse_claims(text: str, filename: str) -> Audit:
    """The audit in `text`, with locations in `filename`."""
    document = parse_toml(text, filename)
    top = _Table(document, (), document.data, "")
    top.allow(_FILE_KEYS)
    symbols, let = top.formulas("symbols"), top.formulas("let")
    claims = [_claim(table) for table in top.tables("claim")]
    name = re.sub(r"(?i)(\.claims)?\.toml$", "", Path(filename).name)
    return Audit(
        name,
        top.text("title", "").strip() or name,
        claims,
        symbols=symbols,
        let=let,
        assume=top.texts("assume"),
        source=top.text("source", ""),
        note=top.text("note", ""),
        omitted=[_omitted(table) for table in top.tables("omitted")],
        closed_forms=top.formulas("closed_forms"),
        locations={key: document.location("symbols", key) for key in symbols}
        | {key: document.location("let", key) for key in let},
    )


def _claim(table: "_Table") -> Claim:
    if "id" in table.data:
        table.label = f"claim {table.text('id').strip()}: "
    table.allow(_CLAIM_KEYS)
    return Claim(
        table.text("id").strip(),
        table.text("says"),
        assume=table.texts("assume"),
        expect=table.choice("expect", get_args(Expectation)) or "holds",
        note=table.text("note", ""),
        symbols=table.formulas("symbols"),
        let=table.formulas("let"),
        finding=table.choice("finding", get_args(Finding)),
        corrects=table.text("corrects", "").strip() or None,
        covers=table.texts("covers"),
        location=table.document.location(*table.path, "says"),
    )


def _omitted(table: "_Table") -> Omitted:
    table.allow(_OMITTED_KEYS)
    return Omitted(
        table.text("item"),
        table.choice("kind", _OMITTED_KINDS) or "not checkable",
        table.text("reason", ""),
        table.document.location(*table.path),
    )


class _Table:
    """One TOML table, whose values are taken with their type checked and errors located."""

    def __init__(self, document: Document, path: KeyPath, data: dict[str, Any], label: str) -> None:
        self.document, self.path, self.data, self.label = document, path, data, label

    def fail(self, key: str, cause: str) -> NoReturn:
        raise InputError(f"{self.document.location(*self.path, key)}: {self.label}{cause}")

    def allow(self, keys: Sequence[str]) -> None:
        for key in self.data:
            if key in keys:
                continue
            if self.path and key in _FILE_KEYS:
                self.fail(key, f"{key} belongs at the top of the file, above the first table")
            if not self.path and key in _CLAIM_KEYS:
                self.fail(key, f"{key} belongs to a claim: put a [[claim]] line above it")
            self.fail(key, f"unknown key {key!r}; {suggestion(key, keys)}")

    def text(self, key: str, default: str | None = None) -> str:
        if key not in self.data and default is not None:
            return default
        if key not in self.data:
            self.fail(key, f"this [[{self.path[0]}]] has no {key}")
        if isinstance(self.data[key], list):
            self.fail(key, f"{key} must be one piece of text, not a list")
        text = self._written(key, self.data[key])
        if default is None and not text.strip():
            self.fail(key, f"{key} is empty")
        return text

    def texts(self, key: str) -> tuple[str, ...]:
        value = self.data.get(key, [])
        items = value if isinstance(value, list) else [value]
        return tuple(self._written(key, item) for item in items)

    def choice(self, key: str, choices: Sequence[str]) -> Any:
        if key not in self.data:
            return None
        if (value := " ".join(self.text(key).lower().split())) not in choices:
            self.fail(key, f"{key} must be one of {', '.join(choices)}, not {value!r}")
        return value

    def formulas(self, key: str) -> dict[str, str]:
        """A table of names, such as [let]."""
        if not isinstance(data := self.data.get(key, {}), dict):
            self.fail(key, f"{key} must be a table of names, as under a [{key}] line")
        table = _Table(self.document, (*self.path, key), data, self.label)
        for name in data:
            # TOML files a key under the last header, and a lost assumption would refute a truth.
            if name in ("assumes", "assumption", "assumptions"):
                table.fail(
                    name, f"{name} would assume nothing: write assume, above the first table"
                )
            if name in ("assume", "says", "expect", "title"):
                home = "under [[claim]]" if name in ("says", "expect") else "above the first table"
                table.fail(name, f"{name} stands under [{key}], but belongs {home}")
        return {name: table._written(name, value) for name, value in data.items()}

    def tables(self, key: str) -> list["_Table"]:
        value = self.data.get(key, [])
        if isinstance(value, dict):
            return [_Table(self.document, (key,), value, "")]
        if not isinstance(value, list) or not all(isinstance(item, dict) for item in value):
            self.fail(key, f"start each {key} with a [[{key}]] line")
        return [_Table(self.document, (key, index), item, "") for index, item in enumerate(value)]

    def _written(self, key: str, value: Any) -> str:
        """A TOML value as it would be written in the claims language."""
        if isinstance(value, str):
            return value
        if isinstance(value, bool):
            return "true" if value else "false"
        if isinstance(value, int) and value.bit_length() < 14_000:  # Python prints no longer one
            return str(value)
        if isinstance(value, Number) and not value.text.endswith("nan"):
            return value.text.replace("_", "").removeprefix("+")
        if isinstance(value, list):
            items = [self._written(key, item) for item in value]
            # Without a comma in the row, the space of "a -b" would separate two entries.
            if len(value) == 1 and isinstance(value[0], str) and len(value[0].split()) > 1:
                return f"[({items[0]})]"
            return f"[{', '.join(items)}]"
        kinds = {dict: "a table", Number: "nan", int: "a number with so many digits"}
        kind = kinds.get(type(value), "a date or a time")
        self.fail(key, f"{key} must be text in quotes, a number or an array, not {kind}")
