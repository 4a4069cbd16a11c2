"""Walks the step DAG over a case, to a result."""
