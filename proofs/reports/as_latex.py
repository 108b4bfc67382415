"""A report as a LaTeX document that needs only the standard packages."""

from collections.abc import Iterator
from importlib import resources

from proofs.reports import blocks as b
from proofs.reports.formulas import is_typesettable, pieces
from proofs.reports.tex_text import tex_math, tex_text


def as_latex(outline: b.Outline, picture_paths: list[str]) -> str:
    paths = iter(picture_paths)
    parts = [
        (resources.files(__package__) / "preamble.tex").read_text("utf-8"),
        r"\begin{document}",
        r"\textcolor{muted}{\sffamily\small LEMMATA REPORT}",
        rf"{{\raggedright\LARGE\bfseries {tex_text(outline.title)}\par}}",
        _block(b.Paragraph([outline.subtitle], muted=True), paths),
        *(_block(block, paths) for block in outline.blocks),
        r"\end{document}",
    ]
    return "\n\n".join(filter(None, parts)) + "\n"


def _block(block: b.Block, paths: Iterator[str]) -> str:
    match block:
        case b.Heading(level, text, anchor):
            target = rf"\hypertarget{{{anchor}}}{{}}" if anchor else ""
            heading = rf"\{'sub' * (level - 1)}section*{{{target}{tex_text(text)}}}"
            return r"\keeproom{10\baselineskip}" + heading
        case b.Paragraph(line, muted):
            return rf"\textcolor{{muted}}{{{_line(line)}}}" if muted else _line(line)
        case b.Contents():
            return ""
        case b.Bullets(lines):
            items = [rf"\item {_line(line)}" for line in lines]
            return _environment("itemize", [r"\itemsep=0pt", *items])
        case b.Counts(header, rows):
            columns = r"@{}>{\raggedright}p{0.5\linewidth}" + "r" * (len(header) - 1) + "@{}"
            body = [" & ".join([_span(name), *map(str, row)]) + r" \\" for name, row in rows]
            head = [r"\toprule", " & ".join(map(tex_text, header)) + r" \\", r"\midrule"]
            table = _environment("tabular", [f"{{{columns}}}", *head, *body, r"\bottomrule"])
            return _environment("center", [table])
        case b.Fields(fields):
            items = [rf"\item[{{{tex_text(label)}}}] {_line(line)}" for label, line in fields]
            return _environment("fields", items)
        case b.Formula(math):
            return _environment("formula", [_math(math, r"\displaystyle ")])
        case b.Card(anchor, title, verdict, remark, parts):
            top = rf"\claim{{{anchor}}}{{{tex_text(title)}}}{{{verdict}}}{{{tex_text(remark)}}}"
            return "\n".join([top, *(_block(part, paths) for part in parts)])
        case b.Picture(caption):
            size = r"width=\linewidth,height=0.6\textheight,keepaspectratio"
            image = rf"{{\centering\includegraphics[{size}]{{{next(paths)}}}\par}}"
            lines = [r"{\linewidth}", image, rf"\small {tex_text(caption)}"]
            return _environment("minipage", lines) + r"\par\bigskip"
    raise TypeError(f"{type(block).__name__} is for HTML alone")


def _environment(name: str, lines: list[str]) -> str:
    return "\n".join([rf"\begin{{{name}}}", *lines, rf"\end{{{name}}}"])


def _line(line: b.Line) -> str:
    return "".join(map(_span, line))


def _span(span: b.Span) -> str:
    match span:
        case b.Strong(text):
            return rf"\textbf{{{tex_text(text)}}}"
        case b.Code(text):
            return rf"\texttt{{\small {tex_text(text, code=True)}}}"
        case b.Math():
            return _math(span, "")
        case b.Link(text, anchor):
            return rf"\hyperlink{{{anchor}}}{{{tex_text(text)}}}"
        case b.Badge(verdict):
            return rf"\verdict{{{verdict}}}"
        case b.Series(lines):
            return r";\enspace\ ".join(map(_line, lines))
    return tex_text(span)


def _math(math: b.Math, style: str) -> str:
    if not is_typesettable(math.latex):
        return _span(b.Code(math.text))
    return "\\allowbreak\n".join(
        rf"\piece{{{style}{'{}' if position else ''}{tex_math(piece)}}}"
        for position, piece in enumerate(pieces(math.latex))
    )
