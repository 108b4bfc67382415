"""Inequalities by sums of squares."""
