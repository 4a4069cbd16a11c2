"""File formats: archives, delimited text, workbooks, Parquet and data frames."""
