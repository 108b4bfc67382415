"""Where a variable ranges: intervals, sets of numbers, and lists such as `k = 1, ..., n`."""

from collections.abc import Sequence
from typing import NamedTuple

from proofs.readers.latex import layout, spellings, terms
from proofs.readers.latex.cursor import Cursor
from proofs.readers.latex.errors import LatexError
from proofs.readers.latex.names import Name
from proofs.readers.latex.terms import Level, Term
from proofs.readers.latex.tokens import Token

_NUMBER_SETS = {"N": "integer", "Z": "integer", "R": "real", "C": "complex"}


def membership(cursor: Cursor, member: Term) -> Term:
    """What follows `\\in`. By habit, a set of numbers says no more than the declaration does."""
    interval = cursor.take()
    ends = layout.split(interval.children, ",")
    if interval.is_group(r"\{") and not layout.compares(interval.children):
        choices = [cursor.whole(end, interval) for end in ends]
        text = " or ".join(f"{member.text} = {choice.text}" for choice in choices)
        return Term(text, Level.SUM, uses=terms.used_by([member, *choices]))
    if cursor.scope.habits and interval.is_sign(r"\mathbb", r"\mathbf"):
        letter = "".join(token.text for token in cursor.argument(interval))
        if letter in _NUMBER_SETS:
            cursor.scripts()
            cursor.scope.remark("that a value lies in a set of numbers is not checked")
            return Term("true")
    if not interval.is_group("(", "[") or len(ends) != 2:
        raise LatexError(
            r"\in is read only before an interval: declare the set where the symbol is declared",
            interval.start,
        )
    lower, upper = (cursor.whole(end, interval) for end in ends)
    text = member.text
    if lower.text != "-inf":
        text = f"{lower.text} {'<=' if interval.text == '[' else '<'} {text}"
    if upper.text != "inf" or lower.text == "-inf":
        text = f"{text} {'<=' if interval.closer == ']' else '<'} {upper.text}"
    return Term(text, Level.PRODUCT, uses=terms.used_by([member, lower, upper]))


def restates_declarations(cursor: Cursor) -> bool:
    """Whether this is `x, y` or `x, y \\in \\mathbb{R}`, which must agree with the declarations.

    Authors differ on whether 0 is in N or R_+, so there the declaration has to say.
    """
    listed, *sets = layout.split(cursor.tokens, r"\in")
    parts = layout.split(listed, ",")
    if len(sets) > 1 or not all(map(spellings.is_one_symbol, parts)):
        return False
    if sets and not (sets[0] and sets[0][0].is_sign(r"\mathbb")):
        return False
    stated = _number_set(cursor.over(sets[0], sets[0][0])) if sets else None
    for part in parts:
        name = spellings.variable(cursor.over(part, part[0]))
        known = cursor.scope.get(name)
        if known is None and cursor.scope.implicit:
            known = Name("scalar", numbers="real")
        if not (
            known and known.is_variable(name) and (stated is None or stated.is_range_of(known))
        ):
            raise LatexError(f"{name} must be declared as a symbol with this range", part[0].start)
    return True


class _NumberSet(NamedTuple):
    """`floors` are the lower bounds that the set's name may mean, where "" is none."""

    numbers: str
    floors: tuple[str, ...]
    has_size: bool

    def is_range_of(self, known: Name) -> bool:
        bounds = " ".join(dict.fromkeys(known.bounds))
        bounds = ">0" if (known.numbers, bounds) == ("integer", ">=1") else bounds
        is_too_small = self.has_size and known.kind == "scalar"
        return self.numbers == known.numbers and bounds in self.floors and not is_too_small


def _number_set(cursor: Cursor) -> _NumberSet:
    command = cursor.take()
    letter = "".join(token.text for token in cursor.argument(command))
    scripts = ["".join(token.text for token in script or ()) for script in cursor.scripts()]
    cursor.finish()
    signs = [script for script in scripts if script in ("+", "++", ">0", ">=0", "0")]
    is_known = (
        letter in _NUMBER_SETS and scripts[0] in ("", *signs) and scripts[1] not in ("-", "*")
    )
    if not is_known:
        raise LatexError("this set is not read: write the range as a relation", command.start)
    floors: tuple[str, ...] = (">0", ">=0") if signs or letter == "N" else ("",)
    if {"++", ">0"} & set(signs):
        floors = (">0",)
    elif {"0", ">=0"} & set(signs):
        floors = (">=0",)
    return _NumberSet(_NUMBER_SETS[letter], floors, scripts[1] not in ("", "1", *signs))


def is_enumeration(tokens: Sequence[Token]) -> bool:
    """`k = 1, 2` or `k = 0, 1, \\dots` or `k = 1, \\dots, n`, or the start of one."""
    subject, *values = layout.split(tokens, "=")
    if len(values) != 1 or not spellings.is_one_symbol(subject):
        return False
    items = layout.split(values[0], ",")
    if len(items) > 2 and _is_dots(items[-2]):
        items.pop()
    whole = [
        len(item) == 1 and item[0].text.isdigit() and item[0].kind == "number" for item in items
    ]
    return len(items) > 1 and all(whole[:-1]) and (whole[-1] or _is_dots(items[-1]))


def _is_dots(tokens: Sequence[Token]) -> bool:
    return len(tokens) == 1 and tokens[0].is_sign(r"\dots")


def counts(cursor: Cursor) -> bool:
    """Whether the symbol that this starts with is an integer."""
    known = cursor.scope.get(spellings.variable(cursor.over(cursor.tokens, cursor.peek())))
    return known is not None and known.numbers == "integer"


def enumeration(cursor: Cursor) -> Term:
    subject, values = layout.split(cursor.tokens, "=")
    index = cursor.whole(subject, subject[0])
    if not counts(cursor):
        raise LatexError(
            f"a list of values needs {index.text} to be declared an integer; a decimal comma is "
            "not read",
            subject[0].start,
        )
    items = layout.split(values, ",")
    count = next((at for at, item in enumerate(items) if _is_dots(item)), len(items))
    numbers = [item[0].text for item in items[:count]]
    if count == len(items):
        return Term(" or ".join(f"{index.text} = {number}" for number in numbers), Level.SUM)
    first = int(numbers[0][:9])
    if numbers != [str(first + step) for step in range(count)]:
        raise LatexError("dots are read only after numbers that go up by 1", values[0].start)
    ends = [cursor.whole(item, values[0]) for item in items[count + 1 :]]
    return Term(" <= ".join([numbers[0], index.text, *(end.text for end in ends)]), Level.PRODUCT)
