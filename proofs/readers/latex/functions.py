"""Calls: of the functions that LaTeX names, and of those that the user defined."""

import re
from collections.abc import Sequence
from dataclasses import replace

from proofs.readers.latex import arrays, scripts, terms
from proofs.readers.latex.cursor import Cursor
from proofs.readers.latex.errors import LatexError
from proofs.readers.latex.layout import split
from proofs.readers.latex.names import ANY_MATRIX, SCALAR, Name
from proofs.readers.latex.terms import Term
from proofs.readers.latex.tokens import Gap, Token
from proofs.readers.latex.vocabulary import FUNCTIONS, TRIGONOMETRIC

_ANGLE = re.compile(r"(?:var)?(?:[qtxyz]|theta|phi|psi|alpha|beta|gamma|delta)(?![a-z])")
_OF_MATRICES = ("det", "rank", "trace")
_MATRIX_VALUED = ("diag", "col", "jacobian", "gramian", "expm", "covariance")
_OF_SEVERAL = ("min", "max", "lie", *_MATRIX_VALUED)


def name_of(cursor: Cursor, token: Token) -> str | None:
    """The built-in function that the token names, if any."""
    if token.kind == "sign" and token.text.startswith("\\"):
        return FUNCTIONS.get(token.text[1:])
    if (token.kind, token.text) == ("letter", "Gamma") and cursor.peek(1).is_group("("):
        return None if cursor.scope.get("Gamma") or token is not cursor.peek() else "gamma"
    if token.kind in ("word", "text") and not cursor.scope.get(token.text.strip()):
        # The command \vec is an arrow, and the word stacks columns.
        return "vec" if token.text == "vec" else FUNCTIONS.get(token.text.strip())
    return None


def application(cursor: Cursor) -> Term:
    function, token = name_of(cursor, cursor.peek()) or "", cursor.take()
    below, above = cursor.scripts()
    if below and function != "log":
        raise LatexError(f"{token.text} with a subscript is not read", below[0].start)
    if above and [part.text for part in above] == ["-", "1"]:
        if function not in TRIGONOMETRIC:
            raise LatexError("this may be an inverse function or a reciprocal", above[0].start)
        function, above = f"a{function}", None
    unbrace(cursor)
    bracketed = cursor.peek().is_group("(", "[", r"\{")
    term = _builtin(cursor, token, function, _arguments(cursor, token, function))
    if below:
        base = cursor.whole(below, token)
        term = terms.divide(term, cursor.scope.call("log", token, base))
    if above:
        term = scripts.raised(cursor, term, above)
    if function == "log" and cursor.peek().is_sign("^", "!"):
        raise LatexError(
            r"this may be on the logarithm or on its argument: write (\ln x)^2 or \ln(x^2)",
            cursor.peek().start,
        )
    return scripts.postfixed(cursor, term) if bracketed else term


def unbrace(cursor: Cursor) -> None:
    """The braces of `\\sin{(x)}` do not print."""
    group = cursor.peek()
    while group.is_group("{") and [child.kind for child in group.children] == ["group"]:
        group = cursor.tokens[cursor.position] = group.children[0]


def _arguments(cursor: Cursor, token: Token, function: str) -> list[Term]:
    group = cursor.peek()
    if function in ("min", "max") and group.is_group("{") and len(split(group.children, ",")) > 1:
        return cursor.listed(cursor.take().children, group)
    if group.is_group("{") and not cursor.peek(1).is_sign("^", "_"):
        cursor.take()
        inside = cursor.whole(group.children, group)
        if inside.level == terms.Level.SUM and not group.children[0].is_sign("-"):
            raise LatexError("braces do not print: write ( ) around the argument", group.start)
        if (
            function in TRIGONOMETRIC
            and not any(map(_ANGLE.match, inside.uses))
            and _runs_on(cursor)
        ):
            raise _unclear_argument(token, cursor.peek())
        return [inside]
    is_matrix = [child.kind for child in group.children] == ["environment"]
    if group.is_group("(", "[", r"\{") and not is_matrix:
        if group.text + group.closer in ("(]", "[)"):
            raise LatexError(f"{group.text} is closed by {group.closer}", group.end - 1)
        cursor.take()
        if function in _OF_SEVERAL:
            return cursor.listed(group.children, group)
        if function in _OF_MATRICES and (row := arrays.inline(cursor, group)):
            return [row]
        inside = cursor.whole(group.children, group)
        if function in TRIGONOMETRIC and _is_multiplier(inside) and _runs_on(cursor):
            raise _unclear_argument(token, cursor.peek())
        return [inside]
    if function in _OF_SEVERAL:
        raise LatexError(f"{token.text} needs its arguments between brackets", token.start)
    return [_bare_argument(cursor, token, function)]


def _is_multiplier(bracket: Term) -> bool:
    """The bracket of `\\cos(n+1)\\theta` or `\\sin(a-b)t` holds no angle or time of its own."""
    return bracket.level < terms.Level.POWER and not any(map(_ANGLE.match, bracket.uses))


