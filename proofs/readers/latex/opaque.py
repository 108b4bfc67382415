"""What has no value in the claims language, such as a supremum, as one symbol of its own.

What holds for all values of that symbol holds for the thing printed. The converse is false, so a
witness that gives it a value refutes nothing.
"""

import hashlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from proofs.readers.latex import norms
from proofs.readers.latex.calculus import differential_at
from proofs.readers.latex.layout import compares, ends_operand, split, with_connectives
from proofs.readers.latex.spellings import is_one_symbol, starts_symbol
from proofs.readers.latex.tokens import Gap, Token, leaves
from proofs.readers.latex.vocabulary import (
    ACCENTS,
    CASES_ENVIRONMENTS,
    COMPARISONS,
    CONNECTIVES,
    DOUBLE_SIGNS,
    FUNCTIONS,
    INFIX,
    MATRIX_ENVIRONMENTS,
)

# The font of the one letter: a scalar, or something of any shape.
SCALAR, ANY_SHAPE = "opaque", "opaque matrix"

_EXTREMA = (r"\sup", r"\inf", r"\limsup", r"\liminf", r"\argmin", r"\argmax", r"\min", r"\max")
_INTEGRALS = (r"\int", r"\iint", r"\iiint", r"\oint")
_SIDE_ENDS = (*COMPARISONS, *CONNECTIVES, ",", ";", ".", "&", r"\\", r"\to")
_TERM_ENDS = (*_SIDE_ENDS, "+", "-", *DOUBLE_SIGNS)
_MARKS = (
    r"\dagger",
    "+",
    "-",
    "*",
    r"\star",
    r"\perp",
    r"\#",
    r"\sharp",
    r"\lor",
    r"\land",
    r"\times",
)
_OTHER_PRODUCTS = (r"\circ", r"\circledast", r"\odot", r"\star", r"\diamond", r"\boxtimes")
# Where the thing ends, what it is called, and its font.
_Found = tuple[int, str, str] | None


def is_opaque(token: Token) -> bool:
    return token.font in (SCALAR, ANY_SHAPE)


def folded(tokens: Sequence[Token]) -> list[Token]:
    """Each such thing is a letter, with the variables that it mentions as its arguments."""
    return _folded(tokens, frozenset("tk") | _variables(tokens, depth=0))


def _variables(tokens: Sequence[Token], depth: int) -> frozenset[str]:
    """The letters that something in the formula may bind, or differentiate by."""
    found: set[str] = set()
    for token, after in pairwise(tokens):
        if after.kind == "letter" and token.text in ("d", r"\partial"):
            found.add(after.text)
        elif token.kind == "letter" and depth and after.is_sign("=", r"\to"):
            found.add(token.text)
    return frozenset(found).union(*(_variables(t.children, 1) for t in tokens if t.children))


def _folded(tokens: Sequence[Token], variables: frozenset[str]) -> list[Token]:
    done: list[Token] = []
    position = 0
    while position < len(tokens):
        token = tokens[position]
        is_script = position > 0 and tokens[position - 1].is_sign("_", "^", r"\in")
        found = (
            None if is_script else next(filter(None, (f(tokens, position) for f in _FINDERS)), None)
        )
        if found:
            done += _symbol(tokens[position : found[0]], found[1], found[2], variables)
            position = found[0]
            if _at(tokens, position).is_group("(", "[", r"\{"):
                done.append(Token("sign", r"\cdot", done[-1].end, done[-1].end))
            continue
        # A subscript is a label or a limit, and is left as it is.
        if token.children and not (position and tokens[position - 1].is_sign("_", r"\in")):
            token = replace(token, children=tuple(_folded(token.children, variables)))
        done.append(token)
        position += 1
    return done


def _print_of(tokens: Sequence[Token]) -> Iterator[str]:
    for token in tokens:
        if token.is_group("{") and len(token.children) == 1:
            yield from _print_of(token.children)
        else:
            yield from (token.font, token.text, *_print_of(token.children), token.closer)


