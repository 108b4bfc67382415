"""A minimum, an expectation or the like, as an unknown function of the formula inside it.

Two of them are then equal if their insides are.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

from proofs.readers.latex.spellings import is_one_symbol
from proofs.readers.latex.tokens import Gap, Token, leaves
from proofs.readers.latex.vocabulary import ACCENTS
from proofs.readers.manuscript.inference import trees
from proofs.readers.manuscript.inference.occurrences import WRAPPER, braced, signature
from proofs.readers.manuscript.inference.quantities import Quantities
from proofs.readers.syntax.printing import text_of
from proofs.readers.syntax.syntax import Node

_EXTREMA = (r"\min", r"\max", r"\sup", r"\inf", r"\argmin", r"\argmax")
_MOMENTS = ("E", "Z", "cov", "Cov", "var", "Var")
_LONGEST = 24


def wrapped(tokens: Sequence[Token]) -> list[Token]:
    """Each becomes a letter, named after the operator and its scripts, with its inside after it."""
    done: list[Token] = []
    position = 0
    while position < len(tokens):
        token = tokens[position]
        if gradient := _gradient(tokens, position):
            position, fraction = gradient
            done += fraction
            continue
        if found := _operator(tokens, position):
            end, inside, name = found
            last = tokens[end - 1].end
            done.append(
                Token("letter", name, token.start, last, max(token.gap, Gap.BLANK), font=WRAPPER)
            )
            done.append(
                Token("group", "(", last, last, children=tuple(wrapped(inside)), closer=")")
            )
            position = end
            continue
        done.append(
            replace(token, children=tuple(wrapped(token.children))) if token.children else token
        )
        position += 1
    return done


def peeled(left: Node, right: Node, quantities: Quantities) -> tuple[str, Node, Node] | None:
    """If two sides differ only inside one such operator, or one limit, endless sum or integral:
    the letters that it ranges over, and the two insides.
    """
    if left.kind == right.kind == "name" and {left.value, right.value} <= quantities.keys():
        first, second = quantities[left.value], quantities[right.value]
        is_same = (first.family, first.order) == (second.family, second.order)
        if left.value == right.value or not (is_same and first.family.is_opaque):
            return None
        ranged = first.family.letter.partition("_")[2] if first.family.letter[0].islower() else ""
        pairs = _differing(first.arguments, second.arguments)
        return (ranged, *pairs[0]) if len(pairs) == 1 else None
    if (left.kind, left.value) != (right.kind, right.value):
        return None
    if len(pairs := _differing(left.children, right.children)) != 1:
        return None
    is_endless = trees.is_call(left, "sum", "integrate") and "inf" in text_of(left.children[-1])
    if (is_endless or trees.is_call(left, "limit")) and pairs[0][0] is left.children[0]:
        return "", *pairs[0]
    return None if trees.is_binder(left) else peeled(*pairs[0], quantities)


def _differing(left: Sequence[Node], right: Sequence[Node]) -> list[tuple[Node, Node]]:
    pairs = zip(left, right, strict=True) if len(left) == len(right) else ()
    return [(first, second) for first, second in pairs if text_of(first) != text_of(second)]


def _gradient(tokens: Sequence[Token], start: int) -> tuple[int, list[Token]] | None:
    """`\\nabla_u H` or `\\nabla V(x)` as a fraction, and where it ends."""
    first, rest = tokens[start], tokens[start + 1 :]
    if not first.is_sign(r"\nabla") or len(rest) < 2:
        return None
    below = (rest[1].children or rest[1:2]) if rest[0].is_sign("_") else ()
    rest = rest[2:] if below else rest
    size = next((n for n in (4, 3, 2, 1) if is_one_symbol(rest[:n]) and len(rest) >= n), 0)
    group = rest[size] if rest[size:] and rest[size].is_group("(") else None
    variable = below or (group.children if group and size else ())
    operand = rest[: size + bool(group)]
    # At another point than its variable, it is the value of a function.
    is_own = not (group and size) or signature(variable) in signature(group.children)
    is_point = re.search(r"_ [0-9k]|\\(?:bar|hat)", signature(variable)) and not below
    if not (operand and is_one_symbol(variable) and is_own) or is_point:
        return None
    partial = replace(first, text=r"\partial")
    lines = [braced([partial, *line], first) for line in (operand, variable)]
    return len(tokens) - len(rest) + len(operand), [replace(first, text=r"\frac"), *lines]


def _operator(tokens: Sequence[Token], start: int) -> tuple[int, Sequence[Token], str] | None:
    """Where it ends, its inside and its name."""
    first = tokens[start]
    is_font = ACCENTS.get(first.text) in ("bb", "cal") and start + 1 < len(tokens)
    head = signature(tokens[start + is_font : start + is_font + 1]) if is_font else first.text
    is_upright = is_font or first.kind in ("word", "text", "sign")
    after = position = start + 1 + is_font
    while position + 1 < len(tokens) and tokens[position].is_sign("_", *"^" * (head == "Z")):
        position += 2
    below, rest = tokens[after + 1 : position], tokens[position:]
    if not rest or any(token.is_sign("^") for token in rest[:1]):
        return None
    is_group = rest[0].is_group("(", "[", r"\{") and bool(rest[0].children)
    is_moment = head.strip(" \\") in _MOMENTS and (
        is_upright or (head == "E" and rest[0].is_group("[", r"\{"))
    )
    inside: Sequence[Token]
    if is_moment and is_group:
        end, inside = position + 1, rest[0].children
    elif first.is_sign(*_EXTREMA) and below:
        is_closed = is_group and (len(rest) == 1 or rest[0].text == r"\{")
        end, inside = (position + 1, rest[0].children) if is_closed else (len(tokens), rest)
    else:
        return None
    if any(token.is_sign("|", r"\mid", ",", ":") for token in inside):
        return None
    word = head.strip(" \\")
    scripts = re.sub(
        r"\W", "", "".join(token.text for token in leaves(below) if token.kind != "group")
    )
    return (
        end,
        inside,
        "_".join(
            filter(None, [f"{word.capitalize()}Of" if is_moment else word, scripts[:_LONGEST]])
        ),
    )
