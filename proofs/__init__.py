"""Claims and their verdicts."""

from importlib.machinery import SourceFileLoader
from types import ModuleType

import lazy_loader

# The public names are listed in __init__.pyi, and each is imported on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

# pytest imports this package in every project, for its plugin, and that project may have a
# `symbolic` of its own. So symbolic/moved.py is loaded without its package.
_moved = ModuleType("symbolic.moved")
SourceFileLoader(_moved.__name__, f"{__path__[0]}/../symbolic/moved.py").exec_module(_moved)
_moved.forward(
    {
        "proofs.files": "proofs.readers.files",
        "proofs.language": "proofs.readers.syntax",
        "proofs.latex": "proofs.readers.latex",
        "proofs.manuscript": "proofs.readers.manuscript",
    }
)
