"""Models of particular papers, built on the engines. No engine imports them."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach(
    __name__, ["atracurium", "compensated_feedback", "radiochemotherapy"]
)
