"""Text as it is pasted from a PDF or a word processor, turned into plain syntax."""

import re
import unicodedata

from symbolic.errors import InputError

_SIGNS = {
    "−–‐‑﹣": "-",
    "×·⋅∗∙•⨯": "*",
    "÷∕⁄": "/",
    "≤⩽≦": "<=",
    "≥⩾≧": ">=",
    "≠": "!=",
    "≈≃≅∼˜": "~",
    "’′‘ʹ´ᵀ": "'",
    "ˆ": "^",
    "∞": " inf",
    "⇒⟹": " implies ",
    "⇔⟺": " iff ",
    "∧": " and ",
    "∨": " or ",
    "¬": " not ",
    "\u200b\u200c\u200d\u2060\ufeff\u00ad\u2061": "",
    "\u2062": "*",
}
_TABLE = str.maketrans({sign: plain for signs, plain in _SIGNS.items() for sign in signs})
_RAISED, _LEVEL = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱˣᵗᵏ", "0123456789+-()nixtk"
_SUPERSCRIPT = re.compile(f"[{_RAISED}]+")
_SUBSCRIPT = re.compile("[₀-₉ₐ-ₜᵢⱼᵣᵤᵥ]+")
_FRACTION = re.compile(r"(\d?) ?([¼-¾⅐-⅞])")
_GREEK = re.compile(r"([A-Za-z]?)([Α-Ωα-ω])(?=([A-Za-zΑ-Ωα-ω]?))")


def plain_text(text: str) -> str:
    """Replace typographic signs, superscripts and Greek letters by what they stand for.

    >>> plain_text("α₁² − 2×10⁻³ ≤ π")
    'alpha_1^(2) - 2*10^(-3) <= pi'
    """
    if text.isascii():
        return text
    text = text.translate(_TABLE)
    text = _SUPERSCRIPT.sub(lambda m: f"^({m[0].translate(str.maketrans(_RAISED, _LEVEL))})", text)
    text = _SUBSCRIPT.sub(lambda m: "_" + unicodedata.normalize("NFKC", m[0]), text)
    text = _FRACTION.sub(_fraction, text)
    # Some symbols would turn into digits or letters here, and change the meaning unseen.
    kept = (
        c if unicodedata.category(c) in ("No", "So") else unicodedata.normalize("NFKC", c)
        for c in text
    )
    return _GREEK.sub(_greek, "".join(kept).translate(_TABLE))


def _fraction(match: re.Match[str]) -> str:
    if match[1]:
        raise InputError(f"{match[0]} may be a sum or a product: write it with + or *")
    return f" ({unicodedata.normalize('NFKC', match[2]).translate(_TABLE)})"


def _greek(match: re.Match[str]) -> str:
    before, letter, after = match.groups()
    name = unicodedata.name(letter, "?").split()[-1].lower().replace("lamda", "lambda")
    # A letter beside a Greek one is another factor, as in 2πf.
    spelled = name.capitalize() if letter.isupper() else name
    return f"{before}{' ' if before else ''}{spelled}{' ' if after else ''}"
