"""What every layer shares: errors, files, times, curves and the table of case fields."""
