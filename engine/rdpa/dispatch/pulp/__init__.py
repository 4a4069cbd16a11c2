"""The SCED as a PuLP model, the solvers that PuLP can call, and prices from those alone."""
