"""Derivatives: Leibniz's fractions, Newton's dots and Lagrange's primes."""

import itertools
from collections.abc import Sequence
from dataclasses import replace

from proofs.readers.latex import (
    calculus,
    functions,
    scripts,
    spellings,
    terms,
)
from proofs.readers.latex.cursor import Cursor, Scope, unexpected
from proofs.readers.latex.errors import LatexError
from proofs.readers.latex.layout import split
from proofs.readers.latex.names import ANY_SYMBOL, SCALAR, TIME
from proofs.readers.latex.terms import Term
from proofs.readers.latex.tokens import Token
from proofs.readers.latex.vocabulary import COMPARISONS, PRODUCT_SIGNS

MAX_ORDER = 20


def _is_d(token: Token) -> bool:
    return token.is_sign(r"\partial") or (token.text == "d" and token.kind != "sign")


def fraction(cursor: Cursor) -> Term | None:
    """The derivative that this `\\frac` is, if it is one."""
    top, bottom = (
        t.children if t.is_group("{") else (t,) for t in (cursor.peek(1), cursor.peek(2))
    )
    if not (top and bottom and _is_d(top[0]) and _is_d(bottom[0])):
        return None
    if not spellings.starts_symbol(bottom, 1) or any(token.is_sign("+", "-") for token in bottom):
        return None
    token = cursor.peek()
    cursor.position += 3
    return _leibniz(cursor, token, top, bottom)


def slashed(cursor: Cursor) -> Term | None:
    """`dx/dt`, which as a quotient of products would be refused."""
    if not _is_d(token := cursor.peek()):
        return None
    ahead = cursor.tokens[cursor.position : cursor.position + 12]
    slash = next((at for at, part in enumerate(ahead) if part.is_sign("/")), 0)
    if not spellings.is_one_symbol(ahead[1:slash]) or not _is_d(cursor.peek(slash + 1)):
        return None
    if not spellings.starts_symbol(ahead, slash + 2):
        return None
    start = cursor.position = cursor.position + slash + 1
    cursor.take()
    spellings.variable(cursor)
    return _leibniz(cursor, token, ahead[:slash], cursor.tokens[start : cursor.position])


def _order(cursor: Cursor) -> int:
    if not (sign := cursor.accept("^")):
        return 1
    digits = "".join(token.text for token in cursor.argument(sign))
    if not (
        digits.isascii() and digits.isdigit() and len(digits) < 3 and 0 < int(digits) <= MAX_ORDER
    ):
        raise LatexError(f"the order of a derivative must be from 1 to {MAX_ORDER}", sign.start)
    return int(digits)


def _leibniz(cursor: Cursor, token: Token, top: Sequence[Token], bottom: Sequence[Token]) -> Term:
    above, below = cursor.over(top[1:], token), cursor.over(bottom, token)
    order, variables = _order(above), []
    while _is_d(below.peek()):
        below.take()
        variables.append((spellings.variable(below), _order(below)))
    below.finish()
    if sum(count for _, count in variables) != order:
        raise LatexError("the orders above and below this line differ", token.start)
    if above.done:
        term = _operand(cursor)
    else:
        term = above.product()
        above.finish()
        if (group := cursor.peek()).is_group("(") and not top[-1].is_group("("):
            _drop_own_arguments(cursor, term, group)
    for variable, count in variables:
        if (known := cursor.scope.get(variable)) and known.kind == "matrix":
            term = _by_matrix(cursor, term, variable, order, token)
            continue
        term = derivative(cursor.scope, term, variable, count, token, top[0].kind == "sign")
    return scripts.postfixed(cursor, term)


def _by_matrix(cursor: Cursor, term: Term, variable: str, order: int, token: Token) -> Term:
    """A Jacobian. That of a scalar is a row for some authors and a column for others."""
    scope, point = cursor.scope, cursor.scope.value_of(variable)
    cause = rf"{variable} is not a scalar symbol: write \nabla, or \operatorname{{jacobian}}"
    is_column = point.shape is not None and point.shape[1] == "1"
    if order > 1 or term.shape is None or (term.is_matrix and not is_column):
        raise LatexError(cause, token.start)
    _refuse_constant(term, point, token)
    if not is_column:
        return replace(scope.call("diff", token, term, point), shape=point.shape)
    rows = (term.shape[0], (point.shape or SCALAR)[0])
    if term.is_matrix:
        scope.by_habit("a Jacobian has a row for each entry of the function", cause, token)
    elif cursor.starts_factor():
        scope.by_habit("a derivative by a vector is a row where it multiplies", cause, token)
    else:
        scope.by_habit("a derivative by a vector is a column", cause, token)
        return replace(scope.call("diff", token, term, point), shape=point.shape)
    return replace(scope.call("jacobian", token, term, point), shape=rows)


