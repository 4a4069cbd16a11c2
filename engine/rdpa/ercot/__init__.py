"""ERCOT's reports and users' own tables, read into a case for each SCED run."""
