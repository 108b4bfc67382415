"""A LaTeX manuscript as an audit, steered by its `% lemmata:` comments or read by guess."""

from proofs.readers.manuscript.annotating import annotated, obstacles
from proofs.readers.manuscript.reading import read_manuscript

__all__ = ["annotated", "obstacles", "read_manuscript"]
