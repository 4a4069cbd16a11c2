"""Explains why one SCED run was priced as it was."""
