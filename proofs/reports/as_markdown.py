"""A report as Markdown, with mathematics as GitHub and GitLab write it."""

import re
from collections.abc import Iterator

from proofs.readers.files.text import printable
from proofs.reports import blocks as b
from proofs.reports.formulas import is_typesettable

# Markup anywhere in a line, and what would become a link.
_SPECIAL = re.compile(r"[\\`*_\[\]<>|~$&#@]|:(?=//)|(?<=www)\.", re.IGNORECASE)
_LIST_MARK = re.compile(r"^(\d*)((?<=\d)[.)](?= |$)|^[-+])")


def as_markdown(outline: b.Outline, picture_paths: list[str]) -> str:
    paths = iter(picture_paths)
    parts = [f"# {_text(outline.title)}", _line([outline.subtitle])]
    parts += [_block(block, paths) for block in outline.blocks]
    return "\n\n".join(filter(None, parts)) + "\n"


def _block(block: b.Block, paths: Iterator[str]) -> str:
    match block:
        case b.Heading(level, text):
            return f"{'#' * (level + 1)} {_text(text)}"
        case b.Paragraph(line):
            return _line(line)
        case b.Contents():
            return ""
        case b.Bullets(lines):
            return "\n".join(f"- {_line(line)}" for line in lines)
        case b.Counts(header, rows):
            table = [list(map(_text, header)), ["---"] + ["---:"] * (len(header) - 1)]
            table += [[_span(name), *map(str, numbers)] for name, numbers in rows]
            return "\n".join(f"| {' | '.join(cells)} |" for cells in table)
        case b.Fields(fields):
            return "\n".join(f"- {_text(label)}: {_line(line)}" for label, line in fields)
        case b.Formula(math):
            typeset = is_typesettable(math.latex)
            return f"```math\n{math.latex}\n```" if typeset else _code(math.text)
        case b.Card(_, title, verdict, remark, parts):
            top = f"#### {_text(title)}: {verdict}" + (f" ({_text(remark)})" if remark else "")
            return "\n\n".join([top, *(_block(part, paths) for part in parts)])
        case b.Picture(caption):
            return f"![{_text(caption)}]({next(paths)})\n\n{_line([caption])}"
    raise TypeError(f"{type(block).__name__} is for HTML alone")


def _line(line: b.Line) -> str:
    return _LIST_MARK.sub(r"\1\\\2", "".join(map(_span, line)).strip())


def _span(span: b.Span) -> str:
    match span:
        case b.Strong(text) | b.Link(text) | b.Badge(text):
            return f"**{_text(text).strip()}**"
        case b.Code(text):
            return _code(text)
        case b.Math(latex, text):
            return f"$`{' '.join(latex.split())}`$" if is_typesettable(latex) else _code(text)
        case b.Series(lines):
            return "".join(map(_span, b.joined(lines, "; ")))
    return _text(span)


def _text(text: str) -> str:
    return _SPECIAL.sub(r"\\\g<0>", re.sub(r"\s+", " ", printable(text)))


def _code(text: str) -> str:
    text = " ".join(printable(text).split())
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    return f"{fence} {text} {fence}" if "`" in text else f"`{text}`"
