"""How prices move over a range of one input."""
