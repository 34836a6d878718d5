from simsoccer import Agent, Command


class Diver(Agent):
    """Dives to its left at once, and then gets up."""

    def step(self, sensors):
        return Command(motion="dive_left" if sensors.time < 0.1 else "get_up")
