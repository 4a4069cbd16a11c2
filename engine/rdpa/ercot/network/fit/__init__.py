"""The arithmetic that fits shift factors to one day's observations. `factors.py` is the way in."""
