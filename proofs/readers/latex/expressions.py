"""Sums and products. The grammar, by recursive descent, with the declared names at hand:

expression = [sign] product {sign product}
product    = factor {["\\cdot" | "\\times" | "/"] factor} ["|" limits]
factor     = symbol | function | operator | atom scripts
"""

import re
from collections.abc import Sequence
from dataclasses import replace

from proofs.readers.latex import atoms, calculus, derivatives, terms, units
from proofs.readers.latex.cursor import Cursor
from proofs.readers.latex.errors import LatexError
from proofs.readers.latex.names import SCALAR
from proofs.readers.latex.spellings import starts_symbol
from proofs.readers.latex.terms import Level, Term
from proofs.readers.latex.tokens import Gap, Token
from proofs.readers.latex.vocabulary import COMPARISONS, ENDS, PRODUCT_SIGNS, QUOTIENT_SIGNS, UNITS

# Eigenvalues, singular values, the spectral radius, the condition number and the matrix measure.
_SPECTRAL = re.compile("(?:var)?(?:lambda|sigma|rho|kappa|mu)")
_TERM_ENDS = COMPARISONS | {"", "+", "-", ",", "."}
_BRACES = "braces do not print, so this is not the bracket that it looks like: write ( )"


def expression(cursor: Cursor) -> Term:
    signed: list[tuple[str, Term]] = []
    binds: frozenset[str] = frozenset()
    while (sign := cursor.accept("+", "-")) or not signed:
        start = cursor.peek()
        term = _kronecker(cursor)
        if sign and sign.text == "-" and term.form == "braces" and term.level == Level.SUM:
            raise LatexError(_BRACES, start.start)
        if escaped := binds & term.uses:
            raise LatexError(
                f"this term uses {min(escaped)}, but the sum or limit before it ends at the sign: "
                "put brackets around all of its terms",
                start.start,
            )
        binds |= term.binds
        if cursor.at_evaluation_bar():
            if signed:
                remark = "the bar evaluates only the term before it"
                cursor.scope.by_habit(remark, r"show where this starts, with \left.", cursor.peek())
            term = calculus.evaluated_so_far(cursor, term)
            if cursor.scope.habits and cursor.starts_factor():
                term = product(cursor, terms.bracketed(term))
        signed.append((sign.text if sign else "+", term))
    return terms.add(signed)


def _kronecker(cursor: Cursor) -> Term:
    """In `A B \\otimes C D` the products come first, but `A \\otimes B x` may end before the x."""
    term = product(cursor)
    while sign := cursor.accept(r"\otimes"):
        first = _signed_factor(cursor)
        right = product(cursor, first)
        if first.is_matrix and first.shape != right.shape and "1" in (right.shape or ()):
            raise LatexError(r"put brackets around this \otimes, or its right side", sign.start)
        pairs = zip(term.shape or "??", right.shape or "??", strict=True)
        rows, columns = (a if b == "1" else b if a == "1" else "?" for a, b in pairs)
        term = replace(cursor.scope.call("kron", sign, term, right), shape=(rows, columns))
    return term


def _in_si_units(cursor: Cursor, value: Term) -> Term:
    unit = cursor.take()
    if (power := units.power_of_ten(unit.font)) is None:
        raise LatexError("this unit is not read: write the value in SI units", unit.start)
    cursor.scope.remark("a value with a unit is taken in SI units")
    if not power:
        return value
    if value.form == "number" and "e" not in value.text:
        return replace(value, text=f"{value.text}e{power}")
    return terms.multiply(value, Term(f"1e{power}"))