def _symbol(
    tokens: Sequence[Token], word: str, font: str, variables: frozenset[str]
) -> list[Token]:
    start, end = tokens[0].start, max(token.end for token in tokens)
    # Two order terms that print alike are not equal.
    key = " ".join(
        [
            *_print_of(tokens),
            *[str(start)] * (word in ("order", "words") or (len(tokens) == 1 and word == "series")),
        ]
    )
    name = word + hashlib.sha256(key.encode(errors="replace")).hexdigest()[:6]
    name = name.capitalize() if font == ANY_SHAPE else name
    done = [Token("letter", name, start, end, max(tokens[0].gap, Gap.BLANK), font=font)]
    own = _bound_by(tokens) if word in ("sum", "product") else frozenset()
    letters = {token.text for token in leaves(tokens) if token.kind == "letter"}
    if arguments := sorted(letters & variables - own):
        comma = Token("sign", ",", end, end)
        listed = [part for each in arguments for part in (comma, Token("letter", each, end, end))]
        done.append(Token("group", "(", end, end, children=tuple(listed[1:]), closer=")"))
    if word == "norm":
        return [Token("group", r"\lvert", start, end, done[0].gap, tuple(done), r"\rvert")]
    return done


def _bound_by(tokens: Sequence[Token]) -> frozenset[str]:
    """The first letter in the subscript of the operator that these tokens start with."""
    below = _scripts(tokens, 1)[1].get("_", ())
    return frozenset([token.text for token in leaves(below) if token.kind == "letter"][:1])


def _at(tokens: Sequence[Token], position: int) -> Token:
    return tokens[position] if 0 <= position < len(tokens) else Token("sign", "", 0, 0)


def _scripts(tokens: Sequence[Token], position: int) -> tuple[int, dict[str, Sequence[Token]]]:
    """Where the scripts that start here end, and each by its sign."""
    found: dict[str, Sequence[Token]] = {}
    while (sign := _at(tokens, position)).is_sign("_", "^") and position + 1 < len(tokens):
        end = position + 2 + tokens[position + 1].is_sign(*ACCENTS)
        first = tokens[position + 1]
        found[sign.text] = first.children if first.is_group("{") else tokens[position + 1 : end]
        position = end
    return min(position, len(tokens)), found


def _next(tokens: Sequence[Token], position: int, signs: Sequence[str]) -> int:
    """The next of these signs that stands outside bars, or of the words such as "for"."""
    bars: set[str] = set()
    for at in range(position, len(tokens)):
        token = tokens[at]
        is_word = token.kind == "text" and " " in token.text
        if is_word or token.is_sign(*_SIDE_ENDS) or (token.is_sign(*signs) and not bars):
            return at
        if token.is_sign("|", r"\|"):
            is_ours = token.text in bars or any(t.is_sign(token.text) for t in tokens[at + 1 :])
            opened_before = sum(t.is_sign(token.text) for t in tokens[:position]) % 2
            if token.text not in bars and (opened_before or not is_ours):
                return at
            bars ^= {token.text}
    return len(tokens)


def _operand_end(tokens: Sequence[Token], start: int) -> int:
    """An operator acts on one term, and on those after it that use its variable."""
    position = _scripts(tokens, start + 1)[0]
    end = _next(tokens, position + _at(tokens, position).is_sign("-"), _TERM_ENDS)
    bound, later = _bound_by(tokens[start:]), end
    while _at(tokens, later).is_sign("+", "-"):
        first, later = later, _next(tokens, later + 1, _TERM_ENDS)
        if any(token.is_sign(*_EXTREMA, r"\sum") for token in tokens[first:later]):
            break
        if any(t.kind == "letter" and t.text in bound for t in leaves(tokens[first:later])):
            end = later
    return end


