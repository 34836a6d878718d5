from simsoccer import Agent, Command, Walk


class Walker(Agent):
    """Walks straight on, whatever the referee says."""

    def step(self, sensors):
        return Command(Walk(0.27, 0.0, 0.0))
