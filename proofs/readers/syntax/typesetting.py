"""Syntax trees as LaTeX, to show a statement as it was read."""

import re

from proofs.readers.syntax.printing import ATOM, binding
from proofs.readers.syntax.syntax import Node

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi "
    "pi rho varrho sigma tau upsilon phi varphi chi psi omega "
    "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
_GREEK = frozenset(_GREEK_NAMES.split())
_ACCENTS = ("hat", "bar", "tilde", "dot", "ddot")
_RELATIONS = {"<=": r"\le", ">=": r"\ge", "!=": r"\ne", "~": r"\approx"}
_WORDS = {
    "and": r"\;\text{and}\;",
    "or": r"\;\text{or}\;",
    "implies": r"\;\Longrightarrow\;",
    "iff": r"\;\Longleftrightarrow\;",
}
_OPERATORS = {
    name: name
    for name in ["sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "exp"]
} | {
    **{"asin": "arcsin", "acos": "arccos", "atan": "arctan", "log": "ln", "ln": "ln"},
    **{"min": "min", "max": "max", "det": "det", "arg": "arg"},
}
_FENCES = {
    "abs": ("|", "|"),
    "norm": (r"\|", r"\|"),
    "floor": (r"\lfloor ", r"\rfloor "),
    "ceil": (r"\lceil ", r"\rceil "),
}
_NORMS = {"h2_norm": "H_2", "hinf_norm": r"H_\infty"}


def latex_of_name(name: str) -> str:
    if name == "inf":
        return r"\infty"
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", name):
        return rf"\mathrm{{{re.sub('[^A-Za-z0-9]', '', name)}}}"
    stem, *parts = [part for part in re.split(r"_|(?<=[A-Za-z])(?=\d)", name) if part]
    text = _word(stem)
    for accent in (part for part in parts if part in _ACCENTS):
        text = rf"\{accent}{{{text}}}"
    lowered = [_word(part) for part in parts if part not in _ACCENTS]
    return f"{text}_{{{','.join(lowered)}}}" if lowered else text


def _word(word: str) -> str:
    if word in _GREEK:
        return rf"{{\{word}}}"
    return word if len(word) == 1 or word.isdigit() else rf"\mathrm{{{word}}}"


def _bracketed(text: str) -> str:
    return rf"\left({text}\right)"


def latex_of(node: Node, least: int = 0) -> str:
    text = _latex(node)
    loose = binding(node) < least or (
        least == ATOM and text.startswith(("e^", r"\frac", r"\int", r"\sum"))
    )
    return _bracketed(text) if loose or (least > 5 and _is_scientific(node)) else text


def _is_scientific(node: Node) -> bool:
    return node.kind == "number" and "e" in node.value.lower()


def _latex(node: Node) -> str:
    children, level = node.children, binding(node)
    match node.kind:
        case "number":
            digits, _, exponent = node.value.lower().partition("e")
            return rf"{digits} \times 10^{{{int(exponent)}}}" if exponent else digits
        case "name" | "constant":
            return latex_of_name(node.value)
        case "call" | "builtin":
            return _call(node.value, children)
        case "chain" | "sum":
            later = zip(node.value, children[1:], strict=True)
            rest = (f" {_RELATIONS.get(op, op)} {_unsigned(c, level)}" for op, c in later)
            return latex_of(children[0], level + (node.kind == "chain")) + "".join(rest)
        case "product":
            return _product(node)
        case "negative":
            return "-" + _unsigned(children[0], level - 1)
        case "power":
            return f"{_base(children[0])}^{{{latex_of(children[1])}}}"
        case "transpose":
            return _base(children[0]) + r"^{\top}"
        case "index":
            indices = ",".join(map(latex_of, children[1:]))
            matrix = latex_of(children[0], ATOM)
            # A subscript of the name would run into the indices.
            if children[0].kind in ("name", "index") and "_" in matrix:
                matrix = _bracketed(matrix)
            return f"{{{matrix}}}_{{{indices}}}"
        case "column" | "row":
            rows = [c.children if c.kind == "row" else (c,) for c in children]
            lines = (" & ".join(map(latex_of, row)) for row in rows)
            return r"\begin{bmatrix}" + r" \\ ".join(lines) + r"\end{bmatrix}"
        case "not":
            return r"\text{not}\;" + latex_of(children[0], ATOM)
        case "value":
            return r"\square"
    return f" {_WORDS[node.kind]} ".join(latex_of(child, level + 1) for child in children)


def _base(node: Node) -> str:
    return latex_of(node) if node.kind == "name" else f"{{{latex_of(node, ATOM)}}}"


def _unsigned(node: Node, level: int) -> str:
    text = latex_of(node, level + 1)
    return _bracketed(text) if text.startswith("-") and level >= 5 else text


def _product(node: Node) -> str:
    first, sign = node.children[0], ""
    if first.kind == "negative":
        first, sign = first.children[0], "-"
    pieces = [first]
    texts = [latex_of(first, 6)]
    for operator, factor in zip(node.value, node.children[1:], strict=True):
        if operator == "/":
            above = latex_of(pieces[0]) if len(pieces) == 1 else _beside(texts)
            texts = [rf"\frac{{{above}}}{{{latex_of(factor)}}}"]
        else:
            is_fraction = factor.kind == "product" and factor.value[-1] == "/"
            texts.append(_unsigned(factor, 5 if is_fraction else 6))
        pieces.append(factor)
    return sign + _beside(texts)


def _beside(texts: list[str]) -> str:
    joined = texts[0]
    for text in texts[1:]:
        joined += (r" \cdot " if re.match(r"\{?[\d.]|\\frac", text) else r"\, ") + text
    return joined


def _call(name: str, args: tuple[Node, ...]) -> str:
    texts = [latex_of(arg) for arg in args]
    match name, len(args):
        case "sqrt", 1:
            return rf"\sqrt{{{texts[0]}}}"
        case "exp" | "expm", 1 if len(texts[0]) < 80:
            return f"e^{{{texts[0]}}}"
        case "inv", 1:
            return _base(args[0]) + "^{-1}"
        case "eye", 1:
            return rf"\mathrm{{I}}_{{{texts[0]}}}"
        case "factorial", 1:
            return latex_of(args[0], ATOM) + "!"
        case "log", 2:
            return rf"\log_{{{texts[1]}}}{_bracketed(texts[0])}"
        case _, 1 if name in _FENCES:
            return rf"\left{_FENCES[name][0]}{texts[0]}\right{_FENCES[name][1]}"
        case "integrate", 4:
            return rf"\int_{{{texts[2]}}}^{{{texts[3]}}} {latex_of(args[0], 6)}\, d{texts[1]}"
        case "sum", 4:
            return rf"\sum_{{{texts[1]} = {texts[2]}}}^{{{texts[3]}}} {_bracketed(texts[0])}"
        case "limit", 3:
            return rf"\lim_{{{texts[1]} \to {texts[2]}}} {_bracketed(texts[0])}"
        case "subs", 3:
            return rf"\left.{_unsigned(args[0], 5)}\right|_{{{texts[1]} = {texts[2]}}}"
        case "diff", 2 | 3:
            order = f"^{{{texts[2]}}}" if len(args) == 3 else ""
            quotient = rf"\frac{{\partial{order}}}{{\partial {{{texts[1]}}}{order}}}"
            return quotient + _bracketed(texts[0])
        case "laplace" | "z_transform" | "inverse_laplace" | "inverse_z_transform", 3:
            sign = rf"\mathcal{{{'L' if 'laplace' in name else 'Z'}}}" + "^{-1}" * (name[0] == "i")
            return rf"{sign}\left\{{{texts[0]}\right\}}{_bracketed(texts[2])}"
        case "h2_norm" | "hinf_norm", 2:
            return rf"\left\|{texts[0]}\right\|_{{{_NORMS[name]}}}"
        case "expectation", 1:
            return rf"\mathrm{{E}}\left[{texts[0]}\right]"
        case "dirac", 1:
            return rf"\delta{_bracketed(texts[0])}"
        case "piecewise", _:
            conditions = [*texts[1::2], r"\text{otherwise}"]
            cases = (
                f"{value} & {when}" for value, when in zip(texts[::2], conditions, strict=False)
            )
            return r"\begin{cases}" + r" \\ ".join(cases) + r"\end{cases}"
    if name in _OPERATORS:
        shown = "\\" + _OPERATORS[name]
    elif "_" in name and len(name.split("_")[0]) > 2 and name.split("_")[0] not in _GREEK:
        shown = r"\mathrm{" + r"\ ".join(re.findall("[A-Za-z0-9]+", name)) + "}"
    else:
        shown = latex_of_name(name)
    return shown + _bracketed(", ".join(texts))
