"""A report as one page that needs no network and runs no script."""

import base64
from importlib import resources

import jinja2

from proofs.readers.files.text import printable
from proofs.reports.blocks import Outline
from proofs.reports.mathml import mathml


def as_html(outline: Outline) -> str:
    files = resources.files(__package__)
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["kind"] = lambda value: type(value).__name__
    environment.filters["base64"] = lambda data: base64.b64encode(data).decode("ascii")
    template = environment.from_string((files / "page.html.jinja").read_text("utf-8"))
    style = (files / "page.css").read_text("utf-8")
    return printable(template.render(outline=outline, style=style, mathml=mathml)) + "\n"
