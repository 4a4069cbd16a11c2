"""Why one SCED run was priced as it was."""
