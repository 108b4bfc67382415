"""Integrals, sums, limits, and bars that evaluate."""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import replace
from itertools import pairwise

from proofs.readers.latex import spellings, terms
from proofs.readers.latex.cursor import Cursor, Scope
from proofs.readers.latex.errors import LatexError
from proofs.readers.latex.layout import split
from proofs.readers.latex.names import TIME, Name, rates_of
from proofs.readers.latex.terms import Term
from proofs.readers.latex.tokens import Gap, Token
from proofs.readers.latex.vocabulary import COMPARISONS

_ONE_SIDED = {r"\downarrow": "1", r"\searrow": "1", r"\uparrow": "-1", r"\nearrow": "-1"}
_ONE = Token("number", "1", 0, 0)


def operator(cursor: Cursor) -> Term:
    token = cursor.take()
    below, above = cursor.scripts()
    if token.text == r"\lim":
        if not below or above:
            raise LatexError(r"write a limit as \lim_{x \to a}", token.start)
        return _limit(cursor, token, below)
    if not below or not above:
        raise LatexError(f"{token.text} needs a lower and an upper limit", token.start)
    if len(sides := split(above, "=")) == 2 and below[0].text == sides[0][0].text:
        above = sides[1]
    upper = cursor.whole(above, token)
    if token.text == r"\int":
        if len(sides := split(below, "=")) == 2 and spellings.is_one_symbol(sides[0]):
            below = sides[1]
        return _integral(cursor, token, cursor.whole(below, token), upper)
    variable, lower = _assignment(cursor, below, "=")
    if token.font == "dots":
        # Dots stand for at least their last term.
        cursor.scope.conditions.append(f"{upper.text} >= {lower.text}")
    function = "sum" if token.text == r"\sum" else "product"
    term = _over_product(cursor, token, function, variable, lower, upper)
    if function == "product" and term.is_matrix:
        raise LatexError("the order of a product of matrices is not clear", token.start)
    return term


def _limit(cursor: Cursor, token: Token, below: Sequence[Token]) -> Term:
    side = []
    mark = [part.text for part in below[-1].children]
    if len(below) > 2 and below[-2].is_sign("^") and mark in (["+"], ["-"]):
        below, side = below[:-2], [Term("1" if mark == ["+"] else "-1")]
    for position, arrow in enumerate(below):
        if arrow.kind == "sign" and arrow.text in _ONE_SIDED:
            below = [*below[:position], replace(arrow, text=r"\to"), *below[position + 1 :]]
            side = [Term(_ONE_SIDED[arrow.text])]
    variable, point = _assignment(cursor, below, r"\to")
    return _over_product(cursor, token, "limit", variable, point, *side)


def _assignment(cursor: Cursor, tokens: Sequence[Token], sign: str) -> tuple[str, Term]:
    inner = cursor.over(tokens, tokens[0])
    variable = spellings.variable(inner)
    if not (found := inner.accept(sign)):
        raise LatexError(f"{variable} {sign} ... is wanted here", inner.peek().start)
    return variable, cursor.whole(tokens[inner.position :], found)


def bound(
    cursor: Cursor, token: Token, function: str, body: Term, variable: str, *limits: Term
) -> Term:
    scope = cursor.scope
    states = rates_in(scope) if variable == TIME else {}
    for name in sorted(body.uses):
        if name in states or ((known := scope.get(name)) and known.argument == variable):
            cause = f"{name} varies with {variable}, but has no formula in {variable} to use here"
            raise LatexError(cause, token.start)
    term = scope.call(function, token, body, Term(variable), *limits)
    return replace(term, shape=body.shape, uses=body.uses - {variable} | terms.used_by(limits))


def _over_product(
    cursor: Cursor, token: Token, function: str, variable: str, *limits: Term
) -> Term:
    with cursor.scope.binding(variable, "limit" if function == "limit" else "sum"):
        body = cursor.product()
    term = bound(cursor, token, function, body, variable, *limits)
    return replace(term, binds=body.binds | {variable})


