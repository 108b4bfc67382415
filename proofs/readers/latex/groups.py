"""Tokens to a tree: braces, brackets and environments, with their decoration taken off."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from proofs.readers.latex.errors import LatexError
from proofs.readers.latex.tokens import Gap, Token
from proofs.readers.latex.vocabulary import COMPARISONS, INFIX, LAYOUT_ENVIRONMENTS

MAX_NESTING = 40
TOO_DEEP = f"the formula is nested deeper than the limit of {MAX_NESTING} levels"

_CLOSERS = {
    "{": ("}",), "(": (")", "]"), "[": ("]", ")"), r"\{": (r"\}",), r"\lvert": (r"\rvert",),
    r"\lVert": (r"\rVert",), r"\lfloor": (r"\rfloor",), r"\lceil": (r"\rceil",),
    r"\langle": (r"\rangle",), r"\left.": (r"\rvert",),
}  # fmt: skip
_ALL_CLOSERS = {closer for closers in _CLOSERS.values() for closer in closers}
_SIZE = re.compile(r"\\(?:m?(?P<side>left|right)|[bB]igg?(?P<initial>[lr])?|middle)")
_SIDED = {
    ("l", "|"): r"\lvert", ("r", "|"): r"\rvert", ("l", r"\|"): r"\lVert",
    ("r", r"\|"): r"\rVert", ("l", "."): r"\left.", ("r", "."): r"\right.",
}  # fmt: skip
_WITH_COLUMNS = {"array", "alignat", "alignedat", "IEEEeqnarray"}
_TRANSPARENT = (r"\boxed", r"\ensuremath", r"\smash", r"\mathop", r"\mathrel", r"\mathbin",
                r"\lefteqn", r"\shoveleft", r"\shoveright")  # fmt: skip


@dataclass
class _Open:
    opener: Token
    children: list[Token] = field(default_factory=list)


def nest(tokens: Sequence[Token]) -> tuple[Token, ...]:
    """The tokens as a tree, less any `\\left.` and `\\right.` that only bridge a line break."""
    stack = [_Open(Token("sign", "", 0, 0))]
    for token in _without_sizes(tokens):
        if token.kind != "sign":
            stack[-1].children.append(token)
        elif token.text in _CLOSERS or token.text.startswith(r"\begin{"):
            if len(stack) > MAX_NESTING:
                raise LatexError(TOO_DEEP, token.start)
            stack.append(_Open(token))
        elif token.text == r"\right.":
            _close_cases(stack, token)
        elif token.text == r"\}" and _is_brace_beside_rows(stack[-1]):
            _dissolve_invisible(stack)
        elif token.text == r"\rvert" and token.text not in _closers(stack[-1]):
            stack[-1].children.append(replace(token, text="|"))
        elif token.text in _ALL_CLOSERS or token.text.startswith(r"\end{"):
            _close(stack, token)
        else:
            stack[-1].children.append(token)
    _dissolve_invisible(stack)
    if len(stack) > 1:
        raise LatexError(f"this {stack[-1].opener.text} is never closed", stack[-1].opener.start)
    return _undecorated(stack[0].children)


def _without_sizes(tokens: Sequence[Token]) -> Iterator[Token]:
    """Also hands on the space before a sign that prints nothing."""
    stream, gap = iter(tokens), Gap.NONE
    for token in stream:
        token = replace(token, gap=gap) if gap > token.gap else token
        gap = _printed_gap(token) if token.is_sign("}") else Gap.NONE
        if token.kind != "sign" or not (size := _SIZE.fullmatch(token.text)):
            yield token
            continue
        bracket = next(stream, None)
        if bracket and bracket.is_sign("{"):
            bracket, brace = next(stream, None), next(stream, None)
            bracket = (
                replace(bracket, end=brace.end)
                if bracket and brace and brace.is_sign("}")
                else None
            )
        if bracket is None or bracket.kind != "sign" or bracket.text in ("{", "}"):
            raise LatexError(f"{token.text} must be followed by a bracket", token.start)
        side = (size["side"] or size["initial"] or " ")[0]
        text = _SIDED.get((side, bracket.text), bracket.text)
        gap = _printed_gap(token) if bracket.text == "." else Gap.NONE
        yield Token("sign", text, token.start, bracket.end, token.gap)


def _closers(group: _Open) -> tuple[str, ...]:
    return _CLOSERS.get(group.opener.text, (group.opener.text.replace(r"\begin", r"\end"),))


def _dissolve_invisible(stack: list[_Open]) -> None:
    while stack[-1].opener.text == r"\left.":
        children = stack.pop().children
        stack[-1].children.extend(children)


def _is_brace_beside_rows(group: _Open) -> bool:
    """`\\left. ... \\right\\}` round a system of relations."""
    rows = group.children[0].children if len(group.children) == 1 else ()
    return group.opener.text == r"\left." and any(token.is_sign(*COMPARISONS) for token in rows)


def _close_cases(stack: list[_Open], token: Token) -> None:
    top = stack[-1]
    if top.opener.text == r"\{" and [child.kind for child in top.children] == ["environment"]:
        stack.pop()
        cases = replace(top.children[0], text="cases", start=top.opener.start, end=token.end)
        stack[-1].children.append(cases)


def _close(stack: list[_Open], closer: Token) -> None:
    if closer.text != r"\rvert":
        _dissolve_invisible(stack)
    if len(stack) == 1:
        raise LatexError(f"this {closer.text} closes nothing", closer.start)
    if closer.text not in _closers(stack[-1]):
        raise LatexError(f"{stack[-1].opener.text} is closed by {closer.text}", closer.start)
    top = stack.pop()
    opener, children = top.opener, top.children
    group = Token("group", opener.text, opener.start, closer.end, opener.gap, closer=closer.text)
    if opener.text.startswith(r"\begin{"):
        group = replace(group, kind="environment", text=opener.text[7:-1])
        children = _without_options(group.text, children)
    inside = _undecorated(children)
    if opener.text == "{" and inside:
        group = replace(group, gap=max(group.gap, _printed_gap(inside[0])))
    elif group.kind == "group":
        inside = tuple(_unbroken(inside))
    stack[-1].children.append(replace(group, children=inside))


def _printed_gap(token: Token) -> Gap:
    return token.gap if token.gap >= Gap.WIDE else Gap.NONE


def _without_options(environment: str, children: list[Token]) -> list[Token]:
    placed = environment in LAYOUT_ENVIRONMENTS or environment == "array"
    has_option = placed and children and children[0].is_group("[") and not children[0].gap
    if has_option and "".join(child.text for child in children[0].children) in ("", "t", "b", "c"):
        children = children[1:]
    if environment in _WITH_COLUMNS and children and children[0].is_group("{"):
        children = children[1:]
    return children


def _unbroken(children: Sequence[Token]) -> list[Token]:
    """A bracket may run over a line break that comes next to an operator."""
    kept: list[Token] = []
    pending: list[Token] = []
    for token in children:
        if token.is_sign(r"\\", "&"):
            pending.append(token)
            continue
        if not any(side.is_sign(*INFIX, ",") for side in (token, *kept[-1:])):
            kept.extend(pending)
        kept.append(replace(token, gap=Gap.BLANK) if pending else token)
        pending = []
    return kept + pending


def _undecorated(children: list[Token]) -> tuple[Token, ...]:
    """Take off colours, boxes and the remarks on braces and relation signs."""
    kept: list[Token] = []
    rest = children[::-1]
    while rest:
        token = rest.pop()
        if kept and kept[-1].is_sign("^", "_") and (token.is_sign(*INFIX) or _is_operator(token)):
            # The * of x^* is no operator, so a row may end in it.
            kept.append(replace(token, kind="group", text="{", children=token.children or (token,)))
        elif token.is_sign(r"\textcolor") and len(rest) > 1:
            rest.pop()
            rest[-1] = replace(rest[-1], gap=max(token.gap, rest[-1].gap))
        elif token.is_sign(r"\overset", r"\underset", r"\stackrel") and _is_relation(rest[-2:-1]):
            rest.pop()
            rest.append(replace(rest.pop(), start=token.start))
        elif token.is_sign(*_TRANSPARENT) and rest and rest[-1].is_group("{"):
            rest.append(replace(rest.pop(), start=token.start, gap=token.gap))
        elif token.is_sign(r"\underbrace", r"\overbrace") and rest and rest[-1].is_group("{"):
            group = rest.pop()
            end = group.end
            if len(rest) > 1 and rest[-1].is_sign("_" if token.text == r"\underbrace" else "^"):
                rest.pop()
                end = rest.pop().end
            kept.append(replace(group, start=token.start, end=end, gap=token.gap))
        elif token.is_sign(r"\bf", r"\cal"):
            kept.append(replace(token, text=r"\mathbf" if token.text == r"\bf" else r"\mathcal"))
        elif _is_operator(token):
            kept.append(replace(token.children[0], start=token.start, end=token.end))
        elif not (token.is_group("{") and not token.children and _is_spare(kept, rest)):
            kept.append(token)
    return tuple(kept)


def _is_operator(token: Token) -> bool:
    return token.is_group("{") and len(token.children) == 1 and token.children[0].is_sign(*INFIX)


def _is_relation(tokens: Sequence[Token]) -> bool:
    inner = [part for token in tokens for part in token.children or [token]]
    return len(inner) == 1 and inner[0].is_sign(*COMPARISONS)


def _is_spare(before: Sequence[Token], reversed_after: Sequence[Token]) -> bool:
    """Empty braces beside an operator only steer TeX's spacing."""
    if before and before[-1].is_sign("^", "_"):
        return False
    neighbours = [*before[-1:], *reversed_after[-1:]]
    return len(neighbours) < 2 or any(token.is_sign(*INFIX, "&", r"\\") for token in neighbours)
