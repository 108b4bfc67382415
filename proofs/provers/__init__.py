"""Searches for certificates. Nothing here is trusted: the kernel checks what they hand in."""
