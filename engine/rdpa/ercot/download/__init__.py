"""Downloads the reports that a replay can use, from ERCOT's API and its public site (MIS)."""
