"""The global map: Gaussian estimates of ball and opponents, which grow vaguer until renewed."""

from math import sqrt

from simsoccer.agents.world.model import World
from simsoccer.agents.world.team import Report
from simsoccer.core.geometry import Vec2
from simsoccer.core.params import Params, param

_INTERVAL = 0.19  # s between updates; frames in between show the same robots
_HEARD_SD = 0.3  # m, of an opponent that a team-mate reports


class GlobalMapParams(Params):
    ball_speed: float = param(1.0, unit="m/s", range=(0.1, 3.0), doc="How fast the ball's estimate ages.")
    opponent_speed: float = param(1.5, unit="m/s", range=(0.1, 3.0), doc="How fast an opponent's does.")
    useless: float = param(1.5, unit="m", range=(0.3, 5.0), doc="The error at which an estimate is dropped.")


class Estimate:
    __slots__ = ("time", "variance", "x", "y")

    def __init__(self, position: Vec2, sd: float, time: float) -> None:
        self.x, self.y, self.variance, self.time = position.x, position.y, sd * sd + 1e-4, time

    @property
    def position(self) -> Vec2:
        return Vec2(self.x, self.y)

    def variance_at(self, now: float, speed: float) -> float:
        strayed = speed * (now - self.time)
        return self.variance + strayed * strayed

    def merge(self, new: "Estimate", speed: float) -> None:
        old = self.variance_at(new.time, speed)
        gain = old / (old + new.variance)
        self.x += gain * (new.x - self.x)
        self.y += gain * (new.y - self.y)
        self.variance, self.time = old * (1.0 - gain), new.time


class GlobalMap:
    def __init__(self, params: GlobalMapParams) -> None:
        self.ball: Estimate | None = None
        self.opponents: list[Estimate] = []
        self._params = params
        self._merged: dict[int, Report] = {}
        self._updated = -1e9

    def update(self, world: World) -> None:
        params, now, own = self._params, world.time, world.ball
        if now - self._updated < _INTERVAL:
            return
        self._updated, useless = now, params.useless * params.useless
        for seen in world.percepts.robots:
            if seen.label != "teammate":
                place = world.pose.to_field(seen.position)
                self._add_opponent(Estimate(place, seen.distance_sd + world.position_sd, now), world)
        for number, report in world.teammates.items():
            if self._merged.get(number) is not report:
                self._merged[number] = report
                for place in report.opponents:
                    self._add_opponent(Estimate(place, _HEARD_SD, now), world)
                if report.ball is not None and own is None:  # A robot trusts its own eyes over its team's.
                    self._add_ball(Estimate(report.ball, report.ball_sd, now))
        if world.sensors.truth is not None:
            self.opponents = [Estimate(pose.position, 0.0, now) for pose in world.sensors.truth.opponents]
        speed = params.opponent_speed
        self.opponents = [each for each in self.opponents if each.variance_at(now, speed) < useless]
        if own is not None:  # The tracker has merged its sightings already.
            self.ball = Estimate(own.position, world.position_sd + own.distance / 10, now - own.age)
        elif self.ball is not None and self.ball.variance_at(now, params.ball_speed) > useless:
            self.ball = None

    def opponents_within(self, point: Vec2, distance: float) -> int:
        return sum(each.position.distance_to(point) < distance for each in self.opponents)

    def _add_ball(self, new: Estimate) -> None:
        if self.ball is None:
            self.ball = new
        else:
            self.ball.merge(new, self._params.ball_speed)

    def _add_opponent(self, new: Estimate, world: World) -> None:
        """Merge it with one close by. Failing that it takes a free place, or that of a vaguer one."""
        speed, nearest, least = self._params.opponent_speed, None, (0.3 + 2.0 * sqrt(new.variance)) ** 2
        for each in self.opponents:
            dx, dy = each.x - new.x, each.y - new.y
            if (squared := dx * dx + dy * dy) < least:
                nearest, least = each, squared
        if nearest is not None:
            nearest.merge(new, speed)
        elif len(self.opponents) < world.players:
            self.opponents.append(new)
        else:
            variances = [each.variance_at(new.time, speed) for each in self.opponents]
            if max(variances) > new.variance:
                self.opponents[variances.index(max(variances))] = new
