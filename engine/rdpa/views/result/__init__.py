"""Views of one priced SCED run: `run` and `explain`."""
