"""What a symbol may be: `positive`, `[0, T]`, `skew n x n`."""

import difflib
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from proofs.readers.syntax.characters import plain_text
from proofs.readers.syntax.syntax import Node, integer
from proofs.readers.syntax.tokens import DECIMAL_COMMA
from symbolic.errors import InputError

SIGNS = {
    "positive": ">",
    "nonnegative": ">=",
    "negative": "<",
    "nonpositive": "<=",
    "nonzero": "!=",
}
_KINDS = ("real", "integer", "complex")
STRUCTURES = ("symmetric", "skew", "positive definite", "positive semidefinite", "invertible")
_SIZE = r"([A-Za-z]\w*|[1-9]\d{0,8})"
_MATRIX = re.compile(
    rf"(.*?)(?:matrix )?\b(?:{_SIZE} (?:x|by|\*) {_SIZE}|vector {_SIZE})(?: matrix)?"
)


@dataclass(frozen=True)
class Scalar:
    """A kind of number, and bounds as pairs of a relation and the other side."""

    kind: str = "real"
    bounds: tuple[tuple[str, Node], ...] = ()
    #: "random" or "gaussian", of a random quantity.
    law: str = ""


@dataclass(frozen=True)
class MatrixOfSymbols:
    """A real matrix whose sizes are numerals or names."""

    rows: str
    columns: str
    structure: frozenset[str] = frozenset()
    law: str = ""

    @property
    def named_sizes(self) -> list[str]:
        return [size for size in (self.rows, self.columns) if not size.isdigit()]


Declaration = Scalar | MatrixOfSymbols


def read_declaration(text: Any, parse: Callable[[str], Node]) -> Declaration:
    if not isinstance(text, str):
        raise InputError(f"a declaration is text such as 'positive' or '[0, 1]', not {text!r}")
    words, interval = re.fullmatch(r"([^\[\](]*)(.*)", text.strip(), re.DOTALL).groups()  # type: ignore[union-attr]
    words = " ".join(plain_text(words).replace("*", " * ").split())
    words = re.sub(r"\b(\d+|[a-w])x(\d+|[a-w])\b", r"\1 x \2", words)
    words = re.sub(r"(?i)\b(non|semi)[- ]", r"\1", words)
    if law := re.match(r"(?i)(?:real )?(gaussian(?: random)?|random)\b ?", words):
        return _random(text, law[1].lower().split()[0], words[law.end() :] + interval, parse)
    if not interval and (match := _MATRIX.fullmatch(words)):
        return _matrix(match[1], match[2] or match[4], match[3] or "1")
    kinds, bounds = set(), []
    for word in words.lower().split():
        if word in SIGNS:
            bounds.append((SIGNS[word], integer(0)))
        elif word in _KINDS:
            kinds.add(word)
        elif word != "in":
            raise _unknown(text, word)
    bounds += _interval(interval, parse) if interval else []
    if len(kinds) > 1 or not (kinds or bounds or interval):
        raise _unknown(text, "")
    if "complex" in kinds and any(operator != "!=" for operator, _ in bounds):
        raise InputError(f"{text!r}: complex numbers have no order")
    return Scalar(kinds.pop() if kinds else "real", tuple(bounds))


def _random(text: str, law: str, rest: str, parse: Callable[[str], Node]) -> Declaration:
    values = read_declaration(rest.removeprefix("variable") or "real", parse)
    if values != Scalar() and not (isinstance(values, MatrixOfSymbols) and values.columns == "1"):
        raise InputError(f"{text!r}: a random quantity is a real scalar or a 'random vector n'")
    return replace(values, law=law)


def _unknown(text: str, word: str) -> InputError:
    close = difflib.get_close_matches(word, [*SIGNS, *_KINDS], n=1)
    hint = (
        f"did you mean {close[0]}?"
        if close
        else (
            f"use {', '.join([*_KINDS, *SIGNS])}, an interval such as (0, 1], "
            "or a matrix such as 'symmetric n x n'"
        )
    )
    return InputError(f"{text!r} is not a kind of symbol: {hint}")


def _matrix(words: str, rows: str, columns: str) -> MatrixOfSymbols:
    rest = re.sub("skew[- ]symmetric", "skew", words.lower()).replace("-", " ")
    structure = {name for name in STRUCTURES if name in rest}
    for name in (*structure, "real", ","):
        rest = rest.replace(name, "")
    if rest.strip():
        raise InputError(f"a matrix may be {', '.join(STRUCTURES)}, not {rest.strip()!r}")
    if structure and rows != columns:
        raise InputError(f"a {words.strip()} matrix must be square, not {rows} by {columns}")
    if "positive definite" in structure:
        structure |= {"positive semidefinite", "invertible"}
    if "positive semidefinite" in structure:
        structure.add("symmetric")
    if {"symmetric", "skew"} <= structure:
        raise InputError("only the zero matrix is both symmetric and skew")
    return MatrixOfSymbols(rows, columns, frozenset(structure))


def _interval(text: str, parse: Callable[[str], Node]) -> list[tuple[str, Node]]:
    depth, commas = 0, []
    for position, character in enumerate(text[1:-1], 1):
        depth += (character in "([{") - (character in ")]}")
        if character in ",;" and depth == 0:
            commas.append(position)
    if len(commas) != 1 or text[-1] not in ")][":
        hint = f"; {DECIMAL_COMMA}" if len(commas) > 1 and re.search(r"\d,\d", text) else ""
        raise InputError(f"{text!r} is not an interval such as [0, 1] or (0, inf){hint}")
    lower, upper = parse(text[1 : commas[0]]), parse(text[commas[0] + 1 : -1])
    return [(">=" if text[0] == "[" else ">", lower), ("<=" if text[-1] == "]" else "<", upper)]


def declaration_of_sympy(symbol: Any) -> str:
    """What a SymPy symbol says of itself. One that says nothing is real."""
    if symbol.is_Matrix:
        return f"{symbol.rows} x {symbol.cols}"
    if symbol.is_complex and not symbol.is_real:
        return "nonzero complex" if symbol.is_zero is False else "complex"
    return f"{sign_of_sympy(symbol)} {'integer' if symbol.is_integer else 'real'}"


def sign_of_sympy(symbol: Any) -> str:
    """The word for what a SymPy symbol assumes of its sign, if anything."""
    if symbol.is_Matrix:
        return ""
    stated = {
        "extended_" + key.removeprefix("extended_"): v for key, v in symbol.assumptions0.items()
    }
    excluded = {
        sign
        for sign, (name, opposite) in {
            1: ("positive", "nonpositive"),
            -1: ("negative", "nonnegative"),
            0: ("zero", "nonzero"),
        }.items()
        if stated.get(f"extended_{name}") is False or stated.get(f"extended_{opposite}")
    }
    words = {
        (-1, 0): "positive",
        (0, 1): "negative",
        (-1,): "nonnegative",
        (1,): "nonpositive",
        (0,): "nonzero",
    }
    return words.get(tuple(sorted(excluded)), "")


def unstated_assumptions(symbol: Any) -> list[str]:
    """What SymPy assumes of a symbol that no declaration can say."""
    if symbol.is_Matrix:
        return []
    always = ("even", "odd", "prime", "composite", "irrational", "imaginary", "zero", "infinite")
    found = [
        name for name in (*always, "transcendental", "noninteger") if getattr(symbol, f"is_{name}")
    ]
    found += [
        n for n in ("rational", "algebraic") if getattr(symbol, f"is_{n}") and not symbol.is_integer
    ]
    return found + ["not real"] * (symbol.is_real is False)
