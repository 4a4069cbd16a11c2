"""Runs a replay: plans the days, has workers price them, and stores each day's results."""
