"""An endless supply of rendered frames with exact labels, each of a scene made up for it."""

from dataclasses import replace as changed
from math import atan2, cos, exp, log, pi, sin, tan, tau

import numpy as np
from msgspec.structs import replace

from simsoccer.core.league import League
from simsoccer.core.randomness import stream
from simsoccer.core.records import column
from simsoccer.core.robot import RobotModel
from simsoccer.motion.body import KinematicModel
from simsoccer.sensors.camera.boxes import Thing, boxes
from simsoccer.sensors.camera.canvas import Canvas, View
from simsoccer.sensors.camera.imager import Imager
from simsoccer.sensors.camera.raycast import Look, Singles
from simsoccer.sensors.camera.shapes import Kind
from simsoccer.tools.vision.learning.examples import Example, label_rows
from simsoccer.tools.vision.learning.random_halls import BALL, CHOICES, PAINT, SHELL, TRIM, Hall, random_hall
from simsoccer.tools.vision.learning.random_robots import random_robot
from simsoccer.tools.vision.learning.spoiling import Spoiler

_WIDTH, _HEIGHT = 320, 240
_FULL_SIZE = 0.4  # the share of frames that are twice as large
_HALLS, _ROBOTS, _FRAMES_A_HALL = 12, 64, 100  # at hand at one time; and before one hall is replaced
_LOOKS = {
    "grain": (4, 75), "grain_fade": (8, 22), "ragged": (0.8, 2.5), "sky": (0.55, 0.9), "overhead": (0.1, 0.5),
    "side_x": (-0.25, 0.25), "side_y": (-0.25, 0.25), "crease": (0.0, 0.6), "patch": (-0.01, 0.04),
    "patch_light": (0.04, 0.4),
}  # fmt: skip
_LOOK_COLUMNS, _LOOK_RANGES = [column(Look, name) for name in _LOOKS], np.array(list(_LOOKS.values())).T
_Row = tuple[float, ...]


