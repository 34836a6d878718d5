from simsoccer import Agent, AgentSetup, Command, Head, Sensors, Walk


class RandomWalker(Agent):
    """Walks, looks, kicks and talks at random, and often asks for more than the robot can do."""

    def __init__(self, setup: AgentSetup) -> None:
        super().__init__(setup)
        self._motions, self._command = list(setup.robot.motion_durations()), Command()

    def step(self, sensors: Sensors) -> Command:
        random = self.random
        if random.random() > 0.03:
            return self._command
        forward, left, turn, pan, tilt = random.normal((0.2, 0, 0, 0, 0), (0.5, 0.2, 1, 2, 1)).tolist()
        self._command = Command(Walk(forward, left, turn), Head(pan, tilt))
        motion = self._motions[random.integers(len(self._motions))] if random.random() < 0.3 else None
        return Command(self._command.walk, motion=motion, message=random.bytes(int(random.integers(20))))
