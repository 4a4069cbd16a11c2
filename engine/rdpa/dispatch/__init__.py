"""One SCED: formulation and solvers. Knows nothing of revisions."""
