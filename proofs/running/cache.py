"""Results kept between runs, one file each. Whatever cannot be read or written is done without."""

import contextlib
import dataclasses
import hashlib
import json
import os
import re
import shutil
import sys
import time
import uuid
from collections.abc import Iterator
from functools import cache, partial
from importlib import metadata
from pathlib import Path
from typing import Any

from proofs.audit import Audit, Claim
from proofs.result import Result, Witness
from proofs.running.outcomes import Outcome
from proofs.running.settings import Settings
from symbolic.errors import InputError

_PACKAGES = ("symbolic", "numeric", "proofs")
_LIBRARIES = (
    "sympy",
    "python-flint",
    "z3-solver",
    "clarabel",
    "hypothesis",
    "numpy",
    "scipy",
    "mpmath",
)
_KEPT_SECONDS = 30 * 24 * 3600
_PLACE = re.compile(r"(?<=\.)(?:tex|ltx|toml|md|markdown|qmd|[rR]md|ipynb):\d+")
_MARK = re.compile("\0(\\d+)\0")
_MISHAPS = ("time-out", "memory limit", "crash", "internal error")


def folder() -> Path:
    if chosen := os.environ.get("LEMMATA_CACHE"):
        return Path(chosen)
    home = os.path.expanduser("~/Library/Caches" if sys.platform == "darwin" else "~/.cache")
    variable = "LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME"
    return Path(os.environ.get(variable) or home, "lemmata")


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()


@cache
def _code_version() -> str:
    """Of the source itself, since a checkout changes while its version number does not."""
    found = hashlib.sha256(sys.version.encode())
    root = Path(__file__).parents[2]
    for file in sorted(file for name in _PACKAGES for file in (root / name).rglob("*.py")):
        found.update(file.read_bytes())
    for library in _LIBRARIES:
        with contextlib.suppress(metadata.PackageNotFoundError):
            found.update(metadata.version(library).encode())
    return f"results-{found.hexdigest()[:24]}"


class Cache:
    """A claim is kept if it is all text, or its audit is `bundled` and so a part of the code."""

    def __init__(self, settings: Settings, *, bundled: bool = False) -> None:
        self._settings, self._bundled = settings, bundled
        self._folder = folder() / _code_version()
        self._is_tidied = False

    def read(self, key: str) -> str | None:
        with contextlib.suppress(OSError, ValueError):
            checksum, _, text = (self._folder / key).read_text("ascii").partition("\n")
            return text if checksum == _digest(key + text) else None
        return None

    def write(self, key: str, text: str) -> None:
        draft = self._folder / f"{uuid.uuid4().hex}.tmp"
        with contextlib.suppress(OSError):
            self._tidy()
            try:
                draft.write_text(f"{_digest(key + text)}\n{text}", "ascii")
                os.replace(draft, self._folder / key)
            finally:
                draft.unlink(missing_ok=True)

    def get(self, audit: Audit, claim: Claim) -> Result | None:
        for key, places in self._keys(audit, claim):
            with contextlib.suppress(ValueError, TypeError, LookupError, RecursionError):
                data = json.loads(self.read(key) or "")
                return _result(_changed(data, partial(_restored, places=places)))
        return None

    def put(self, audit: Audit, outcome: Outcome) -> None:
        claim, result = outcome.claim, outcome.result
        is_late = (
            not result
            and result.verdict != "refuted"
            and result.seconds > self._settings.timeout / 2
        )
        # Lack of time may be the machine's fault, which matters only where it fails the run.
        if (result.method in _MISHAPS or is_late) and not (
            outcome.excused and result.method != "memory limit"
        ):
            return
        if not (keys := list(self._keys(audit, claim))):
            return
        # A correction may bring in a definition that the claim does not use.
        key, places = keys[0 if result else -1]
        data = {field.name: getattr(result, field.name) for field in dataclasses.fields(result)}
        data |= {
            "witness": outcome.witness,
            "values": dict(result.values),
            "reading": dict(result.reading),
        }
        self.write(key, json.dumps(_changed(data, partial(_marked, places=places))))

    def _tidy(self) -> None:
        """Make the folder, and remove those of other versions that a month has not touched."""
        if self._is_tidied and self._folder.is_dir():
            return
        self._folder.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        self._folder.mkdir(mode=0o700, exist_ok=True)
        for other in self._folder.parent.glob("results-*"):
            is_ours = re.fullmatch("results-[0-9a-f]{24}", other.name) and other != self._folder
            if is_ours and time.time() - other.lstat().st_mtime > _KEPT_SECONDS:
                shutil.rmtree(other, ignore_errors=True)
        self._is_tidied = True

    def _keys(self, audit: Audit, claim: Claim) -> Iterator[tuple[str, list[str]]]:
        """With the definitions that the claim uses, and then with all of them.

        Line numbers are left out, so that a new line above a claim does not make it a new claim.
        """
        settings = self._settings
        options = (settings.seed, settings.timeout, settings.memory)
        if self._bundled:
            yield _digest(repr((options, audit.name, claim.id))), []
            return
        tables = (audit.symbols, audit.let, claim.symbols, claim.let)
        texts = [claim.says, *claim.assume, *audit.assume, *(v for t in tables for v in t.values())]
        if not all(type(text) in (str, int, float, bool) for text in texts):
            return
        bare = dataclasses.replace(
            claim, id=claim.id * bool(claim.guess), note="", covers=(), let={}
        )
        common = (
            options,
            bare,
            audit.symbols,
            audit.assume,
            audit.implicit_reals,
            [*audit.let, *claim.let],
        )
        for definitions in (_used_definitions(audit, claim), (audit.let, claim.let)):
            text = repr((common, definitions))
            places = list(dict.fromkeys(_PLACE.findall(text)))
            yield _digest(_marked(text, places)), places


