"""What people write, turned into terms."""
