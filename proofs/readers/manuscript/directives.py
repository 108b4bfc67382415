"""What a `% lemmata:` comment says."""

import difflib
import re
from dataclasses import dataclass, replace
from typing import Literal

from proofs.readers.files.text import printable
from proofs.readers.syntax.declarations import SIGNS
from symbolic.errors import InputError

MAX_CHARACTERS = 5_000
FORMS = """\
    % lemmata: x, y: positive          declare symbols
    % lemmata: let W = gramian(A, B, T)
    % lemmata: assume x < 1            until `% lemmata: forget`
    % lemmata: definition              of the next equation; also claim, or skip REASON
    % lemmata: claim all               of every later equation that has no mark
    % lemmata: read A, B as matrices   corrects a guess, as do the marks given and step"""


@dataclass(frozen=True)
class _Placed:
    location: str

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.location}: {cause}")


@dataclass(frozen=True)
class Declare(_Placed):
    """`symbol` is a name or LaTeX, and `text` is as under [symbols] in a claims file."""

    symbol: str
    text: str


@dataclass(frozen=True)
class Let(_Placed):
    symbol: str
    text: str


@dataclass(frozen=True)
class Assume(_Placed):
    """`assume x is positive` has `declares`, for the case that x has no meaning yet."""

    text: str
    declares: Declare | None = None


@dataclass(frozen=True)
class Forget(_Placed):
    """The end of all assumptions."""


@dataclass(frozen=True)
class Infer(_Placed):
    """The wish to have the unmarked displays read too."""


@dataclass(frozen=True)
class Read(_Placed):
    """What sort of thing some printed symbols are: from here on, or if it `is_local` in the next
    display. It is for the displays read by guess."""

    symbols: str
    kind: str
    quality: str
    is_local: bool = False


@dataclass(frozen=True)
class Mark(_Placed):
    """What an equation is. An `onward` mark is for every later equation without its own."""

    kind: Literal["claim", "definition", "skip", "given", "step"]
    reason: str = ""
    onward: bool = False
    inline: bool = False
    rounded: bool = False
    expect: Literal["holds", "proved", "refuted"] = "holds"


Directive = Declare | Let | Assume | Forget | Infer | Read | Mark

_VERBS = {
    word: verb
    for verb, words in {
        "claim": "claim claims check verify prove",
        "definition": "definition definitions define def defn",
        "skip": "skip skipped ignore omit",
        "assume": "assume assuming assumption assumptions suppose given",
        "let": "let symbol symbols declare var variable variables",
        "forget": "forget",
        "infer": "infer",
    }.items()
    for word in words.split()
}
_FIRST_WORD = re.compile(r"([A-Za-z]+)(?:\s*[:,]\s*|\s+|\.?$)(.*)")
_CONDITION = re.compile(r"\b(?:assum(?:e|ing)|if|when|given|for(?: all)?)\b:?")
_DECLARATION = re.compile(
    r"(.+?)(?:\s*:(?!=)\s*|\s+(?:is|are|be|in)\s+(?:an?\s+)?|\s*\\in\b\s*)(.+)"
)
_KIND = re.compile(
    r"(.+?)\s+((?:real|complex|integer|positive|negative|non-?(?:negative|positive|zero))\b.*)"
)
_ROLE = re.compile(r"given|(?P<step>step)(?P<proved>,? proved)?", re.IGNORECASE)
_READ = re.compile(r"read (.+) as (?:an? )?([\w -]+?)( here)?", re.IGNORECASE)
_SORTS = {
    "matrix": (
        r"matri(?:x|ces)",
        ("symmetric", "skew", "positive definite", "positive semidefinite"),
    ),
    "vector": (r"vectors?", ()),
    "complex": (r"complex(?: numbers?| scalars?)?", ()),
    "scalar": (
        r"(?:real ?)?(?:scalars?|numbers?)?",
        ("positive", "nonnegative", "negative", "nonpositive"),
    ),
}
_OPTIONS = ("all", "inline", "rounded", "refuted", "proved")


def read_directives(text: str, location: str) -> list[Directive]:
    """Semicolons separate several directives in one comment."""
    text = " ".join(text.split())
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"{location}: a comment has a limit of {MAX_CHARACTERS} characters")
    is_skip = (found := _FIRST_WORD.fullmatch(text)) and _VERBS.get(found[1].lower()) == "skip"
    parts = [text] if is_skip else outside_brackets(text, ";")
    return [directive for part in parts or [""] for directive in _read(part, location)]


def outside_brackets(text: str, separator: str) -> list[str]:
    """The parts between separators that are in no bracket and no `$...$`."""
    parts, start, depth, in_math = [], 0, 0, False
    for found in re.finditer(r"\\.|[][(){}$;,]", text):
        depth += (found[0] in ("(", "[", "{")) - (found[0] in (")", "]", "}"))
        in_math ^= found[0] == "$"
        if found[0] == separator and depth == 0 and not in_math:
            parts.append(text[start : found.start()])
            start = found.end()
    return [part.strip() for part in (*parts, text[start:]) if part.strip()]


