"""Ways of proving. Each module has `prove(goal) -> Proof | None`, and `session` tries them in turn."""