def _refuse_constant(term: Term, point: Term, token: Token) -> None:
    if not term.uses & {ANY_SYMBOL, *point.uses}:
        raise _unknown_rate(term.text, point.text, token)


def subscripted(cursor: Cursor) -> Term:
    """`\\partial_x f`, which acts on the next factor."""
    token = cursor.take()
    inner = cursor.over(cursor.argument(cursor.take()), token)
    variable, order = spellings.variable(inner), _order(cursor)
    inner.finish()
    return derivative(cursor.scope, cursor.factor(), variable, order, token, partial=True)


def _drop_own_arguments(cursor: Cursor, term: Term, group: Token) -> None:
    is_point = len(group.children) == 1 or any(t.text == TIME for t in group.children[:1])
    if term.form != "call" and not is_point:
        return
    inside = ", ".join(argument.text for argument in cursor.listed(group.children, group))
    if term.form != "call" or not term.text.endswith(f"({inside})"):
        raise LatexError(
            r"this may be a point or a factor: write \left. ... \right|_{x=a}, or \cdot",
            group.start,
        )
    cursor.take()


def _operand(cursor: Cursor) -> Term:
    """`d/dx x e^x` acts on the whole product, but `d/dx (f) g` and `d/dx f(x) g` need not."""
    is_closed = cursor.peek().kind == "group" or cursor.peek().is_sign(r"\frac")
    first = cursor.factor()
    if not cursor.starts_factor() and not cursor.peek().is_sign(r"\cdot", r"\times", "/"):
        return first
    rest = split(cursor.tokens[cursor.position :], "+", "-", ",", *COMPARISONS)[0]
    # As in the product rule: `d/dx f \cdot g`, or `d/dx f d/dx g`.
    is_closed = is_closed or any(
        token.is_sign(*PRODUCT_SIGNS) or (token.is_sign(r"\frac") and _is_operator(top))
        for token, top in itertools.pairwise(rest)
    )
    if (is_closed and first.uses) or first.form in ("call", "definition"):
        raise LatexError(
            "it is not clear whether the derivative acts on this too: put brackets around all "
            "that it acts on, or around the derivative",
            cursor.peek().start,
        )
    return cursor.product(first)


def _is_operator(numerator: Token) -> bool:
    return all(map(_is_d, numerator.children or [numerator]))


def derivative(
    scope: Scope, term: Term, variable: str, order: int, token: Token, partial: bool = False
) -> Term:
    known = scope.get(variable)
    if variable == TIME and not partial and (rates := calculus.rates_in(scope)):
        for _ in range(order):
            term = _along(scope, term, rates, token)
        return term
    if known is None and not scope.implicit:
        raise LatexError(f"{variable} is not declared", token.start)
    if known and (known.kind == "matrix" or not known.is_variable(variable)):
        raise LatexError(
            rf"{variable} is not a scalar symbol: for a vector use \operatorname{{jacobian}}",
            token.start,
        )
    varying = [name for name in term.uses if (n := scope.get(name)) and n.argument == variable]
    is_constant = term.uses and not term.uses & {variable, ANY_SYMBOL}
    if (varying and not partial) or (is_constant and (not partial or term.form == "symbol")):
        raise _unknown_rate(min(varying, default=term.text), variable, token)
    counted = [Term(str(order))] if order > 1 else []
    slope = scope.call("diff", token, term, scope.value_of(variable), *counted)
    return replace(slope, shape=term.shape)


def _unknown_rate(name: str, variable: str, token: Token) -> LatexError:
    return LatexError(
        f"nothing says how {name} varies with {variable}: define it by a formula in {variable}"
        + (", or declare a rate such as x_dot" if variable == TIME else ""),
        token.start,
    )


def _along(scope: Scope, term: Term, rates: dict[str, str | None], token: Token) -> Term:
    """The time derivative by the chain rule, where states have declared rates."""
    parts = []
    for name in term.uses - set(rates):
        if (known := scope.get(name)) and known.argument == TIME:
            raise _unknown_rate(name, TIME, token)
    for state, rate in rates.items():
        known = scope.names[state]
        if not term.uses & {state, ANY_SYMBOL, *(known.depends or ())}:
            continue
        if rate is None or scope.names[rate].kind == "function" or TIME in (known.depends or ()):
            raise _unknown_rate(state, TIME, token)
        x, x_dot = scope.value_of(state), scope.value_of(rate)
        if term.text == state:
            return x_dot
        if known.value_shape == SCALAR:
            part = terms.multiply(scope.call("diff", token, term, x), x_dot)
        elif x.shape and x.shape[0].isdigit() and x.shape[1] == "1" and not term.is_matrix:
            part = terms.multiply(scope.call("jacobian", token, term, x), x_dot)
        else:
            part = _directional(scope, term, x, x_dot, token)
        parts.append(replace(part, shape=term.shape))
    if TIME in term.uses or (ANY_SYMBOL in term.uses and scope.get(TIME)):
        parts.append(replace(scope.call("diff", token, term, Term(TIME)), shape=term.shape))
    if not parts:
        raise _unknown_rate(term.text, TIME, token)
    return terms.add([("+", part) for part in parts])


