"""A table's cells as NumPy columns. A bad cell fails the rows of its own time, and no others."""
