"""Docstrings are plain text with doctests. For the reference, they are made into Markdown."""

import re
from typing import Any

import griffe


def _as_markdown(paragraph: str) -> str:
    if paragraph.lstrip().startswith(">>>"):
        return f"```pycon\n{paragraph}\n```"
    if paragraph.startswith(("    ", "|")):
        return paragraph
    # Outside code, a star is a product and an underscore a subscript.
    parts = re.split(r"(`[^`]*`)", paragraph)
    parts[::2] = (re.sub(r"[*_\[\]\\]", r"\\\g<0>", x).replace("<", "&lt;") for x in parts[::2])
    return "".join(parts)


class PlainDocstrings(griffe.Extension):
    def on_instance(self, *, obj: griffe.Object, **_: Any) -> None:
        if obj.docstring:
            paragraphs = obj.docstring.value.split("\n\n")
            obj.docstring.value = "\n\n".join(map(_as_markdown, paragraphs))
