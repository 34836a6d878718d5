"""What comes before walking home: getting out of the attacker's way, and the Bird of Prey."""

from math import asin, copysign

from simsoccer.agents.skills.action import Action
from simsoccer.agents.skills.walking import round_obstacles, round_own_area, steer
from simsoccer.agents.teams.unsw2006.obstacle_grid import ObstacleGrid
from simsoccer.agents.world.model import World
from simsoccer.core.geometry import Pose, Vec2, wrap
from simsoccer.core.params import Params, param


class OffTheBallParams(Params):
    lane: float = param(0.3, unit="m", range=(0.0, 1.0), doc="Room that it leaves either side of a shot.")
    swoop_beyond: float = param(1.3, unit="m", range=(0.5, 8.0), doc="This far from home it swoops back.")
    swoop_radius: float = param(0.6, unit="m", range=(0.2, 1.5), doc="Radius of its arc round the ball.")


class OffTheBall:
    def __init__(self, params: OffTheBallParams, grid: ObstacleGrid) -> None:
        self._params, self._grid = params, grid
        self._side = 0.0  # on which a swoop passes the ball: +1 for left, 0 while there is none

    def tick(self, world: World, home: Vec2, ball: Vec2) -> Action | None:
        """None if it may just walk home."""
        pose, params = world.pose, self._params
        for mate in world.teammates.values():
            if mate.holding:
                lane = Pose(ball.x, ball.y, ball.angle_to(world.their_goal))
                at = lane.to_local(pose)
                if at.x > 0 and abs(at.y) < params.lane:
                    world.note("AvoidAttacker", "it stands between the ball and the goal")
                    out = lane.theta + copysign(1.57, at.y) - pose.theta
                    return Action(steer(world, out, 1.0, 0.0))
        if pose.distance_to(home) < params.swoop_beyond * (0.5 if self._side else 1.0):
            self._side = 0.0
            return None
        return self._swoop(world, home, ball)

    def _swoop(self, world: World, home: Vec2, ball: Vec2) -> Action | None:
        """Forwards, which is fastest, and in an arc round the crowd at the ball."""
        pose, radius = world.pose, self._params.swoop_radius
        way = Pose(pose.x, pose.y, pose.position.angle_to(round_own_area(world, home)))
        passing = way.to_local(ball)
        if not (0 < passing.x < pose.distance_to(home) and abs(passing.y) < radius):
            self._side = 0.0
            return None
        if not self._side:
            self._side = min((1.0, -1.0), key=lambda side: self._cost(world, way, passing, side))
        world.note("BirdOfPrey", "far from home, with the play in between")
        tangent = pose.bearing_to(ball) + self._side * asin(min(radius / max(passing.length, 1e-6), 1.0))
        direction = round_obstacles(world, wrap(tangent), passing.length, radius / 2)
        return Action(steer(world, direction, 1.0, direction))

    def _cost(self, world: World, way: Pose, passing: Vec2, side: float) -> float:
        aside = passing.y + side * self._params.swoop_radius
        point = way.to_field(Vec2(passing.x, aside))
        outside = abs(point.y) > world.field.width / 2
        return abs(aside) + 0.1 * self._grid.evidence(point, 0.35) + 10 * outside
