"""The rule author's tools: check, test, diff and review.

The folders import one way: `check` and `diff` use `examples`, `witness` uses `diff`, and `review` uses them
all. `results` holds what the public functions return.
"""