def product(cursor: Cursor, first: Term | None = None) -> Term:
    opening = cursor.position - bool(first)
    first = first or _scientific(cursor) or derivatives.slashed(cursor) or _signed_factor(cursor)
    result = last = first
    divided = False
    while True:
        _open_added_terms(cursor)
        if cursor.peek().is_sign(r"\unit"):
            result = _in_si_units(cursor, result)
        before, token, position = cursor.peek(-1), cursor.peek(), cursor.position
        sign = cursor.accept(*PRODUCT_SIGNS, *QUOTIENT_SIGNS)
        if not sign and not cursor.starts_factor():
            return result
        if sign and sign.text in QUOTIENT_SIGNS:
            factor = _signed_factor(cursor)
            result, divided = terms.divide(result, factor), True
        else:
            signal = cursor.after_signal
            factor = _signed_factor(cursor)
            if not sign:
                _refuse_application(cursor, last, factor, cursor.tokens[opening:position], token)
            if signal and signal[0] is token:
                _refuse_other_time(cursor, factor, *signal)
            if not sign:
                _refuse_unclear_product(last, factor, before, token, divided)
            elif sign.text == r"\cdot" and _are_columns(result, factor):
                result = terms.transpose(result)
            elif sign.text == r"\times" and _are_space_vectors(last, factor):
                raise LatexError("a cross product is not read", sign.start)
            elif sign.text == "*" and all(cursor.scope.in_time(term) for term in (result, factor)):
                raise LatexError(
                    r"this may be a convolution: write its integral, or \cdot", sign.start
                )
            result, divided = terms.multiply(result, factor), False
        if any(term.form == "braces" and term.level == Level.SUM for term in (last, factor)):
            raise LatexError(_BRACES, token.start)
        last, opening = factor, position + bool(sign)


def _open_added_terms(cursor: Cursor) -> None:
    """`a {\\color{red} + b}` prints as a + b."""
    while (group := cursor.peek()).is_group("{") and group.children[:1]:
        first = group.children[0]
        while first.is_group("{") and first.children:
            first = first.children[0]
        is_last = cursor.peek(1).kind == "sign" and cursor.peek(1).text in _TERM_ENDS
        if not first.is_sign("+") and not (first.is_sign("-") and is_last):
            return
        if cursor.peek(1).is_sign("^", "_", "'", "!"):
            raise LatexError(_BRACES, group.start)
        cursor.tokens[cursor.position : cursor.position + 1] = group.children
        after = cursor.position + len(group.children)
        if cursor.tokens[after:] and not cursor.tokens[after].is_sign(*ENDS):
            raise LatexError(_BRACES, group.start)


def _refuse_application(
    cursor: Cursor, left: Term, operand: Term, printed: Sequence[Token], token: Token
) -> None:
    r"""`\lambda_{\min}(A B)` and `\operatorname{sat}(u + v)` are values of functions."""
    found = re.match(r"-?([A-Za-z]\w*)(?![\w(])", left.text)
    if not found or left.level < Level.POWER:
        return
    name, scope = found[1], cursor.scope
    while token.is_group("{") and token.children:
        token = token.children[0]
    shapes = [known.value_shape for used in operand.uses if (known := scope.get(used))]
    has_matrix = any(shape != SCALAR for shape in shapes) or operand.is_matrix
    is_guessed = any(used[0].isupper() and not scope.get(used) for used in operand.uses)
    is_square = operand.shape != SCALAR and operand.may_be_square
    is_extreme = _SPECTRAL.match(name) and re.search("min|max|bar|under", name)
    font = printed[0].font if len(printed[0].text) > 1 else ""
    if not token.is_group("(", "[", r"\{"):
        is_product = (
            not (is_square and operand.is_matrix)
            or token.text == "I"
            or not re.search("min|max", name)
        )
        is_function = font == "operatorname" or (is_extreme and not is_product)
    elif is_extreme:
        is_function = has_matrix or is_guessed
    elif font not in ("", "mathit"):
        is_function = font == "operatorname" or token.gap < Gap.WIDE
    else:
        is_delay = re.match(r"\(t [-+] ", operand.at(Level.POWER))
        is_spectral = _SPECTRAL.match(name) and (is_square or is_guessed) and not is_delay
        is_script = printed[0].is_sign(r"\mathcal", r"\mathbb", r"\mathscr") and not left.is_matrix
        is_function = (is_spectral or is_script) and not _stands_bare(cursor.tokens, printed)
    if is_function:
        raise LatexError(
            rf"{name} may be a function here: define it with an argument, or write \cdot for a "
            "product",
            token.start,
        )


