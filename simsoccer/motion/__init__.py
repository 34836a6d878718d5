"""Joint angles from requests: kinematics, gait and keyframes. Pure functions."""
