"""Fits shift factors to one day's observations. Start reading at `factors.py`.

A "change of grid" is a change of topology, such as a line outage, and a "stretch" is the runs between two
of them. "Spreads" are differences between LMPs. "Patterns" and "multiples" are explained in `outages.py`.
"""
