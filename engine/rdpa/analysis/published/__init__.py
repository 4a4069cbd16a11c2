"""One run on the published basis: its result, its explanation, and its comparison under several rules."""
