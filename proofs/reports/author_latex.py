"""An author's formula, reduced to the commands that are safe to typeset."""

import re

from proofs.readers.latex.tokens import commands_and_characters
from proofs.readers.latex.vocabulary import ACCENTS, SYNONYMS
from proofs.reports.formulas import is_known, is_typesettable

_UNPRINTED = re.compile(
    r"\\(?:color|textcolor|label|tag|[hv]space|[hv]?phantom|cline)\*?\s*(?:\[\w+\])?\{[^{}]*\}"
    r"|\\(?:[bB]igg?[lrm]?|middle|[lL]arge|LARGE|[hH]uge|small|tiny|(?:script)+(?:style|size)|relax"
    r"|hfill?|h(?:dash)?line|nonumber|notag|qedhere|ensuremath|math(?:op|rel|bin|[clr]lap)|smash|boxed"
    r"|[bx]?cancel|xspace|lefteqn|MoveEqLeft|allowbreak|shove(?:left|right))(?![A-Za-z])"
    r"|(?<=\\\\)\*?\[\s*-?[0-9.]+\s*[a-z]+\s*\]"
)
_ALIGNED = re.compile(
    r"\\(begin|end)\{(?:aligned(?:at)?|split|gathered|multlined)\}(?:\[[tbc]\])?(?:\{[0-9]\})?"
)
_SIZED = re.compile(r"\\(?:left|right)(?![A-Za-z])\s*\.?")
_FONTS = {"bold": r"\boldsymbol", "scr": r"\mathcal", "bb": r"\mathbb", "vec": r"\vec"}
_SAME = {
    "~": r"\ ", "`": "", "$": "", "%": "", "#": "", r"\rm": r"\mathrm", r"\bf": r"\mathbf",
    r"\cal": r"\mathcal", r"\unit": r"\,\mathrm", r"\coloneqq": ":=", r"\eqqcolon": "=:",
    r"\mbox": r"\text", r"\textrm": r"\text", r"\textit": r"\text", r"\textnormal": r"\text",
    r"\arg": r"\operatorname{arg}", r"\emph": r"\text", r"\backslash": r"\setminus",
    r"\begin{dcases}": r"\begin{cases}", r"\end{dcases}": r"\end{cases}",
}  # fmt: skip
_COMMANDS = {"<=": r"\le", ">=": r"\ge", "!=": r"\ne", "~": r"\approx"}


def cells(latex: str) -> list[str] | None:
    """A row as what stands before its first `&` and the rest, or None if it cannot be typeset."""
    cleaned = _ALIGNED.sub(_as_array, _UNPRINTED.sub(" ", latex))
    # A bracket may be closed on another row.
    for text in (cleaned, _SIZED.sub(" ", cleaned)):
        parts = _split("".join(map(_known, commands_and_characters(text))))
        for found in (parts, [" ".join(parts)]):
            if any(found) and all(is_typesettable(part) for part in found if part):
                return found
    return None


def _as_array(found: re.Match[str]) -> str:
    return r"\begin{array}{rlll}" if found[1] == "begin" else r"\end{array}"


def _known(token: str) -> str:
    if token in _SAME:
        return _SAME[token] + " " * _SAME[token][-1:].isalpha()
    if is_known(token) or token.startswith((r"\begin{", r"\end{")):
        return token.replace("*}", "}")
    if (font := ACCENTS.get(token)) is not None:
        return _FONTS.get(font, rf"\{font}") + " "
    if token in SYNONYMS:
        return _COMMANDS.get(SYNONYMS[token], SYNONYMS[token]) + " "
    return rf"\operatorname{{{token[1:]}}}" if token[1:].isalpha() else " "


def _split(latex: str) -> list[str]:
    parts, depth = [""], 0
    for token in commands_and_characters(latex):
        depth += (token == "{" or token.startswith(r"\begin{")) - (
            token == "}" or token.startswith(r"\end{")
        )
        if token == "&" and not depth and len(parts) == 1:
            parts.append("")
        else:
            parts[-1] += r"\; " if token in ("&", r"\\") and not depth else token
    return [part.strip(" \n") if not part.endswith("\\ ") else part for part in parts]
