"""Markdown, Quarto and Jupyter text as TeX, line for line. Code is left out, and never run."""

import json
import re
from bisect import bisect_left
from json.decoder import scanstring  # type: ignore[attr-defined]
from json.scanner import py_make_scanner  # type: ignore[attr-defined]
from typing import Any

from symbolic.errors import InputError

SUFFIXES = (".md", ".markdown", ".qmd", ".rmd", ".ipynb")
MAX_NOTEBOOK_BYTES = 50_000_000

_DISPLAYS = r"(?:equation|(?:fl)?align(?:at)?|gather|multline|eqnarray)\*?"
_UP_TO_A_BLANK = r"(?:[^\n]|\n(?![ \t>]*\n))"
_PART = re.compile(
    r"(?P<fenced>^[ \t>]*(?P<fence>`{3,}+|~{3,}+)(?P<info>[^`\n]*)\n"
    r"(?P<code>.*?)(?:^[ \t>]*(?P=fence)[`~]*[ \t]*$|\Z))"
    r"|(?P<comment><!--(?P<note>.*?)(?:-->|\Z))"
    r"|(?P<script><(?P<tag>script|style|pre)\b.*?(?:</(?P=tag)>|\Z))"
    r"|(?P<quoted>(?<![`$])(?P<ticks>`{1,2}+)(?:[^`\n]|(?!(?P=ticks))`){1,500}(?P=ticks))"
    r"|(?P<display>\$\$(?P<body>(?:[^$]|\$(?!\$)){1,20000}+)\$\$"
    r"(?:[ \t]*(?:\{#(?P<label>[\w:.-]+)[^{}\n]*\}|\((?P<myst>[\w:.-]+)\)[ \t]*$))?)"
    rf"|(?P<raw>\\begin\{{(?P<name>{_DISPLAYS})\}}(?:(?!\\begin\{{(?P=name)\}}).){{0,20000}}?"
    r"\\end\{(?P=name)\}"
    r"|\\\[(?=[^\]]{0,2000}[=<>\\])(?:(?!\\\[).){0,20000}?\\\])"
    rf"|(?P<inline>\$(?![\s$])(?:(?!\$){_UP_TO_A_BLANK}){{1,2000}}+(?<![\s\\])\$(?![0-9])"
    r"|\\\([^\n]{1,500}?\\\))"
    r"|(?P<macro>^[ \t]*\\(?:(?:re)?newcommand|def|DeclareMathOperator)(?![A-Za-z])[^\n]*)"
    r"|(?P<heading>^(?P<level>\#{1,6})[ \t]+(?P<title>[^\n]*))"
    r"|(?P<division>^:{3,}[ \t]*(?P<kind>[^\n]*))"
    r"|(?P<include>\{\{<[ ]*include[ ]+(?P<file>[^\s>{}]+)[ ]*>\}\})"
    r"|(?P<cited>(?:@(?=eq-)|\\@ref\(|\\(?:eq)?ref\{|\{eq\}`)(?P<target>[\w:-]+)[)}`]?)"
    r"|(?P<special>\\.|[%$#{}*_])",
    re.DOTALL | re.MULTILINE,
)
_FRONT_MATTER = re.compile(r"---[ \t]*\n(.*?\n)(?:---|\.\.\.)[ \t]*$", re.DOTALL | re.MULTILINE)
_BLOCKS = {
    "thm": "theorem", "lem": "lemma", "prp": "proposition", "cor": "corollary",
    "def": "definition", "exm": "example", "exr": "exercise", "rem": "remark",
}  # fmt: skip


def as_tex(text: str) -> str:
    """Headings, formulas, references and `<!-- lemmata: -->` comments in TeX's own spelling."""
    head = ""
    if front := _FRONT_MATTER.match(text):
        title = re.search(r"^title:[ \t]*[\"']?([^\n\"]*)", front[1], re.MULTILINE)
        head = rf"\title{{{_plain(title[1])}}}" if title else ""
        head, text = head + _line_ends(front[0]), text[front.end() :]
    opened: list[str] = []
    return head + _PART.sub(lambda found: _translated(found, opened), text)


def _plain(text: str) -> str:
    return re.sub(r"[\\{}%#*`]", "", text)


def _line_ends(text: str) -> str:
    return "\n" * text.count("\n")


