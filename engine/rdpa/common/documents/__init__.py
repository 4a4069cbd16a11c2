"""Reads YAML and JSON with the location of every value, and checks them against a schema."""
