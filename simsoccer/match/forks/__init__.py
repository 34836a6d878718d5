"""Go to a moment of a stored match, and play on from there with other code or other noise."""