class RandomFrames:
    def __init__(self, league: League, robot: RobotModel, seed: int) -> None:
        self._league, self._robot, self._body = league, robot, KinematicModel(robot)
        self._random, self._count = stream(seed, "random frames"), 0
        self._halls: list[Hall] = []
        self._robots: list[Singles] = []
        cameras = (replace(robot.camera, size=(_WIDTH * times, _HEIGHT * times)) for times in (1, 2))
        self._imagers = [Imager(camera, 1.5, 0.0, seed) for camera in cameras]
        self._canvas, self._spoiler = Canvas(_WIDTH, _HEIGHT), Spoiler(self._random)

    def next(self) -> Example:
        random, self._count = self._random, self._count + 1
        if len(self._halls) < _HALLS or self._count % _FRAMES_A_HALL == 0:
            self._halls = [random_hall(self._league, random), *self._halls[: _HALLS - 1]]
        if len(self._robots) < _ROBOTS or self._count % 6 == 0:
            self._robots = [random_robot(self._robot, self._body, random), *self._robots[: _ROBOTS - 1]]
        hall = self._halls[random.integers(len(self._halls))]
        view = self._view(hall)
        rows, things = self._scene(hall, view)
        times = 1 + (random.random() < _FULL_SIZE)
        labels = label_rows(boxes(self._canvas, view, hall.plan, rows, things), _WIDTH, _HEIGHT, times)

        imager, backdrop = self._imagers[times - 1], changed(hall.backdrop, look=hall.backdrop.look.copy())
        backdrop.look[_LOOK_COLUMNS] = random.uniform(*_LOOK_RANGES)
        view = view._replace(fx=times * view.fx, fy=times * view.fy)
        imager.canvas.start(view, backdrop)
        imager.canvas.add(view, backdrop, rows, hall.palette)
        right, down = random.normal(0, (6, 2.5)) * times * (random.random() < 0.4)
        image = imager.image(self._count, random.uniform(0.8, 1.15), (float(right), float(down)))
        return Example(self._spoiler.spoiled(image.planes(), min(1.0, random.uniform(0.2, 2.0))), labels)

    def _view(self, hall: Hall) -> View:
        random = self._random
        x, y = (random.uniform(-half + 0.35, half - 0.35) for half in hall.carpet)
        yaw, lower = random.uniform(-pi, pi), random.random() < 0.22
        if random.random() < 0.45:  # towards a goal
            yaw = atan2(-y, float(random.choice((-1, 1))) * (hall.carpet[0] - 0.6) - x) + random.normal(
                0, 0.25
            )
        pitch = random.uniform(-1.3, -0.55) if lower else random.triangular(-0.6, -0.22, 0.15)
        # A lower camera's image is halved before the network sees it, which is like a shorter lens.
        focal = 300 * (
            random.uniform(0.5, 0.9) if lower and random.random() < 0.5 else random.uniform(0.85, 1.2)
        )
        height = random.uniform(0.41, 0.54) if random.random() < 0.9 else random.uniform(0.3, 0.6)
        roll = random.normal(0, 0.05 if random.random() < 0.8 else 0.25)
        return View(x, y, height, yaw, pitch, roll, focal, focal, random.normal(0, 0.04), 0.0)

    def _place(self, hall: Hall, view: View, nearest: float, farthest: float) -> tuple[float, float]:
        """On the carpet and mostly in view, with each doubling of the distance about as likely."""
        random, half = self._random, atan2(_HEIGHT / 2, view.fy) + 0.06
        near = max(nearest, view.z / tan(min(half - view.pitch, 1.5)) - 0.1)
        far = max(near + 0.1, min(farthest, view.z / tan(max(-view.pitch - half, 0.01)) + 0.1))
        distance = exp(log(near) + log(far / near) * random.random() ** 0.8)
        depth = distance * cos(view.pitch) - view.z * sin(view.pitch)
        aside, c, s = random.uniform(-1.08, 1.08) * depth * _WIDTH / 2 / view.fx, cos(view.yaw), sin(view.yaw)
        x, y = view.x + c * distance - s * aside, view.y + s * distance + c * aside
        length, width = (half - random.uniform(0.1, 0.5) for half in hall.carpet)
        return max(-length, min(x, length)), max(-width, min(y, width))

    def _scene(self, hall: Hall, view: View) -> tuple[Singles, list[Thing]]:
        random, radius, robots, taken = self._random, self._league.ball.radius, [], [(view.x, view.y)]
        flat: list[_Row] = []
        for _ in range(random.choice((0, 1, 1, 2, 3, 5)) if view.pitch > -0.55 else random.integers(3) // 2):
            x, y = self._place(hall, view, 0.3 if view.pitch < -0.55 or random.random() < 0.2 else 1.2, 9.0)
            if all(abs(x - a) + abs(y - b) > 0.33 for a, b in taken):
                taken.append((x, y))
                robots.append(
                    _moved(self._robots[random.integers(len(self._robots))], x, y, random.uniform(0, tau))
                )
                flat += self._shadows(x, y, 0.17, 0.6)
        for _ in range(random.integers(3)):  # A penalty mark, or a scrap of tape.
            (x, y), heading, half = (
                self._place(hall, view, 0.15, 4.0),
                random.uniform(0, pi),
                random.uniform(0.04, 0.07),
            )
            for turn in (0.0, pi / 2)[: 1 + (random.random() < 0.8)]:
                dx, dy = half * cos(heading + turn), half * sin(heading + turn)
                flat.insert(0, (Kind.STRIP, PAINT, x - dx, y - dy, 0.0, x + dx, y + dy, 0.0, half * 0.45))
        balls: list[_Row] = []
        for _ in range(random.choice((0, 1, 1, 2, 3))):
            x, y = self._ball_place(hall, view, taken[1:])
            if all(abs(x - a) + abs(y - b) > 3 * radius for a, b in taken):
                taken.append((x, y))
                spin, material = random.normal(size=4), BALL * CHOICES + int(random.integers(CHOICES))
                balls.append((Kind.BALL, material, x, y, radius, *(spin[:3] / np.linalg.norm(spin)), radius))
                flat += self._shadows(x, y, 1.25 * radius, 0.12)
        parts = [
            hall.marks,
            np.reshape([*flat, *self._own_body(view)], (-1, 9)),
            hall.solids,
            *robots,
            np.reshape(balls, (-1, 9)),
        ]
        starts = np.cumsum([len(part) for part in parts]).tolist()
        things = [Thing("post", starts[1] + post.first, starts[1] + post.after) for post in hall.posts]
        things += [Thing("robot", starts[2 + n], starts[3 + n]) for n in range(len(robots))]
        things += [Thing("ball", row, row + 1) for row in range(starts[-2], starts[-1])]
        return np.concatenate(parts, dtype=np.float32), things

    def _ball_place(self, hall: Hall, view: View, robots: list[tuple[float, float]]) -> tuple[float, float]:
        random, (x, y) = self._random, self._place(hall, view, 0.12, 7.0)
        if (kind := random.random()) < 0.22 and robots:
            (x, y), way, gap = (
                robots[random.integers(len(robots))],
                random.uniform(0, tau),
                random.uniform(0.15, 0.3),
            )
            return x + gap * cos(way), y + gap * sin(way)
        if kind > 0.75:  # on the nearest line
            starts, ways = hall.marks[:, 2:4], hall.marks[:, 5:7] - hall.marks[:, 2:4]
            shares = (((x, y) - starts) * ways).sum(axis=1) / (ways * ways).sum(axis=1)
            feet = starts + shares.clip(0, 1)[:, None] * ways
            x, y = feet[abs(feet - (x, y)).sum(axis=1).argmin()] + random.normal(0, 0.02, 2)
        return x, y

    def _shadows(self, x: float, y: float, radius: float, longest: float) -> list[_Row]:
        random = self._random
        dx, dy = random.normal(0, longest, 2) * (random.random() < 0.3)
        return [(Kind.SHADOW, 0, x, y, 0.0, x + dx, y + dy, 0.0, radius)] * int(random.choice((0, 1, 1, 2)))

    def _own_body(self, view: View) -> list[_Row]:
        """Now and then a shoulder or the toes, which are no ball and no other robot."""
        random, (corner, across, down) = self._random, np.array(view.rays(_WIDTH, _HEIGHT))
        if random.random() > 0.14:
            return []
        toes, column = view.pitch < -0.9, random.uniform(0, _WIDTH)
        depth, radius = (0.42, 0.04) if toes else (random.uniform(0.09, 0.16), 0.034)
        size, material = (
            view.fx * radius / depth,
            random.choice((SHELL, TRIM)) * CHOICES + random.integers(CHOICES),
        )
        row, rows = _HEIGHT + size * random.uniform(-0.3, 0.7), []
        for u in (column, column + 2.6 * size)[: 1 + toes]:
            a, b = (view[:3] + depth * (corner + u * across + v * down) for v in (row, row + 2 * size))
            rows.append((Kind.CAPSULE, material, *a, *b, radius))
        return rows


def _moved(rows: Singles, x: float, y: float, heading: float) -> Singles:
    c, s, moved = cos(heading), sin(heading), rows.copy()
    moved[:, 2:6:3] = x + c * rows[:, 2:6:3] - s * rows[:, 3:7:3]
    moved[:, 3:7:3] = y + s * rows[:, 2:6:3] + c * rows[:, 3:7:3]
    return moved
