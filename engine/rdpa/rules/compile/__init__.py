"""Composes revisions into one set of nodes, and compiles those into a DAG of steps."""
