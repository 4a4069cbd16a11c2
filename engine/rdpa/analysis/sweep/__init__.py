"""Shows how prices move over a range of one input."""
