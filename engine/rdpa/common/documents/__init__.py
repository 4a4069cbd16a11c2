"""YAML and JSON: reading them with every value's place, and checking them against a schema."""
