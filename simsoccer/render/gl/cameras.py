"""Where the 3D view is seen from."""

from dataclasses import dataclass
from math import atan2, cos, exp, hypot, inf, pi, radians, sin, tan

import numpy as np
from numpy.typing import ArrayLike

from simsoccer.core.compiled import Floats
from simsoccer.core.game import Frame
from simsoccer.core.geometry import Pose, Vec2, clamp
from simsoccer.core.league import League
from simsoccer.core.optics import CameraPose

_NEAR = 0.005  # m
_LAG = 0.3  # s, of each of the two stages that smooth the ball's path
_SLACK = 0.25  # m that the ball may stray before the camera moves
_LINGER = 2.5  # s on a goal, before it zooms out
_CUT = 1.5  # s of the match. After a longer jump the camera cuts to the ball.
_SPREAD = tan(radians(15))
_WIDE = 16 / 9  # Narrower pictures show more above and below, and no less to the sides.


@dataclass(frozen=True, slots=True)
class Lens:
    """A pinhole camera. Its angles are those of `CameraPose`, in the world's frame."""

    eye: Floats
    yaw: float
    pitch: float
    roll: float = 0.0
    spread: tuple[float, float] = (_WIDE * _SPREAD, _SPREAD)  # tangents of the least half angles: across, up

    @staticmethod
    def aimed(eye: ArrayLike, target: ArrayLike, spread: float = _SPREAD) -> "Lens":
        x, y, z = np.subtract(target, eye)
        return Lens(np.array(eye), atan2(y, x), atan2(z, hypot(x, y)), 0.0, (_WIDE * spread, spread))

    def axes(self) -> Floats:
        """Rows: right, down and ahead."""
        level = np.array([sin(self.yaw), -cos(self.yaw), 0.0])
        ahead = np.array([cos(self.yaw) * cos(self.pitch), sin(self.yaw) * cos(self.pitch), sin(self.pitch)])
        down, c, s = np.cross(ahead, level), cos(self.roll), sin(self.roll)
        return np.array([c * level + s * down, c * down - s * level, ahead])

    def pixel(self, size: tuple[int, int]) -> float:
        """A pixel's size, one metre away."""
        return 2 * max(self.spread[0] / size[0], self.spread[1] / size[1])

    def matrix(self, size: tuple[int, int]) -> Floats:
        """From the world to OpenGL's clip space, with the picture's top row first and no far limit."""
        view = np.column_stack((self.axes(), -self.axes() @ self.eye))
        scale = 2 / self.pixel(size) / np.array(size)
        return np.array([scale[0] * view[0], scale[1] * view[1], view[2] * 0.999 - (0, 0, 0, _NEAR), view[2]])

    def project(self, point: ArrayLike, size: tuple[int, int]) -> tuple[float, float] | None:
        right, down, ahead = (self.axes() @ np.subtract(point, self.eye)).tolist()
        if ahead < _NEAR:
            return None
        scale = ahead * self.pixel(size)
        return size[0] / 2 + right / scale, size[1] / 2 + down / scale

    def on_floor(self, x: float, y: float, size: tuple[int, int]) -> Vec2 | None:
        pixel = self.pixel(size)
        ray = np.array([(x - size[0] / 2) * pixel, (y - size[1] / 2) * pixel, 1.0]) @ self.axes()
        return Vec2(*(self.eye - ray * self.eye[2] / ray[2])[:2].tolist()) if ray[2] < -1e-6 else None


class Follower:
    """The place of play: the ball's path, smoothed in the match's time, so that it rests in a pause."""

    def __init__(self) -> None:
        self.place = self._lead = self._aim = np.zeros(2)
        self.wide = self._widening = 1.0  # 0 in play, and 1 while the teams walk to their places
        self.end = 1  # the goal that play was last near
        self._time = self._played = -inf

    def follow(self, frame: Frame) -> None:
        ball, seconds = np.array([frame.world.ball.x, frame.world.ball.y]), abs(frame.time - self._time)
        self._time, cut = frame.time, seconds >= _CUT
        if frame.board.state == "playing" or any(event.kind == "goal" for event in frame.events):
            self._played = frame.time
        share, slow = (1.0, 1.0) if cut else (1 - exp(-seconds / _LAG), 1 - exp(-seconds / (3 * _LAG)))
        if cut or frame.board.state in ("set", "playing"):
            self._aim = ball if cut else np.clip(self._aim, ball - _SLACK, ball + _SLACK)
        self._lead = self._lead + share * (self._aim - self._lead)
        self.place = self.place + share * (self._lead - self.place)
        self._widening += slow * (float(abs(frame.time - self._played) > _LINGER) - self._widening)
        self.wide += slow * (self._widening - self.wide)
        if cut or abs(self.place[0]) > 0.6:
            self.end = 1 if self.place[0] >= 0 else -1


@dataclass(slots=True)
class Orbit:
    """A camera that circles a point."""

    target: Floats
    yaw: float
    pitch: float
    distance: float

    def turn(self, dx: float, dy: float) -> None:
        """By a drag, in pixels."""
        self.yaw -= 0.006 * dx
        self.pitch = clamp(self.pitch - 0.005 * dy, -pi / 2, -0.03)

    def lens(self) -> Lens:
        ahead = Lens(self.target, self.yaw, self.pitch).axes()[2]
        return Lens(self.target - self.distance * ahead, self.yaw, self.pitch)


def broadcast(league: League, play: Follower) -> Lens:
    """From the stand: it runs along the side line, pans, and zooms out between spells of play."""
    length, width = league.field.length, league.field.width
    x, y = (1 - play.wide) * np.clip(play.place, (-0.37 * length, -0.4 * width), (0.37 * length, 0.4 * width))
    eye = np.array([0.45 * x, -1.35 * width, 0.46 * length])
    target = np.array([x, 0.85 * y - 0.07 * width * play.wide, 0.05])
    half_height = length * (0.145 + 0.215 * play.wide)
    return Lens.aimed(eye, target, half_height / float(np.linalg.norm(target - eye)))


def top(league: League) -> Lens:
    """Laid out as the 2D view is, with room for the benches."""
    field = league.field
    height = 2 * field.length
    across = max(field.carpet_length / 2, field.length / 2 + league.goals.depth) + 0.2
    spread = across / height, (field.carpet_width / 2 + 0.5) / height
    return Lens(np.array([0.0, 0.0, height]), pi / 2, -pi / 2, 0.0, spread)


def behind_goal(league: League, play: Follower) -> Lens:
    line, goals = league.field.length / 2, league.goals
    eye = play.end * (line + goals.depth + 0.35 * line), 0.15 * play.place[1], goals.height + 0.55 * line
    return Lens.aimed(eye, (play.end * 0.72 * line, 0.45 * play.place[1], 0.0), 0.44)


def through_eyes(robot: Pose, camera: CameraPose, view_deg: tuple[float, float]) -> Lens:
    """It shows all that the robot's camera does, and more if the picture has another shape."""
    place = robot.moved(Pose(camera.x, camera.y, camera.yaw))
    across, up = (tan(radians(angle) / 2) for angle in view_deg)
    return Lens(np.array([place.x, place.y, camera.z]), place.theta, camera.pitch, camera.roll, (across, up))
