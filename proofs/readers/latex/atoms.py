"""One factor: a number, a fraction, a root or something between brackets."""

from collections.abc import Sequence
from dataclasses import replace

from proofs.readers.latex import (
    arrays,
    calculus,
    derivatives,
    functions,
    norms,
    scripts,
    symbols,
    terms,
)
from proofs.readers.latex.cursor import Cursor, unexpected
from proofs.readers.latex.errors import LatexError
from proofs.readers.latex.layout import ends_operand, split
from proofs.readers.latex.names import SCALAR
from proofs.readers.latex.spellings import is_one_symbol, starts_symbol
from proofs.readers.latex.terms import Level, Term
from proofs.readers.latex.tokens import Token
from proofs.readers.latex.vocabulary import ACCENTS, COMPARISONS

_ROUNDINGS = {r"\lfloor": "floor", r"\lceil": "ceil"}


def factor(cursor: Cursor) -> Term:
    token = cursor.peek()
    with cursor.scope.deeper(token):
        while token.is_group("{") and is_one_symbol(token.children):
            first, *rest = token.children
            token = replace(first, gap=token.gap)
            cursor.tokens[cursor.position : cursor.position + 1] = [token, *rest]
        if functions.name_of(cursor, token):
            return functions.application(cursor)
        if starts_symbol(cursor.tokens, cursor.position):
            return symbols.symbol(cursor)
        if token.is_sign(r"\int", r"\sum", r"\prod", r"\lim"):
            return calculus.operator(cursor)
        if token.is_sign(r"\frac") and (derivative := derivatives.fraction(cursor)):
            return derivative
        if token.is_sign(r"\partial") and cursor.peek(1).is_sign("_"):
            return derivatives.subscripted(cursor)
        if token.is_sign(r"\nabla"):
            return derivatives.gradient(cursor)
        if calculus.at_evaluation(cursor):
            return calculus.evaluated(cursor)
        return scripts.postfixed(cursor, _atom(cursor))


def _atom(cursor: Cursor) -> Term:
    token = cursor.take()
    if token.kind == "number":
        if token.text in ("0", "1") and cursor.peek().is_sign("_"):
            return arrays.filled(cursor, token)
        return Term(token.text, form="number")
    if token.kind == "environment":
        return arrays.environment(cursor, token)
    if token.kind == "group":
        return _group(cursor, token)
    if token.is_sign(r"\frac", r"\binom"):
        top, bottom = (cursor.whole(cursor.argument(token), token) for _ in range(2))
        return _stacked(cursor, token, top, bottom)
    if token.is_sign(r"\sqrt", "√"):
        return _root(cursor, token)
    if token.is_sign("|", r"\|"):
        return _between_bars(cursor, token)
    if token.is_sign(r"\infty"):
        cursor.scope.require_builtin("inf", token)
        return Term("inf")
    if token.kind == "sign" and ACCENTS.get(token.text) in ("bold", "under", "vec", "bb"):
        digits = cursor.argument(token)
        texts = [digit.text for digit in digits]
        if texts in (["0"], ["1"]) and cursor.peek().is_sign("_"):
            return arrays.filled(cursor, digits[0])
        if texts == ["0"]:
            return Term("0")
        raise LatexError(f"{token.text} is read on one letter, on 0, or on 1_n", token.start)
    if token.is_sign(r"\overline", r"\bar"):
        inside = cursor.whole(cursor.argument(token), token)
        if any(map(cursor.scope.is_complex, inside.uses)):
            return replace(cursor.scope.call("conj", token, inside), shape=inside.shape)
        raise LatexError(
            r"a bar may be a conjugate or a mean: write \operatorname{conj}(z)", token.start
        )
    raise unexpected(token)


def _stacked(cursor: Cursor, token: Token, top: Term, bottom: Term) -> Term:
    if token.is_sign(r"\binom", r"\choose"):
        return cursor.scope.call("binomial", token, top, bottom)
    if bottom.is_matrix:
        raise LatexError("a matrix cannot divide: write ^{-1} on the side meant", token.start)
    return terms.divide(top, bottom)


