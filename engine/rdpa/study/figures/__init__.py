"""Turns a replay's stored days into settlement values, totals and scores."""
