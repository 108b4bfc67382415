"""Exact normal forms: terms as rational functions of generators with known relations."""
