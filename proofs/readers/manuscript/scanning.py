"""One pass over a manuscript, to find its equations and the comments meant for each."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from proofs.audit import Omitted
from proofs.readers.latex.tokens import MAX_CHARACTERS
from proofs.readers.latex.vocabulary import LAYOUT_ENVIRONMENTS
from proofs.readers.manuscript.directives import (
    Assume,
    Declare,
    Directive,
    Let,
    Mark,
    read_directives,
)
from proofs.readers.manuscript.displays import Display
from proofs.readers.manuscript.files import Folder
from proofs.readers.manuscript.macros import Macros
from proofs.readers.manuscript.pieces import Piece, Stream, pieces_of, text_of

MAX_EVENTS = 10_000

_DISPLAYS = (LAYOUT_ENVIRONMENTS - {"aligned", "alignedat", "split", "gathered", "multlined"}) | {
    "empheq", "numcases", "subnumcases", "xalignat", "xxalignat", "dgroup", "darray", "dseries",
    "mini", "maxi", "argmini", "argmaxi", "minie", "maxie", "mathpar",
}  # fmt: skip
_CLOSERS = {r"\[": r"\]"} | {
    rf"\begin{{{name}{star}}}": rf"\end{{{name}{star}}}" for name in _DISPLAYS for star in ("", "*")
}
_IMPORTS = tuple(
    f"\\{sub}{name}" for sub in ("", "sub") for name in ("import", "inputfrom", "includefrom")
)
_OPTIONAL_INPUT = r"\InputIfFileExists"
_INPUTS = (r"\input", r"\include", r"\subfile", r"\subfileinclude", _OPTIONAL_INPUT, *_IMPORTS)
_RELATION = re.compile(r"[=<>≈≤≥≠]|\\(?:[lgn]eq?|approx|succ|prec)")
_CONDITIONAL = re.compile(r"\\if(?!f$|thenelse$)[A-Za-z@]*")


@dataclass
class Equation:
    """A formula, the mark that stood before it, and the assumptions that are for it alone."""

    display: Display
    mark: Mark | None = None
    assume: list[Assume] = field(default_factory=list)
    inner: list[tuple[int, Mark]] = field(default_factory=list)
    inner_assume: list[tuple[int, Assume]] = field(default_factory=list)


Event = Equation | Directive | Omitted


class Scanner:
    """`events` are the equations and the directives that stand alone, in reading order."""

    def __init__(self, path: str, preamble: Sequence[str] = ()) -> None:
        self._macros = Macros({*_CLOSERS, *_CLOSERS.values(), *_INPUTS})
        for file in (*preamble, path):
            self._scan(file)

    def _scan(self, path: str) -> None:
        self.title = ""
        self.events: list[Event] = []
        self._folder = Folder(path)
        self._stream = Stream(self._folder.main())
        self._mark: Mark | None = None
        self._assume: list[Assume] = []
        self._prose_since_mark = False
        self._last: Equation | None = None
        self._last_inline: list[Piece] = []
        while (piece := self._stream.take()) is not None:
            self._read(piece)
            if len(self.events) > MAX_EVENTS:
                raise piece.error(f"the limit of {MAX_EVENTS} equations and comments is passed")
        self._refuse_waiting_mark()

    def _read(self, piece: Piece) -> None:
        text = piece.text
        # An environment that expands to a display ends inside it.
        if piece.kind == "command" and not self._macros.leads_to_reserved(text):
            self._macros.follow(text)
        if piece.kind in ("directive", "trailing"):
            self._direct(piece)
        elif piece.kind == "paragraph" and self._prose_since_mark:
            self._refuse_waiting_mark()
        elif piece.kind == "text" and text != "$":
            self._prose_since_mark = self._mark is not None
        elif text in _CLOSERS:
            self._display(piece, _CLOSERS[text])
        elif text in ("$", r"\("):
            self._dollar(piece)
        elif text in _INPUTS:
            self._input(piece)
        elif text in (r"\usepackage", r"\RequirePackage"):
            self._stream.optional()
            for name in reversed(text_of(self._stream.argument(piece)).split(",")):
                self._stream.push(self._folder.package(name.strip(), piece))
        elif text in (r"\endinput", r"\end{document}"):
            piece.file.ended = True
        elif text == r"\title":
            self._stream.optional()
            self.title = _as_prose(text_of(self._stream.argument(piece)))
        elif self._passed_over(piece):
            return
        elif self._macros.leads_to_reserved(text):
            self._macros.expand(piece, self._stream)
        elif self._macros.hides_text(text) and (brace := self._stream.accept("{")):
            self._stream.push([brace])
            self._macros.expand(piece, self._stream)

    def _passed_over(self, piece: Piece) -> bool:
        """Take in a definition of a macro, or go past what `\\iffalse` comments out."""
        if piece.text != r"\iffalse":
            return self._macros.define(piece, self._stream)
        depth = 1
        while depth and (inner := self._stream.take()) is not None:
            if inner.kind == "command":
                depth += bool(_CONDITIONAL.fullmatch(inner.text))
                depth -= inner.text == r"\fi" or (inner.text == r"\else" and depth == 1)
        if depth:
            raise piece.error(r"this \iffalse has no \fi")
        return True

    def _directives(self, piece: Piece) -> list[Directive]:
        written = list(pieces_of(piece.text, piece.file, piece.line))
        return read_directives(text_of(self._macros.expanded(written)), piece.location)

    def _direct(self, piece: Piece) -> None:
        beside = self._last if piece.kind == "trailing" else None
        if beside and beside.display.ends_at != piece.location:
            beside = None
        for directive in self._directives(piece):
            if isinstance(directive, Mark) and not directive.onward:
                if directive.inline and self._is_beside_inline(piece):
                    beside = self._last = Equation(
                        Display(self._macros.expanded(self._last_inline))
                    )
                    self.events.append(beside)
                if beside and not beside.mark:
                    beside.mark = directive
                else:
                    self._refuse_waiting_mark()
                    self._mark = directive
            elif isinstance(directive, Assume) and (beside or self._mark):
                (self._assume if self._mark or not beside else beside.assume).append(directive)
            elif isinstance(directive, Declare | Let) and beside and self.events[-1] is beside:
                self.events.insert(-1, directive)
            else:
                self.events.append(directive)

    def _is_beside_inline(self, piece: Piece) -> bool:
        return any(last.location == piece.location for last in self._last_inline[-1:])

    def _refuse_waiting_mark(self) -> None:
        if self._mark:
            raise self._mark.error(
                f"no equation follows this {self._mark.kind} mark in its paragraph; for a formula "
                f"in the text write `{self._mark.kind} inline`"
            )

    def _take_mark(self, display: Display) -> Equation:
        self._last = Equation(display, self._mark, self._assume)
        self._mark, self._assume, self._prose_since_mark = None, [], False
        return self._last

    def _display(self, opener: Piece, closer: str) -> None:
        inside = []
        if not closer.startswith(r"\end"):
            self._macros.follow(r"\begingroup")
        while (piece := self._stream.take()) is not None and not self._closes(piece, closer):
            if not (self._passed_over(piece) or self._macros.expand(piece, self._stream)):
                inside.append(piece)
            if len(inside) > MAX_CHARACTERS:
                raise opener.error(
                    f"this equation is not closed within the limit of {MAX_CHARACTERS} characters"
                )
        if piece is None:
            raise opener.error(f"this equation is never closed by {closer}")
        if self._mark and self._mark.inline:
            raise self._mark.error("a displayed equation comes before any formula in the text")
        if not closer.startswith(r"\end"):
            opener, piece = opener._replace(text=" "), piece._replace(text=" ")
        equation = self._take_mark(Display([opener, *inside, piece]))
        for offset, comment in equation.display.comments:
            for directive in self._directives(comment):
                if isinstance(directive, Mark) and not directive.onward:
                    equation.inner.append((offset, directive))
                elif isinstance(directive, Assume):
                    equation.inner_assume.append((offset, directive))
                else:
                    self.events.append(directive)
        self._macros.follow(closer if closer.startswith(r"\end") else r"\endgroup")
        self.events.append(equation)

    def _closes(self, piece: Piece, closer: str) -> bool:
        if closer != "$$" or piece.text != "$" or piece.kind != "text":
            return piece.text == closer and piece.kind != "text" and piece.text[0] == "\\"
        return self._doubled()

    def _doubled(self) -> bool:
        following = self._stream.take()
        if following is not None and following.text != "$":
            self._stream.push([following])
        return following is not None and following.text == "$"

    def _dollar(self, opener: Piece) -> None:
        if opener.text == "$" and self._doubled():
            self._display(opener, "$$")
            return
        inside: list[Piece] = []
        closer = "$" if opener.text == "$" else r"\)"
        while (piece := self._stream.take()) is not None and piece.text != closer:
            is_stray = (
                piece.kind in ("paragraph", "directive", "trailing") or piece.text in _CLOSERS
            )
            if is_stray or len(inside) > MAX_CHARACTERS:
                # A stray $ must not swallow the equations and comments after it.
                self._stream.push([piece])
                return
            inside.append(piece)
        if not _RELATION.search(text_of(inside)):
            return
        self._last_inline = inside
        if self._mark and self._mark.inline:
            self.events.append(self._take_mark(Display(self._macros.expanded(inside))))
            self._last_inline = []

    def _input(self, command: Piece) -> None:
        name = self._file_name(command)
        if command.text in _IMPORTS:
            name = os.path.join(name, self._file_name(command))
        if command.text in _IMPORTS and command.text.startswith(r"\sub") and command.file.parent:
            root = command.file
            while root.parent:
                root = root.parent
            here = os.path.relpath(
                os.path.dirname(command.file.name), os.path.dirname(root.name) or "."
            )
            name = os.path.join(here, name)
        if self._mark and self._mark.kind == "skip":
            reason = self._mark.reason or "The file was not read."
            self.events.append(
                Omitted(f"{command.text}{{{name}}}", "skipped", reason, command.location)
            )
            self._mark, self._assume, self._prose_since_mark = None, [], False
        else:
            optional = command.text == _OPTIONAL_INPUT
            self._stream.push(self._folder.input(name, command, optional=optional))

    def _file_name(self, command: Piece) -> str:
        if opener := self._stream.accept("{"):
            return text_of(self._macros.expanded(self._stream.until("}", opener))).strip(' "')
        name = ""
        while (piece := self._stream.take()) is not None and piece.kind == "space":
            pass
        if piece is not None:
            name, _, rest = piece.text.partition(" ")
            self._stream.push([piece._replace(text=rest)] if rest else [])
        return name.strip('"')


def _as_prose(title: str) -> str:
    title = re.sub(r"\\(?:thanks|footnote)\s*\{.*", "", title)
    return " ".join(re.sub(r"\\[A-Za-z]+|\\\\|~", " ", title).translate(_NO_MARKUP).split())


_NO_MARKUP = str.maketrans("", "", "{}$\\")