def _used_definitions(audit: Audit, claim: Claim) -> object:
    """The claim, its assumptions and the definitions that they reach, each as it is read."""
    from proofs.readers.syntax.printing import text_of
    from proofs.readers.syntax.scope import Scope
    from proofs.readers.syntax.syntax import walk

    everything = (audit.let, claim.let)
    if (
        not audit.let
        or claim.guess
        or any("$" in str(kind) for kind in (*audit.symbols.values(), *claim.symbols.values()))
    ):
        return everything
    try:
        scope = Scope(audit, claim)
        trees = [scope.parse(str(text)) for text in (claim.says, *claim.assume, *audit.assume)]
        names = re.findall(r"[^\W\d]\w*", " ".join(map(str, scope.symbols.values())))
        used: dict[str, Any] = {}
        read = [text_of(tree) for tree in trees]
        while trees or names:
            names += [n.value for tree in trees for n in walk(tree) if n.kind in ("name", "call")]
            fresh = [
                name
                for name in dict.fromkeys(names)
                if name in scope.definitions and name not in used
            ]
            used |= {name: scope.definitions[name].source for name in fresh}
            trees, names = [scope.body(name) for name in fresh if isinstance(used[name], str)], []
            read += map(text_of, trees)
    except (InputError, RecursionError):
        return everything
    return read, used


def _marked(text: str, places: list[str]) -> str:
    return _PLACE.sub(lambda m: f"\0{places.index(m[0])}\0" if m[0] in places else m[0], text)


def _restored(text: str, places: list[str]) -> str:
    return _MARK.sub(lambda found: places[int(found[1])], text)


def _changed(value: Any, change: Any) -> Any:
    """With each string changed, and each list a tuple."""
    if isinstance(value, dict):
        return {key: _changed(each, change) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return tuple(_changed(each, change) for each in value)
    return change(value) if isinstance(value, str) else value


def _result(data: dict[str, Any]) -> Result:
    witness = None if data["witness"] is None else Witness(data["witness"])
    return Result(**{**data, "witness": witness})
