"""What a prover may hand in, each with the check that the kernel makes of it."""
