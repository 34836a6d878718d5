"""What the robot believes about the ball, its team and its opponents."""
