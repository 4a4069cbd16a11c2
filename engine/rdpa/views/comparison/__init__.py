"""Views of several results side by side: `compare` and `sweep`."""
