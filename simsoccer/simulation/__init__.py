"""The world and all of its state. It has no agents, files or processes."""
