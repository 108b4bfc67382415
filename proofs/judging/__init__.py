"""From proofs and counterexamples to a verdict, and the words that explain it."""
