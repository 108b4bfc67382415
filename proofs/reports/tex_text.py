"""Any text, as LaTeX that prints it under pdflatex, XeLaTeX and LuaLaTeX alike."""

import re
import unicodedata

from proofs.readers.files.text import printable

_ASCII = (
    {sign: "\\" + sign for sign in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", '"': r"\textquotedbl{}"}
    | {"`": r"\textasciigrave{}", "[": "{[}", "]": "{]}", "\n": " ", "\t": " "}
)
_LETTERS = dict(
    zip(
        "łŁøØßæÆœŒđĐıðÐþÞ–—‘’“”„«»…§°†",
        r"""l L o O ss ae AE oe OE dj DJ i dh DH th TH textendash textemdash textquoteleft
        textquoteright textquotedblleft textquotedblright quotedblbase guillemotleft guillemotright
        ldots S textdegree dag""".split(),  # noqa: SIM905
        strict=True,
    )
)
_SIGNS = dict(
    zip(
        "αβγδεϵζηθϑικλμµνξπρϱσςτυφϕχψωΓΔΘΛΞΠΣΥΦΨΩ×·⋅±∓≤≥≠≈∼≡∞∂∇∫∑∏√∈∉⊂⊆→←⇒⇔∀∃∧∨¬ℓ‖⊤≻⪰÷",
        r"""alpha beta gamma delta varepsilon epsilon zeta eta theta vartheta iota kappa lambda mu
        mu nu xi pi rho varrho sigma varsigma tau upsilon varphi phi chi psi omega Gamma Delta Theta
        Lambda Xi Pi Sigma Upsilon Phi Psi Omega times cdot cdot pm mp le ge ne approx sim equiv
        infty partial nabla int sum prod surd in notin subset subseteq to leftarrow Rightarrow
        Leftrightarrow forall exists wedge vee neg ell Vert top succ succeq div""".split(),  # noqa: SIM905
        strict=True,
    )
)
_MATH = {sign: "\\" + name for sign, name in _SIGNS.items()} | {
    "−": "-",
    "′": "{}'",
    "ℝ": r"\mathbb{R}",
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327\u0328",
        "`'^~=u.\"rHvck",
        strict=True,
    )
)
# The typewriter's own tilde is easily taken for a minus sign.
_IN_CODE = {"'": r"\textquotesingle{}", "~": r"\ensuremath{\sim}"}
_LONG_WORD = 30


def tex_text(text: str, *, code: bool = False) -> str:
    """`text` in ASCII. A character that the standard fonts lack is given by its code point."""
    words = re.split(r"([ \n\t])", unicodedata.normalize("NFC", printable(text)))
    return "".join(_word(word, code) for word in words)


def _word(word: str, code: bool) -> str:
    letters: list[str] = []
    for letter, following in zip(word, word[1:] + " ", strict=False):
        written = _IN_CODE[letter] if code and letter in _IN_CODE else _character(letter)
        if len(word) > _LONG_WORD:
            written += r"\allowbreak{}"
        elif letter == following and letter in "-,'":
            written += "{}"  # Doubled, these would join into a dash or a quotation mark.
        # TeX reads a line of its input whole, into a buffer of a fixed size.
        letters.append(written + ("%\n" if len(letters) % 200 == 199 else ""))
    return "".join(letters)


def tex_math(latex: str) -> str:
    """Generated mathematics, with any letter beyond ASCII spelt as a command."""
    return "".join(
        letter if letter.isascii() else rf"\text{{{_character(letter)}}}" for letter in latex
    ).replace("\n", " ")


def _character(letter: str) -> str:
    if letter.isascii():
        return _ASCII.get(letter, letter)
    if letter in _LETTERS:
        return rf"\{_LETTERS[letter]}{{}}"
    if letter in _MATH:
        return rf"\ensuremath{{{_MATH[letter]}}}"
    if letter.isspace():
        return " "
    base, *marks = list(unicodedata.normalize("NFD", letter))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return rf"\{_ACCENTS[marks[0]]}{{{base}}}"
    kind = unicodedata.decomposition(letter).partition(" ")[0]
    if kind in ("<super>", "<sub>"):
        plain = "".join(map(_character, unicodedata.normalize("NFKC", letter)))
        return rf"\text{kind[1:-1]}script{{{plain}}}"
    return f"{{[}}U+{ord(letter):04X}{{]}}"
