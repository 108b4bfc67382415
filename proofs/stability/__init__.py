"""Lyapunov's, LaSalle's and barrier arguments, with each hypothesis put to the prover."""

import lazy_loader

from symbolic.moved import forward

# The public names are listed in __init__.pyi, and each is imported on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

forward({"proofs.stability.signs": "proofs.stability.definiteness"})
