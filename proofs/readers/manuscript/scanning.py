"""One pass over a manuscript, to find its equations and the comments meant for each."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from proofs.audit import Omitted
from proofs.document import Document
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
from proofs.readers.manuscript.numbering import LEVELS, Numbering
from proofs.readers.manuscript.pieces import Piece, Stream, Unread, pieces_of, text_of
from symbolic.errors import InputError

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
_HEADING = re.compile(r"\\(?:part|chapter|(?:sub)*section)")
_PAIRS = {*_CLOSERS, *_CLOSERS.values()}
# These hold other displays.
_GROUPS = (r"\end{dgroup", r"\end{dseries", r"\end{mathpar")
_CONDITIONAL = re.compile(r"\\if(?!f$|thenelse$)[A-Za-z@]*")


@dataclass
class Equation:
    """A formula, the mark that stood before it, and the assumptions that are for it alone.

    `before` and `after` are the prose as far as the next displays, with a form feed for a heading,
    a bell for each `sub` in it, and a vertical tab before `item`, `begin{proof}` and the like.
    `fault` is why the formula could not be taken from the source.
    """

    display: Display
    mark: Mark | None = None
    assume: list[Assume] = field(default_factory=list)
    inner: list[tuple[int, Mark]] = field(default_factory=list)
    inner_assume: list[tuple[int, Assume]] = field(default_factory=list)
    before: str = ""
    after: str = ""
    fault: Unread | None = None


Event = Equation | Directive | Omitted


class Scanner:
    """`events` are the equations and the directives that stand alone, in reading order."""

    def __init__(self, path: str, preamble: Sequence[str] = ()) -> None:
        self.events: list[Event] = []
        self._macros = Macros({*_PAIRS, *_INPUTS})
        self._main = os.path.realpath(path)
        self._numbering = Numbering(os.path.dirname(path))
        folders = [*map(Folder, preamble), Folder(path, preamble)]
        for folder in folders:
            self._numbering.parts.clear()
            self._scan(folder, is_preamble=folder is not folders[-1])
        files = dict.fromkeys(file for folder in reversed(folders) for file in folder.opened)
        self.document = Document(os.path.dirname(path), tuple(files), tuple(self._numbering.parts))

    def _scan(self, folder: Folder, *, is_preamble: bool) -> None:
        """A preamble lends only its macros, as far as the place where it reads the main file."""
        self.title = ""
        self._folder, self._is_preamble, self._has_begun = folder, is_preamble, False
        self._stream = Stream(folder.main())
        self._mark: Mark | None = None
        self._assume: list[Assume] = []
        self._prose: list[str] = []
        self._prose_since_mark = False
        self._last: Equation | None = None
        self._last_display: Equation | None = None
        self._last_inline: list[Piece] = []
        while (piece := self._stream.take()) is not None:
            if is_preamble and piece.file.parent and piece.file.path == self._main:
                break
            try:
                self._read(piece)
            except Unread as error:
                self._leave_out(piece, error)
            if len(self.events) > MAX_EVENTS:
                raise InputError(
                    f"{piece.location}: the limit of {MAX_EVENTS} equations and comments is passed"
                )
        self._refuse_waiting_mark()
        self._end_prose()

    def _leave_out(self, piece: Piece, error: Unread) -> None:
        if piece.kind in ("directive", "trailing"):
            raise error
        if piece.text in _INPUTS:
            # A mark that waits is for an equation of that file, and not for the next one here.
            self._clear_mark()
        else:
            self._stream.drop_expansions()
        if not (piece.file.is_style or (self._is_preamble and self._has_begun)):
            self.events.append(Omitted(piece.text, "unread", error.cause, error.location))

    def _end_prose(self) -> str:
        prose, self._prose = "".join(self._prose), []
        if self._last_display:
            self._last_display.after = prose
        return prose

    def _read(self, piece: Piece) -> None:
        text = piece.text
        if piece.file.ended:
            return
        # An environment that expands to a display ends inside it.
        if piece.kind == "command" and not self._macros.leads_to_reserved(text):
            self._macros.follow(text)
        if piece.kind == "command" and not piece.file.is_style:
            self._numbering.follow(piece, self._stream)
        if piece.kind in ("directive", "trailing"):
            if not self._is_preamble:
                self._direct(piece)
        elif piece.kind == "paragraph" and self._prose_since_mark:
            self._refuse_waiting_mark()
        elif piece.kind in ("space", "paragraph"):
            self._prose.append(" " if piece.kind == "space" else "\n\n")
        elif piece.kind == "text" and text != "$":
            self._prose.append(text)
            self._prose_since_mark = self._mark is not None
        elif (
            (self._is_preamble or piece.file.is_style)
            and text in ("$", *_CLOSERS)
            and not self._mark
        ):
            return
        elif text == r"\begin{document}":
            self._prose, self._has_begun = [], True
        elif _HEADING.fullmatch(text):
            self._prose.append("\f" + "\a" * text.count("sub"))
            if text in LEVELS and not piece.file.is_style:
                self._heading(piece)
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
                self._stream.push(self._macros.load(name.strip(), piece))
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
        else:
            is_block = text == r"\item" or text.startswith((r"\begin{", r"\end{"))
            self._prose.append(f" \v{text[1:]} " if is_block else " ")

    def _heading(self, command: Piece) -> None:
        """Its title stays in the stream, as prose."""
        is_starred = self._stream.accept("*")
        self._stream.optional()
        if brace := self._stream.accept("{"):
            title = self._stream.until("}", brace)
            self._stream.push([brace, *title, brace._replace(text="}")])
            parts = re.sub(r"\\label\s*\{[^{}]*\}", "", self._macros.glimpsed(title)).split("$")
            text = " ".join(f"${p}$" if at % 2 else _as_prose(p) for at, p in enumerate(parts))
            self._numbering.heading(LEVELS[command.text], text.strip(), numbered=not is_starred)

    def _passed_over(self, piece: Piece) -> bool:
        """Take in a definition of a macro, or go past what `\\iffalse` comments out."""
        if piece.text != r"\iffalse":
            return self._macros.define(piece, self._stream)
        depth, passed = 1, []
        while depth and (inner := self._stream.take()) is not None:
            passed.append(inner)
            if inner.kind == "command":
                depth += bool(_CONDITIONAL.fullmatch(inner.text))
                depth -= inner.text == r"\fi" or (inner.text == r"\else" and depth == 1)
        if depth:
            self._stream.push(passed)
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
                    beside = self._last = Equation(self._inline(self._last_inline))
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

    def _inline(self, pieces: Sequence[Piece]) -> Display:
        """A formula in the text is read only because it is marked, so its fault is an error."""
        try:
            return Display(self._macros.expanded(pieces))
        except Unread as error:
            raise InputError(str(error)) from None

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
        self._clear_mark()
        return self._last

    def _clear_mark(self) -> None:
        self._mark, self._assume, self._prose_since_mark = None, [], False

    def _display(self, opener: Piece, closer: str) -> None:
        is_environment = closer.startswith(r"\end")
        if not is_environment:
            self._macros.follow(r"\begingroup")
        pieces, fault = self._contents(opener, closer)
        if self._mark and self._mark.inline:
            raise self._mark.error("a displayed equation comes before any formula in the text")
        if not is_environment:
            pieces[0], pieces[-1] = pieces[0]._replace(text=" "), pieces[-1]._replace(text=" ")
        try:
            display = Display(pieces)
        except Unread as error:
            display, fault = Display([pieces[0], pieces[-1]]), fault or error
        equation = self._take_mark(display)
        equation.before, equation.fault = self._end_prose(), fault
        self._last_display = equation
        for offset, comment in equation.display.comments:
            for directive in self._directives(comment):
                if isinstance(directive, Mark) and not directive.onward:
                    equation.inner.append((offset, directive))
                elif isinstance(directive, Assume):
                    equation.inner_assume.append((offset, directive))
                else:
                    self.events.append(directive)
        self._macros.follow(closer if is_environment else r"\endgroup")
        self.events.append(equation)
        self._numbering.display(display)

    def _contents(self, opener: Piece, closer: str) -> tuple[list[Piece], Unread | None]:
        """The display with its two ends. One that is not closed stops before the next."""
        pieces, fault, depth = [opener], None, 0
        while len(pieces) <= MAX_CHARACTERS and (piece := self._stream.take()) is not None:
            is_doubled = piece.text == "$" and (closer == "$$" or not depth) and self._doubled()
            if (piece.text == closer and piece.kind != "text") or (is_doubled and closer == "$$"):
                return [*pieces, piece], fault
            is_other = piece.text in _PAIRS and not closer.startswith(_GROUPS)
            is_prose = (piece.text == "$" and not depth) or (
                piece.kind == "paragraph" and not self._mark
            )
            if (
                is_doubled
                or is_other
                or piece.text == r"\end{document}"
                or (is_prose and closer == "$$")
            ):
                self._stream.push([piece] * (1 + is_doubled))
                break
            depth += (piece.text == "{") - (piece.text == "}")
            try:
                is_spent = fault and piece.depth
                if is_spent or not (
                    self._passed_over(piece) or self._macros.expand(piece, self._stream)
                ):
                    pieces.append(piece)
            except Unread as error:
                fault = fault or error
        # The comments and the prose after it are not part of it.
        ends = (at for at, piece in enumerate(pieces) if piece.kind in ("paragraph", "directive"))
        self._stream.push(pieces[(end := next(ends, len(pieces))) :])
        cause = f"this equation is never closed by {closer}"
        if len(pieces) > MAX_CHARACTERS:
            cause = f"this equation is not closed within the limit of {MAX_CHARACTERS} characters"
        return [*pieces[:end], pieces[end - 1]], fault or opener.error(cause)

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
            is_stray = piece.kind in ("paragraph", "directive", "trailing") or piece.text in (
                *_CLOSERS,
                *_INPUTS,
            )
            if is_stray or len(inside) > MAX_CHARACTERS:
                # A stray $ must not swallow the equations and comments after it.
                self._stream.push([piece])
                return
            inside.append(piece)
        self._prose.append(f"${self._macros.glimpsed(inside).replace('$', ' ')}$")
        if not _RELATION.search(text_of(inside)):
            return
        self._last_inline = inside
        if self._mark and self._mark.inline:
            self.events.append(self._take_mark(self._inline(inside)))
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
            self._clear_mark()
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