def _runs_on(cursor: Cursor) -> bool:
    """Whether an angle or a time follows, with no space printed before it."""
    token = cursor.peek()
    is_angle = token.text in ("pi", "omega") or _ANGLE.match(token.text)
    known = cursor.scope.get(token.text)
    is_plain = known is None or (known.kind == "scalar" and not known.argument)
    return token.kind == "letter" and token.gap < Gap.THIN and bool(is_angle) and is_plain


def _bare_argument(cursor: Cursor, token: Token, function: str) -> Term:
    """`\\sin 2\\omega t` runs over plain letters, but `\\cos\\theta x` may stop at the angle."""
    term = last = cursor.factor()
    while cursor.starts_factor() and not name_of(cursor, cursor.peek()):
        following = cursor.peek()
        is_plain = following.kind == "letter" and following.gap < Gap.THIN and following.text != "e"
        is_complete = bool(_ANGLE.match(last.text)) and following.text != "t"
        last = cursor.factor()
        is_scalar = not (term.is_matrix or last.is_matrix or last.form == "call")
        if function not in TRIGONOMETRIC or is_complete or not (is_plain and is_scalar):
            raise _unclear_argument(token, following)
        term = terms.multiply(term, last)
    if cursor.peek().is_sign("/") and not name_of(cursor, cursor.peek(1)):
        raise _unclear_argument(token, cursor.peek())
    lacks_angle = function in TRIGONOMETRIC and not any(map(_ANGLE.match, term.uses))
    if lacks_angle and cursor.peek().is_sign(r"\cdot") and _ANGLE.match(cursor.peek(1).text):
        raise _unclear_argument(token, cursor.peek())
    return term


def _unclear_argument(function: Token, token: Token) -> LatexError:
    cause = f"it is not clear whether this is in the argument of {function.text}: write brackets"
    return LatexError(cause, token.start)


def _builtin(cursor: Cursor, token: Token, function: str, arguments: Sequence[Term]) -> Term:
    if function == "exp":
        return exponential(cursor, token, arguments[0])
    if function in ("min", "max") and len(arguments) == 1 and not arguments[0].is_matrix:
        raise LatexError(f"{token.text} is read over a list, not over a variable", token.start)
    if function == "col":
        return terms.table([[argument] for argument in arguments])
    if function in ("variance", "covariance") and cursor.scope.implicit:
        raise LatexError(f"declare what is random in this {function}", token.start)
    if function == "He":
        return terms.bracketed(
            terms.add([("+", arguments[0]), ("+", terms.transpose(arguments[0]))])
        )
    term = cursor.scope.call(function, token, *arguments)
    if function == "vec":
        return replace(term, shape=("?", "1"))
    if function == "covariance":
        rows, columns = (arguments[at].shape or ANY_MATRIX for at in (0, -1))
        return replace(term, shape=(rows[0], columns[0]))
    if function == "diag" and all(argument.shape == SCALAR for argument in arguments):
        return replace(term, shape=(str(len(arguments)), str(len(arguments))))
    if function in _MATRIX_VALUED:
        return replace(term, shape=ANY_MATRIX)
    if function in _OF_MATRICES:
        return term
    shape = terms.common_shape(arguments)
    if function not in ("re", "im", "conj", "lie") and shape not in (None, SCALAR):
        raise LatexError(f"{token.text} of a matrix is not read", token.start)
    return replace(term, shape=shape) if function in ("re", "im", "conj") else term


def exponential(cursor: Cursor, token: Token, exponent: Term) -> Term:
    if exponent.shape is None and not cursor.scope.get("e"):
        return replace(terms.power(Term("e"), exponent), shape=None)
    function = "exp" if exponent.shape == SCALAR else "expm"
    return replace(cursor.scope.call(function, token, exponent), shape=exponent.shape)


def called(cursor: Cursor, name: str, token: Token) -> Term:
    return applied(cursor, name, arguments_of(cursor, name, token), token)


def arguments_of(cursor: Cursor, name: str, token: Token) -> list[Term]:
    unbrace(cursor)
    scope, group = cursor.scope, cursor.peek()
    if group.is_group("(", "["):
        if group.text + group.closer in ("(]", "[)"):
            raise LatexError(f"{group.text} is closed by {group.closer}", group.end - 1)
        cursor.take()
        return cursor.listed(group.children, group)
    parameters = scope.names[name].parameters
    if not parameters or not all(scope.get(p) or scope.implicit for p in parameters):
        raise LatexError(f"{name} is a function, and needs its arguments", token.start)
    return [scope.value_of(parameter) for parameter in parameters]


def applied(cursor: Cursor, name: str, arguments: Sequence[Term], token: Token) -> Term:
    known: Name = cursor.scope.names[name]
    if known.arity and len(arguments) != known.arity:
        raise LatexError(
            f"{name} takes {known.arity} argument{'s' * (known.arity > 1)}, not {len(arguments)}",
            token.start,
        )
    function = cursor.scope.value_of(name)
    shape = known.shape_at([argument.shape for argument in arguments], cursor.scope.names)
    term = terms.call(name, *arguments, shape=shape)
    return replace(term, uses=term.uses | function.uses, form="call")
