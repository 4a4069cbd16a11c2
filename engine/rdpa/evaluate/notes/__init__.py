"""The notes on a result: what was assumed, and what could change it."""
