"""Checks YAML revisions, and composes and compiles them into a step DAG. It knows nothing of solvers."""
