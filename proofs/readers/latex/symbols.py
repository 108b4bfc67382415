"""A printed symbol to the declared name, entry, call or constant that it stands for."""

import difflib
import re
from collections.abc import Sequence
from dataclasses import replace

from proofs.readers.latex import (
    arrays,
    calculus,
    derivatives,
    functions,
    operators,
    scripts,
    spellings,
    terms,
)
from proofs.readers.latex.cursor import Cursor, Scope
from proofs.readers.latex.errors import LatexError
from proofs.readers.latex.names import SCALAR, TIME, Name, Spelling
from proofs.readers.latex.spellings import Printed
from proofs.readers.latex.terms import Term
from proofs.readers.latex.tokens import Gap, Token, leaves
from proofs.readers.latex.vocabulary import DOTS, FUNCTIONS, GREEK

# Holds the place of a bare I until the whole formula has shown its size.
IDENTITY = "\0"
_USUALLY_FUNCTIONS = frozenset("fghoFGO")
_USUALLY_SIGNALS = frozenset("uxy")
_COUNTERS = frozenset("ijklmn")
_COMMANDS = sorted(word for word in (*FUNCTIONS, *GREEK, "sqrt", "frac") if len(word) > 2)
_LACKS_BACKSLASH = re.compile(f"(?:{'|'.join(_COMMANDS)}|ln|pi)$")


def symbol(cursor: Cursor) -> Term:
    scope = cursor.scope
    _join_letters(cursor)
    _join_increment(cursor)
    printed = spellings.read(cursor)
    if (marked := printed.marked) and (name := scope.find(marked)):
        rest = replace(printed, above=None if not printed.primes else printed.above, primes=0)
        if marked.marks[0] == "sup":
            _refuse_fixed_index(
                scope, name, marked.letter, printed.above or (), printed.token.start
            )
        return _declared(cursor, name, marked, rest)
    is_euler = printed.letter == "e" and printed.upright and not printed.accents
    is_euler = is_euler and printed.font != spellings.VERBATIM
    if printed.spelling and not is_euler and (name := scope.find(printed.spelling)):
        if name == "e":
            _refuse_hidden_exponential(scope, printed)
        return _declared(cursor, name, printed.spelling, printed)
    if printed.accents and printed.accents[-1] in DOTS:
        return _dotted(cursor, printed)
    if value := operators.applied(cursor, printed):
        return value
    bare = Spelling(printed.letter, printed.accents, font=printed.font)
    if printed.below and (unindexed := replace(printed, below=None).marked):
        # P_k^- is a value of the sequence P_minus.
        rest = replace(printed, above=printed.above if printed.primes else None, primes=0)
        if (name := scope.find(unindexed)) and (entry := _entry(cursor, name, rest)):
            spellings.bind(scope, name, unindexed, printed.token.start)
            return finished(cursor, entry, rest)
    if printed.below and (name := scope.find(bare)) and (entry := _entry(cursor, name, printed)):
        spellings.bind(scope, name, bare, printed.token.start)
        return finished(cursor, entry, printed)
    is_bold_identity = printed.letter == "I" and printed.accents in (("bold",), ("bb",))
    if (not printed.accents or is_bold_identity) and (constant := _constant(cursor, printed)):
        return constant
    if printed.accents[-1:] == ("bar",) and (conjugate := _conjugate(cursor, printed)):
        return finished(cursor, conjugate, printed)
    is_operator = printed.upright or bool({"cal", "bb", "scr"} & set(printed.accents))
    is_applied = (printed.letter in _USUALLY_FUNCTIONS and cursor.peek().is_group("(")) or (
        is_operator and (cursor.peek().kind == "group" or printed.letter == "d")
    )
    may_be_scalar = not is_applied and not {"bold", "vec"} & set(printed.accents)
    if printed.spelling and scope.implicit and may_be_scalar:
        return _declared(cursor, printed.spelling.name, printed.spelling, printed)
    raise undeclared(scope, printed)


def _refuse_hidden_exponential(scope: Scope, printed: Printed) -> None:
    """Papers print an error `e` and the exponential `e^{-at}` with the same letter."""
    known, above = scope.get("e"), printed.above or ()
    if known is None or known.depends == frozenset() or printed.accents:
        return
    letters = [token.text for token in leaves(above) if token.kind == "letter"]
    is_transpose = letters == ["T"] and (known.value_shape != SCALAR or not scope.get("T"))
    if letters and not is_transpose:
        raise LatexError(
            r"this may be the symbol e or the exponential: write \mathrm{e} or \exp, or (e) for "
            "a power of the symbol",
            printed.token.start,
        )


