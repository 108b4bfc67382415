"""The displays that no comment marks as claims: their names, roles and premises, by guess.

Floats only choose here what to put to the provers. They decide nothing.
"""
