"""Matrix pencils, and fractional discrete-time descriptor systems."""

from symbolic.descriptor.kronecker import KroneckerForm, kronecker_form

__all__ = ["KroneckerForm", "kronecker_form"]
