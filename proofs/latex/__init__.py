"""LaTeX as papers print it, translated into the claims language."""

from proofs.latex.errors import LatexError
from proofs.latex.names import Name
from proofs.latex.statements import translate

__all__ = ["LatexError", "Name", "translate"]
