"""Lines for a terminal, in which the user's text stays text."""

import os
import re
import shutil
import textwrap
from collections.abc import Sequence

import typer

from proofs.readers.files.text import printable

COLOURS = {"proved": "green", "supported": "cyan", "refuted": "red", "undecided": "yellow"}

_MOST_NAMED = 10
_UNBROKEN_EQUALS = "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}"
# A line that starts so is a command to GitHub's runner.
_WORKFLOW_COMMAND = re.compile(r"(?m)^(\s*:)(?=:)|(##)(?=\[)")


def width() -> int:
    return max(shutil.get_terminal_size((110, 24)).columns, 60)


def one_line(text: str) -> str:
    return printable(" ".join(text.splitlines()))


def listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return one_line(", ".join(names[:_MOST_NAMED])) + more


def styled(text: str, *, fg: str | None = None, bold: bool = False, dim: bool = False) -> str:
    text = _WORKFLOW_COMMAND.sub(r"\1\2 ", text)
    if os.environ.get("NO_COLOR") or not (fg or bold or dim):
        return text
    return typer.style(text, fg=fg, bold=bold or None, dim=dim or None)


def echo(text: str, *, fg: str | None = None, bold: bool = False, dim: bool = False) -> None:
    typer.echo(styled(text, fg=fg, bold=bold, dim=dim))


def labelled(lines: Sequence[tuple[str, str]], indent: int = 4) -> None:
    """Each text beside its label, wrapped between words."""
    label_width = max([len("suggestion"), *(len(label) for label, _ in lines)])
    for label, text in lines:
        lead = f"{'':{indent}}{one_line(label):{label_width}}  "
        # A name stays on one line with its value.
        text = printable(text).replace(" = ", _UNBROKEN_EQUALS if label == "witness" else " = ")
        room = max(width() - len(lead), 20)
        parts = [
            part.replace(_UNBROKEN_EQUALS, " = ")
            for line in text.splitlines()
            for part in textwrap.wrap(line, room, break_long_words=False, break_on_hyphens=False)
        ]
        typer.echo(styled(lead, dim=True) + styled(f"\n{'':{len(lead)}}".join(parts)))