def _is_differential(tokens: Sequence[Token], position: int) -> bool:
    token = tokens[position]
    if (
        token.text != "d"
        or token.kind == "sign"
        or not spellings.starts_symbol(tokens, position + 1)
    ):
        return False
    is_script = position > 0 and tokens[position - 1].is_sign("_", "^")
    return not is_script and (token.kind != "letter" or tokens[position + 1].gap < Gap.THIN)


def _integral(cursor: Cursor, token: Token, lower: Term, upper: Term) -> Term:
    tokens, start, scope = cursor.tokens, cursor.position, cursor.scope
    if cursor.peek().is_group("{") and differential_at(cursor.peek().children, 0) is not None:
        tokens[start : start + 1] = cursor.peek().children
    if (found := differential_at(tokens, start)) is None:
        raise LatexError(
            "this integral needs its differential, such as dt, at its end", token.start
        )
    if tokens[found].is_sign(r"\frac"):
        top = tokens[found + 1]
        inside = differential_at(top.children, 0) or 0
        differential = cursor.over(top.children[inside + 1 :], top)
        variable = spellings.variable(differential)
        differential.finish()
        numerator = replace(top, children=top.children[:inside] or (_ONE,))
        body = [*tokens[start : found + 1], numerator, *tokens[found + 2 : found + 3]]
        printed, cursor.position = differential.tokens, found + 3
    else:
        cursor.position = found + 1
        variable = spellings.variable(cursor)
        body, printed = tokens[start:found], tokens[found + 1 : cursor.position]
        _refuse_second_differential(cursor, variable)
    if not body and cursor.starts_factor() and not cursor.peek().text == "d":
        raise LatexError("write the differential after the integrand", tokens[found].start)
    if body and body[-1].is_sign(r"\cdot"):
        body.pop()
    with scope.binding(variable, "integral"):
        integrand = cursor.whole(body or [_ONE], token)
    scope.last_integrated = printed
    return bound(cursor, token, "integrate", integrand, variable, lower, upper)


def differential_at(tokens: Sequence[Token], start: int) -> int | None:
    """Where the `d` of this integral is, or the fraction that has it on top."""
    inner = 0
    for position in range(start, len(tokens)):
        token = tokens[position]
        if token.is_sign(*COMPARISONS):
            break
        inner += token.is_sign(r"\int")
        if _is_differential(tokens, position) or _has_differential_on_top(tokens, position):
            if not inner:
                return position
            inner -= 1
    return None


def _has_differential_on_top(tokens: Sequence[Token], position: int) -> bool:
    parts = tokens[position + 1 : position + 3]
    if not tokens[position].is_sign(r"\frac") or len(parts) < 2 or not parts[0].is_group("{"):
        return False
    top, bottom = parts[0].children, parts[1].children
    if bottom and _is_differential(bottom, 0):
        return False
    found = differential_at(top, 0)
    return found is not None and spellings.is_one_symbol(top[found + 1 :])


def _refuse_second_differential(cursor: Cursor, variable: str) -> None:
    """Where d may be a symbol, the first `d x` need not be the differential."""
    scope = cursor.scope
    if not (scope.get("d") or scope.implicit):
        return
    rest = split(cursor.tokens[cursor.position :], *COMPARISONS, r"\int", ",")[0]
    for position in range(len(rest)):
        if _is_differential(rest, position):
            cause = (
                rf"this, or the d{variable} before it, may end the integral: write \cdot after d"
            )
            raise LatexError(cause, rest[position].start)


def at_evaluation(cursor: Cursor) -> bool:
    """Whether `\\left. f \\right|_{x=a}` or `[f]_a^b` comes next."""
    if cursor.peek().is_group(r"\left."):
        return True
    if not cursor.peek().is_group("[", "("):
        return False
    signs = {cursor.peek(ahead).text for ahead in (1, 3) if cursor.peek(ahead).kind == "sign"}
    has_equals = cursor.peek(1).is_sign("_") and len(split(cursor.peek(2).children, "=")) > 1
    return has_equals or (cursor.peek().text == "[" and signs == {"_", "^"})


