"""The formula language: its syntax, units, types, operators, functions and checker."""
