"""Symbols that name an operator unless they are declared: eigenvalues, transforms and the like."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from proofs.readers.latex import functions, scripts, spellings, terms
from proofs.readers.latex.cursor import Cursor
from proofs.readers.latex.errors import LatexError
from proofs.readers.latex.names import SCALAR, Spelling
from proofs.readers.latex.spellings import Printed
from proofs.readers.latex.terms import Term
from proofs.readers.latex.tokens import Token

_EIGENVALUES = {
    "lambda_min": "lambda_min", "lambda_max": "lambda_max",
    "lambda_under": "lambda_min", "lambda_bar": "lambda_max",
}  # fmt: skip
# The function, the variable that it binds, and that of its value.
_TRANSFORMS = {"L": ("laplace", "t", "s"), "Z": ("z_transform", "k", "z")}


def applied(cursor: Cursor, printed: Printed) -> Term | None:
    """The value, if this undeclared symbol is an operator with what it acts on."""
    name = printed.spelling.name if printed.spelling else ""
    if cursor.scope.implicit and name == "E_bb":
        # An undeclared letter would be taken for a number, and not for a random one.
        return None
    if printed.letter == "L" and printed.below and set(printed.accents) <= {"cal"}:
        return _lie(cursor, printed)
    functions.unbrace(cursor)
    if printed.primes or not cursor.peek().is_group("(", "[", r"\{"):
        return None
    if (read := _READERS.get(name)) is None:
        return None
    return scripts.postfixed(cursor, read(cursor, printed, name))


def _raised(cursor: Cursor, term: Term, printed: Printed) -> Term:
    return scripts.raised(cursor, term, printed.above) if printed.above else term


def _argument(cursor: Cursor) -> Term:
    group = cursor.take()
    return cursor.whole(group.children, group)


def _eigenvalue(cursor: Cursor, printed: Printed, name: str) -> Term:
    term = cursor.scope.call(_EIGENVALUES[name], printed.token, _argument(cursor))
    return _raised(cursor, term, printed)


def _gain(cursor: Cursor, printed: Printed, name: str) -> Term:
    term = cursor.scope.call("norm", printed.token, _argument(cursor), Term("2"))
    return _raised(cursor, term, printed)


def _least_gain(cursor: Cursor, printed: Printed, name: str) -> Term:
    scope, token, matrix = cursor.scope, printed.token, _argument(cursor)
    if matrix.shape is None or matrix.shape[0] != matrix.shape[1] or "?" in matrix.shape:
        raise LatexError("the least singular value is read for a square matrix", token.start)
    if any(map(scope.is_complex, matrix.uses)):
        raise LatexError("the least singular value is read for a real matrix", token.start)
    least = scope.call("lambda_min", token, terms.multiply(terms.transpose(matrix), matrix))
    return _raised(cursor, scope.call("sqrt", token, least), printed)


def _expectation(cursor: Cursor, printed: Printed, name: str) -> Term:
    inside = _argument(cursor)
    term = replace(cursor.scope.call("expectation", printed.token, inside), shape=inside.shape)
    return _raised(cursor, term, printed)


def _transform(cursor: Cursor, printed: Printed, name: str) -> Term:
    scope, token = cursor.scope, printed.token
    function, source, target = _TRANSFORMS[printed.letter]
    if printed.above and [part.text for part in printed.above] != ["-", "1"]:
        raise LatexError("a transform takes no superscript but -1", printed.above[0].start)
    if printed.letter == "Z" and scope.get("n") and not scope.get("k"):
        source = "n"
    if printed.above:
        function, source, target = f"inverse_{function}", target, source
    with scope.binding(source, "sum" if source in "kn" else "integral"):
        body = _argument(cursor)
    if target in body.uses or (body.uses and source not in body.uses and not scope.get(source)):
        cause = f"this transform is read from {source} to {target}: write it in {source} alone"
        raise LatexError(cause, token.start)
    for used in sorted(body.uses):
        if (known := scope.get(used)) and known.argument == source:
            cause = f"{used} varies with {source}, but has no formula in {source} to use here"
            raise LatexError(cause, token.start)
    if cursor.peek().is_group("(", "[") and [t.text for t in cursor.peek().children] == [target]:
        cursor.take()
    term = scope.call(function, token, body, Term(source), scope.value_of(target))
    return replace(term, shape=body.shape, uses=body.uses - {source} | {target})


_READERS: dict[str, Callable[[Cursor, Printed, str], Term]] = {
    **dict.fromkeys(_EIGENVALUES, _eigenvalue),
    **dict.fromkeys(("sigma_max", "sigma_bar"), _gain),
    **dict.fromkeys(("sigma_min", "sigma_under"), _least_gain),
    **dict.fromkeys(("L_cal", "L_scr", "Z_cal", "Z_scr"), _transform),
    "E_bb": _expectation,
}


def _function_printed(cursor: Cursor, tokens: Sequence[Token]) -> str | None:
    """The name of the function that these tokens are."""
    if not spellings.is_one_symbol(tokens):
        return None
    spelling: Spelling | None = spellings.read(cursor.over(tokens, tokens[0])).spelling
    name = cursor.scope.find(spelling) if spelling else None
    known = cursor.scope.get(name) if name else None
    return name if known and known.kind == "function" and known.parameters else None


def _lie(cursor: Cursor, printed: Printed) -> Term | None:
    """`L_f h`, `L_f^2 h(x)` and `L_g L_f h`, in the variables that are the arguments of f."""
    scope, token = cursor.scope, printed.token
    if (field := _function_printed(cursor, printed.below or ())) is None:
        return None
    order = "".join(part.text for part in printed.above or ()) or "1"
    if order not in tuple("0123456") or printed.primes:
        raise LatexError("the order of a Lie derivative is read from 0 to 6", token.start)
    parameters = scope.names[field].parameters
    if not all((known := scope.get(name)) and known.is_variable(name) for name in parameters):
        raise LatexError(f"declare the arguments of {field} as symbols", token.start)
    states = [scope.value_of(name) for name in parameters]
    rate = functions.applied(cursor, field, states, token)
    if len(states) > 1 and (rate.shape != (str(len(states)), "1") or "t" in parameters):
        raise LatexError(f"it is not clear which arguments of {field} are the state", token.start)
    start, term = cursor.position, cursor.factor()
    own = f"({', '.join(parameters)})"
    is_elsewhere = term.form == "call" and not term.text.endswith(own)
    if is_elsewhere or any(
        part.is_sign("^")
        for part in cursor.tokens[start + 1 : cursor.position]
        if term.form != "bracket"
    ):
        raise LatexError(f"a Lie derivative is read of a function, at {own}", token.start)
    state = terms.table([[each] for each in states]) if states[1:] else states[0]
    for _ in range(int(order)):
        slope = scope.call("lie", token, term, rate, state)
        is_single = term.shape == SCALAR and rate.shape and rate.shape[1] == "1"
        term = replace(slope, shape=SCALAR if is_single else None)
    return terms.bracketed(term)
