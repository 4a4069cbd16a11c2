"""Finds the faults and flaws in a revision."""