def _extremum(tokens: Sequence[Token], position: int) -> _Found:
    token = tokens[position]
    if not token.is_sign(*_EXTREMA, r"\lim"):
        return None
    after, scripts = _scripts(tokens, position + 1)
    operand, below = _at(tokens, after), scripts.get("_", ())
    is_list = len(split(operand.children, ",")) > 1 and not compares(operand.children)
    if token.is_sign(r"\min", r"\max") and is_list and not scripts and not _has_dots(operand):
        return None
    arrow = split(below, r"\to", r"\downarrow", r"\uparrow")
    if token.is_sign(r"\lim") and len(arrow) == 2 and arrow[0][:1] and arrow[0][0].kind == "letter":
        return None
    font = ANY_SHAPE if token.text.startswith((r"\arg", r"\lim")) else SCALAR
    return _operand_end(tokens, position), token.text[1:], font


def _total(tokens: Sequence[Token], position: int) -> _Found:
    """A sum or an integral over a set, or with no limits."""
    token = tokens[position]
    if not token.is_sign(r"\sum", r"\prod", *_INTEGRALS):
        return None
    after, scripts = _scripts(tokens, position + 1)
    if token.is_sign(*_INTEGRALS):
        end = differential_at(tokens, after)
        is_braced = differential_at(_at(tokens, after).children, 0) is not None
        if len(scripts) == 2 and (end is not None or is_braced):
            return None
        last = _operand_end(tokens, position) if end is None else _symbol_end(tokens, end + 1)
        return last + (end is not None and tokens[end].is_sign(r"\frac")), "integral", ANY_SHAPE
    below = scripts.get("_", ())
    if len(scripts) == 2 and len(split(below, *COMPARISONS, ",")) == len(split(below, "=")) == 2:
        return None
    return _operand_end(tokens, position), "sum" if token.text == r"\sum" else "product", ANY_SHAPE


def _symbol_end(tokens: Sequence[Token], position: int) -> int:
    """Past a symbol with its subscript and its arguments, but not a transpose after them."""
    while _at(tokens, position).is_sign(*ACCENTS):
        position += 1
    end, scripts = _scripts(tokens, position + 1)
    if _at(tokens, end).is_group("(") and not _at(tokens, position).is_group("(", "["):
        return end + 1
    above = [token.text for token in scripts.get("^", ())]
    is_last = _at(tokens, end - 2).is_sign("^")
    return min(end - 2 * (is_last and above in (["T"], [r"\top"])), len(tokens))


def _gradient(tokens: Sequence[Token], position: int) -> _Found:
    token, after = tokens[position], _at(tokens, position + 1)
    if not token.is_sign(r"\nabla") and not (token.is_sign(r"\partial") and after.is_sign("_")):
        return None
    position = _scripts(tokens, position + 1)[0]
    while _at(tokens, position).is_sign(r"\cdot", r"\times", r"\nabla", r"\log", r"\ln"):
        position = _scripts(tokens, position + 1)[0]
    if _at(tokens, position).is_sign("", *INFIX, r"\frac"):
        return None
    return _symbol_end(tokens, position), "gradient", ANY_SHAPE


def _derivative_at(tokens: Sequence[Token], position: int) -> _Found:
    """`\\frac{\\partial f}{\\partial x}(x_0, u_0)`, with or without a brace below it."""
    is_braced = tokens[position].is_group("{") and len(tokens[position].children) == 3
    parts = tokens[position].children if is_braced else tokens[position : position + 3]
    if len(parts) < 3 or not parts[0].is_sign(r"\frac") or len(parts[1].children) < 2:
        return None
    if not all(_at(line.children, 0).is_sign(r"\partial") for line in parts[1:]):
        return None
    after = _scripts(tokens, position + (1 if is_braced else 3))[0]
    group = _at(tokens, after)
    is_point = len(split(group.children, ",")) > 1 or is_one_symbol(group.children)
    return (after + 1, "gradient", ANY_SHAPE) if group.is_group("(") and is_point else None


def _framed(tokens: Sequence[Token], position: int) -> _Found:
    """A vector of ones with no size, or a symbol with the name of its frame before it."""
    token, after = tokens[position], _at(tokens, position + 1)
    if token.is_sign(r"\prescript") and position + 3 < len(tokens):
        return _symbol_end(tokens, position + 3), "framed", ANY_SHAPE
    if token.is_group("{") and not token.children and after.is_sign("^", "_"):
        is_first = not position or not ends_operand(tokens[position - 1])
        end = _scripts(tokens, position + 1)[0]
        if (is_first or starts_symbol(tokens, end)) and end < len(tokens):
            return _symbol_end(tokens, end), "framed", ANY_SHAPE
    is_ones = ACCENTS.get(token.text) in ("bold", "bb") and [
        p.text for p in after.children or [after]
    ] == ["1"]
    return (_symbol_end(tokens, position), "ones", ANY_SHAPE) if is_ones else None


