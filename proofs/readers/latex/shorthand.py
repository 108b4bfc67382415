"""Shorthand that stands for a longer formula, written out before any symbol is looked up."""

from collections.abc import Sequence
from dataclasses import replace

from proofs.readers.latex import dots
from proofs.readers.latex.norms import kind_of
from proofs.readers.latex.spellings import is_one_symbol
from proofs.readers.latex.tokens import Gap, Token, leaves
from proofs.readers.latex.vocabulary import ACCENTS, DOUBLE_SIGNS, FUNCTIONS, MATRIX_ENVIRONMENTS

# The factor, 1 or -1, that a double sign stands for.
SIGN = "pm"
_LABELS = ("min", "max", "ref", "des", "opt", "nom", "est", "true", "old", "new", "init", "eq")


def spelled_out(tokens: Sequence[Token]) -> list[Token]:
    """With `expanded` dots, ± as the factor `pm`, and the usual liberties of authors undone."""
    return _by_habit(with_signs(expanded(tokens), None))


def _by_habit(tokens: Sequence[Token]) -> list[Token]:
    done = [replace(t, children=tuple(_by_habit(t.children))) if t.children else t for t in tokens]
    return _with_norms_named(_with_points_inside(_with_backslashes(_with_labels(done))))


def _with_labels(tokens: Sequence[Token]) -> list[Token]:
    """`T^{max}` is no power."""
    done = list(tokens)
    for position, token in enumerate(tokens[1:], 1):
        word = "".join(_texts(token.children))
        if tokens[position - 1].is_sign("^") and word in _LABELS and token.children[1:]:
            label = replace(
                token.children[0], kind="text", text=word, end=token.children[-1].end, font="text"
            )
            done[position] = replace(token, children=(label,))
    return done


def _with_backslashes(tokens: Sequence[Token]) -> list[Token]:
    """`sin(x)` is no product of three letters."""
    done: list[Token] = []
    for token in tokens:
        count = 0
        while (
            count < min(len(done), 6)
            and done[-1 - count].kind == "letter"
            and len(done[-1 - count].text) == 1
        ):
            count += 1
            if done[-count].gap:
                break
        is_argument = token.is_group("(", "[", r"\{") or (
            token.kind == "letter" and len(token.text) > 1
        )
        words = ("".join(part.text for part in done[-size:]) for size in range(count, 1, -1))
        word = next((w for w in words if w in FUNCTIONS and (len(w) > 2 or w in ("ln", "tr"))), "")
        # The a of asin(x) may be a factor.
        if (
            word
            and not (word[0] == "a" and word[1:] in FUNCTIONS)
            and is_argument
            and not any(t.is_sign("_", "^", *ACCENTS) for t in done[-len(word) - 1 :][:1])
        ):
            name = replace(
                done[-len(word)], kind="word", text=word, end=done[-1].end, font="operatorname"
            )
            done[-len(word) :] = [name]
        done.append(token)
    return done


def _with_points_inside(tokens: Sequence[Token]) -> list[Token]:
    """`\\frac{dV}{dt}(x(t))` is the rate of V(x(t))."""
    done: list[Token] = []
    for token in tokens:
        inside = token.children if token.is_group("(") else ()
        is_path = (
            bool(inside) and _texts(inside[-1].children) == ["t"] and is_one_symbol(inside[:-1])
        )
        if (
            is_path
            and len(done) > 2
            and done[-3].is_sign(r"\frac")
            and _texts(done[-1].children) == ["d", "t"]
        ):
            top = done[-2].children
            if _texts(top[:1]) == ["d"] and is_one_symbol(top[1:]) and top[-1].text[0].isupper():
                done[-2] = replace(done[-2], children=(*top, token))
                continue
        done.append(token)
    return done


def _texts(tokens: Sequence[Token]) -> list[str]:
    return [token.text for token in tokens]


def _with_norms_named(tokens: Sequence[Token]) -> list[Token]:
    """The F of a Frobenius norm is no symbol."""
    done: list[Token] = []
    for position, token in enumerate(tokens):
        bars = [tokens[at] for at in (position - 2, position - 4) if at >= 0]
        is_below = bool(done) and done[-1].is_sign("_")
        is_squared = len(done) > 3 and done[-3].is_sign("^")
        is_on_norm = any(
            bar.is_sign(r"\|") or bar.is_group(r"\lVert") for bar in bars[: 1 + is_squared]
        )
        if is_below and is_on_norm and kind_of(token.children or [token]) == "fro":
            token = replace(token, kind="sign", text=r"\fro", children=())
        done.append(token)
    return done


def expanded(tokens: Sequence[Token], taken: frozenset[str] | None = None) -> list[Token]:
    """Dots as sums and products, and the dot of a matrix on its entries."""
    if taken is None:
        if not any(token.is_sign(r"\dots", r"\dot", r"\ddot") for token in leaves(tokens)):
            return list(tokens)
        taken = frozenset(token.text for token in leaves(tokens))
    done: list[Token] = []
    for token in tokens:
        if done and done[-1].is_sign(r"\dot", r"\ddot") and _is_matrix(token):
            token = _dotted(token, done.pop())
        if token.children:
            token = replace(token, children=tuple(expanded(token.children, taken)))
        done.append(token)
    return dots.written_out(done, taken)


def _is_matrix(token: Token) -> bool:
    while token.is_group("{", "[", "(") and len(token.children) == 1:
        token = token.children[0]
    if token.kind != "environment" or token.text not in MATRIX_ENVIRONMENTS - {"vmatrix"}:
        return False
    return not any(part.is_sign("+", "-", "^") for part in token.children)


def _dotted(matrix: Token, dot: Token) -> Token:
    if matrix.kind != "environment":
        return replace(matrix, children=(_dotted(matrix.children[0], dot),))
    cells: list[Token] = []
    cell: list[Token] = []
    for token in (*matrix.children, None):
        if token is not None and not token.is_sign("&", r"\\"):
            cell.append(token)
            continue
        if cell:
            place = cell[0].start, cell[-1].end
            cells += [replace(dot, start=place[0], end=place[0])]
            cells += [Token("group", "{", *place, children=tuple(cell), closer="}")]
        cells, cell = [*cells, *([token] if token else [])], []
    return replace(matrix, children=tuple(cells))


def has_double_sign(tokens: Sequence[Token]) -> bool:
    return any(token.is_sign(*DOUBLE_SIGNS) for token in leaves(tokens))


def with_signs(tokens: Sequence[Token], upper: bool | None) -> list[Token]:
    """The formula with its upper signs, its lower signs, or for None the factor `pm`."""
    done: list[Token] = []
    for token in tokens:
        if token.is_sign(*DOUBLE_SIGNS) and len(tokens) > 1:
            is_plus = (token.text == r"\pm") == (upper is not False)
            done.append(replace(token, text="+" if is_plus else "-"))
            if upper is None:
                done.append(replace(token, kind="letter", text=SIGN, gap=Gap.BLANK))
                done.append(replace(token, text=r"\cdot", gap=Gap.BLANK))
        elif token.children:
            done.append(replace(token, children=tuple(with_signs(token.children, upper))))
        else:
            done.append(token)
    return done
