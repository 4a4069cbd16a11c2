"""Finds why two rulesets price one SCED run differently."""