def _has_dots(token: Token) -> bool:
    return any(part.is_sign(r"\dots") for part in token.children)


def _applied(tokens: Sequence[Token], position: int) -> _Found:
    """An order term, a moment, a probability, or a function of what is no list of values."""
    token, is_accent = tokens[position], tokens[position].is_sign(*ACCENTS)
    head = _at(tokens, position + is_accent)
    word = "".join(part.text for part in head.children or [head]).strip(" \\")
    is_name = head.kind in ("letter", "word", "text") or (is_accent and head.is_group("{"))
    if (
        not is_name
        and not head.is_sign(r"\Pr", r"\dim", r"\ker", r"\deg")
        and word not in FUNCTIONS
    ):
        return None
    after, _ = _scripts(tokens, position + 1 + is_accent)
    group = _at(tokens, after)
    group = group.children[0] if group.is_group("{") and len(group.children) == 1 else group
    is_moment = (word, ACCENTS.get(token.text)) == ("E", "bb")
    if head.kind in ("word", "text") and word in ("ad", "Ad", "span") and after < len(tokens):
        return _symbol_end(tokens, after), "value", ANY_SHAPE
    if not group.is_group("(", "[", r"\{") or not group.children:
        return (_operand_end(tokens, position + 1), "mean", ANY_SHAPE) if is_moment else None
    if word == "pi" and is_one_symbol(group.children):
        return after + 1, "value", ANY_SHAPE
    if word in ("O", "o") and group.is_group("("):
        return after + 1, "order", ANY_SHAPE
    if (
        is_moment
        or FUNCTIONS.get(word) in ("variance", "covariance")
        or word in ("Pr", "dim", "ker", "deg")
    ):
        return after + 1, "mean" if is_moment else word.lower(), ANY_SHAPE
    parts = split(group.children, ",", ";", "|")
    has_hole = any([t.text for t in part] in ([r"\cdot"], [r"\dots"]) for part in parts)
    is_event = compares(group.children) and group.gap < Gap.WIDE and token.kind != "text"
    return (after + 1, "value", ANY_SHAPE) if has_hole or is_event else None


def _listing(tokens: Sequence[Token], position: int) -> _Found:
    """A set, a sequence, a mean, a pseudo-inverse, or a matrix with dots or words in it."""
    token, before = tokens[position], _at(tokens, position - 1)
    after, scripts = _scripts(tokens, position + 1)
    inside = token.children
    if token.kind == "environment" and token.text in MATRIX_ENVIRONMENTS:
        is_open = _has_dots(token) or any(part.kind == "text" for part in inside)
        font = SCALAR if token.text == "vmatrix" else ANY_SHAPE
        return (position + 1, "matrix", font) if is_open and not compares(inside) else None
    if token.is_group("(", "[", r"\{", "{") and not is_one_symbol([token]):
        above = [part.text for part in scripts.get("^", ())]
        is_marked = len(above) == 1 and above[0] in _MARKS and "_" not in scripts
        below = scripts.get("_", ())
        is_entry = token.is_group("(") and set(scripts) == {"_"} and not compares(below)
        if (
            is_marked
            or is_entry
            or (below and compares(below) and (token.text == r"\{" or len(split(below, "=")) < 2))
        ):
            return after, "matrix", ANY_SHAPE
    if token.is_group(r"\{") and before.is_sign("", *COMPARISONS):
        is_set = any(part.is_sign(",", ":", r"\in", r"\dots") for part in inside) or compares(
            inside
        )
        return (position + 1, "set", ANY_SHAPE) if is_set else None
    if (
        token.is_group("(", "[")
        and _has_dots(token)
        and len(split(inside, "+", "-")) < 2 + len(split(inside, ",")[1:])
    ):
        return position + 1, "matrix", ANY_SHAPE
    if token.is_group(r"\langle") and len(split(inside, ",")) != 2:
        return position + 1, "mean", ANY_SHAPE
    return None


