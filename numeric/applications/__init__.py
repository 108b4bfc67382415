"""Models of particular papers in floats. No engine imports them."""

from numeric.applications import radiochemotherapy

__all__ = ["radiochemotherapy"]
