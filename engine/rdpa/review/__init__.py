"""The rule author's tools: check, test, diff and review."""
