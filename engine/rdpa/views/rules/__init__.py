"""Views of the rules themselves: `list`, `show` and `graph`."""
