"""What team-mates tell each other by radio, and the team's ball."""

from collections.abc import Iterable

import msgspec
from msgspec import Struct

from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.params import Params, param
from simsoccer.core.senses import Message

NO_CHANCE = 1e3  # s to the ball, for a robot that will not go for it


class Report(Struct, frozen=True, gc=False, array_like=True):
    """One robot's message to its team, in the field's frame."""

    number: int
    pose: Pose
    role: str = ""
    time_to_ball: float = NO_CHANCE  # s, by the team's own measure
    ball: Vec2 | None = None  # Only if it has just seen the ball itself.
    ball_sd: float = 1.0  # m
    holding: bool = False
    opponents: tuple[Vec2, ...] = ()
    request: int = 0  # the number of a team-mate that it asks to swap roles

    def in_words(self) -> str:
        words = [f"{self.number} {self.role}".strip(), f"at ({self.pose.x:.1f}, {self.pose.y:.1f})"]
        if self.ball is not None:
            words.append("holds the ball" if self.holding else f"ball ({self.ball.x:.1f}, {self.ball.y:.1f})")
        if 0 <= self.time_to_ball < NO_CHANCE:
            words.append(f"{self.time_to_ball:.1f} s away")
        return ", ".join(words)


class RadioParams(Params):
    interval: float = param(0.19, unit="s", range=(0.03, 5.0), doc="Time between a robot's messages.")
    memory: float = param(1.5, unit="s", range=(0.2, 10.0), doc="A team-mate silent for longer is gone.")


encode_report = msgspec.msgpack.Encoder().encode
_decode = msgspec.msgpack.Decoder(Report).decode


class Teammates:
    """The latest report of each team-mate that is still heard."""

    def __init__(self, params: RadioParams) -> None:
        self.reports: dict[int, Report] = {}
        self.ball: Vec2 | None = None  # The team-mates' sightings, merged.
        self._memory = params.memory
        self._heard: dict[int, float] = {}
        self.due = 0.0  # when `update` next has work to do without a message

    def update(self, messages: Iterable[Message], now: float) -> list[Report]:
        """Take in a frame's messages and give the new reports. Anything else on the air is ignored."""
        fresh = []
        for message in messages:
            try:
                report = _decode(message.data)
            except (msgspec.DecodeError, UnicodeDecodeError):
                continue
            if _is_finite(report):
                self.reports[message.sender], self._heard[message.sender] = report, now
                fresh.append(report)
        if now >= self.due:
            for number in [number for number, heard in self._heard.items() if now - heard > self._memory]:
                del self.reports[number], self._heard[number]
            self.due = now + self._memory / 4
        self.ball = merge_balls(self.reports.values())
        return fresh


def merge_balls(reports: Iterable[Report]) -> Vec2 | None:
    """The surest sighting, averaged by precision with those that agree with it."""
    seen = [(max(each.ball_sd, 0.01) ** 2, ball.x, ball.y) for each in reports if (ball := each.ball)]
    if not seen:
        return None
    least, best_x, best_y = min(seen)
    total = sum_x = sum_y = 0.0
    for variance, x, y in seen:
        dx, dy = x - best_x, y - best_y
        if dx * dx + dy * dy <= 9.0 * (variance + least):
            weight = 1.0 / variance
            total, sum_x, sum_y = total + weight, sum_x + weight * x, sum_y + weight * y
    return Vec2(sum_x / total, sum_y / total)


def _is_finite(report: Report) -> bool:
    pose, ball = report.pose, report.ball or report.pose
    total = pose.x * pose.x + pose.y * pose.y + pose.theta * pose.theta + ball.x * ball.x + ball.y * ball.y
    for point in report.opponents:
        total += point.x * point.x + point.y * point.y
    return total + report.time_to_ball * report.time_to_ball + report.ball_sd * report.ball_sd < 1e12
