"""Questions asked of results: why this price, why two differ, and how one moves with an input."""
