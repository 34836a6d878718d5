"""Tasks for the head, which run beside those for the body."""

from math import radians

from simsoccer.agents.skills.action import Action
from simsoccer.agents.skills.gaze import LookAround, look_at
from simsoccer.agents.teams.austin2009.task import Memory, Task
from simsoccer.agents.world.model import World
from simsoccer.core.command import Head
from simsoccer.core.geometry import clamp

_FEET = radians(-70)  # A scan goes down until it shows this pitch.
_OVERLAP = 0.85  # of the view's height, from one layer of a scan to the next


class TrackBall(Task):
    def act(self, world: World) -> Action:
        ball = world.ball or world.last_ball
        return Action(head=None if ball is None else look_at(world, ball.local))


class ScanField(Task):
    """Sweep along the horizon, round where the goal should be."""

    def __init__(self, memory: Memory, world: World) -> None:
        super().__init__(memory, world)
        self._sweep = LookAround()

    def act(self, world: World) -> Action:
        goal = clamp(world.pose.bearing_to(world.their_goal), -1.2, 1.2)
        head = self._sweep.tick(world, goal, 0.8)
        return Action(head=Head(head.pan, head.tilt, 0))


class ScanForBall(Task):
    """One sweep for each layer of the carpet, from the feet outwards if the ball was lost close by."""

    def __init__(self, memory: Memory, world: World) -> None:
        super().__init__(memory, world)
        view = radians(world.robot.camera.view_deg[1])
        self._tilts = [-0.42 * view]
        while self._tilts[-1] - view / 2 > _FEET:
            self._tilts.append(self._tilts[-1] - _OVERLAP * view)
        if world.last_ball is not None and world.last_ball.distance < 0.5:
            self._tilts.reverse()
        self._sweep, self._leftwards = LookAround(), True
        self.sweeps = 0

    def act(self, world: World) -> Action:
        if (glimpse := world.percepts.ball) is not None:
            return Action(head=look_at(world, glimpse.position))
        head = self._sweep.tick(world, width=1.7, tilt=self._tilts[self.sweeps % len(self._tilts)])
        if (head.pan > world.sensors.head_pan) != self._leftwards:
            self._leftwards, self.sweeps = not self._leftwards, self.sweeps + 1
        return Action(head=head)
