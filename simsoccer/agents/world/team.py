"""What team-mates tell each other by radio, and the team's ball."""

from collections.abc import Iterable

import msgspec
from msgspec import Struct

from simsoccer.core.geometry import Pose, Vec2, clamp
from simsoccer.core.params import Params, param
from simsoccer.core.senses import Message, State

NO_CHANCE = 1e3  # s to the ball, for a robot that will not go for it


class News(Struct, frozen=True, gc=False, array_like=True):
    """What a robot has made out of the referee's signals, and of who has played the ball."""

    state: State  # as it believes
    whistle: int | None = None  # dB at the source, of one that it has just heard
    our_kick: bool | None = None  # the set play, or the kick-off after a goal
    played: tuple[int, ...] = ()  # who has played the ball since the last restart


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
    # Only compact reports carry the rest.
    destination: Vec2 | None = None  # where it is walking
    news: News | None = None
    attachment: bytes = b""  # a typed message of the team's own

    def in_words(self) -> str:
        words = [f"{self.number} {self.role}".strip(), f"at ({self.pose.x:.1f}, {self.pose.y:.1f})"]
        if self.ball is not None:
            words.append("holds the ball" if self.holding else f"ball ({self.ball.x:.1f}, {self.ball.y:.1f})")
        if 0 <= self.time_to_ball < NO_CHANCE:
            words.append(f"{self.time_to_ball:.1f} s away")
        return ", ".join(words)


class RadioParams(Params):
    interval: float = param(
        0.19, unit="s", range=(0.03, 5.0), doc="Time between a robot's messages, if the league has no budget."
    )
    memory: float = param(
        1.5, unit="s", range=(0.2, 10.0), doc="Likewise: a team-mate silent for longer is gone."
    )
    pose_drift: float = param(
        0.8, unit="m", range=(0.2, 3.0), doc="On a budget: how wrong its team may be about its place."
    )
    ball_drift: float = param(
        0.45, unit="m", range=(0.1, 2.0), doc="The same about a ball that it has at its feet."
    )
    ball_every: float = param(
        4.0, unit="s", range=(1.0, 20.0), doc="On a budget: time after which it confirms the team's ball."
    )


_COMPACT = b"\xc1"  # MessagePack never uses this byte.
_LONGEST_ROLE = 24  # bytes, in a compact report
_Centimetres = tuple[int, int]
# Number, x, y, theta, role, time to the ball, ball, its sd, holding, opponents, request, and the rest.
_Packed = tuple[
    int, int, int, int, str, int, _Centimetres | None, int, bool, tuple[_Centimetres, ...], int,
    _Centimetres | None, News | None, bytes,
]  # fmt: skip
_pack = msgspec.msgpack.Encoder().encode
_unpack, _unpack_compact = msgspec.msgpack.Decoder(Report).decode, msgspec.msgpack.Decoder(_Packed).decode


def encode_report(report: Report) -> bytes:
    """With every number exact. It takes up to 140 bytes."""
    return _pack(msgspec.structs.astuple(report)[:9])


def encode_compact(report: Report, most: int) -> bytes | None:
    """To the centimetre, in about 40 bytes. To fit `most`, it leaves out opponents and then the role."""
    pose, role = report.pose, report.role.encode(errors="replace")[:_LONGEST_ROLE].decode(errors="ignore")
    ball, destination = (each and _in_centimetres(each) for each in (report.ball, report.destination))
    for opponents, name in ((report.opponents, role), ((), role), ((), "")):
        data = _COMPACT + _pack((
            report.number, *_in_centimetres(pose.position), round(100 * pose.theta), name,
            round(10 * report.time_to_ball), ball, min(round(100 * report.ball_sd), 10_000), report.holding,
            tuple(map(_in_centimetres, opponents)), report.request, destination,
            report.news, report.attachment,
        ))  # fmt: skip
        if len(data) <= most:
            return data
    return None


def is_compact(data: bytes) -> bool:
    return data.startswith(_COMPACT)


def decode_report(data: bytes) -> Report | None:
    """None for anything else that is on the air."""
    try:
        if not is_compact(data):
            report = _unpack(data)
            return report if _is_finite(report) else None
        number, x, y, theta, role, seconds, ball, sd, holding, opponents, request, way, news, attachment = (
            _unpack_compact(data[1:])
        )
    except (msgspec.DecodeError, UnicodeDecodeError):
        return None
    report = Report(
        number, Pose(x / 100, y / 100, theta / 100), role, seconds / 10, ball and _in_metres(ball), sd / 100,
        holding, tuple(map(_in_metres, opponents)), request, way and _in_metres(way), news, attachment,
    )  # fmt: skip
    return report if _is_finite(report) else None


def _in_centimetres(point: Vec2) -> _Centimetres:
    return round(100 * clamp(point.x, -300, 300)), round(100 * clamp(point.y, -300, 300))


def _in_metres(point: _Centimetres) -> Vec2:
    return Vec2(point[0] / 100, point[1] / 100)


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
            if (report := decode_report(message.data)) is not None:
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
