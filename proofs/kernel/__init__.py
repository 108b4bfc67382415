"""The part that is trusted: terms, their obligations, and the checkers of certificates."""