def _join_letters(cursor: Cursor) -> None:
    """Letters in a row are a product, unless they spell a name and cannot be one."""
    run: list[Token] = []
    while (token := cursor.peek(len(run))).kind == "letter" and len(token.text) == 1:
        if len(run) > 20 or (run and token.gap != Gap.NONE):
            break
        run.append(token)
    word, scope = "".join(token.text for token in run), cursor.scope
    if len(word) < 2 or (cursor.position and cursor.peek(-1).end == run[0].start
                         and cursor.peek(-1).kind == "letter"):  # fmt: skip
        return
    are_declared = all(scope.get(letter) for letter in word)
    if scope.get(word) and word not in GREEK:
        if are_declared:
            raise LatexError(
                rf"{word} is a name and a product too: write \mathit{{{word}}}, or spaces",
                run[0].start,
            )
        joined = replace(run[0], text=word, end=run[-1].end)
        cursor.tokens[cursor.position : cursor.position + len(run)] = [joined]
    elif not are_declared and (found := _LACKS_BACKSLASH.search(word)):
        raise LatexError(
            rf"write \{found[0]}, or put spaces between letters that are a product",
            run[found.start()].start,
        )


def _join_increment(cursor: Cursor) -> None:
    """`\\Delta t` is the one symbol Delta_t, unless Delta is a symbol of its own."""
    delta, letter, scope = cursor.peek(), cursor.peek(1), cursor.scope
    if delta.text not in ("Delta", "delta") or (delta.kind, letter.kind) != ("letter", "letter"):
        return
    name = f"{delta.text}_{letter.text}"
    is_declared = any(known.startswith((name, name.replace("_", ""))) for known in scope.names)
    if is_declared and scope.get(delta.text) and letter.gap < Gap.THIN:
        raise LatexError(rf"this may be {name} or a product: write \, for a product", delta.start)
    if not scope.get(delta.text) and (is_declared or delta.text == "Delta"):
        joined = replace(delta, text=scope.find(Spelling(delta.text, (), (letter.text,))) or name)
        cursor.tokens[cursor.position : cursor.position + 2] = [replace(joined, end=letter.end)]


def undeclared(scope: Scope, printed: Printed) -> LatexError:
    if (spelling := printed.marked or printed.spelling) is None:
        cause = f"this subscript needs {printed.letter} to be a declared vector or function"
    else:
        close = difflib.get_close_matches(spelling.name, list(scope.names), 1)
        cause = f"{spelling.name} is not declared" + (
            f": did you mean {close[0]}?" if close else ""
        )
    return LatexError(cause, printed.token.start)


def _declared(cursor: Cursor, name: str, spelling: Spelling, printed: Printed) -> Term:
    scope, start = cursor.scope, printed.token.start
    known = scope.get(name) or Name("scalar")
    spellings.bind(scope, name, spelling, start)
    if known.kind == "scalar" and any(
        f in spelling.accents and f not in name for f in ("bold", "vec")
    ):
        raise LatexError(f"{name} is a scalar: declare this symbol as {spelling.name}", start)
    _refuse_fixed_index(scope, name, spelling.letter, printed.below or (), start)
    if known.kind == "function":
        return _call(cursor, name, printed)
    if (later := spellings.shifted(name, cursor.peek())) and scope.get(later):
        _refuse_fixed_index(scope, later, spelling.letter, cursor.take().children, start)
        return finished(cursor, scope.value_of(later), printed)
    drop_argument(cursor, name)
    return finished(cursor, scope.value_of(name), printed)


def _refuse_fixed_index(
    scope: Scope, name: str, letter: str, below: Sequence[Token], start: int
) -> None:
    """A name such as x_k stays the same while a sum or a limit moves its k."""
    known = scope.get(name)
    letters = [token.text for token in leaves(below) if token.kind == "letter"]
    for index in letters if len(letters) < 3 or set(letters) <= _COUNTERS else ():
        binder = scope.binder(index)
        if binder is None or (known and index in (known.depends or ())):
            continue
        is_time = index in _COUNTERS or index == "t"
        if binder == "sum" or known is None or (is_time and not known.parameters):
            raise LatexError(
                f"{name} is one symbol, so it would not vary with {index}: make {letter} a vector "
                rf"or a function, or write a label as _{{\mathrm{{{index}}}}}",
                start,
            )


def drop_argument(cursor: Cursor, name: str) -> None:
    """Take the `(t)` of a symbol that is printed as `x(t)`."""
    group, known = cursor.peek(), cursor.scope.get(name)
    if known is None or (argument := known.argument) is None:
        return
    if group.is_group("(", "[") and [child.text for child in group.children] == [argument]:
        cursor.scope.edits.append((group.start, cursor.take().end, ()))
    elif group.is_group("(", "[") and group.gap < Gap.THIN:
        cursor.after_signal = group, name, argument


