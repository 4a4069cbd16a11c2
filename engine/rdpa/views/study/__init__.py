"""Views of whole days: `replay` and `network`."""
