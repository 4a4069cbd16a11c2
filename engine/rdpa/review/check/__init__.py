"""Finds the faults in a revision without pricing anything."""
