"""The named values of one robot in one frame, and their recent past."""

from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from math import degrees, isfinite, nan
from typing import Literal, NamedTuple

from simsoccer.core.game import AgentCycle, Frame, MatchHeader
from simsoccer.core.geometry import Pose, wrap
from simsoccer.motion.body import KinematicModel
from simsoccer.recording.reader import Recording
from simsoccer.viewing.sight import percepts_of

SECONDS = 10.0  # of the past

Group = Literal["belief", "shown", "senses", "command", "tasks", "joints", "signals"]
Readings = dict[str, float | str]  # A unit follows its name after a comma. NaN means unknown.

_READ_AHEAD = 60  # frames; so that stepping backward seldom reads the file


class Key(NamedTuple):
    group: Group
    name: str


class Packet(NamedTuple):
    time: float
    sender: int | None  # None if this robot sent it
    data: bytes


class History:
    """Works values out only when they are asked for. Without a `recording`, it needs each frame noted."""

    def __init__(self, header: MatchHeader, index: int, recording: Recording | None) -> None:
        self._header, self._index, self._recording = header, index, recording
        self._length = round(SECONDS / header.league.tick)  # frames
        self._frames: deque[Frame] = deque(maxlen=self._length + 1)
        self._latest = -1  # the number of the last frame noted
        self._known: dict[Group, dict[int, tuple[float, Readings]]] = {}  # by frame number, with its time
        self._traffic: dict[int, list[Packet]] = {}
        self._kinematic_model: KinematicModel | None = None

    def note(self, frame: Frame) -> int:
        """Gives the frame's number."""
        if self._recording is not None:
            return self._recording.index_at(frame.time)
        if not self._frames or self._frames[-1].time != frame.time:
            self._frames.append(frame)
            self._latest += 1
        return self._latest

    def forget(self) -> None:
        """After a live match has stepped back."""
        self._frames.clear()
        self._known.clear()
        self._traffic.clear()
        self._latest = -1

    def cycle(self, number: int) -> AgentCycle | None:
        if self._recording is not None:
            return self._recording.cycle(number, self._index)
        cycles = self._frame(number).cycles
        return cycles[self._index] if cycles else None

    def readings(self, group: Group, number: int) -> Readings:
        return self._entry(group, number)[1]

    def series(self, key: Key, number: int) -> list[tuple[float, float]]:
        """Times and values up to the frame of this number, with NaN where there was no number."""
        first, known = max(0, number - self._length), self._known.setdefault(key.group, {})
        if len(known) > 4 * self._length:
            self._known[key.group] = known = {each: known[each] for each in known if first <= each <= number}
        if self._recording is not None and first not in known:
            for each in range(max(0, first - _READ_AHEAD), first):
                self._entry(key.group, each)
        entries = (known.get(each) or self._entry(key.group, each) for each in range(first, number + 1))
        return [(time, plottable(readings.get(key.name, nan))) for time, readings in entries]

    def traffic(self, number: int, seconds: float) -> list[Packet]:
        """What it has lately sent and received by radio, newest first."""
        span = range(
            max(0, number - min(round(seconds / self._header.league.tick), self._length)), number + 1
        )
        known = self._traffic
        self._traffic = {each: known[each] if each in known else _packets(self.cycle(each)) for each in span}
        return [packet for each in reversed(span) for packet in self._traffic[each]]

    def signals(self, number: int, seconds: float) -> dict[str, float]:
        """The last whistle and the last gesture that it has lately noticed, in words, with ages in s."""
        tick, latest = self._header.league.tick, dict[str, tuple[str, float]]()
        for each in range(max(0, number - min(round(seconds / tick), self._length)), number + 1):
            for kind, words in self.readings("signals", each).items():
                latest[kind] = f"{kind}: {words}", (number - each) * tick
        return dict(latest.values())

    def _frame(self, number: int) -> Frame:
        if self._recording is not None:
            return self._recording.frame(number)
        return self._frames[number - self._latest - 1]

    def _entry(self, group: Group, number: int) -> tuple[float, Readings]:
        known = self._known.setdefault(group, {})
        if number not in known:
            if len(known) > 8 * self._length:
                known.clear()
            frame = self._frame(number)
            known[number] = frame.time, dict(self._read(group, frame, number))
        return known[number]

    def _read(self, group: Group, frame: Frame, number: int) -> Iterator[tuple[str, float | str]]:
        if group == "belief":
            yield from _errors(self._header, frame, self._index)
        elif group == "joints":
            yield from self._joints(frame, self.cycle(number))
        elif (cycle := self.cycle(number)) is not None:
            yield from _READERS[group](cycle)

    def _joints(self, frame: Frame, cycle: AgentCycle | None) -> Iterator[tuple[str, float]]:
        """As the robot senses them, or else as physics, or its gait and keyframes, have them."""
        model = self._header.robot_of(self._header.players[self._index])
        if model.skeleton is not None:
            angles = cycle.sensors.joints if cycle else ()
            if not angles and frame.world.postures:
                angles = frame.world.postures[self._index].joints
            if not angles:
                self._kinematic_model = self._kinematic_model or KinematicModel(model)
                angles = self._kinematic_model.posture(
                    frame.world.robots[self._index], frame.time, self._index
                ).joints
            for joint, angle in zip(model.skeleton.joints, angles, strict=False):
                yield f"{joint.name}, deg", degrees(angle)


