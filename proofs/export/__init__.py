"""The formats of `lemmata derive`: text, LaTeX, and code that stands alone."""

from proofs.export.formats import FORMATS, render

__all__ = ["FORMATS", "render"]
