"""Classical facts about matrices, functions and sums, each a function from terms to a `Law`."""
