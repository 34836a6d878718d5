"""Where the head looks. These skills give a `Head`, to go with any walk."""

from math import atan2, radians, sin, sqrt

from simsoccer.agents.world.model import World
from simsoccer.core.command import Head
from simsoccer.core.geometry import Vec2, clamp
from simsoccer.core.params import Params, param

HORIZON_TILT = radians(-9)  # It shows the landmarks, and the carpet from about 0.4 m on.
_BELOW_CENTRE = radians(13)  # The ball is kept this low in the image, to see landmarks above it.
_TALL_VIEW = 45.0  # degrees. In a lower image it is kept half as low.
_BLIND = 0.6  # m, within which a look along the horizon may pass over the ball
_WORTH_A_LOOK = 4.0  # s for which a ball that was lost close by may still lie there


class GazeParams(Params):
    sway: float = param(0.3, unit="rad", range=(0.0, 0.45), doc="How far the eyes stray from a distant ball.")
    glance_beyond: float = param(
        0.7, unit="m", range=(0.3, 6.0), doc="A nearer ball is never let out of sight."
    )
    glance_every: float = param(3.0, unit="s", range=(0.5, 30.0), doc="Time between looks at a landmark.")
    glance_for: float = param(0.45, unit="s", range=(0.1, 2.0), doc="Length of such a look.")
    unsure: float = param(
        0.22, unit="m", range=(0.05, 2.0), doc="Uncertainty at which it looks thrice as often."
    )


def look_at(world: World, local: Vec2, sway: float = 0.0) -> Head:
    """Look at a ball that lies at `local`, or `sway` radians to the left of it, with the best camera."""
    robot = world.robot
    head, camera = robot.head, robot.camera
    ahead, left = local.x - head.pivot_x, local.y
    height, away = head.pivot_height - world.league.ball.radius, sqrt(ahead * ahead + left * left)
    raised = _BELOW_CENTRE if camera.view_deg[1] >= _TALL_VIEW else _BELOW_CENTRE / 2
    # The camera is ahead of the neck, so to it a near ball is farther from the line of sight.
    share = 1.0 - camera.reach / sqrt(height * height + away * away)
    tilt, which = atan2(-height, away) + (raised * share if share > 0.0 else 0.0), 0
    if camera.lower is not None and (which := robot.camera_for(tilt, world.sensors.camera)):
        # That one shows no landmarks anyway, and is well ahead of the neck.
        tilt = atan2(camera.lower.drop - height, away - camera.reach / 2) + raised / 2
    if ahead < 0.1 and local.x > 0.0:  # Right under the head, the least error would swing it to and fro.
        ahead = max(ahead, 0.1 - abs(left))
    return Head(atan2(left, ahead) + sway, tilt if tilt < HORIZON_TILT else HORIZON_TILT, which)


def feels_ball(world: World) -> bool:
    """Whether something lies right before the chest's infrared sensor, and presses no paw."""
    chest, sensors = world.robot.infrared.chest, world.sensors
    near = chest is not None and sensors.chest_infrared < 1.1 * chest[0]
    return near and not (sensors.left_paw or sensors.right_paw)


def ball_close_by(world: World) -> Vec2 | None:
    """Where, in the robot's frame, an unseen ball may lie too near to show without a look down."""
    last = world.last_ball
    if feels_ball(world):
        return Vec2(world.robot.body.chest + 2 * world.league.ball.radius, 0.0)
    if world.team_ball is not None:
        local = world.pose.to_local(world.team_ball)
    elif last is not None and last.age < _WORTH_A_LOOK:
        local = last.local
    else:
        return None
    return local if local.length < _BLIND else None


def look_down(world: World, local: Vec2) -> Head:
    """Search the carpet round `local`, which is close by and only roughly known."""
    if (glimpse := world.percepts.ball) is not None:
        return look_at(world, glimpse.position)
    place = Vec2.polar(max(0.7 * local.length, 0.22), clamp(local.angle, -1.0, 1.0))
    return look_at(world, place, 0.5 * sin(5.0 * world.time))


class LookAround:
    """Sweep the head from side to side."""

    def __init__(self) -> None:
        self._side = 1.0

    def tick(self, world: World, centre: float = 0.0, width: float = 1.5, tilt: float = HORIZON_TILT) -> Head:
        limit, pan = radians(world.robot.head.pan_deg), world.sensors.head_pan
        goal = clamp(centre + self._side * width, -limit, limit)
        if (goal - pan) * self._side < 0.05:
            self._side = -self._side
        # Well below the neck's top speed: a landmark has to stay in view for several frames.
        return Head(pan + self._side * 3.6 * world.league.tick, tilt)


class WatchBall:
    """Track the ball, and glance at a landmark now and then while the ball is far and at rest."""

    def __init__(self, params: GazeParams | None = None) -> None:
        self._params = params or GazeParams()
        self._look_around = LookAround()
        self._glance_began = -1e9
        self._landmark: Vec2 | None = None
        self._looked_at: dict[int, float] = {}

    def tick(self, world: World) -> Head:
        ball, params, now = world.ball, self._params, world.time
        starved = now - world.landmark_seen > params.glance_every / 3.0
        if ball is None:
            if world.team_ball is not None and (local := ball_close_by(world)) is not None and now % 2 < 1.4:
                return look_down(world, local)
            if world.team_ball is None or starved:
                return self._look_around.tick(world)
            return self._look_around.tick(world, world.pose.bearing_to(world.team_ball), 0.8)
        if (
            0.09 < ball.age < 0.4
            and (at_chest := world.robot.body.chest + 0.07) < ball.distance < 2 * at_chest
        ):
            return look_at(world, Vec2.polar(at_chest, ball.bearing))  # It may have slipped under the view.
        if ball.distance < params.glance_beyond * (0.6 if starved else 1.0) or ball.velocity.x:
            return look_at(world, ball.local)
        if world.position_sd > 0.5 and now % 3 < 2:
            world.note("LookAtLandmark", "it is not sure where it is")
            return self._look_around.tick(world)
        since = now - self._glance_began
        due = params.glance_every / 3 if starved or world.position_sd > params.unsure else params.glance_every
        if since > due + params.glance_for and ball.age < 0.1:
            self._glance_began, since, self._landmark = now, 0.0, self._choose_landmark(world, ball.bearing)
        if since < params.glance_for and self._landmark is not None:
            world.note("LookAtLandmark", "to stay sure of its place")
            return Head(world.pose.bearing_to(self._landmark), HORIZON_TILT)
        return look_at(world, ball.local, params.sway * sin(4.0 * now))

    def _choose_landmark(self, world: World, ball_bearing: float) -> Vec2 | None:
        """A near one, outside the view that it has anyway, and not the one that it looked at last."""
        pose, end, now = world.pose, world.game.end, world.time
        places = [Vec2(*beacon.position) * end for beacon in world.league.beacons]
        places += world.their_goal, world.our_goal
        best, least = None, 1e9
        for index, place in enumerate(places):
            bearing = pose.bearing_to(place)
            if abs(bearing) < 1.8:
                cost = pose.distance_to(place) + 2.0 * (abs(bearing - ball_bearing) < 0.5)
                cost += 1.5 * (now - self._looked_at.get(index, -1e9) < 1.5 * self._params.glance_every)
                if cost < least:
                    best, least = index, cost
        if best is None:
            return None
        self._looked_at[best] = now
        return places[best]
