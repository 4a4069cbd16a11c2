"""Finds a small case that two rulesets price differently."""
