"""The search for counterexamples, and their independent confirmation."""