def _directional(scope: Scope, term: Term, x: Term, x_dot: Term, token: Token) -> Term:
    """The slope of `term` at `x + s x_dot`, which needs no entries and so no size."""
    step = Term(_fresh(scope, term.uses | x_dot.uses))
    moved = scope.call(
        "subs", token, term, x, terms.add([("+", x), ("+", terms.multiply(step, x_dot))])
    )
    return scope.call("subs", token, scope.call("diff", token, moved, step), step, Term("0"))


def _fresh(scope: Scope, taken: frozenset[str]) -> str:
    name = "s"
    while scope.get(name) or name in taken:
        name += "s"
    return name


def gradient(cursor: Cursor) -> Term:
    """`\\nabla V(x)` is a column, where the arguments of a scalar V name the variables."""
    scope, token = cursor.scope, cursor.take()
    if sign := cursor.accept("_"):
        point = cursor.whole(cursor.argument(sign), sign)
        start, value = cursor.position, cursor.factor()
        has_power = any(part.is_sign("^", "'") for part in cursor.tokens[start : cursor.position])
        if value.shape != SCALAR or point.form not in ("symbol", "definition"):
            raise LatexError("a gradient is read of a scalar, by a symbol", token.start)
        is_row = has_power and value.text.endswith("'")
        if (has_power and not is_row) or (value.form == "call" and point.text not in value.text):
            raise LatexError("put brackets around this gradient, or what it acts on", token.start)
        _refuse_constant(value, point, token)
        slope = replace(scope.call("diff", token, value, point), shape=point.shape)
        return terms.transpose(slope) if is_row else slope
    functions.unbrace(cursor)
    if cursor.peek().is_group("{"):
        cursor.tokens[cursor.position : cursor.position + 1] = cursor.peek().children
    if not spellings.starts_symbol(cursor.tokens, cursor.position):
        raise unexpected(token)
    printed = spellings.read(cursor)
    name = scope.find(printed.spelling) if printed.spelling else None
    known = scope.get(name) if name else None
    is_plain = [part.text for part in printed.above or ()] in ([], ["T"], [r"\top"])
    if not (name and known and known.kind == "function" and is_plain) or printed.primes:
        raise unexpected(token)
    arguments = functions.arguments_of(cursor, name, token)
    value = functions.applied(cursor, name, arguments, token)
    point = arguments[0] if len(arguments) == 1 else terms.table([[each] for each in arguments])
    are_own = [each.text for each in arguments if each.form == "symbol"] == list(known.parameters)
    is_column = point.is_matrix and point.shape is not None and point.shape[1] == "1"
    # A gradient may leave out the time, or a second vector such as the input.
    has_others = len(arguments) > 1 and any(
        each.is_matrix or each.text in (TIME, "k", "u") for each in arguments
    )
    if not (are_own and is_column and value.shape == SCALAR) or has_others:
        raise unexpected(token)
    column = replace(
        terms.transpose(scope.call("jacobian", token, value, point)), shape=point.shape
    )
    if printed.above:
        column = scripts.raised(cursor, column, printed.above)
    return scripts.postfixed(cursor, column)


def of_function(
    cursor: Cursor, name: str, arguments: Sequence[Term], order: int, token: Token
) -> Term:
    """The derivative of a function of one variable, at its argument."""
    scope = cursor.scope
    if len(arguments) != 1 or arguments[0].is_matrix:
        raise LatexError(r"name the variable: write \frac{\partial f}{\partial x}", token.start)
    point, hidden = arguments[0], scope.value_of(name).uses
    if point.form == "symbol" and point.text not in hidden:
        value = functions.applied(cursor, name, arguments, token)
        return derivative(scope, value, point.text, order, token, partial=True)
    variable = _fresh(scope, hidden | point.uses)
    with scope.binding(variable, "evaluation"):
        value = functions.applied(cursor, name, [scope.value_of(variable)], token)
        slope = derivative(scope, value, variable, order, token, partial=True)
    return calculus.bound(cursor, token, "subs", slope, variable, point)
