from simsoccer import Agent, Command


class Kicker(Agent):
    """Stands, and kicks with its left foot at the start and after 6 s."""

    def step(self, sensors):
        return Command(motion="forward_left" if sensors.time < 0.1 or 6 < sensors.time < 6.1 else None)
