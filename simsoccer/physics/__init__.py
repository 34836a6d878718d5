"""Bodies and the ball, behind one protocol."""
