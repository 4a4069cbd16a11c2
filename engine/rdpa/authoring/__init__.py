"""The rule author's tools: check, test, diff and review.

The folders import one way: `check` and `diff` use `examples`, and `witness` uses `diff`.
"""
