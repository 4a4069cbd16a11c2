"""Reads many runs at once from ERCOT's small reports and the user's tables, by whole columns."""
