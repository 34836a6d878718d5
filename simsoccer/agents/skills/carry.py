"""With the ball held: turn, aim at the gap, dodge whoever is in the way, and shoot."""

from math import atan2, copysign, hypot, pi

from simsoccer.agents.skills.action import STAND_STILL, Action
from simsoccer.agents.skills.repertoire import Repertoire, is_pass, say_kick_is_missing
from simsoccer.agents.skills.walking import steer
from simsoccer.agents.world.model import World
from simsoccer.core.command import Head
from simsoccer.core.geometry import Pose, Vec2, clamp, wrap
from simsoccer.core.params import Params, param
from simsoccer.core.robot import RELEASE
from simsoccer.core.senses import Gap

_AHEAD = Head(0.0, 0.0)
_START = Pose(0.0, 0.0, 0.0)
_SETTLED = 0.7  # rad/s of turning, below which a shot goes where the robot faces
_SAME_HOLD = 0.55  # s. The referee counts a shorter break as one hold.
_SPARE = 0.15  # s between a kick's meeting the ball and the limit on holding it
_LANE = 0.17  # m either side of a shot, within which a robot would stop it


class CarryParams(Params):
    spare_time: float = param(
        0.5, unit="s", range=(0.3, 3.0), doc="It kicks this long before the holding limit."
    )
    carry_share: float = param(
        0.65, range=(0.0, 0.9), doc="How much of the allowed distance it carries the ball."
    )
    aim_tolerance: float = param(
        0.1, unit="rad", range=(0.02, 0.6), doc="Error in aim at which it will shoot."
    )
    aimed_frames: int = param(2, range=(1, 15), doc="Frames for which it has to stay aimed.")
    berth: float = param(0.06, unit="m", range=(-0.05, 0.2), doc="Room that a shot leaves beside a robot.")
    use_gaps: bool = param(True, doc="Aim at the widest gap that it sees, not at the goal's believed middle.")
    dodge_within: float = param(
        0.65, unit="m", range=(0.0, 1.5), doc="It sidesteps a robot this near in its lane."
    )
    advance_if_free: float = param(
        0.7, unit="m", range=(0.2, 7.0), doc="With no opponent this near, it walks on first."
    )
    advance_beyond: float = param(
        1.0, unit="m", range=(0.3, 7.0), doc="Nearer to the target, it shoots at once."
    )


class HoldTimer:
    """For how long the robot has held the ball, as the referee counts it."""

    def __init__(self) -> None:
        self.seconds = 0.0
        self._began = self._last = -1e9

    def tick(self, now: float) -> bool:
        """Call it in each frame of holding. True if a new hold begins."""
        if new := now - self._last > _SAME_HOLD:
            self._began = now
        self._last, self.seconds = now, now - self._began
        return new


def _off_the_edge(world: World) -> float | None:
    """The direction away from a line that the robot faces and the held ball is about to cross."""
    pose, field, reach = world.pose, world.field, world.robot.body.chest + world.league.ball.radius
    if abs(pose.y) + reach > field.width / 2:
        outward = copysign(pi / 2, pose.y)
    elif abs(pose.x) + reach > field.length / 2:
        outward = 0.0 if pose.x > 0 else pi
    else:
        return None
    off = wrap(outward - pose.theta)
    return off + pi if abs(off) < 1.0 and not field.wall_height else None


