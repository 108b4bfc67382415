"""Sums of squares: found in floats by Clarabel, and rounded to exact identities."""
