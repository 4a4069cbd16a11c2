"""Congestion from ERCOT's reports: shift factors that a user gives, or that are fitted to LMPs."""
