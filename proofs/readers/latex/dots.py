"""Dots in a sum or a product, written out as `\\sum` or `\\prod` where one rule gives both ends.

The rule is a neighbour of the dots with one of its letters as the counter. It must give the other
neighbour at a whole number, and must not skip any term that is printed before that.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from proofs.readers.latex.layout import split
from proofs.readers.latex.tokens import Gap, Token, leaves
from proofs.readers.latex.vocabulary import ACCENTS, COMPARISONS, CONNECTIVES

_COUNTERS = "ijlkmp"
_STARTS = range(-1, 7)
_MAX_TOKENS = 200
_BOUNDARIES = (*COMPARISONS, *CONNECTIVES, ",", ";", "&", r"\\", ".")
# A sum of letters and whole numbers: the coefficient of each letter, and of "" for the constant.
_Linear = dict[str, int]


def written_out(tokens: Sequence[Token], taken: frozenset[str]) -> list[Token]:
    """The tokens of one level. `taken` are the letters that cannot be the counter."""
    if not any(token.is_sign(r"\dots") for token in tokens):
        return list(tokens)
    counter = next((letter for letter in _COUNTERS if letter not in taken), None)
    done: list[Token] = []
    for is_boundary, run in groupby(tokens, lambda token: token.is_sign(*_BOUNDARIES)):
        side = list(run)
        is_read = counter and not is_boundary and len(side) < _MAX_TOKENS
        done += _in_sum(side, counter) if is_read and counter else side
    return done


def _in_sum(side: Sequence[Token], counter: str) -> list[Token]:
    signs = [token for token in side if token.is_sign("+", "-")]
    parts = [_in_product(part, counter) for part in split(side, "+", "-")]
    at = next((at for at, part in enumerate(parts) if _is_dots(part)), 0)
    # Only a run of plus signs is read: other signs may alternate.
    first = max((k + 2 for k in range(at - 1) if signs[k].text == "-"), default=0)
    is_added = 0 < at < len(parts) - 1 and signs[at - 1].text == signs[at].text == "+"
    if is_added and first < at and (found := _gathered(parts, at, first, counter, r"\sum")):
        start, end, whole = found
        parts[start:end], signs[start : end - 1] = [whole], []
    return [
        *parts[0],
        *(t for sign, part in zip(signs, parts[1:], strict=True) for t in (sign, *part)),
    ]


def _is_dots(part: Sequence[Token]) -> bool:
    return len(part) == 1 and part[0].is_sign(r"\dots")


def _in_product(term: list[Token], counter: str) -> list[Token]:
    if len(term) < 3 or not any(token.is_sign(r"\dots") for token in term):
        return term
    factors = _factors([token for token in term if not token.is_sign(r"\cdot", r"\times")])
    at = next((at for at, factor in enumerate(factors) if _is_dots(factor)), 0)
    is_plain = all(part[0].kind != "sign" or _is_dots(part) for part in factors)
    # Capitals may be matrices, which do not commute.
    is_scalar = not any(
        t.kind == "letter" and t.text[0].isupper()
        for part in factors
        for t in (part[0], *part[0].children)
    )
    if not (0 < at < len(factors) - 1 and is_plain and is_scalar):
        return term
    if not (found := _gathered(factors, at, 0, counter, r"\prod")):
        return term
    factors[found[0] : found[1]] = [found[2]]
    dot = replace(term[0], kind="sign", text=r"\cdot", children=())
    return [token for factor in factors for token in (dot, *factor)][1:]


def _factors(term: Sequence[Token]) -> list[list[Token]]:
    """Each symbol, number or bracket, with its accents and scripts."""
    factors: list[list[Token]] = []
    for position, token in enumerate(term):
        is_bound = position and term[position - 1].is_sign("^", "_", *ACCENTS)
        if factors and (is_bound or token.is_sign("^", "_")):
            factors[-1].append(token)
        else:
            factors.append([token])
    return factors


def _gathered(
    parts: Sequence[list[Token]], at: int, first: int, counter: str, operator: str
) -> tuple[int, int, list[Token]] | None:
    """The parts from one place up to another, as one operator. Rivals for the rule leave none."""
    found = [*_rules(parts, at, first, -1), *_rules(parts, at, first, 1)]
    if len(found) != 1:
        return None
    rule, letter, lowest, start, end = found[0]
    place = parts[start][0].start, parts[end - 1][-1].end

    def token(kind: str, text: str, *children: Token) -> Token:
        closer = {"{": "}", "(": ")"}.get(text, "")
        return Token(kind, text, *place, Gap.BLANK, children, closer)  # type: ignore[arg-type]

    index, number = token("letter", counter), token("number", str(abs(lowest)))
    below = token(
        "group", "{", index, token("sign", "="), *[token("sign", "-")] * (lowest < 0), number
    )
    limits = [token("sign", "_"), below, token("sign", "^"), token("letter", letter)]
    total = [
        replace(token("sign", operator), font="dots"),
        *limits,
        *_renamed(rule, letter, counter),
    ]
    return start, end, [token("group", "(", *total)]


def _rules(
    parts: Sequence[list[Token]], at: int, first: int, way: int
) -> Iterator[tuple[list[Token], str, int, int, int]]:
    """The rule, its letter, the least value of that, and the parts that it covers.

    The rule stands on one side of the dots, and the numbers go down from the dots in this `way`.
    """
    rule = parts[at - way]
    places = range(at - 1, first - 1, -1) if way < 0 else range(at + 1, len(parts))
    others = range(at + 2, len(parts)) if way < 0 else range(at - 2, first - 1, -1)
    for letter in sorted(
        {t.text for t in leaves(rule) if t.kind == "letter"} & set("nNmMkKpqrTlij")
    ):
        forms = {_form(rule, {letter: {"": value}}): value for value in range(_STARTS.stop, -5, -1)}
        values = [forms.get(_form(parts[place], {})) for place in places]
        near = values[0] if values else None
        if near is None or near not in _STARTS or len(forms) < _STARTS.stop + 5:
            continue
        count = 1
        while count < len(values) and values[count] == near - count:
            count += 1
        if any(value is not None for value in values[count : count + 1]):
            continue
        # Beyond the rule there may be the terms for n + 1 and n + 2.
        shifted = [_form(rule, {letter: {letter: 1, "": step}}) for step in (2, 3)]
        if any(_form(parts[place], {}) in shifted for place in others[:1]):
            continue
        ends = sorted((at - way, places[count - 1]))
        yield rule, letter, near - count + 1, ends[0], ends[1] + 1


def _renamed(tokens: Sequence[Token], letter: str, counter: str) -> list[Token]:
    return [
        replace(token, text=counter, gap=Gap.BLANK)
        if (token.kind, token.text) == ("letter", letter)
        else replace(token, children=tuple(_renamed(token.children, letter, counter)))
        for token in tokens
    ]


def _linear(tokens: Sequence[Token], values: dict[str, _Linear]) -> _Linear | None:
    total: Counter[str] = Counter()
    signs = ["+", *(token.text for token in tokens if token.is_sign("+", "-"))]
    for position, (sign, part) in enumerate(zip(signs, split(tokens, "+", "-"), strict=True)):
        is_whole = bool(part) and part[0].kind == "number" and part[0].text.isdigit()
        factor, rest = (int(part[0].text[:9]), part[1:]) if is_whole else (1, part)
        if len(rest) > 1 or (rest and rest[0].kind != "letter") or (position and not part):
            return None
        value = values.get(rest[0].text, {rest[0].text: 1}) if rest else {"": 1} if part else {}
        for key, coefficient in value.items():
            total[key] += coefficient * factor * (1 if sign == "+" else -1)
    return {key: coefficient for key, coefficient in total.items() if coefficient}


def _form(tokens: Sequence[Token], values: dict[str, _Linear]) -> str:
    """Equal for two terms that are alike once letters are given values, and x^1 and x^0 go."""
    if (whole := _linear(tokens, values)) is not None:
        return _text(whole)
    pieces = []
    for factor in _factors(tokens):
        power = next((at for at, token in enumerate(factor[:-1]) if token.is_sign("^")), None)
        exponent = "1" if power is None else _form_of(factor[power + 1], values)
        base = factor if power is None else [*factor[:power], *factor[power + 2 :]]
        text = " ".join(_form_of(token, values) for token in base)
        if exponent != "0" and (text != "1" or exponent != "1"):
            pieces.append(text if exponent == "1" else f"{text}^({exponent})")
    return " ".join(pieces) or "1"


def _form_of(token: Token, values: dict[str, _Linear]) -> str:
    if token.kind == "letter":
        return _text(values.get(token.text, {token.text: 1}))
    if not token.children:
        return token.text
    inside = _form(token.children, values)
    is_bare = token.is_group("{", "(") and (inside.isalnum() or inside[1:].isdigit())
    return inside if is_bare else f"{token.text}{inside}{token.closer}"


def _text(linear: _Linear) -> str:
    named = (f"{'' if count == 1 and key else count}{key}" for key, count in sorted(linear.items()))
    return "+".join(named) or "0"
