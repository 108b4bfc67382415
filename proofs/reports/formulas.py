"""Checks and line breaks for generated LaTeX, shared by the formats."""

import re
from collections.abc import Iterator

from proofs.readers.latex.tokens import commands_and_characters
from proofs.readers.latex.vocabulary import GREEK

_MAX_LENGTH = 20_000
_MAX_UNBROKEN = 4_000  # A longer box could pass TeX's largest dimension.
_UNFIT = re.compile(r"\^\^|\d{100}")  # TeX's escape by code, and a number longer than a line.

# What amsmath and amssymb define, as far as formulas need it. Nothing here reads or writes a file.
_COMMANDS = frozenset(GREEK).union(
    """ell hbar aleph infty partial nabla emptyset Longleftrightarrow
    sin cos tan cot sec csc arcsin arccos arctan sinh cosh tanh coth exp log ln lg min max inf sup
    lim det dim ker arg deg gcd bmod mod Re Im operatorname frac dfrac tfrac binom sqrt sum prod
    int iint limits nolimits substack left right middle big Big bigl bigr Bigl Bigr
    lfloor rfloor lceil rceil langle rangle lvert rvert lVert rVert vert Vert mid lbrace rbrace
    cdot cdots ldots dots vdots ddots times div pm mp circ ast star otimes oplus prime top intercal
    dagger le leq ge geq ne neq lt gt approx sim simeq equiv succ succeq prec preceq in notin cup
    cap subset subseteq setminus to mapsto rightarrow Rightarrow Longrightarrow Leftrightarrow
    implies iff land lor lnot neg wedge vee not forall exists bot colon hat widehat bar overline
    tilde widetilde dot ddot dddot vec check breve acute grave mathring underline mathrm mathbf
    mathit mathsf mathtt mathcal mathbb mathfrak boldsymbol text textbackslash textasciitilde
    textasciicircum textless textgreater quad qquad displaystyle textstyle square triangleq
    doteq propto ll gg perp parallel angle odot bullet underbrace overbrace overset underset
    stackrel leftarrow gets longrightarrow downarrow uparrow leftrightarrow Leftarrow supset
    supseteq bigcup bigcap oint limsup liminf Pr cfrac therefore because varnothing""".split()  # noqa: SIM905
)
_ENVIRONMENTS = ("smallmatrix", "array", "cases", *(f"{kind}matrix" for kind in ("", *"pbvBV")))
_CLOSER_OF = {"{": "}", r"\left": r"\right"}
_CLOSER_OF |= {rf"\begin{{{name}}}": rf"\end{{{name}}}" for name in _ENVIRONMENTS}
_NO_OPERANDS = ("^", "_", "(", "[", ",", r"\not")
_BREAK_BEFORE = frozenset(
    r"""= < > + - \le \leq \ge \geq \ne \neq \approx \sim \land \lor \wedge \vee \implies
    \Rightarrow \Longrightarrow \; \quad \qquad""".split()  # noqa: SIM905
)


def is_typesettable(latex: str) -> bool:
    """Whether `latex` is balanced, of a sane size, and made of known mathematics alone."""
    if not latex.strip() or len(latex) > _MAX_LENGTH or _UNFIT.search(latex):
        return False
    expected: list[str] = []
    for token in commands_and_characters(latex):
        if token in _CLOSER_OF:
            expected.append(_CLOSER_OF[token])
        elif token in _CLOSER_OF.values():
            if not expected or expected.pop() != token:
                return False
        elif not is_known(token) or (token in ("&", "\\\\") and not expected):
            return False
    return not expected and max(map(len, pieces(latex))) <= _MAX_UNBROKEN


def is_known(token: str) -> bool:
    if token.startswith("\\"):
        return token[1:] in _COMMANDS or (len(token) == 2 and token[1] in "\\,;:! |{}_&%$#")
    return token not in "%$#`" and (token.isprintable() or token == "\n")


def _with_depths(latex: str) -> Iterator[tuple[str, int]]:
    """Each token, and how many groups are open before it."""
    depth = 0
    for token in commands_and_characters(latex):
        yield token, depth
        depth += (token in _CLOSER_OF) - (token in _CLOSER_OF.values())


def pieces(latex: str, shortest: int = 40) -> list[str]:
    r"""`latex` cut before its outermost relations and sums, where a long line may break.

    >>> pieces(r"a = -b + \frac{c - d}{2}", shortest=1)
    ['a ', '= -b ', '+ \\frac{c - d}{2}']
    """
    parts, previous = [""], "="
    for token, depth in _with_depths(latex):
        follows_operand = previous not in _BREAK_BEFORE and previous not in _NO_OPERANDS
        if depth == 0 and token in _BREAK_BEFORE and follows_operand and len(parts[-1]) >= shortest:
            parts.append("")
        parts[-1] += token
        previous = previous if token.isspace() else token
    return parts


def aligned_rows(latex: str) -> list[str]:
    r"""The rows of an outermost `aligned`, as formulas that can each break or shrink alone.

    >>> aligned_rows(r"\begin{aligned} & c \\ \text{where} & c = 1 \end{aligned}")
    ['c', '\\text{where}  c = 1']
    """
    found = re.fullmatch(r"\s*\\begin\{aligned\}(.*)\\end\{aligned\}\s*", latex, re.DOTALL)
    if not found:
        return [latex]
    rows = [""]
    for token, depth in _with_depths(found[1]):
        if depth == 0 and token == "\\\\":
            rows.append("")
        elif depth > 0 or token != "&":
            rows[-1] += token
    return [row.strip() for row in rows]
