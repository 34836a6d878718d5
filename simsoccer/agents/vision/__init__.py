"""Vision: from a camera's pixels to percepts."""