def _translated(found: re.Match[str], opened: list[str]) -> str:
    match found.lastgroup:
        case "fenced" if found["info"].strip() in ("math", "{math}"):
            return _display("\n" + found["code"], None)
        case "comment" if re.match(r"\s*lemmata\s*:", found["note"], re.IGNORECASE):
            return f"% {' '.join(found['note'].split())}{_line_ends(found[0])}"
        case "display":
            return _display(found["body"], found["label"] or found["myst"])
        case "raw":
            return _unquoted(found[0])
        case "inline":
            return found[0].replace("$`", "$").replace("`$", "$")
        case "macro":
            return found[0]
        case "heading":
            title = re.sub(r"\{[#.-][^{}]*\}\s*$", "", found["title"].rstrip("# "))
            parts = re.split(r"(\$[^$%]+\$)", title)
            title = "".join(
                part if at % 2 else _plain(part).replace("$", "") for at, part in enumerate(parts)
            )
            return rf"\{'sub' * min(len(found['level']) - 1, 2)}section*{{{title.strip()}}}"
        case "division":
            return _division(found["kind"], opened)
        case "include":
            return rf"\input{{{found['file']}}}"
        case "cited":
            return rf"\eqref{{{found['target']}}}"
        case "special":
            return "" if found[0] in "*_" else " " + _line_ends(found[0])
    return " " + _line_ends(found[0])


def _unquoted(latex: str) -> str:
    """Without the marks of a block quote, and the blank lines that TeX would not allow."""
    lines = latex.split("\n")
    if all(line.lstrip().startswith(">") for line in lines[1:]):
        lines[1:] = [re.sub(r"^(?:[ \t]*>){1}(?:>| >(?= |$))*", "", line) for line in lines[1:]]
    lines[1:-1] = [line if line.strip() else "%" for line in lines[1:-1]]
    text = "\n".join(lines)
    return re.sub(r"\(\\#(eq:[\w-]+)\)", r"\\label{\1}", text)


def _display(body: str, label: str | None) -> str:
    latex = _unquoted(body)
    marked = rf"\label{{{label}}}" if label else ""
    if whole := re.fullmatch(
        rf"([\s%]*\\begin\{{({_DISPLAYS})\}}.*)(\\end\{{\2\}}[\s%]*)",
        latex,
        re.DOTALL,
    ):
        return whole[1] + marked + whole[3]
    if (
        re.match(r"[\s%]*\\(?:(?:re)?newcommand|def|DeclareMathOperator)(?![A-Za-z])", latex)
        and "=" not in latex
    ):
        return latex
    name = "equation" if label else "equation*"
    return rf"\begin{{{name}}}{latex}{marked}\end{{{name}}}"


def _division(attributes: str, opened: list[str]) -> str:
    """Quarto's `::: {#thm-name}` opens a theorem, and a bare `:::` closes the last block."""
    if not attributes.strip():
        name = opened.pop() if opened else ""
        return rf"\end{{{name}}}" if name else ""
    words = re.findall(r"[a-z]+", attributes)[:1] or [""]
    name = _BLOCKS.get(words[0], words[0] if words[0] in (*_BLOCKS.values(), "proof") else "")
    opened.append(name)
    return rf"\begin{{{name}}}" if name else ""


class _Placed(str):
    """A string of a JSON file, with the offset at which it starts."""

    offset = 0


def notebook_as_tex(text: str, name: str) -> str:
    """The Markdown cells, each line of them on the line of the file that holds it."""
    line_ends = [found.start() for found in re.finditer("\n", text)]
    done: list[str] = []
    line = 0
    for source in _markdown_cells(text, name):
        first = bisect_left(line_ends, source[0].offset)
        cell = as_tex("".join(source).replace("\r\n", "\n").replace("\0", " "))
        done += ["\n" * max(first - line, 2 * bool(done)), cell]
        line += done[-2].count("\n") + cell.count("\n")
    return "".join(done)


def _markdown_cells(text: str, name: str) -> list[list[_Placed]]:
    def placed(whole: str, offset: int, strict: bool) -> tuple[_Placed, int]:
        value, end = scanstring(whole, offset, strict)
        string = _Placed(value)
        string.offset = offset
        return string, end

    decoder: Any = json.JSONDecoder()
    decoder.parse_string = placed
    decoder.scan_once = py_make_scanner(decoder)
    try:
        cells = decoder.decode(text)["cells"]
        sources = [cell["source"] for cell in cells if cell["cell_type"] == "markdown"]
        listed: Any = [[source] if isinstance(source, str) else list(source) for source in sources]
        if all(isinstance(line, _Placed) for source in listed for line in source):
            return [source for source in listed if source]
    except json.JSONDecodeError as error:
        raise InputError(f"{name}:{error.lineno}: this is not JSON: {error.msg}") from None
    except (KeyError, TypeError, ValueError, RecursionError):
        pass
    raise InputError(f"{name}: this is not a Jupyter notebook of format 4, with a list of cells")