def _other_norm(tokens: Sequence[Token], position: int) -> _Found:
    """With ∞ below it, this may be the norm of a vector, of a signal or of a system."""
    token, end = tokens[position], position + 1
    if token.is_sign(r"\|") and sum(t.is_sign(r"\|") for t in tokens[:position]) % 2 == 0:
        end = 1 + next((at for at in range(end, len(tokens)) if tokens[at].is_sign(r"\|")), -1)
    elif not token.is_group(r"\lVert"):
        return None
    after, scripts = _scripts(tokens, end) if end else (0, {})
    if not (below := scripts.get("_")) or norms.kind_of(below) in ("1", "2", "fro"):
        return None
    if norms.may_be_weight(below):
        return None
    return after - 2 * ("^" in scripts and _at(tokens, after - 2).is_sign("^")), "norm", SCALAR


def _words(tokens: Sequence[Token], position: int) -> _Found:
    """`+ \\\\text{higher order terms}`."""
    token, before, after = (_at(tokens, position + step) for step in (0, -1, 1))
    is_term = (
        before.is_sign("+", "-", "=") or (len(tokens) == 1 and len(token.text) > 5)
    ) and after.is_sign("", *_TERM_ENDS)
    is_phrase = token.kind == "text" and len(token.text.strip()) > 1 and is_term
    is_kept = is_phrase and all(part.kind == "text" for part in with_connectives([token]))
    return (
        (position + 1, "words", ANY_SHAPE) if is_kept and ", a macro " not in token.text else None
    )


def _with_dots(tokens: Sequence[Token], position: int) -> _Found:
    """A whole side, where no rule was found for its dots."""
    is_first = _at(tokens, position - 1).is_sign("", *_SIDE_ENDS)
    end = _next(tokens, position, ()) if is_first else position
    is_listed = end == position + 1 and _at(tokens, position - 1).is_sign(",")
    is_open = not is_listed and any(token.is_sign(r"\dots") for token in tokens[position:end])
    return (end, "series", ANY_SHAPE) if is_open else None


def _composed(tokens: Sequence[Token], position: int) -> _Found:
    """A whole term with a composition, a convolution or another product that is not read."""
    is_first = _at(tokens, position - 1).is_sign("", *_TERM_ENDS)
    end = _next(tokens, position, _TERM_ENDS) if is_first else position
    has_product = any(
        tokens[at].is_sign(*_OTHER_PRODUCTS) and not tokens[at - 1].is_sign("^", "_")
        for at in range(position + 1, end - 1)
    )
    is_summed = any(
        token.is_sign(r"\sum", *_INTEGRALS, *_EXTREMA) for token in tokens[position:end]
    )
    return (end, "composed", ANY_SHAPE) if has_product and not is_summed else None


def _cases(tokens: Sequence[Token], position: int) -> _Found:
    """Cases that are told apart in words or by sets, or that are a system and not a value."""
    token = tokens[position]
    if token.kind != "environment" or token.text not in CASES_ENVIRONMENTS:
        return None
    inside = list(with_connectives(token.children))
    has_words = any(
        (part.kind == "text" and " " in part.text)
        or (part.is_sign(r"\in") and after.kind != "group")
        for part, after in pairwise(inside)
    )
    is_system = any(compares(split(row, "&", r"\forall")[0]) for row in split(inside, r"\\"))
    is_told = any(part.kind == "text" and " " in part.text for part in inside[-1:])
    return (position + 1, "cases", ANY_SHAPE) if has_words or is_told or is_system else None


_FINDERS: tuple[Callable[[Sequence[Token], int], _Found], ...] = (
    _with_dots, _composed, _cases, _extremum, _total, _gradient,
    _derivative_at, _framed, _applied, _listing, _other_norm, _words,
)  # fmt: skip
