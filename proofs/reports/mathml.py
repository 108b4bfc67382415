"""LaTeX to MathML that browsers draw by themselves."""

import html
import itertools
import re
from xml.etree import ElementTree

from latex2mathml.converter import convert_to_element

from proofs.reports.formulas import is_typesettable, pieces

_TEXT = re.compile(r"\\text\{((?:[^{}\\]|\\text[a-z]+\{\}|\\.)*)\}")
_TEXT_ESCAPE = re.compile(r"\\text([a-z]+)\{\}|\\(.)")
_NAMED = {"backslash": "\\", "asciitilde": "~", "asciicircum": "^", "less": "<", "greater": ">"}
_TALL = ("mfrac", "mtable", "munder", "munderover", "msqrt", "mroot")
_ATTRIBUTES = frozenset(
    """accent columnalign displaystyle fence form linethickness lspace mathvariant maxsize minsize
    movablelimits rspace stretchy width""".split()  # noqa: SIM905
)


def mathml(latex: str, *, display: bool) -> str | None:
    """One `<math>` element for each unbreakable piece, or None if `latex` cannot be typeset."""
    if not is_typesettable(latex):
        return None
    try:
        return "<wbr>".join(
            _element("{}" + piece if position else piece, display)
            for position, piece in enumerate(pieces(latex))
        )
    except Exception:  # The converter's errors have no common root.
        return None


def _element(latex: str, display: bool) -> str:
    # The converter does not know TeX's escapes in text, so text goes round it.
    texts: list[str] = []

    def set_aside(found: re.Match[str]) -> str:
        texts.append(_TEXT_ESCAPE.sub(lambda sign: sign[2] or _NAMED[sign[1]], found[1]))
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
    # Serialised here, because the converter's own output leaves < and & in text unescaped.
    return ElementTree.tostring(root, encoding="unicode", short_empty_elements=False)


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
