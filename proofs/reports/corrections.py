"""A checked correction, in the notation of its author."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from difflib import SequenceMatcher
from string import ascii_lowercase

from proofs.readers.syntax.printing import text_of
from proofs.readers.syntax.syntax import Node
from proofs.readers.syntax.typesetting import latex_of, latex_of_name

_MAX_TRIES = 400
_PLAIN = re.compile(r"[A-Za-z]\w*|[0-9.]+|[<>!]=|[^\s*()]")
_LATEX = re.compile(r"\\[A-Za-z]+|\\.|[0-9]+(?:\.[0-9]+)?|\S")
_SIGNS = {"<=": r"\le", ">=": r"\ge", "'": r"^\top"}
_SPELLINGS = {
    "<=": r"\\leq?(?:slant)?\b",
    ">=": r"\\geq?(?:slant)?\b",
    "'": r"'|\^\{?\s*(?:T|\\top|\\intercal)\b\}?",
}


@dataclass(frozen=True)
class Correction:
    """`latex` is the statement put right, and `before` is the wrong one in the same style."""

    before: str
    latex: str


def in_notation(tree: Node, printed: Mapping[str, str]) -> str:
    """The tree as LaTeX, with each name as it is `printed`."""
    standing: dict[str, str] = {}

    def renamed(node: Node) -> Node:
        value = node.value
        if node.kind in ("name", "call") and value in printed:
            value = "zzq" + "".join(ascii_lowercase[int(digit)] for digit in str(len(standing)))
            standing[value] = printed[node.value]
        return Node(node.kind, value, tuple(map(renamed, node.children)))

    def restored(found: re.Match[str]) -> str:
        latex = standing[found[1]]
        return (f"{{{latex}}}" if found[2] and "^" in latex else latex) + (found[2] or " ")

    latex = re.sub(
        r"\\(?:mathrm|operatorname)\{(zzq[a-j]+)\}(\^?)", restored, latex_of(renamed(tree))
    )
    return " ".join(re.sub(r" (?=\}|\\right)", "", latex.replace(r"\, ", " ")).split())


def corrected(
    written: str,
    before: Node,
    after: Node,
    printed: Mapping[str, str],
    confirms: Callable[[str], bool],
) -> Correction:
    """An edit of the author's own text, if one reads as `after`. Otherwise that is set anew."""
    for count, edited in enumerate(_edits(written, before, after, printed)):
        if count >= _MAX_TRIES:
            break
        if confirms(edited):
            return Correction(written, edited)
    return Correction(in_notation(before, printed), in_notation(after, printed))


def _edits(written: str, before: Node, after: Node, printed: Mapping[str, str]) -> Iterator[str]:
    """The one change between the two trees, made at each place in the text where it could be."""
    old, new = (_PLAIN.findall(text_of(tree)) for tree in (before, after))
    changes = [c for c in SequenceMatcher(None, old, new, False).get_opcodes() if c[0] != "equal"]
    if len(changes) != 1:
        return

    def spelt(part: str) -> str:
        is_name = part[0].isalpha()
        return printed.get(part) or latex_of_name(part) if is_name else _SIGNS.get(part, part)

    _, first, last, start, end = changes[0]
    inserted = "".join(spelt(part) + " " * part[0].isalpha() for part in new[start:end])
    if first == last:
        places = [found.start() for found in _LATEX.finditer(written)]
        spans = [(place, place) for place in (*places, len(written))]
    else:
        pattern = r"[\s{]*".join(
            f"(?:{_SPELLINGS.get(p) or re.escape(spelt(p))})" for p in old[first:last]
        )
        spans = [found.span() for found in re.finditer(pattern, written)]
    for left, right in spans:
        joint = " " * bool(re.search(r"\\[A-Za-z]+$", inserted))
        yield " ".join(f"{written[:left]}{inserted}{joint}{written[right:]}".split())
