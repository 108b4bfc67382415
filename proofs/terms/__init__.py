"""Terms: statements and values exactly as they were written, with no simplification to trust."""