def finished(cursor: Cursor, term: Term, printed: Printed) -> Term:
    group = cursor.peek()
    is_close = group.is_group("(", "[") and group.gap < Gap.THIN
    is_signal = cursor.after_signal is not None and cursor.after_signal[0] is group
    is_bare = not (is_signal or printed.above or cursor.peek(-1).is_group("(", "["))
    is_at_a_time = is_bare and _looks_like_a_time(group.children, term)
    if is_close and (is_at_a_time or _looks_like_arguments(group, term)):
        raise LatexError(
            rf"{term.text} is not a function: define it with an argument, or write \cdot for a "
            "product",
            group.start,
        )
    for _ in range(printed.primes):
        term = scripts.primed(term, printed.token)
    if printed.above:
        term = scripts.raised(cursor, term, printed.above)
    return scripts.postfixed(cursor, term)


def _looks_like_arguments(group: Token, term: Term) -> bool:
    """Nobody brackets a lone factor, so `x(t)` and `x[0]` are not products. Nor is `h[a, b]`."""
    inside = group.children
    if any(token.is_sign(",") for token in inside):
        return not term.is_matrix and not group.gap
    if spellings.is_one_symbol(inside) or [t.kind for t in inside] == ["number"]:
        return True
    return [token.text for token in inside] == [r"\infty"]


def _looks_like_a_time(inside: Sequence[Token], term: Term) -> bool:
    """`u(t - 1)`, `x(kT)`, and `G(j\\omega)` or `V(-x)` where G and V are formulas."""
    letters = {token.text for token in inside if token.kind == "letter"}
    first = inside[0].text if inside and inside[0].kind == "letter" else ""
    if term.form == "symbol":
        # The k of x_2(k x_1 + c x_2) is a gain.
        is_time = first in ("t", "k") and not letters & _USUALLY_SIGNALS
        return is_time and term.text.partition("_")[0] in _USUALLY_SIGNALS
    if term.form != "definition" or not term.uses or term.is_matrix:
        return first in ("t", "k") and first in term.uses
    if any(token.is_sign("+", "-") for token in inside[1:]):
        return first in ("t", "k", "s", "z") and first in term.uses
    return bool(letters & term.uses) or bool(letters and term.uses & {"t", "k", "s", "z"})


def _entry(cursor: Cursor, name: str, printed: Printed) -> Term | None:
    """`A_{12}` is an entry of the matrix A, and `x_{k+1}` a value of the sequence x."""
    known, below = cursor.scope.get(name), printed.below or ()
    if known is None or known.kind == "scalar":
        return None
    if any(token.kind in ("word", "text") or token.is_sign(r"\max", r"\min") for token in below):
        return None
    try:
        if known.kind != "function":
            drop_argument(cursor, name)
            return scripts.indexed(cursor, cursor.scope.value_of(name), below)
        is_sequence = bool(known.parameters) and known.parameters[0] in _COUNTERS
        is_sequence = is_sequence or _is_discrete(cursor.scope, known)
        is_called = cursor.peek().is_group("(") and not (is_sequence and _has_letter(below))
        if is_called and known.value_shape != SCALAR:
            value = functions.called(cursor, name, printed.token)
            return scripts.indexed(cursor, value, below) if value.is_matrix else None
        if known.parameters and not is_sequence:
            # f_x could as well be a derivative.
            return None
        return functions.applied(cursor, name, cursor.listed(below), printed.token)
    except LatexError:
        if all(token.kind == "letter" for token in below):
            raise undeclared(cursor.scope, printed) from None
        raise


def _has_letter(tokens: Sequence[Token]) -> bool:
    return any(token.kind == "letter" for token in tokens)


def _is_discrete(scope: Scope, function: Name) -> bool:
    """Whether its first argument is declared an integer, as the t of x_t may be."""
    declared = (scope.names.get(name) for name in function.parameters[:1])
    return any(known and known.numbers == "integer" for known in declared)


def _conjugate(cursor: Cursor, printed: Printed) -> Term | None:
    scope, spelling = cursor.scope, replace(printed, accents=printed.accents[:-1]).spelling
    if spelling and (name := scope.find(spelling)) and scope.is_complex(name):
        spellings.bind(scope, name, spelling, printed.token.start)
        return scope.call("conj", printed.token, scope.value_of(name))
    return None


