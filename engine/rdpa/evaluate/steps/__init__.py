"""Computes the value of one step from its formulas."""
