"""YAML revisions, checked, composed and compiled into a step DAG. Knows nothing of solvers."""