def _read(text: str, location: str) -> list[Directive]:
    if role := _ROLE.fullmatch(text):
        kind = "step" if role["step"] else "given"
        return [Mark(location, kind, expect="proved" if role["proved"] else "holds")]  # type: ignore[arg-type]
    if reading := _READ.fullmatch(text):
        return [
            replace(_reading(reading[1], reading[2].lower(), location), is_local=bool(reading[3]))
        ]
    found = _FIRST_WORD.fullmatch(text)
    verb, rest = (_VERBS.get(found[1].lower()), found[2].strip()) if found else (None, text)
    if verb == "forget" and rest.lower() in ("", "all", "assumptions"):
        return [Forget(location)]
    if verb == "infer" and not rest:
        return [Infer(location)]
    if verb == "skip":
        words = rest.lower().split()
        reason = "" if words in (["all"], ["inline"]) else rest.strip("-:() ")
        return [Mark(location, "skip", reason, words == ["all"], words == ["inline"])]
    if verb == "assume" and rest:
        if ":" in rest or _KIND.fullmatch(rest):
            return [_assumed(each) for each in _naming(rest, location) or _unknown(text, location)]
        return _assumptions(rest, location)
    if verb == "claim" or (verb == "definition" and "=" not in _CONDITION.split(rest)[0]):
        return _marking(verb, rest, location)
    return _naming(rest if verb else text, location) or _unknown(text, location)


def _reading(symbols: str, words: str, location: str) -> Read:
    for kind, (noun, qualities) in _SORTS.items():
        if found := re.fullmatch(rf"({'|'.join(qualities)}|) ?(?:{noun})", words):
            return Read(location, symbols.replace("$", " ").strip(), kind, found[1])
    raise InputError(
        f"{location}: a symbol may be read as a scalar, a positive scalar, complex, a vector, a "
        f"matrix, or a symmetric or positive definite matrix, not as {printable(words)!r}"
    )


def _assumed(directive: Directive) -> Directive:
    """The text is empty for a kind that is not a relation, such as `integer`."""
    if not isinstance(directive, Declare):
        return directive
    sign = SIGNS.get(re.sub("[- ]", "", directive.text))
    symbol = _as_formula(directive.symbol)
    text = f"{symbol} {sign} 0" if sign else ""
    return Assume(directive.location, text, directive)


def _assumptions(text: str, location: str) -> list[Directive]:
    parts = outside_brackets(text, ",")
    if not all(re.search(r"[<>=~≤≥≠\\(]", part) for part in parts):
        # `a, b > 0` is a way of writing that only the LaTeX reader knows.
        parts = [text if "$" in text else f"${text}$"]
    return [Assume(location, _as_formula(part)) for part in parts]


def _as_formula(text: str) -> str:
    return f"${text}$" if "$" not in text and re.search(r"[\\{]", text) else text


def _marking(verb: str, rest: str, location: str) -> list[Directive]:
    options, *condition = _CONDITION.split(rest, maxsplit=1)
    words = set(re.findall(r"[^\s,:.()=]+", options.lower())) - {"expect"}
    if unknown := sorted(words - set(_OPTIONS if verb == "claim" else ("inline",))):
        raise InputError(
            f"{location}: {printable(unknown[0])!r} cannot follow {verb}. A claim may be followed "
            f"by {', '.join(_OPTIONS)}, or `assume ...`; the formula itself goes in the equation"
        )
    mark = Mark(
        location,
        "claim" if verb == "claim" else "definition",
        onward="all" in words,
        inline="inline" in words,
        rounded="rounded" in words,
        expect="refuted" if "refuted" in words else "proved" if "proved" in words else "holds",
    )
    if condition and not condition[0].strip():
        raise mark.error("the condition is missing")
    return [mark, *(_assumptions(condition[0].strip(), location) if condition else ())]


def _naming(text: str, location: str) -> list[Directive]:
    if text.count("$") == 2 and text[0] == text[-1] == "$" and "=" in text:
        symbol, value = re.split(":?=", text[1:-1], maxsplit=1)
        return [Let(location, f"${symbol}$", f"${value}$")]
    if found := re.fullmatch(r"([^:<>!=]+?)\s*:?=\s*(.+)", text):
        return [Let(location, found[1], _as_formula(found[2]))]
    groups: list[str] = []
    for part in outside_brackets(text, ","):
        # A comma after a finished declaration starts another: `a: real, b, c: positive`.
        if not groups or (
            ":" in groups[-1] and ":" in text[text.find(groups[-1]) + len(groups[-1]) :]
        ):
            groups.append(part)
        else:
            groups[-1] += f", {part}"
    declared: list[Directive] = []
    for group in groups:
        if not (found := _DECLARATION.fullmatch(group) or _KIND.fullmatch(group)):
            return []
        kind = _as_kind(found[2])
        declared += [Declare(location, name, kind) for name in outside_brackets(found[1], ",")]
    return declared


def _as_kind(text: str) -> str:
    """A declaration in the words of a claims file, from one with LaTeX in it."""
    text = " ".join(text.replace("$", "").replace(r"\times", " x ").rstrip(".").split())
    text = re.sub(r"\\mathbb\s*\{?R\}?\^\{?([^{}]*)\}?$", _as_size, text)
    for letter, kind in {"R": "real", "C": "complex", "Z": "integer"}.items():
        text = re.sub(rf"^\\mathbb\s*\{{?{letter}\}}?$", kind, text)
    if (found := re.fullmatch(r"([^\[(]*[\[(])(.*)([\])])", text)) and re.search(r"[\\{]", text):
        ends = (_as_formula(end) for end in outside_brackets(found[2], ","))
        return f"{found[1]}{', '.join(ends)}{found[3]}"
    return text


def _as_size(found: re.Match[str]) -> str:
    return found[1] if " x " in found[1] else f"vector {found[1]}"


def _unknown(text: str, location: str) -> list[Directive]:
    close = difflib.get_close_matches(text[:40].lower().partition(" ")[0], _VERBS, 1, 0.7)
    hint = f" Did you mean {close[0]}?" if close and not text.lower().startswith(close[0]) else ""
    raise InputError(
        f"{location}: the comment {printable(text[:80])!r} is not understood.{hint} "
        f"The forms are:\n{FORMS}"
    )
