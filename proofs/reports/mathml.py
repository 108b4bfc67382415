"""LaTeX to MathML that browsers draw by themselves."""

import html
import itertools
import re
from collections.abc import Sequence
from difflib import SequenceMatcher
from xml.etree import ElementTree

from latex2mathml.converter import convert_to_element

from proofs.reports.formulas import is_typesettable, pieces

_TEXT = re.compile(r"\\text\{((?:[^{}\\]|\\text[a-z]+\{\}|\\.)*)\}")
_TEXT_ESCAPE = re.compile(r"\\text([a-z]+)\{\}|\\(.)")
_NAMED = {"backslash": "\\", "asciitilde": "~", "asciicircum": "^", "less": "<", "greater": ">"}
_RELATION = re.compile(r"[=<>+]|\\(?:[lgn]eq?|approx)\b")
_TALL = ("mfrac", "mtable", "munder", "munderover", "msqrt", "mroot")
_ATTRIBUTES = frozenset(
    """accent columnalign displaystyle fence form linethickness lspace mathvariant maxsize minsize
    movablelimits rspace stretchy width""".split()  # noqa: SIM905
)


def mathml(latex: str, *, display: bool, other: str = "") -> str | None:
    """One `<math>` element for each unbreakable piece, or None if `latex` cannot be typeset.

    What it has and the formula `other` has not is of the class "changed".
    """
    if not is_typesettable(latex):
        return None
    try:
        roots = _elements(latex, display)
        if other and is_typesettable(other):
            _highlight(roots, _elements(other, display))
    except Exception:  # The converter's errors have no common root.
        return None
    # Serialised here, because the converter's own output leaves < and & in text unescaped.
    return "<wbr>".join(
        ElementTree.tostring(root, encoding="unicode", short_empty_elements=False) for root in roots
    )


def _elements(latex: str, display: bool) -> list[ElementTree.Element]:
    parts = enumerate(pieces(latex, shortest=20))
    return [
        _element("{}" * bool(at or _RELATION.match(part)) + part, display) for at, part in parts
    ]


def _highlight(roots: Sequence[ElementTree.Element], others: Sequence[ElementTree.Element]) -> None:
    own, theirs = (
        [node for root in each for node in root.iter() if node.text] for each in (roots, others)
    )
    matcher = SequenceMatcher(None, [n.text for n in own], [n.text for n in theirs], False)
    for kind, first, last, _, _ in matcher.get_opcodes():
        for node in own[first:last] if kind != "equal" else ():
            node.set("class", "changed")


def _element(latex: str, display: bool) -> ElementTree.Element:
    # The converter does not know TeX's escapes in text, so text goes round it.
    texts: list[str] = []

    def set_aside(found: re.Match[str]) -> str:
        texts.append(_TEXT_ESCAPE.sub(lambda sign: sign[2] or _NAMED.get(sign[1], ""), found[1]))
        return rf"\text{{@{len(texts) - 1}}}"

    root = convert_to_element(_TEXT.sub(set_aside, latex), display="block" if display else "inline")
    root.attrib = {"displaystyle": "true"} if display else {}
    for node in root.iter():
        node.text = html.unescape(node.text or "")
        if node.tag == "mtext" and re.fullmatch(r"@\d+", node.text):
            node.text = texts[int(node.text[1:])].replace(" ", "\u00a0")
        node.attrib = {key: value for key, value in node.attrib.items() if key in _ATTRIBUTES}
    for node in root.iter():
        _mend(node)
    return root


def _mend(node: ElementTree.Element) -> None:
    """Bring the converter's output nearer to TeX's, as browsers draw it."""
    for before, after in itertools.pairwise(node if node.tag == "mrow" else ()):
        if after.text == "−" and before.tag == "mo" and (before.text or "") in "([,=≈":
            after.set("form", "prefix")
        elif after.tag == "mi" and len(after.text or "") > 1 and before.tag != "mo":
            after.tag, after.attrib = "mo", {"lspace": "0.17em"}  # A function's name, as in t exp.
    if node.tag == "mo" and (node.text in ("", "∂") or (node.text or "").isalpha()):
        node.attrib = {"lspace": "0", "rspace": "0"} | node.attrib
    elif node.tag == "mi" and node.text and node.text in "ΓΔΘΛΞΠΣΥΦΨΩ":
        node.set("mathvariant", "normal")
    elif node.tag == "mover" and node[-1].text in ("˙", "¨", "¯", "^", "~"):
        node.set("accent", "true")
    elif node.tag == "mover" and node[-1].text in ("―", "‾"):
        # Few fonts stretch this bar, and a short one over a + b reads as a ∓ b.
        node.remove(node[-1])
        node.tag, node.attrib = "mrow", {"class": "overline"}
    elif node.tag == "mrow" and not any(inner.tag in _TALL for inner in node.iter()):
        # A stretchy bracket takes the width of its largest form even round a single letter.
        for child in node.iterfind("mo[@fence]"):
            child.set("stretchy", "false")
