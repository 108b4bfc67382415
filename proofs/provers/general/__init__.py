"""The search for proofs about matrices of any size, unknown functions and their sums."""
