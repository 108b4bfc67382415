"""Tokens to a tree: braces, brackets and environments, with their decoration taken off."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from proofs.readers.latex.errors import LatexError
from proofs.readers.latex.layout import unpunctuated
from proofs.readers.latex.tokens import Gap, Token, leaves
from proofs.readers.latex.vocabulary import (
    ACCENTS,
    COMPARISONS,
    CONNECTIVES,
    FUNCTIONS,
    INFIX,
    LAYOUT_ENVIRONMENTS,
)

MAX_NESTING = 40
TOO_DEEP = f"the formula is nested deeper than the limit of {MAX_NESTING} levels"

_CLOSERS = {
    "{": ("}",), "(": (")", "]"), "[": ("]", ")"), r"\{": (r"\}",), r"\lvert": (r"\rvert",),
    r"\lVert": (r"\rVert",), r"\lfloor": (r"\rfloor", r"\rceil"),
    r"\lceil": (r"\rceil", r"\rfloor"),
    r"\langle": (r"\rangle",), r"\left.": (r"\rvert",),
}  # fmt: skip
_ALL_CLOSERS = {closer for closers in _CLOSERS.values() for closer in closers}
_SIZE = re.compile(r"\\(?:m?(?P<side>left|right)|[bB]igg?(?P<initial>[lr])?|middle)")
_SIDED = {
    ("l", "|"): r"\lvert", ("r", "|"): r"\rvert", ("l", r"\|"): r"\lVert",
    ("r", r"\|"): r"\rVert", ("l", "."): r"\left.", ("r", "."): r"\right.",
}  # fmt: skip
_DOUBLED = {"|": r"\|", r"\lvert": r"\lVert", r"\rvert": r"\rVert"}
_WITH_COLUMNS = {"array", "alignat", "alignedat", "IEEEeqnarray", "IEEEeqnarraybox", "xalignat"}
_TRANSPARENT = (r"\boxed", r"\smash", r"\mathop", r"\mathrel", r"\mathbin",
                r"\lefteqn", r"\shoveleft", r"\shoveright", r"\cancel", r"\bcancel", r"\xcancel",
                r"\mathclap", r"\mathllap", r"\mathrlap", r"\mathord", r"\operatorname",
                r"\mathopen", r"\mathclose", r"\mathinner")  # fmt: skip
_REMARKED = (r"\overset", r"\underset", r"\stackrel")
_WITH_LIMITS = (r"\min", r"\max", r"\sup", r"\inf", r"\lim", r"\sum", r"\prod", r"\argmin",
                r"\argmax", r"\limsup", r"\liminf")  # fmt: skip
_BRACES = {r"\underbrace": "_", r"\overbrace": "^", r"\underbracket": "_", r"\overbracket": "^"}
_BOLD = [command for command, accent in ACCENTS.items() if accent == "bold"]


@dataclass
class _Open:
    opener: Token
    children: list[Token] = field(default_factory=list)


def nest(tokens: Sequence[Token]) -> tuple[Token, ...]:
    """The tokens as a tree, less any `\\left.` and `\\right.` that only bridge a line break."""
    stack = [_Open(Token("sign", "", 0, 0))]
    for token in _with_double_bars(list(_without_sizes(_with_bare_brackets(tokens)))):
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


def _with_bare_brackets(tokens: Sequence[Token]) -> list[Token]:
    """`{\\Large[}` is a bracket, and `\\mathrel{:}=` is one sign."""
    kept: list[Token] = []
    for token in tokens:
        opener, lone = kept[-2:] if len(kept) > 1 else (token, token)
        is_bracket = lone.is_sign("(", ")", "[", "]", r"\{", r"\}", ":")
        if token.is_sign("}") and opener.is_sign("{") and is_bracket:
            del kept[-2:]
            while kept and kept[-1].is_sign(*_TRANSPARENT):
                opener = kept.pop()
            token = replace(lone, start=opener.start, end=token.end, gap=opener.gap)
        if token.is_sign("=") and [part.text for part in kept[-2:]] == [":", "&"]:
            token = replace(token, start=kept.pop(-2).start)
        if token.is_sign("}") and lone.is_sign("{") and opener.is_sign("_", "^") and kept[2:]:
            del kept[-2:]
            continue
        if kept and {kept[-1].text, token.text} == {":", "="} and token.gap < Gap.THIN:
            token = replace(kept.pop(), text="=", end=token.end)
        kept.append(token)
    return kept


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


def _with_double_bars(tokens: list[Token]) -> list[Token]:
    """`||x||` is a norm, where no other bar stands between its pairs or is open before them."""
    bars = [at for at, token in enumerate(tokens) if token.is_sign(*_DOUBLED)]
    spare: set[int] = set()
    count = 0
    while count + 3 < len(bars):
        first, second, third, last = bars[count : count + 4]
        texts = [tokens[at].text for at in (first, second, third, last)]
        is_paired = second == first + 1 < third - 1 and last == third + 1
        if is_paired and texts in (["|"] * 4, [r"\lvert"] * 2 + [r"\rvert"] * 2):
            for at in (first, third):
                tokens[at] = replace(
                    tokens[at], text=_DOUBLED[tokens[at].text], end=tokens[at + 1].end
                )
            spare |= {second, last}
            count += 2
        count += 2
    return [token for at, token in enumerate(tokens) if at not in spare]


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
    inside = _undecorated(top.children) if top.opener.text == r"\{" else ()
    while len(inside) == 1 and inside[0].is_group("{"):
        inside = inside[0].children
    if [child.kind for child in inside[:1]] == ["environment"] and len(unpunctuated(inside)) == 1:
        stack.pop()
        cases = replace(inside[0], text="cases", start=top.opener.start, end=token.end)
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
    if group.text in ("numcases", "subnumcases") and inside and inside[0].is_group("{"):
        stack[-1].children.extend(inside[0].children)
        group, inside = replace(group, text="cases", start=inside[0].end), inside[1:]
    stack[-1].children.append(replace(group, children=inside))


def _printed_gap(token: Token) -> Gap:
    return token.gap if token.gap >= Gap.WIDE else Gap.NONE


def _without_options(environment: str, children: list[Token]) -> list[Token]:
    if environment == "empheq":
        children = children[1:] if children and children[0].is_group("[") else children
        return children[1:]
    if environment.endswith("matrix") and children and children[0].is_group("["):
        # The alignment of a starred matrix.
        is_option = [child.text for child in children[0].children] in (["r"], ["l"], ["c"])
        return children[1:] if is_option and not children[0].gap else children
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
        if kept and not any(side.is_sign(*INFIX, ",") for side in (token, *kept[-1:])):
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
        elif token.is_sign(r"\textcolor", r"\cancelto") and len(rest) > 1:
            rest.pop()
            rest[-1] = replace(rest[-1], gap=max(token.gap, rest[-1].gap))
        elif token.is_sign(*_REMARKED) and _is_lone(rest[-2:-1], *COMPARISONS, *CONNECTIVES):
            rest.pop()
            rest.append(replace(rest.pop(), start=token.start))
        elif token.is_sign(r"\stackon") and len(rest) > 1 and _is_lone(rest[-1:], *COMPARISONS):
            sign, remark = rest.pop(), rest.pop()
            rest.append(replace(sign, start=token.start, end=remark.end))
        elif token.is_sign(r"\underset") and _is_lone(rest[-2:-1], *_WITH_LIMITS):
            below, operator = rest.pop(), rest.pop()
            lone = replace((operator.children or [operator])[0], start=token.start, end=token.end)
            kept += [
                lone,
                replace(token, text="_", start=token.end),
                replace(below, end=operator.end),
            ]
        elif token.is_sign(r"\xrightarrow", r"\xRightarrow") and rest and rest[-1].is_group("{"):
            arrow = r"\to" if token.text == r"\xrightarrow" else r"\implies"
            kept.append(replace(token, text=arrow, end=rest.pop().end))
        elif (
            token.is_sign(r"\underline", *_BOLD)
            and rest
            and _is_result(rest[-1])
            and (token.text == r"\underline" or not _is_formula(rest[-1]))
        ):
            rest += reversed(_in_place_of(token, rest.pop().children))
        elif token.is_sign(*_BOLD) and rest and _is_formula(rest[-1]):
            rest += reversed(_in_place_of(token, _in_bold(token, rest.pop().children)))
        elif token.is_sign(*_TRANSPARENT) and _is_lone(rest[-1:], *_WITH_LIMITS):
            group = rest.pop()
            kept.append(replace((group.children or [group])[0], start=token.start, end=group.end))
        elif token.is_sign(*_TRANSPARENT) and rest and rest[-1].is_group("{"):
            rest.append(replace(rest.pop(), start=token.start, gap=token.gap))
        elif token.is_sign(*_BRACES) and rest and rest[-1].is_group("{"):
            group = rest.pop()
            end = group.end
            if len(rest) > 1 and rest[-1].is_sign(_BRACES[token.text]):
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


def _is_lone(tokens: Sequence[Token], *signs: str) -> bool:
    inner = [part for token in tokens for part in token.children or [token]]
    return len(inner) == 1 and inner[0].is_sign(*signs)


def _is_formula(group: Token) -> bool:
    """`\\mathbf{Ax}` and `\\mathbf{A + B}` are several symbols, but `\\mathbf{vec}` is a word."""
    inside = group.children if group.is_group("{") else ()
    text = "".join(token.text for token in inside)
    is_spelt = all(token.kind == "letter" for token in inside)
    is_word = text in FUNCTIONS or (
        is_spelt and len(inside) > 2 and all(t.text.islower() for t in inside[1:])
    )
    has_parts = any(t.is_sign(*COMPARISONS) or t.is_group("(", "[") for t in inside)
    symbols = [
        t
        for at, t in enumerate(inside)
        if not _is_script(inside, at) and any(part.kind == "letter" for part in leaves([t]))
    ]
    return (len(symbols) > 1 or has_parts) and not is_word


def _is_script(tokens: Sequence[Token], position: int) -> bool:
    return position > 0 and tokens[position - 1].is_sign("^", "_")


def _in_bold(font: Token, tokens: Sequence[Token], plain: str = "") -> list[Token]:
    """Each letter in the font, but for scripts, and for the time or frequency in a bracket."""
    done = []
    for position, token in enumerate(tokens):
        is_set = _is_script(tokens, position) or any(
            t.is_sign(*_BOLD) for t in tokens[position - 1 : position]
        )
        if token.kind == "letter" and not is_set and token.text not in plain:
            done.append(replace(font, start=token.start, end=token.start, gap=token.gap))
        elif token.children and not is_set:
            inner = "tks" if token.is_group("(", "[") else plain
            token = replace(token, children=tuple(_in_bold(font, token.children, inner)))
        done.append(token)
    return done


def _in_place_of(command: Token, tokens: Sequence[Token]) -> list[Token]:
    """The space before a command that goes may separate two entries, so it stays."""
    return [replace(tokens[0], gap=max(command.gap, tokens[0].gap)), *tokens[1:]]


def _is_result(group: Token) -> bool:
    """A number or a relation, which a line below only sets off."""
    inside = group.children if group.is_group("{") else ()
    texts = [token.text for token in inside if token.kind == "number"]
    is_number = not any(token.kind == "letter" for token in leaves(inside)) and texts not in (
        [],
        ["0"],
        ["1"],
    )
    return is_number or any(token.is_sign(*COMPARISONS) for token in inside)


def _is_spare(before: Sequence[Token], reversed_after: Sequence[Token]) -> bool:
    """Empty braces beside an operator only steer TeX's spacing."""
    if before and before[-1].is_sign("^", "_"):
        return False
    neighbours = [*before[-1:], *reversed_after[-1:]]
    return len(neighbours) < 2 or any(token.is_sign(*INFIX, "&", r"\\") for token in neighbours)
