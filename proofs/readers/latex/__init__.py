"""LaTeX as papers print it, translated into the claims language."""

from proofs.readers.latex.errors import LatexError
from proofs.readers.latex.names import Name
from proofs.readers.latex.statements import translate

__all__ = ["LatexError", "Name", "translate"]
