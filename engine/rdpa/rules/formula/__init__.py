"""The formula language: its syntax, units, types and checker."""
