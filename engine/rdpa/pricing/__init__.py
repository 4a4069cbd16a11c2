"""Walks a compiled ruleset over a case: results, traces and comparisons."""
