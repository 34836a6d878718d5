from simsoccer import Agent, AgentSetup, Command, Head, Sensors, Walk


class Rusher(Agent):
    """Ignores the referee. It runs at the ball or straight on, and grabs, kicks or shoves what it reaches."""

    def __init__(self, setup: AgentSetup) -> None:
        super().__init__(setup)
        self._motions = [*setup.robot.kicks, *["grab"] * 3 * (setup.robot.grab is not None), None]
        self._turn, self._seen = 0.0, 0.0

    def step(self, sensors: Sensors) -> Command:
        if sensors.accelerometer[2] < 4:
            return Command(motion="get_up")
        ball, motion = sensors.percepts.ball, None
        if ball is not None:
            self._turn, self._seen = 3 * ball.bearing, sensors.time
            if ball.distance < 0.2 and self.random.random() < 0.2:
                motion = self._motions[self.random.integers(len(self._motions))]
        elif sensors.time - self._seen > 1:
            self._turn, self._seen = float(self.random.choice([0.0, 2.0])), sensors.time
        return Command(Walk(1.0, 0.0, self._turn), Head(0.0, -0.38), motion)
