"""What follows a factor: powers, transposes, indices and factorials."""

from collections.abc import Sequence
from dataclasses import replace

from proofs.readers.latex import terms
from proofs.readers.latex.cursor import Cursor
from proofs.readers.latex.errors import LatexError
from proofs.readers.latex.layout import split
from proofs.readers.latex.names import SCALAR
from proofs.readers.latex.terms import Level, Term
from proofs.readers.latex.tokens import Gap, Token
from proofs.readers.latex.vocabulary import ADVICE, COMPARISONS

_TRANSPOSES = ("T", "tr", "\\top", "⊤")


def postfixed(cursor: Cursor, term: Term) -> Term:
    while (sign := cursor.peek()).is_sign("_", "^", "'", "!"):
        if term.form == "braces":
            raise LatexError("braces do not print: write ( ) to show what this is on", sign.start)
        if cursor.accept("!"):
            if cursor.peek().is_sign("!"):
                raise LatexError("a double factorial is not read", sign.start)
            if sign.gap and cursor.peek().is_sign("=") and not cursor.peek().gap:
                raise LatexError(r"write \neq for 'is not equal'", sign.start)
            term = cursor.scope.call("factorial", sign, term)
        elif cursor.accept("'"):
            term = primed(term, sign)
        else:
            below, above = cursor.scripts()
            term = indexed(cursor, term, below) if below else term
            term = raised(cursor, term, above) if above else term
    return term


def primed(term: Term, token: Token) -> Term:
    if not term.is_matrix:
        raise LatexError(
            r"a prime here may be a derivative, a transpose or part of a name: write \frac{d}{dx} "
            r"or ^\top, or declare a name such as x_prime",
            token.start,
        )
    return _transposed(term)


def _transposed(term: Term) -> Term:
    # (1, 2) is a point, and so a column, and (1, 2)^T is the same column.
    return replace(term, form="") if term.form == "tuple" else terms.transpose(term)


def raised(cursor: Cursor, base: Term, above: Sequence[Token]) -> Term:
    while len(above) == 1 and above[0].is_group("{") and above[0].children:
        above = above[0].children
    first, last = above[0], above[-1]
    inverted = len(above) == 2 and first.is_sign("-")
    if (len(above) == 1 or inverted) and _is_transpose(cursor, base, last):
        base = _transposed(base)
        return terms.power(base, Term("-1", Level.SUM)) if inverted else base
    if len(above) == 1 and last.is_sign(r"\circ") and base.form == "number":
        cursor.scope.by_habit("an angle in degrees is taken in radians", ADVICE[last.text], last)
        return terms.bracketed(terms.divide(terms.multiply(base, Term("pi")), Term("180")))
    if len(above) == 1 and last.is_sign(r"\prime"):
        return primed(base, last)
    if len(above) == 1 and (last.kind, last.text) == ("word", "H"):
        return terms.transpose(replace(cursor.scope.call("conj", last, base), shape=base.shape))
    if len(above) == 1 and last.is_sign("*") and base.is_matrix and base.form == "bracket":
        cause = r"a star may be an adjoint or a label: write ^\top, or ^{\mathrm{H}}"
        cursor.scope.by_habit("a star on a bracket is the conjugate transpose", cause, last)
        return terms.transpose(replace(cursor.scope.call("conj", last, base), shape=base.shape))
    if len(above) == 1 and last.is_sign("*", r"\star", "+", "-"):
        raise LatexError(
            f"a superscript {last.text} is read only as part of a declared name, such as x_star or "
            "x_plus; an exponent such as {-1} needs braces",
            last.start,
        )
    if len(above) == 1 and last.is_group("(") and len(last.children) == 1:
        raise LatexError(
            "a bracketed superscript may be a derivative or a label: for a power leave the "
            "brackets out",
            last.start,
        )
    exponent = cursor.whole(above, first)
    if exponent.is_matrix:
        advice = r": write \mathrm{e} or \exp" if base.text == "e" else ""
        raise LatexError(f"{base.text} cannot be raised to a matrix{advice}", first.start)
    return terms.power(base, exponent)


def _is_transpose(cursor: Cursor, base: Term, token: Token) -> bool:
    if token.is_sign(r"\top") or (token.kind in ("word", "text") and token.text in _TRANSPOSES):
        return True
    scope = cursor.scope
    time = scope.get("t") if (token.kind, token.text) == ("letter", "t") else None
    if time and base.is_matrix and time.numbers != "integer" and scope.binder("t") != "sum":
        raise _transpose_or_power(token)
    if (token.kind, token.text) != ("letter", "T"):
        return False
    declared = scope.get("T")
    if base.shape == SCALAR:
        if declared is None and not scope.implicit:
            return base.form in ("bracket", "call") or scope.habits
        if _is_used_as_matrix(cursor, base, declared is None):
            scope.by_habit("^T is a transpose", _transpose_or_power(token).cause, token)
            return True
        return False
    if not base.may_be_square or (declared and declared.kind in ("matrix", "function")):
        return True
    if declared is None and (base.is_matrix or not scope.implicit):
        return True
    if declared and base.is_matrix and declared.numbers in ("real", "complex"):
        return True
    scope.by_habit("^T on a matrix is its transpose", _transpose_or_power(token).cause, token)
    return True


def _is_used_as_matrix(cursor: Cursor, scalar: Term, is_guessed: bool) -> bool:
    """`(x^T P x)^T`, `u^T R u` with one input, or `A^T` where nothing is declared."""
    if any((known := cursor.scope.get(name)) and known.kind == "matrix" for name in scalar.uses):
        return True
    if is_guessed and scalar.text[0].isupper():
        return True
    letter = scalar.text.partition("(")[0].partition("_")[0]
    product = split(cursor.tokens[cursor.position :], "+", "-", ",", *COMPARISONS)[0]
    return any((token.kind, token.text) == ("letter", letter) for token in product)


def _transpose_or_power(token: Token) -> LatexError:
    return LatexError(
        rf"^{token.text} may be a transpose or the power {token.text}: write ^\top for a "
        f"transpose, or ^{{1 {token.text}}} for a power",
        token.start,
    )


def indexed(cursor: Cursor, term: Term, below: Sequence[Token]) -> Term:
    first = below[0]
    if term.shape == SCALAR:
        raise LatexError("a scalar has no entries, so this subscript is not read", first.start)
    is_vector = term.shape is not None and "1" in term.shape
    if not is_vector and len(below) == 1 and first.text.isdigit() and len(first.text) == 2:
        if term.shape is None or "?" in term.shape:
            raise LatexError("write a comma between the row and the column", first.start)
        indices = [Term(digit) for digit in first.text]
    elif not is_vector and len(below) == 2 and all(_is_index(token) for token in below):
        indices = [cursor.whole([token], token) for token in below]
    else:
        indices = cursor.listed(below)
    is_table = term.shape is not None and not {"1", "?"} & set(term.shape)
    if len(indices) > 2 or (is_table and len(indices) == 1):
        raise LatexError("an entry of a matrix has a row and a column", first.start)
    if any(index.text == "0" for index in indices):
        raise LatexError("indices start at 1", first.start)
    text = f"{term.at(Level.ATOM)}[{', '.join(index.text for index in indices)}]"
    return Term(text, uses=terms.used_by([term, *indices]))


def _is_index(token: Token) -> bool:
    return token.kind in ("letter", "number") and token.gap < Gap.WIDE
