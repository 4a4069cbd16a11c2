"""Terminal, CSV and HTML views."""
