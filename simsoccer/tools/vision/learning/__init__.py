"""Train, adapt and score the network that finds balls, robots and posts."""
