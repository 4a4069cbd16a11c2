"""Runs the examples inside a revision, and measures what they cover."""
