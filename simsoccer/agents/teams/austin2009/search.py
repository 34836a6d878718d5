"""Looking for the ball: scan, spin, and walk to the middle of the field."""

from math import copysign, tau

from simsoccer.agents.skills.action import Action
from simsoccer.agents.skills.walking import WalkTo, outside_own_area
from simsoccer.agents.teams.austin2009.head import ScanForBall
from simsoccer.agents.teams.austin2009.task import Calls, Memory, Task
from simsoccer.agents.world.model import World
from simsoccer.core.command import Walk
from simsoccer.core.geometry import Vec2

_SCAN_FOR = 2.5  # s
_SPIN = 0.6 * tau  # The head's sweep covers the rest of the circle.
_THERE = 0.4  # m


class FindBall(Task):
    def __init__(self, memory: Memory, world: World) -> None:
        super().__init__(memory, world)
        self.spun = 0.0  # rad

    def call(self, world: World) -> Calls:
        if world.team_ball is not None and world.pose.distance_to(world.team_ball) > _THERE:
            self.why = "a team-mate sees it"
            return GoToPosition, ScanForBall
        if world.time - self.began < _SCAN_FOR:
            self.why = "scanning"
            return (ScanForBall,)
        if self.spun < _SPIN:
            self.spun += abs(world.sensors.odometry.theta)
            self.why = "spinning"
            return Spin, ScanForBall
        if world.pose.position.length < _THERE:
            self.spun = 0.0
        self.why = "walking to the middle of the field"
        return GoToPosition, ScanForBall


class Spin(Task):
    def __init__(self, memory: Memory, world: World) -> None:
        super().__init__(memory, world)
        self.side = 1.0 if world.last_ball is None else copysign(1.0, world.last_ball.bearing)

    def act(self, world: World) -> Action:
        return Action(Walk(turn=self.side * min(world.robot.walk.turn, 0.9)))


class GoToPosition(Task):
    """To the team's ball, or else to the centre spot."""

    def __init__(self, memory: Memory, world: World) -> None:
        super().__init__(memory, world)
        self._walk_to = WalkTo()

    def act(self, world: World) -> Action:
        place = outside_own_area(world, world.team_ball or Vec2(0.0, 0.0))
        return self._walk_to.tick(world, place, world.pose.position.angle_to(place))