def plottable(value: float | str) -> float:
    """The number in a value, or NaN."""
    with suppress(ValueError):
        number = float({"True": 1, "False": 0}.get(value, value) if isinstance(value, str) else value)
        if isfinite(number) and abs(number) < 1e300:
            return number
    return nan


def _packets(cycle: AgentCycle | None) -> list[Packet]:
    if cycle is None:
        return []
    time, message = cycle.sensors.time, cycle.command.message
    sent = [] if message is None else [Packet(time, None, message)]
    return sent + [Packet(time, each.sender, each.data) for each in cycle.sensors.messages]


def _errors(header: MatchHeader, frame: Frame, index: int) -> Iterator[tuple[str, float]]:
    belief, end = frame.beliefs[index], frame.board.end(header.players[index].side)
    if belief is None:
        return
    robot, ball = frame.world.robots[index].pose.for_end(end), frame.world.ball
    yield "pose error, m", robot.distance_to(belief.pose)
    yield "position sd, m", belief.position_sd
    yield "heading error, deg", degrees(wrap(belief.pose.theta - robot.theta))
    yield "heading sd, deg", degrees(belief.heading_sd)
    yield "ball error, m", Pose(ball.x, ball.y).for_end(end).distance_to(belief.ball) if belief.ball else nan
    yield "believed x, m", belief.pose.x
    yield "believed y, m", belief.pose.y
    yield "believed heading, deg", degrees(belief.pose.theta)


def _shown(cycle: AgentCycle) -> Iterator[tuple[str, float | str]]:
    yield from cycle.command.insight.values if cycle.command.insight else ()


def _senses(cycle: AgentCycle) -> Iterator[tuple[str, float]]:
    sensors, percepts = cycle.sensors, percepts_of(cycle)
    yield "ball seen at, m", percepts.ball.distance if percepts.ball else nan
    yield "ball bearing, deg", degrees(percepts.ball.bearing) if percepts.ball else nan
    yield "landmarks seen", len(percepts.landmarks)
    yield "robots seen", len(percepts.robots)
    yield "head pan, deg", degrees(sensors.head_pan)
    yield "head tilt, deg", degrees(sensors.head_tilt)
    yield "head infrared, m", sensors.infrared
    yield "chest infrared, m", sensors.chest_infrared
    for axis, felt in zip("xyz", sensors.accelerometer, strict=True):
        yield f"accelerometer {axis}, m/s²", felt
    yield "chin switch", sensors.chin
    yield "left paw switch", sensors.left_paw
    yield "right paw switch", sensors.right_paw


def _command(cycle: AgentCycle) -> Iterator[tuple[str, float | str]]:
    walk = cycle.command.walk
    yield "walk forward, m/s", walk.forward
    yield "walk left, m/s", walk.left
    yield "walk turn, deg/s", degrees(walk.turn)
    yield "motion", cycle.command.motion or cycle.sensors.motion or nan


def _tasks(cycle: AgentCycle) -> Iterator[tuple[str, str]]:
    for step in cycle.command.trace:
        for name, value in step.variables:
            yield f"{step.skill}.{name}", value


def _signals(cycle: AgentCycle) -> Iterator[tuple[str, str]]:
    percepts = percepts_of(cycle)
    if (level := cycle.sensors.percepts.whistle or percepts.whistle) is not None:
        yield "Whistle", f"{level:.0f} dB"
    if percepts.gesture is not None:
        yield "Gesture", percepts.gesture.label


_READERS = {"signals": _signals, "shown": _shown, "senses": _senses, "command": _command, "tasks": _tasks}
