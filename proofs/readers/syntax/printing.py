"""Syntax trees as text in the claims language. What is printed reads back the same."""

from typing import Any

from proofs.readers.syntax.syntax import Node

_BINDING = {
    **{"implies": 0, "iff": 0, "or": 1, "and": 2, "not": 3, "chain": 4, "sum": 5, "product": 6},
    **{"negative": 6, "power": 8, "transpose": 9, "index": 9},
}
ATOM = 10


def binding(node: Node) -> int:
    """How tightly a construct holds together; a looser child needs brackets."""
    return _BINDING.get(node.kind, ATOM)


def text_of(node: Node, least: int = 0) -> str:
    text = _text(node)
    return f"({text})" if binding(node) < least else text


def _text(node: Node) -> str:
    children, level = node.children, binding(node)
    match node.kind:
        case "number" | "name" | "constant":
            return node.value
        case "call" | "builtin":
            return f"{node.value}({', '.join(map(text_of, children))})"
        case "sum" | "product" | "chain":
            space = "" if node.kind == "product" else " "
            later = zip(node.value, children[1:], strict=True)
            first = text_of(children[0], level + (node.kind == "chain"))
            return first + "".join(f"{space}{op}{space}{_later(c, level)}" for op, c in later)
        case "negative":
            return "-" + _later(children[0], level - 1)
        case "power":
            return f"{text_of(children[0], ATOM)}^{text_of(children[1], ATOM)}"
        case "transpose":
            return text_of(children[0], level) + "'"
        case "index":
            return f"{text_of(children[0], level)}[{','.join(map(text_of, children[1:]))}]"
        case "column" | "row":
            return f"[{', '.join(map(text_of, children))}]"
        case "not":
            return "not " + text_of(children[0], level)
        case "value":
            return repr(node.value)
    return f" {node.kind} ".join(text_of(child, level + 1) for child in children)


def _later(node: Node, level: int) -> str:
    text = text_of(node, level + 1)
    return f"({text})" if text.startswith("-") and level >= _BINDING["sum"] else text


def sympy_text(expression: Any, *, as_in_print: bool = False) -> str:
    """A SymPy expression, matrix or relation in the claims syntax.

    >>> import sympy
    >>> sympy_text(sympy.exp(-sympy.Symbol("t")) / 2 + sympy.sqrt(2) * sympy.I)
    'sqrt(2)*I + exp(-t)/2'
    """
    from proofs.readers.syntax.from_sympy import SympyReader

    return text_of(SympyReader(for_display=True, as_in_print=as_in_print).read(expression))