def _stands_bare(tokens: Sequence[Token], symbol: Sequence[Token]) -> bool:
    """Whether the symbol is also printed straight before a letter, and so is a factor."""
    texts, size = [token.text for token in symbol], len(symbol)
    return any(
        [token.text for token in tokens[at - size : at]] == texts and starts_symbol(tokens, at)
        for at in range(size, len(tokens))
    )


def _refuse_other_time(cursor: Cursor, factor: Term, token: Token, name: str, time: str) -> None:
    """`x(t - 1)` is not a product, but `x^T(A + B)` and `x(1 - x)` are."""
    has_signal = any((known := cursor.scope.get(used)) and known.argument for used in factor.uses)
    if not factor.is_matrix and (time in factor.uses or not has_signal):
        raise LatexError(
            rf"{name} is known only as {name}({time}): define it by a formula, or write \cdot",
            token.start,
        )


def _are_columns(left: Term, right: Term) -> bool:
    """Between two of them a dot is the inner product."""
    return left.is_matrix and left.shape == right.shape and (left.shape or "??")[1] == "1"


def _are_space_vectors(left: Term, right: Term) -> bool:
    return left.shape == right.shape == ("3", "1")


def _refuse_unclear_product(
    left: Term, right: Term, before: Token, token: Token, divided: bool
) -> None:
    if divided:
        cause = r"a/bc may mean a/(bc) or (a/b)c: write \frac, or brackets"
    elif left.form == "number" and token.kind in ("word", "text") and _is_unit(token, right):
        cause = rf"{token.text} looks like a unit: leave it out, or write \cdot for a product"
    elif left.form == "number" and (token.kind == "number" or right.form == "number"):
        cause = r"two numbers stand side by side: write \cdot between them, or join them"
    elif left.form == "number" and left.text.isdigit() and right.form == "ratio":
        cause = r"this may be a mixed number or a product: write + or \cdot before the fraction"
    elif (
        before.kind == "letter"
        and left.text != "I"
        and right.form == "number"
        and token.gap == Gap.NONE
    ):
        cause = r"a digit follows a letter: write _ for a subscript, or \cdot for a product"
    elif right.form == "tuple":
        cause = "these look like arguments, but what stands before them is not a function"
    else:
        return
    raise LatexError(cause, token.start)


def _is_unit(token: Token, term: Term) -> bool:
    return token.text in UNITS and not term.is_matrix


def _signed_factor(cursor: Cursor) -> Term:
    sign = cursor.accept("-", "+")
    term = atoms.factor(cursor)
    if sign and term.form == "braces" and term.level == Level.SUM:
        raise LatexError(_BRACES, sign.start)
    return terms.add([(sign.text, term)]) if sign else term


def _scientific(cursor: Cursor) -> Term | None:
    """`1.50 \\times 10^{-3}` stays one number, so that `~` sees the digits that were printed."""
    mantissa, times, ten, caret, exponent = (cursor.peek(ahead) for ahead in range(5))
    if not (mantissa.kind == "number" and times.is_sign(*PRODUCT_SIGNS) and caret.is_sign("^")):
        return None
    parts = exponent.children if exponent.is_group("{") else (exponent,)
    if (ten.kind, ten.text) != ("number", "10") or cursor.peek(5).is_sign("^", "_", "!", "'"):
        return None
    if not parts or parts[-1].kind != "number" or not parts[-1].text.isdigit():
        return None
    if exponent.kind == "number" and len(exponent.text) > 1:
        return None
    if len(parts) > 2 or (len(parts) == 2 and not parts[0].is_sign("+", "-")):
        return None
    cursor.position += 5
    return Term(f"{mantissa.text}e{''.join(part.text for part in parts)}", form="number")
