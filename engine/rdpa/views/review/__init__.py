"""Views for the author of a revision: `check`, `test`, `diff` and `review`."""
