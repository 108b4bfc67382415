"""The verdict on a step whose reading is a guess. An accusation needs more than a witness."""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from proofs.audit import Claim, Guess
from proofs.readers.manuscript.inference.trees import is_printed_number
from proofs.readers.syntax.parsing import parse
from proofs.readers.syntax.syntax import Node, walk
from proofs.result import Result
from symbolic.errors import InputError

Judge = Callable[[Claim], Result]

_DECIMAL = re.compile(r"(?<![\w.])\d+\.\d+(?:e[-+]?\d+)?")
_NUMBER = re.compile(r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?")
_RELATION = re.compile(r" (?:=|~|!=|[<>]=?) ")
_NUMBERS = ("real", "positive")
_COUNTERS = frozenset("ijklmnN")
# Two values that differ by less than this share may be roundings of each other.
_NEAR = 0.05


def weighed(result: Result, claim: Claim, guess: Guess, judge: Judge) -> Result:
    """`result` is that of the claim as read, and `judge` decides another without a correction."""
    if result.verdict == "refuted":
        result = _accused(result, claim, guess, _leniently(judge))
    elif result and (needed := [text for text in result.conditions if " = " in text]):
        result = _only_if(result, needed[0])
    assumed = tuple(dict.fromkeys((*guess.assumed, *result.assumed)))
    premises = guess.premises if result.verdict != "undecided" or result.query else ()
    trusts = (*result.trusts, *guess.trusts) if result.verdict != "undecided" else ()
    reading = dict(guess.reading)
    return replace(result, assumed=assumed, reading=reading, premises=premises, trusts=trusts)


def needs_correction(guess: Guess) -> bool:
    """Whether the charge depends on a correction that is still to be found."""
    return not guess.is_sampled and (guess.worth_asking or not guess.doubt)


def _only_if(result: Result, equation: str) -> Result:
    """An equation leaves out nearly all values, which the author has to know of."""
    reason = f"It holds if {equation}, which nothing that was read says."
    query = f"{reason} If that is so, state it before this step."
    return Result(
        "undecided",
        "needs context",
        reason=reason,
        statement=result.statement,
        latex=result.latex,
        query=query,
    )


def _leniently(judge: Judge) -> Judge:
    def attempt(claim: Claim) -> Result:
        with suppress(InputError):
            return judge(claim)
        return Result("undecided", "not checkable")

    return attempt


def _accused(result: Result, claim: Claim, guess: Guess, judge: Judge) -> Result:
    if guess.is_sampled:
        return _with_correction(result, claim, guess, judge)
    sides = _RELATION.split(claim.says)
    is_numeric = not result.witness
    if is_numeric and " = " in claim.says and _DECIMAL.search(sides[-1]):
        rounded = judge(replace(claim, says=" ~ ".join(sides)))
        if rounded.verdict == "proved" and is_printed_number(parse(sides[-1])):
            return replace(rounded, assumed=("the decimals are rounded", *rounded.assumed))
    if guess.doubt and not guess.worth_asking:
        return _left_open(result, guess.doubt, asks=False)
    if len(sides) != 2:
        return _left_open(result, "it is not one relation", asks=False)
    excuses = _of_numbers(result, claim, judge) if is_numeric else _of_names(result, claim, judge)
    doubt, asks = next(excuses, (guess.doubt, True))
    return _left_open(result, doubt, asks=asks) if doubt else result


def _with_correction(result: Result, claim: Claim, guess: Guess, judge: Judge) -> Result:
    doubt = guess.doubt
    if guess.correction:
        if judge(replace(claim, says=guess.correction)).verdict == "proved":
            said = f"Likely slip: {guess.slip}. The corrected form is proved."
            reason = f"{result.reason} {said}".strip()
            result = replace(result, suggestion=guess.correction, reason=reason)
        else:
            doubt = doubt or "no correction was proved"
    counters = [n for n, kind in claim.symbols.items() if n in _COUNTERS and kind in _NUMBERS]
    if counters and re.search(r"\^\(?[-a-zA-Z]|\b(?:pi|floor|ceil|factorial)\b", claim.says):
        whole = {**claim.symbols, **dict.fromkeys(counters, "positive integer")}
        if judge(replace(claim, symbols=whole)).verdict != "refuted":
            return _left_open(result, "it may hold for whole numbers", asks=False)
    return _left_open(result, doubt, asks=True) if doubt else result


def _of_numbers(result: Result, claim: Claim, judge: Judge) -> Iterator[tuple[str, bool]]:
    """What might save false arithmetic, and whether to ask about it all the same."""
    sides = _RELATION.split(claim.says)
    ranges: dict[str, str] = {}

    def blurred(text: str, least: Decimal = Decimal(0)) -> str:
        value = Decimal(text)
        slack = max(Decimal(1).scaleb(int(value.as_tuple().exponent)), least * abs(value))
        ranges[name := f"rounded_{len(ranges)}"] = f"[{value - slack:f}, {value + slack:f}]"
        return name

    is_whole = not re.search(r"[^\d\s+*()^\[\],'-]|\^\(", "".join(sides))
    loose = [
        blurred(side, Decimal(str(_NEAR)))
        if _NUMBER.fullmatch(side) and not is_whole
        else _DECIMAL.sub(lambda found: blurred(found[0]), side)
        for side in sides
    ]
    apart = replace(claim, says=" != ".join(loose), symbols={**claim.symbols, **ranges})
    if ranges and judge(apart).verdict != "proved":
        yield "its numbers may be rounded", False
    ratio = _ratio(result)
    if ratio and ratio > 0 and not 0.5 < ratio < 2 and _is_change_of_unit(ratio) and not is_whole:
        yield "its sides may be in different units", True


def _is_change_of_unit(ratio: float) -> bool:
    factors = (10.0 ** round(math.log10(ratio)), 60, 3600, 2 * math.pi, 180 / math.pi)
    return any(abs(r / factor - 1) < _NEAR for factor in factors for r in (ratio, 1 / ratio))


def _of_names(result: Result, claim: Claim, judge: Judge) -> Iterator[tuple[str, bool]]:
    """What might save a false identity. Without a correction it may be an equation to solve."""
    mended = result.suggestion or ""
    if mended and parse(mended).kind != "chain":
        yield f"it holds under a condition that the text may state: {mended}", False
    decimals = [sorted(_DECIMAL.findall(text)) for text in (claim.says, mended)]
    if decimals[0] != decimals[1] or abs((_ratio(result) or 0) - 1) < _NEAR / 5:
        yield "its numbers may be rounded", False
    for narrow in ("(0, 1)", "integer [2, inf)"):
        symbols = {name: _narrowed(kind, narrow) for name, kind in claim.symbols.items()}
        if symbols != claim.symbols and judge(replace(claim, symbols=symbols)).verdict != "refuted":
            yield "it may hold for the values or shapes that are meant", False
    if (not mended or _is_trivial(parse(mended))) and not _never_holds(claim, judge):
        if re.search(r"\binf\b", claim.says):
            yield "it may be meant where its sum, integral or limit converges", False
        yield "it may be an equation between its names", bool(claim.guess and claim.guess.in_chain)


def _narrowed(kind: str, numbers: str) -> str:
    if kind in ("real", "complex"):
        return numbers
    return "1 x 1" if " x " in kind or kind.startswith("vector") else kind


def _never_holds(claim: Claim, judge: Judge) -> bool:
    """Whether the sides differ by a constant, so that there is nothing to solve for."""
    left, right = _RELATION.split(claim.says)
    gap = f"({left}) - ({right})"
    slopes = [f"diff({gap}, {name}) = 0" for name in claim.symbols]
    return bool(slopes) and judge(replace(claim, says=" and ".join(slopes))).verdict == "proved"


def _is_trivial(relation: Node) -> bool:
    """Whether the two sides have the same terms and factors, so that any slip would mend it."""

    def form(node: Node) -> list[str]:
        return sorted(
            f"{part.value}" for part in walk(node) if part.kind in ("name", "number", "call")
        )

    left, right = relation.children
    return form(left) == form(right) and _brackets(left) == _brackets(right)


def _brackets(side: Node) -> int:
    return sum(node.kind == "sum" for node in walk(side))


def _ratio(result: Result) -> float | None:
    """Of the two sides at the witness, where they are real numbers."""
    with suppress(KeyError, ValueError, ZeroDivisionError, OverflowError):
        left, right = (Fraction(result.values[side].rstrip(".…")) for side in ("left", "right"))
        return float(left / right)
    return None


def _left_open(result: Result, doubt: str, *, asks: bool) -> Result:
    reason = f"It does not hold as read, but {doubt}."
    open_ = Result(
        "undecided", "needs context", reason=reason, statement=result.statement, latex=result.latex
    )
    if not asks:
        return open_
    point = ", ".join(f"{name} = {value}" for name, value in (result.witness or {}).items())
    values = " and ".join(
        f"{result.values[side]} on the {side}"
        for side in ("left", "right")
        if side in result.values
    )
    query = [
        f"Is this meant to hold{' for all real values of its names' * bool(point)}?",
        f"{f'At {point} it' if point else 'It'} has {values or 'two different sides'}.",
        *([f"This would hold: {result.suggestion}."] if result.suggestion else []),
        "Put `% lemmata: step` before it if it is meant to follow, or else `% lemmata: given`.",
    ]
    return replace(open_, query=" ".join(query))
