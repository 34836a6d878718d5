"""The match loop, its seats and its statistics."""
