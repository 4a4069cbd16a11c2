"""Reads ruleset files into revisions, and keeps the library of them."""
