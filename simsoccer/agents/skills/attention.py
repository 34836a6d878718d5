"""Where a robot looks whose two cameras see at once, from its toes to the horizon."""

from math import atan2, radians, sin

from simsoccer.agents.world.model import World
from simsoccer.core.command import Head
from simsoccer.core.geometry import clamp

_FAR_TILT, _NEAR_TILT = radians(-14), radians(-24)
_SWEEP = 2.6  # rad/s
_WIDE = 1.45  # rad to each side


class Attention:
    """Keep a near or a rolling ball in view. Otherwise sweep past it, for landmarks and robots."""

    def __init__(self) -> None:
        self._side = 1.0

    def tick(self, world: World, busy: bool = False, stare_within: float = 0.0) -> Head:
        """A `busy` robot is on its way to the ball, and looks less far from it.

        It never looks away from a ball that is nearer than `stare_within` metres.
        """
        ball, pan, half = world.ball, world.sensors.head_pan, radians(world.robot.camera.view_deg[0]) / 2
        if ball is None:
            if (glimpse := world.percepts.ball) is not None:
                return Head(glimpse.bearing, _FAR_TILT if glimpse.distance > 0.6 else _NEAR_TILT, 0)
            last, team = world.last_ball, world.team_ball
            near = last is not None and last.distance < 0.6 and last.age < 6
            centre = 0.0 if team is None else clamp(world.pose.bearing_to(team), -0.8, 0.8)
            return self._sweep(world, pan, centre, _WIDE - abs(centre) / 2, _NEAR_TILT if near else _FAR_TILT)
        bearing = atan2(ball.local.y, ball.local.x - world.robot.head.pivot_x / 2)
        if ball.distance < stare_within:
            return Head(bearing, _NEAR_TILT if ball.distance < 0.45 else _FAR_TILT, 0)
        if ball.distance < 0.7 or ball.velocity.x or ball.age > 1.2:
            sway = 0.5 * half * sin(3.0 * world.time) * (ball.distance > 0.3 and not ball.velocity.x)
            return Head(bearing + sway, _NEAR_TILT if ball.distance < 0.45 else _FAR_TILT, 0)
        return self._sweep(
            world, pan, bearing, 1.6 * half if busy or world.is_keeper else 2.2 * half, _FAR_TILT
        )

    def _sweep(self, world: World, pan: float, centre: float, width: float, tilt: float) -> Head:
        side = self._side
        if side * pan + 0.05 > min(side * centre + width, radians(world.robot.head.pan_deg)):
            self._side = -side
        return Head(pan + self._side * _SWEEP * world.league.tick, tilt, 0)
