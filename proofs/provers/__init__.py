"""Ways of proving. Each has `prove(goal) -> Proof | None`, and `session` tries them in turn."""
