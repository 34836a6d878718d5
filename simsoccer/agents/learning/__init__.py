"""What a learned policy observes and may do: the same code in an environment, in a match and on a robot."""
