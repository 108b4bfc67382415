"""An error that points at a spot in a formula."""

from symbolic.errors import InputError

_CONTEXT = 36


class LatexError(InputError):
    """`cause` is what is wrong, and `offset` is where, counted from the start of `latex`."""

    def __init__(self, cause: str, offset: int, latex: str = "") -> None:
        super().__init__(cause, offset, latex)
        self.cause, self.offset, self.latex = cause, offset, latex

    def __str__(self) -> str:
        if not self.latex:
            return self.cause
        start, end = max(self.offset - _CONTEXT, 0), self.offset + _CONTEXT
        before = ("..." if start else "") + self.latex[start : self.offset]
        after = self.latex[self.offset : end] + ("..." if end < len(self.latex) else "")
        excerpt = "".join(char if char.isprintable() else " " for char in before + after)
        return f"{self.cause}\n    {excerpt.rstrip()}\n    {' ' * len(before)}^"
