"""The SCED as a PuLP model, and the solvers that PuLP can call."""
