"""ERCOT's reports and users' own tables, read into cases."""
