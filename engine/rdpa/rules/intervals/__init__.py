"""Turns compiled rules into what is worked out for each 15 minutes, and what each run must keep for that."""
