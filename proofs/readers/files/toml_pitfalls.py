"""Where TOML and mathematics clash, with a message for each."""

import re

from symbolic.errors import InputError

_PROSE_KEYS = ("title", "note", "source", "reason")
_ESCAPE = re.compile(r"\$|\\(?:[\\\"]|[ \t]*\n|u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}|([A-Za-z]+|.))")
# In prose "\nThen" is a line break, but these are LaTeX.
_COMMAND = re.compile(
    r"n(?:u|e|eq|eg|i|ot|otin|abla|orm|ewline|oindent|onumber)"
    r"|t(?:au|an|anh|heta|imes|ilde|o|op|frac|riangle\w*|ext\w*|ag)"
)
_ROW_END = re.compile(r"(?<!\\)\\\\\s")
_TIGHT_PAIR = re.compile(r"(?<![\w.,])[-+]?\d+,\d+(?![\d.]|,\S)")
_LOOSE_COMMA = re.compile(r"\d[ \t]*,[ \t]+[-+]?\d")
_POSITION = re.compile(r" \(at (?:line (\d+), column (\d+)|end of document)\)$")
_TOML_VALUE = re.compile(r"\s*(?:[\"'\[{]|$)")


def check_backslashes(string: str, name: str, line: int, key: object) -> None:
    """Refuse LaTeX in double quotes, where TOML reads `\\frac` as a form feed and `rac`."""
    in_dollars, has_rows = False, "&" in string or "begin{" in string
    for found in _ESCAPE.finditer(string):
        in_dollars ^= found[0] == "$"
        if in_dollars and has_rows and _ROW_END.match(string, found.start()):
            line += string.count("\n", 0, found.start())
            raise InputError(
                f"{name}:{line}: inside double quotes TOML turns the \\\\ that ends a row into one "
                "backslash, which is a space. Put LaTeX in single quotes."
            )
        if (word := found[1]) is None:
            continue
        if word in ("n", "t") or (word == "r" and string.startswith(r"\n", found.end())):
            continue
        in_prose = key in _PROSE_KEYS and not in_dollars
        if in_prose and word[0] in "nt" and not _COMMAND.fullmatch(word):
            continue
        line += string.count("\n", 0, found.start())
        raise InputError(
            f"{name}:{line}: the backslash of \\{word[:20]} is inside double quotes, where TOML "
            "takes it for an escape. Put LaTeX in single quotes, as in '$\\frac{a}{b}$', or in "
            "'''triple single quotes''' if it holds a prime."
        )


def check_commas(row: str, where: str) -> None:
    """Refuse `[0,5, 1,5]`, which TOML reads as four whole numbers."""
    if (pair := _TIGHT_PAIR.search(row)) and _LOOSE_COMMA.search(row):
        raise InputError(
            f"{where}: {_decimal_comma(pair[0])}, or put a space after a comma between entries"
        )


def explain(message: str, text: str, name: str, open_line: int) -> InputError:
    """`tomllib`'s complaint, with the likely cause where the line shows one."""
    position = _POSITION.search(message)
    complaint = _POSITION.sub("", message)
    lines = text.split("\n")
    number = int(position[1]) if position and position[1] else min(open_line, len(lines) - 1)
    line = lines[number - 1].strip()[:1000]
    cause = (
        _cause(line, complaint) or f"this is not valid TOML: {complaint[:1].lower()}{complaint[1:]}"
    )
    shown = line if len(line) <= 80 else line[:77] + "..."
    return InputError(f"{name}:{number}: {cause}" + (f"\n    {shown}" if shown else ""))


def _cause(line: str, complaint: str) -> str | None:
    key, equals, value = (part.strip() for part in re.sub(r"\s#[^\"']*$", "", line).partition("="))
    unquoted = re.sub(r"\"[^\"]*\"|'[^']*'", "", value if equals else line)
    if complaint.startswith("Cannot overwrite") and equals:
        return f"{key[:40]} is given twice in the same table; is a [[claim]] line missing?"
    if complaint.startswith(("Cannot declare", "Cannot overwrite", "Cannot mutate")):
        advice = "start each claim with [[claim]]" if "claim" in line else "join the two"
        return f"this table is given twice: {advice}"
    is_number = re.fullmatch(r"[-+]?[\d. ]+,\d+(?:[eE][-+]?\d+)?", unquoted) and equals
    pair = re.search(r"(?<![\w.])[-+]?[\d.]+,\d+", unquoted)
    if pair and (is_number or (re.search(r"\d,0\d|;", unquoted) and "." not in unquoted)):
        return _decimal_comma(pair[0])
    if line.startswith("```"):
        return "this is a Markdown fence: delete it and its partner"
    if not equals or not value:
        return None
    if value.startswith("'") and not value.startswith("'''") and value.count("'") > 2:
        return "a prime ends text in single quotes: use '''triple single quotes'''"
    quote = value[:3] if value.startswith(('"""', "'''")) else value[:1]
    if value[:1] in "\"'“”„‘’‚" and value.count(quote) == 1:
        return "the quotes are not closed"
    if not _TOML_VALUE.match(value) or (value.endswith("]") and "array" in complaint):
        return f'put the value in quotes, as in {key[:40]} = "{value[:60]}"'
    if value.startswith("[") and complaint.startswith("Invalid value"):
        return "put the names and formulas in this array in quotes, or the whole array"
    return None


def _decimal_comma(number: str) -> str:
    written = number.replace(".", "").replace(",", ".")
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", number):
        written += f", or {number.replace(',', '')} if the comma marks thousands"
    return f"{number[:40]} looks like a number with a decimal comma: write {written[:60]}"