def evaluated(cursor: Cursor) -> Term:
    group = cursor.take()
    if pairs := _several_points(cursor):
        return _at_several(cursor, group, cursor.whole(group.children, group), pairs)
    variable, points = _points(cursor, group)
    known = cursor.scope.get(variable)
    is_vector = known is not None and known.kind == "matrix"
    with nullcontext() if is_vector else cursor.scope.binding(variable, "evaluation"):
        body = cursor.whole(group.children, group)
    return _at_points(cursor, group, body, variable, points)


def evaluated_so_far(cursor: Cursor, body: Term) -> Term:
    bar = cursor.take()
    if pairs := _several_points(cursor):
        return _at_several(cursor, bar, body, pairs)
    return _at_points(cursor, bar, body, *_points(cursor, bar))


def _several_points(cursor: Cursor) -> list[tuple[str, Term]]:
    """The `_{x=0, u=1}` that comes next, if it does."""
    inside = cursor.peek(1).children if cursor.peek().is_sign("_") else ()
    if len(inside) == 2 and inside[0].is_sign(r"\substack"):
        inside = inside[1].children
    parts = split(inside, ",", r"\\")
    if len(parts) == 1 and len(sides := split(inside, "=")) > 2:
        sign = next(token for token in inside if token.is_sign("="))
        parts = [[*side, sign, *sides[-1]] for side in sides[:-1]]
    if len(parts) < 2 or not all(len(split(part, "=")) == 2 for part in parts):
        return []
    cursor.position += 2
    return [_assignment(cursor, part, "=") for part in parts]


def _at_several(
    cursor: Cursor, token: Token, body: Term, pairs: Sequence[tuple[str, Term]]
) -> Term:
    if {name for name, _ in pairs} & terms.used_by(value for _, value in pairs):
        raise LatexError("one of these values uses a variable that is set", token.end - 1)
    for variable, value in pairs:
        body = bound(cursor, token, "subs", body, variable, value)
    return body


def _points(cursor: Cursor, token: Token) -> tuple[str, list[Term]]:
    first = cursor.position
    below, above = cursor.scripts()
    if not below:
        raise LatexError("this bar needs a point, such as _{x=0}", token.end - 1)
    if len(split(below, "=")) > 1:
        variable, lower = _assignment(cursor, below, "=")
    elif above and (printed := cursor.scope.last_integrated):
        variable = spellings.variable(cursor.over(printed, token))
        lower = cursor.whole(below, token)
        script = cursor.tokens[first + (1 if cursor.tokens[first].is_sign("_") else 3)]
        cursor.scope.edits.append((script.start, script.end, printed))
    else:
        raise LatexError("name the variable in the lower limit, such as _{t=0}", below[0].start)
    if above and len(split(above, "=")) > 1:
        other, upper = _assignment(cursor, above, "=")
        if other != variable:
            raise LatexError(f"the lower limit is of {variable}, not {other}", above[0].start)
        return variable, [lower, upper]
    return variable, [lower, cursor.whole(above, token)] if above else [lower]


def _at_points(
    cursor: Cursor, token: Token, body: Term, variable: str, points: Sequence[Term]
) -> Term:
    values = [
        bound(cursor, token, "limit" if p.text in ("inf", "-inf") else "subs", body, variable, p)
        for p in points
    ]
    return values[0] if len(values) == 1 else terms.add([("+", values[1]), ("-", values[0])])


def rates_in(scope: Scope) -> dict[str, str | None]:
    """Each state with the name of its rate, and with None each rate that has none of its own."""
    rates: dict[str, str | None] = {}
    if not any("dot" in name for name in scope.names):
        return rates
    for name in scope.names:
        if not scope.find(rates_of(name)[0]):
            continue
        chain = [name, *map(scope.find, rates_of(name)), None]
        for state, rate in pairwise(chain):
            # A defined state is a vector of symbols. Other definitions vary through their own.
            known = scope.names[state or name]
            if state and (known.is_symbol or (state == name and _lists_symbols(scope, known))):
                rates[state] = rates.get(state) or rate
    return rates


def _lists_symbols(scope: Scope, known: Name) -> bool:
    symbols = known.depends or frozenset()
    have_rates = any(scope.find(rates_of(symbol)[0]) for symbol in symbols)
    return known.shape == (str(len(symbols)), "1") and len(symbols) > 1 and not have_rates