def _group(cursor: Cursor, group: Token) -> Term:
    tokens = group.children
    if group.text + group.closer in ("(]", "[)"):
        raise LatexError(f"{group.text} is closed by {group.closer}", group.end - 1)
    for position, token in enumerate(tokens):
        if token.is_sign(r"\over", r"\choose") and group.text == "{":
            top = cursor.whole(tokens[:position], token)
            bottom = cursor.whole(tokens[position + 1 :], token)
            return _stacked(cursor, token, top, bottom)
    if group.text in ("(", "[", r"\langle") and (vector := arrays.inline(cursor, group)):
        return vector
    inside = cursor.whole(tokens, group)
    if group.text == "{":
        is_ratio = inside.form == "ratio" and tokens[0].is_sign(r"\frac")
        is_one_piece = len(tokens) == 1 or inside.level >= Level.POWER or is_ratio
        is_first = cursor.position < 2 or cursor.peek(-2).is_sign(*COMPARISONS)
        is_negated = tokens[0].is_sign("-") and len(split(tokens, "+", "-")) == 2
        if is_first and is_negated and not cursor.peek().is_sign("^", "_", "'", "!"):
            return terms.bracketed(inside)
        return inside if is_one_piece else replace(inside, form="braces")
    if group.text == "[" and inside.shape == SCALAR and _is_transposed_list(cursor, tokens):
        raise LatexError("this may be a vector: write commas between its entries", group.start)
    if group.text in ("(", "[", r"\{"):
        return terms.bracketed(inside)
    if group.text + group.closer in (r"\lfloor\rceil", r"\lceil\rfloor"):
        return _signed_power(cursor, group, inside)
    if group.text in _ROUNDINGS:
        return cursor.scope.call(_ROUNDINGS[group.text], group, inside)
    if group.text == r"\lvert" and len(tokens) == 1 and tokens[0].kind == "environment":
        return cursor.scope.call("det", group, inside)
    if group.text in (r"\lvert", r"\lVert"):
        return norms.magnitude(cursor, group, inside, tokens[-1])
    raise unexpected(group)


def _signed_power(cursor: Cursor, group: Token, inside: Term) -> Term:
    """The |s|^a sign(s) of sliding modes. With no power these brackets may round."""
    if inside.is_matrix or not (caret := cursor.accept("^")):
        raise LatexError(f"{group.text} is closed by {group.closer}", group.end - 1)
    scope, exponent = cursor.scope, cursor.whole(cursor.argument(caret), caret)
    sign, size = scope.call("sign", group, inside), scope.call("abs", group, inside)
    if exponent.text == "0":
        return sign
    return terms.bracketed(terms.multiply(terms.power(size, exponent), sign))


def _is_transposed_list(cursor: Cursor, tokens: Sequence[Token]) -> bool:
    """`[x_1 x_2]^T` or `[1 -1]^T`, where the spaces of the source do not print."""
    above = [token.text for token in cursor.peek(1).children or [cursor.peek(1)]]
    is_transposed = cursor.peek().is_sign("^") and above in (["T"], [r"\top"])
    return is_transposed and any(token.gap for token in tokens[1:])


def _root(cursor: Cursor, token: Token) -> Term:
    order = None
    if token.text != "√" and cursor.peek().is_group("["):
        order = cursor.whole(cursor.take().children, token)
    if token.text == "√":
        inside = _atom(cursor) if cursor.peek().kind != "letter" else factor(cursor)
        if cursor.starts_factor() or cursor.peek().is_sign("/"):
            raise LatexError(r"it is not clear where this root ends: write \sqrt{...}", token.start)
    else:
        inside = cursor.whole(cursor.argument(token), token)
    if inside.is_matrix:
        raise LatexError("the root of a matrix is not read", token.start)
    if order is None or order.text == "2":
        return cursor.scope.call("sqrt", token, inside)
    exponent = terms.divide(Term("1"), order)
    principal = terms.power(inside, exponent)
    if inside.form == "number" or not order.text.isdigit() or order.text[-1] in "02468":
        return principal
    # In print an odd root of a negative number is real, which its principal value is not.
    mirrored = terms.add([("-", terms.power(terms.add([("-", inside)]), exponent))])
    return cursor.scope.call("piecewise", token, mirrored, Term(f"{inside.text} < 0"), principal)


def _between_bars(cursor: Cursor, bar: Token) -> Term:
    outer, cursor.open_bar = cursor.open_bar, bar.text
    inside = cursor.expression()
    last = cursor.peek(-1)
    if not cursor.accept(bar.text):
        raise LatexError(f"this {bar.text} is never closed", bar.start)
    cursor.open_bar = outer
    rest = cursor.tokens[cursor.position :]
    following = next((at for at, token in enumerate(rest) if token.is_sign(bar.text)), 0)
    may_open = following and cursor.starts_factor() and not rest[0].is_sign("^", "_")
    if may_open and ends_operand(rest[following - 1]):
        raise LatexError(r"these bars pair in two ways: write \left| and \right|", bar.start)
    return norms.magnitude(cursor, bar, inside, last)
