"""The blocks that views are made of, and a writer for each format. It knows no subject."""
