"""The other robots, as seen by this one and as reported by its team."""

from collections.abc import Collection, Iterable, Sequence
from math import cos, hypot, radians, sin, tan

from simsoccer.agents.world.team import Report
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.league import Field
from simsoccer.core.params import Params, param
from simsoccer.core.robot import Camera, Sonar
from simsoccer.core.senses import Sighting

_SAME_ROBOT = 0.3  # m, within which two sightings are of one robot; it grows with their error
_MOST = 16
_INTERVAL = 0.09  # s between looks; the frames in between show the same robots
_CAREFUL_INTERVAL = 0.15  # s, likewise for `look`
_ECHO = 0.9  # of a sonar's longest reading, below which something is there
_SURELY_SEEN = 0.8  # of the camera's range and of its angle of view
_TO_CENTRE = 0.1  # m from a robot's surface


class ObstacleParams(Params):
    memory: float = param(2.5, unit="s", range=(0.1, 15.0), doc="How long an unseen robot is kept.")
    patience: float = param(
        0.0,
        unit="s",
        range=(0.0, 5.0),
        doc="The same while looking right at it. With 0 that changes nothing.",
    )


class Obstacle:
    """A robot at (x, y) on the field."""

    __slots__ = ("opponent", "seen", "updated", "x", "y")

    def __init__(self, x: float, y: float, opponent: bool, now: float) -> None:
        self.x, self.y, self.opponent = x, y, opponent
        self.updated = now
        self.seen = -1e9  # When this robot last saw it itself.

    @property
    def position(self) -> Vec2:
        return Vec2(self.x, self.y)


class Obstacles:
    def __init__(self, params: ObstacleParams) -> None:
        self.all: list[Obstacle] = []
        self.due = -1e9  # when to `see` again
        self._memory, self.patience = params.memory, params.patience

    def see(self, sightings: Iterable[Sighting], pose: Pose, now: float) -> None:
        self.due = now + _INTERVAL
        for seen in sightings:
            direction = pose.theta + seen.bearing
            x, y = pose.x + seen.distance * cos(direction), pose.y + seen.distance * sin(direction)
            self._merge(
                x, y, seen.label != "teammate", _SAME_ROBOT + 2 * seen.distance_sd, now, 0.6
            ).seen = now

    def look(
        self, sightings: Iterable[Sighting], pose: Pose, pan: float, camera: Camera,
        mates: Collection[Report], now: float,
    ) -> None:  # fmt: skip
        """Like `see`, but a robot that should have shown and did not is forgotten sooner.

        One whose jersey did not show is taken for whoever is expected there.
        """
        self.due = now + _CAREFUL_INTERVAL
        for seen in sightings:
            direction, radius = pose.theta + seen.bearing, _SAME_ROBOT + 2 * seen.distance_sd
            x, y = pose.x + seen.distance * cos(direction), pose.y + seen.distance * sin(direction)
            opponent = seen.label == "opponent"
            if seen.label == "robot":
                known = [(hypot(each.x - x, each.y - y), each.opponent) for each in self.all]
                known += [(hypot(mate.pose.x - x, mate.pose.y - y) - _SAME_ROBOT, False) for mate in mates]
                distance, opponent = min(known, default=(radius, True))
                opponent = opponent or distance >= radius
            found = self._merge(x, y, opponent, radius, now, 0.6)
            found.seen = found.seen if opponent and seen.label == "robot" else now
        c, s, reach = cos(pose.theta + pan), sin(pose.theta + pan), _SURELY_SEEN * camera.robot_range
        slope = tan(_SURELY_SEEN * radians(camera.view_deg[0]) / 2)
        for each in self.all:
            dx, dy = each.x - pose.x, each.y - pose.y
            if (
                each.updated < now
                and abs(c * dy - s * dx) < slope * (ahead := c * dx + s * dy)
                and ahead < reach
            ):
                each.updated -= _CAREFUL_INTERVAL * self._memory / self.patience

    def feel(self, readings: Sequence[float], sonar: Sonar, pose: Pose, field: Field, now: float) -> None:
        """Take the left and right sonar. An echo that no wall or known robot explains is an opponent."""
        left, right = readings
        if (nearest := min(left, right)) >= _ECHO * sonar.range[1]:
            return
        side = 0.0 if abs(left - right) < 0.3 * nearest else 1.0 if left < right else -1.0
        place = pose.to_field(Vec2.polar(nearest + _TO_CENTRE, side * radians(sonar.cone_deg) / 2))
        if field.wall_height and field.clearance(place.x, place.y) < _SAME_ROBOT:
            return
        known = [each for each in self.all if hypot(each.x - place.x, each.y - place.y) < 1.5 * _SAME_ROBOT]
        self._merge(place.x, place.y, all(each.opponent for each in known), 1.5 * _SAME_ROBOT, now, 0.05)

    def hear(self, teammate: Pose, opponents: Iterable[Vec2], now: float) -> None:
        self._merge(teammate.x, teammate.y, False, 1.5 * _SAME_ROBOT, now, 0.7)
        for opponent in opponents:
            self._merge(opponent.x, opponent.y, True, 1.5 * _SAME_ROBOT, now, 0.3)

    def know(self, teammates: Iterable[Pose], opponents: Iterable[Pose], now: float) -> None:
        """With the truth to go by."""
        self.all[:] = [Obstacle(pose.x, pose.y, False, now) for pose in teammates]
        self.all += [Obstacle(pose.x, pose.y, True, now) for pose in opponents]

    def forget_old(self, now: float) -> None:
        self.all[:] = [each for each in self.all if now - each.updated < self._memory][-_MOST:]

    def _merge(self, x: float, y: float, opponent: bool, radius: float, now: float, gain: float) -> Obstacle:
        nearest, least = None, radius * radius
        for each in self.all:
            if each.opponent is opponent:
                dx, dy = each.x - x, each.y - y
                if (squared := dx * dx + dy * dy) < least:
                    nearest, least = each, squared
        if nearest is None:
            self.all.append(nearest := Obstacle(x, y, opponent, now))
        else:
            nearest.x += gain * (x - nearest.x)
            nearest.y += gain * (y - nearest.y)
            nearest.updated = now
        return nearest
