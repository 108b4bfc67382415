"""A LaTeX manuscript as an audit, steered by its `% lemmata:` comments."""

from proofs.readers.manuscript.reading import read_manuscript

__all__ = ["read_manuscript"]