def _constant(cursor: Cursor, printed: Printed) -> Term | None:
    scope, token, letter = cursor.scope, printed.token, printed.letter
    if printed.below:
        is_current = [part.text for part in printed.below] in (["0"], ["1"])
        if letter != "I" or is_current or (scope.implicit and not scope.matrices):
            return None
        size, *others = arrays.sides(cursor, printed.below)
        if any(other.text != size.text for other in others):
            raise LatexError("an identity matrix is square", token.start)
        scope.require_builtin("eye", token)
        term = terms.call("eye", size, shape=(size.text, size.text))
    elif letter == "e" and printed.above and not printed.primes:
        exponent = cursor.whole(printed.above, token)
        return scripts.postfixed(cursor, functions.exponential(cursor, token, exponent))
    elif letter == "e":
        term = scope.call("exp", token, Term("1")) if scope.get("e") else Term("e")
    elif letter == "pi":
        term = Term("pi")
    elif letter == "I":
        scope.identity = token
        term = Term(IDENTITY, shape=None)
    elif letter in ("i", "j") and (printed.upright or scope.habits):
        if not printed.upright:
            scope.remark(f"{letter} is the imaginary unit")
        term = scope.call("sqrt", token, Term("-1")) if scope.get("I") else Term("I")
    elif letter in ("i", "j"):
        raise LatexError(
            rf"{letter} is not declared: for the imaginary unit write \mathrm{{{letter}}}, or "
            f"define {letter} = I",
            token.start,
        )
    else:
        return None
    return finished(cursor, term, printed)


def sized(text: str, scope: Scope) -> str:
    """A bare I is the identity when the formula has matrices, if they leave it only one size."""
    if scope.identity is None:
        return text
    shapes = {term.shape for term in scope.matrices if term.shape and "?" not in term.shape}
    sizes = {rows for rows, columns in shapes if rows == columns}
    sizes = sizes or {size for shape in shapes for size in shape if size != "1"}
    is_unclear = len({size for shape in shapes for size in shape} - {"1"}) != 1
    if scope.habits and scope.matrices and is_unclear and not scope.get("I"):
        # The claims language gives it the size that its place demands.
        return text.replace(IDENTITY, "I")
    if len(sizes) != 1:
        raise LatexError(
            r"the size of this I is not clear: write I_n, or \mathrm{i} for the imaginary unit, "
            "or declare I",
            scope.identity.start,
        )
    scope.require_builtin("eye", scope.identity)
    return text.replace(IDENTITY, f"eye({sizes.pop()})")


def _call(cursor: Cursor, name: str, printed: Printed) -> Term:
    """`f(x)`, `f^2(x)`, `u^T(t)`, `f'(x)`, or `f` alone for f at its own parameters."""
    token, above, order = printed.token, printed.above, printed.primes
    known = cursor.scope.names[name]
    is_scalar = known.value_shape == SCALAR
    if above and len(above) == 1 and above[0].is_group("(") and not order:
        digits = "".join(child.text for child in above[0].children)
        if digits.isdigit() and len(digits) < 3:
            order, above = int(digits), None
    if printed.primes and known.value_shape and not is_scalar:
        cause = r"this prime may be a derivative or a transpose: write \dot or ^\top"
        cursor.scope.by_habit("a prime on a vector or a matrix is its transpose", cause, token)
        return finished(cursor, functions.called(cursor, name, token), printed)
    is_inverse = [part.text for part in above or ()] == ["-", "1"] and cursor.peek().is_group("(")
    if above and is_inverse and known.value_shape in (None, SCALAR):
        raise LatexError(
            f"this may be an inverse function or a reciprocal: write {name}(x)^{{-1}} for that",
            above[0].start,
        )
    if order:
        term = derivatives.of_function(
            cursor, name, functions.arguments_of(cursor, name, token), order, token
        )
    else:
        term = functions.called(cursor, name, token)
    return scripts.postfixed(cursor, scripts.raised(cursor, term, above) if above else term)


def _dotted(cursor: Cursor, printed: Printed) -> Term:
    """A dot on a definition or a function, where no name such as `x_dot` is declared."""
    scope, token, order = cursor.scope, printed.token, DOTS[printed.accents[-1]]
    undotted = replace(printed, accents=printed.accents[:-1])
    spelling = undotted.spelling
    if undotted.marked and not printed.primes and scope.find(undotted.marked):
        spelling, printed = undotted.marked, replace(printed, above=None)
    name = scope.find(spelling) if spelling else None
    if (
        not spelling
        or not name
        or scope.binder(name)
        or (scope.names[name].is_symbol and name not in calculus.rates_in(scope))
    ):
        raise undeclared(scope, printed)
    spellings.bind(scope, name, spelling, token.start)
    if scope.names[name].kind != "function":
        term = derivatives.derivative(scope, scope.value_of(name), TIME, order, token)
        drop_argument(cursor, name)
    else:
        arguments = functions.arguments_of(cursor, name, token)
        if scope.names[name].parameters in ((TIME,), ("tau",)):
            term = derivatives.of_function(cursor, name, arguments, order, token)
        elif all(argument.form in ("symbol", "definition", "call") for argument in arguments):
            value = functions.applied(cursor, name, arguments, token)
            term = derivatives.derivative(scope, value, TIME, order, token)
        else:
            raise LatexError(f"a dot needs {name} to be defined as {name}(t)", token.start)
    return finished(cursor, term, printed)
