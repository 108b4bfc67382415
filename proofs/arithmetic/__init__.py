"""Rigorous values of terms: at a point, over a box, and as Taylor series."""
