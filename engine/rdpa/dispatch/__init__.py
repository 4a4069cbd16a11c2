"""Formulates and solves one SCED. This package knows nothing of revisions."""