class TurnAndShoot:
    """Run it while `world.holding`. It always lets go within the league's limits on time and distance."""

    def __init__(self, params: CarryParams | None = None) -> None:
        self._params = params or CarryParams()
        self._kicks: Repertoire | None = None
        self._hold = HoldTimer()
        self._begin()

    def _begin(self) -> None:
        self._carried = _START  # by odometry, which does not jump as the believed pose may
        self._gap: tuple[float, float] | None = None  # its direction in that frame, and half its width
        self._aimed = 0
        self._dodge = 0.0

    def tick(
        self, world: World, target: Vec2 | None = None, *, softly: bool = False, kick: str | None = None
    ) -> Action:
        """Shoot at the goal, or pass to `target` as hard as needed. `softly` and `kick` overrule that."""
        if world.robot.grab is None:
            why = f"{world.robot.name} cannot hold the ball, so it stands still. Use KickTowards."
            world.cannot("TurnAndShoot", why)
            return STAND_STILL
        params, rules = self._params, world.league.rules.penalties
        if self._hold.tick(world.time):
            self._begin()
        self._carried = carried = self._carried.moved(world.sensors.odometry)
        if world.sensors.motion in world.robot.kicks:
            world.note("TurnAndShoot", "kicking")
            return STAND_STILL
        kicks = self._kicks = self._kicks or Repertoire(world.robot)
        error, tolerance = self._aim(world, target)
        if kick is not None and kick not in world.robot.kicks:
            say_kick_is_missing(world, "TurnAndShoot", kick, "it chooses for itself")
            kick = None
        chosen = kick or (kicks.soft if softly else kicks.shot)
        if kick is None and not softly and target is not None and is_pass(world, target):
            left = rules.holding_seconds - self._hold.seconds - _SPARE
            chosen = kicks.for_pass(world.pose.distance_to(target) - world.robot.body.chest, within=left)
        if kick is not None and (aside := world.robot.kicks[kick].direction):
            error = wrap(error - aside)
            if abs(error) < 2 * tolerance:
                world.note("TurnAndShoot", "aimed to the side")
                return Action(head=_AHEAD, motion=kick)
        if self._hold.seconds > rules.holding_seconds - params.spare_time:
            last = chosen if abs(error) < 0.45 else kicks.towards(error, 0.7)
            world.note("TurnAndShoot", "out of time")
            return Action(head=_AHEAD, motion=last or RELEASE)

        may_walk = hypot(carried.x, carried.y) < params.carry_share * rules.carry_distance
        if may_walk and abs(error) > 0.6 and (inwards := _off_the_edge(world)) is not None:
            world.note("TurnAndShoot", "backing from the line, so as not to turn the ball over it")
            return Action(steer(world, inwards, 1.0, 0.25 * error), _AHEAD)
        if kick is not None and world.robot.kicks[kick].direction:
            world.note("TurnAndShoot", "turning to aim")
            return Action(steer(world, 0.0, 0.0, 1.3 * error), _AHEAD)
        blocker = self._blocker(world, error) if abs(error) < 0.6 else None
        if blocker is not None:
            self._dodge = self._dodge or self._dodge_side(world, blocker)
            self._aimed = 0
            world.note("Dodge", "a robot stands in the way")
            past = error + self._dodge * (0.0 if target is None and self._gap else 0.35)
            return Action(steer(world, self._dodge * 1.57, 1.0 if may_walk else 0.0, past), _AHEAD)

        turning = abs(world.sensors.odometry.theta) / world.league.tick
        self._aimed = self._aimed + 1 if abs(error) < tolerance and turning < _SETTLED else 0
        if may_walk and abs(error) < 0.5 and self._is_free(world, target or world.their_goal):
            world.note("TurnAndShoot", "nobody is near, so it carries the ball on")
            return Action(steer(world, error, 1.0, error), _AHEAD)
        if self._aimed >= params.aimed_frames:
            world.note("TurnAndShoot", "aimed at the gap" if self._gap else "aimed")
            return Action(head=_AHEAD, motion=chosen or RELEASE)
        world.note("TurnAndShoot", "turning to aim")
        return Action(steer(world, 0.0, 0.0, 1.3 * error), _AHEAD)

    def _aim(self, world: World, target: Vec2 | None) -> tuple[float, float]:
        """How far to turn, and how exactly."""
        tolerance, heading = self._params.aim_tolerance, self._carried.theta
        if target is not None:
            return world.pose.bearing_to(target), 1.5 * tolerance
        if self._params.use_gaps:
            colour, best = world.league.goals.colour(world.game.end), 0.0
            locked = None if self._gap is None else wrap(self._gap[0] - heading)
            for gap in world.percepts.gaps:
                # The gap already chosen counts for more, or two equal ones would have it dither.
                worth = gap.width * (1.5 if locked is not None and gap.right < locked < gap.left else 1.0)
                if gap.colour == colour and worth > best and abs(wrap(gap.middle)) < 1.0:
                    left, right = self._clear_part(world, gap)
                    best, self._gap = worth, (heading + (left + right) / 2, (left - right) / 2)
        if self._gap is None:
            return world.pose.bearing_to(world.their_goal), tolerance
        return wrap(self._gap[0] - heading), max(tolerance / 2, min(self._gap[1] / 2, 2 * tolerance))

    def _clear_part(self, world: World, gap: Gap) -> tuple[float, float]:
        """The gap's edges, less what the ball needs to pass a robot, which is much if that stands near."""
        pose, left, right = world.pose, gap.left, gap.right
        to_goal, room = pose.distance_to(world.their_goal), world.league.ball.radius + self._params.berth
        for each in world.obstacles:
            distance = pose.distance_to(each.position) + 1e-6
            if distance < to_goal + 0.2:
                bearing, needed = pose.bearing_to(each.position), room / max(distance - 0.1, 0.15)
                if gap.middle < bearing < gap.left + 0.3 / distance:
                    left = min(left, gap.left - needed)
                elif gap.right - 0.3 / distance < bearing < gap.middle:
                    right = max(right, gap.right + needed)
        least = min(2 * world.league.ball.radius / to_goal, gap.width)  # It must still pass inside the post.
        if left - right < least:
            middle = clamp((left + right) / 2, gap.right + least / 2, gap.left - least / 2)
            return middle + least / 2, middle - least / 2
        return left, right

    def _blocker(self, world: World, error: float) -> Vec2 | None:
        """Where a robot stands close by in the shot's lane, in the lane's frame."""
        lane = Pose(world.pose.x, world.pose.y, world.pose.theta + error)
        for each in world.obstacles:
            if world.time - each.seen < 0.5 or world.sensors.truth is not None:
                local = lane.to_local(each.position)
                if 0.1 < local.x < self._params.dodge_within and abs(local.y) < _LANE:
                    return local
        grab = world.robot.grab
        sees_ahead = grab is None or grab.head_tilt_deg > -20  # A head that is down only feels the carpet.
        if sees_ahead and abs(error) < 0.15 and world.sensors.infrared < self._params.dodge_within / 3:
            return Vec2(world.sensors.infrared, 0.0)
        return None

    def _dodge_side(self, world: World, blocker: Vec2) -> float:
        """+1 for left: away from a side line if one is near, else away from the robot."""
        pose = world.pose
        if abs(pose.y) > world.field.width / 2 - 0.5 or abs(atan2(blocker.y, blocker.x)) < 0.05:
            return copysign(1.0, pose.to_local(Vec2(pose.x, 0.0)).y)
        return -copysign(1.0, blocker.y)

    def _is_free(self, world: World, target: Vec2) -> bool:
        pose, params = world.pose, self._params
        time_left = world.league.rules.penalties.holding_seconds - params.spare_time - self._hold.seconds
        return (
            time_left > 0.4
            and pose.distance_to(target) > params.advance_beyond
            and not (world.is_keeper or world.game.shootout)
            and world.nearest_opponent(pose.position) > params.advance_if_free
        )
