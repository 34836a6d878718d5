from simsoccer import Agent, Command


class Talker(Agent):
    """Sends a message in every frame."""

    def step(self, sensors):
        return Command(message=b"hello")
