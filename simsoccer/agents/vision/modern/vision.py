"""`Vision`: an image and the camera's pose in, `Percepts` out.

Errors are worked out for the inverse of a distance, in which sizes and angles below the horizon are linear.
"""

from math import atan2, copysign, cos, exp, hypot, nan, radians, sin, sqrt, tan

import numpy as np
from msgspec.structs import astuple

from simsoccer.agents.vision.circle_fit import LEAST_POINTS, fit_circle
from simsoccer.agents.vision.frame import Bytes
from simsoccer.agents.vision.modern import markings
from simsoccer.agents.vision.modern.detector import MOST_POINTS, MOST_SEGMENTS, NO_HORIZON, Detector
from simsoccer.agents.vision.modern.feeding import BALL, POST, ROBOT
from simsoccer.agents.vision.modern.jerseys import JERSEYS, jersey
from simsoccer.agents.vision.modern.markings import Layout, Marking
from simsoccer.agents.vision.modern.network import Object
from simsoccer.agents.vision.modern.scanning import edge_at
from simsoccer.agents.vision.params import VisionParams
from simsoccer.core.geometry import Vec2
from simsoccer.core.league import League
from simsoccer.core.optics import CameraPose, Image
from simsoccer.core.records import as_row, blank_table
from simsoccer.core.robot import RobotModel
from simsoccer.core.senses import LineSighting, Percepts, Sighting

LABELS = {
    markings.CORNER: "crossing L", markings.JUNCTION: "crossing T", markings.CROSS: "crossing X",
    markings.CIRCLE: "circle", markings.MARK: "penalty mark",
}  # fmt: skip
Speed = tuple[float, float]  # rad/s at which a camera turns, to the left and up
_GATE = 4.0  # standard deviations by which size and place may disagree
_TILTED = 0.8  # rad of roll, from which the robot lies on the ground
_NEAR_VIEW = 1.6  # m. A camera that sees no farther sees everything large.
_TINY = 1 / 70  # of the image's width. A ball or a post of a smaller radius needs a higher score.
_PLACE_SD = 0.002  # rad, of a place in the image
_JERSEY_HEIGHT, _JERSEY_SIZE = 0.62, 0.07  # of a robot's height


class Vision:
    """For one of a robot's cameras. Building it compiles its kernels."""

    def __init__(self, league: League, robot: RobotModel, params: VisionParams) -> None:
        self.detector, self._params, self._camera = Detector(params), params, robot.camera
        self._spread = [2 * tan(radians(angle) / 2) for angle in robot.camera.view_deg]
        self._ball_radius, self._body, field = league.ball.radius, robot.body, league.field
        self._post = f"post {league.goals.colours[0]}"
        self._post_radius = league.goals.frame.post_radius if league.goals.frame else 0.0
        reach, ranges = robot.camera.line_range, robot.detection
        self._shoulders, self._neck = None if ranges is None else ranges.shoulders, robot.head.pivot_height
        self._ranges = Layout(
            field.line_width, field.circle_radius, reach,
            *((ranges.crossing_range, ranges.circle_range, ranges.mark_range) if ranges else (reach,) * 3),
        )  # fmt: skip
        self._layout, self._sight, self._maps = as_row(self._ranges), np.zeros(9), np.zeros((2, 3, 3))
        self._pieces, self._found = (
            blank_table(MOST_SEGMENTS, Marking),
            blank_table(2 * MOST_SEGMENTS, Marking),
        )
        self._candidates, self._covariance = np.zeros((2, MOST_POINTS)), np.zeros((2, 2))
        self._pose, self._focal, self._size = CameraPose(0.0, 0.0, 1.0, 0.0, -0.5, 0.0), 1.0, (0, 0)
        self._rays: list[list[float]] = []
        self._last_ball: tuple[float, float, float] | None = None  # its centre and size in the last image
        blank = Image(320, 64, bytes(3 * 320 * 64))
        self.see(blank, self._pose, "red")
        self.detector.follow_ball(blank.planes(), None)
        self._fit_circle(0)
        jersey(blank.planes(), 0.0, 0.0, 1.0, 1.0)
        edge_at(self.detector.edge, 0.0)

    def see(self, image: Image, pose: CameraPose, uniform: str, speed: Speed = (0.0, 0.0)) -> Percepts:
        """`uniform` is this robot's own."""
        if not self._aim(image, pose, speed):
            return Percepts()
        detector, planes, (across, down, corner) = self.detector, image.planes(), self._rays[2]
        horizon = (-corner / down, -across / down) if down < -1e-6 else NO_HORIZON
        detector.detect(planes, horizon, 2 if self._sees_only_near() else 1)
        robots, marks, things = [], [], [each for each in detector.objects if self._on_carpet(each)]
        for thing in things:
            if thing.kind == ROBOT and not self._is_own_shoulder(thing):
                robots.append(self._robot(thing, planes, uniform))
            elif thing.kind == POST and not self._is_own_shoulder(thing):
                marks.append(self._round(thing, self._post, self._post_radius, self._camera.landmark_range))
        lines = self._markings(planes[0], marks) if self._params.lines else ()
        return Percepts(
            self._ball(things), tuple(filter(None, marks)), tuple(filter(None, robots)), (), lines
        )

    def follow_ball(self, image: Image, pose: CameraPose, speed: Speed, seconds: float) -> Percepts:
        """Much cheaper than `see`. It looks where the ball was `seconds` ago, or for a near one anywhere."""
        if not self._aim(image, pose, speed):
            return Percepts()
        if (last := self._last_ball) is None and not self._sees_only_near():
            self.detector.forget()
            return Percepts()
        if last is not None:
            last = (
                last[0] + self._focal * speed[0] * seconds,
                last[1] + self._focal * speed[1] * seconds,
                last[2],
            )
        self.detector.follow_ball(image.planes(), last)
        return Percepts(self._ball(self.detector.objects, last))

    def _aim(self, image: Image, pose: CameraPose, speed: Speed) -> bool:
        """False if the robot lies on the ground."""
        if not (abs(pose.roll) < _TILTED and pose.z > 0):
            self.detector.forget()
            return False
        width, height = image.width, image.height
        fx, fy, per_row = width / self._spread[0], height / self._spread[1], self._camera.readout / height
        self._pose, self._focal, self._size = pose, fx, (width, height)
        shear, stretch = fx * speed[0] * per_row, fy * speed[1] * per_row
        self._sight[:] = astuple(
            markings.Sight(pose.z, pose.pitch, pose.roll, fx, fy, width, height, shear, stretch)
        )
        markings.aim(self._sight, self._maps)
        self._rays = self._maps[0].tolist()
        return True

    def _sees_only_near(self) -> bool:
        return -self._rays[2][2] * _NEAR_VIEW > self._pose.z

    def _ball(
        self, things: list[Object], expected: tuple[float, float, float] | None = None
    ) -> Sighting | None:
        """The likeliest. Its place in the image is noted, or else `expected` is."""
        best, self._last_ball = None, expected
        for thing in things:
            if thing.kind == BALL and not self._is_own_shoulder(thing):
                seen = self._round(thing, "ball", self._ball_radius, self._camera.ball_range)
                if seen is not None and (best is None or seen.confidence > best.confidence):
                    best, self._last_ball = seen, (*thing.centre, thing.box[2] - thing.box[0])
        return best

    def _on_carpet(self, thing: Object) -> bool:
        """What is near enough to be cut by the image's bottom may hide all of the carpet."""
        (x0, _, x1, y1), (width, height) = thing.box, self._size
        return y1 > height - 4 or y1 + width / 80 > edge_at(self.detector.edge, (x0 + x1) / 2 / width)

    def _is_own_shoulder(self, thing: Object) -> bool:
        """Whether its middle lies on the shoulder that the head is turned to."""
        if (shoulders := self._shoulders) is None or abs((pose := self._pose).yaw) < 0.5:
            return False
        x, y, fall = self._ray(*thing.centre)
        ahead, left, up = (
            -pose.x,
            copysign(shoulders.aside, pose.yaw) - pose.y,
            self._neck - shoulders.below - pose.z,
        )
        way = Vec2(x, y).rotated(pose.yaw)
        along = (ahead * way.x + left * way.y - up * fall) / hypot(1, fall)
        return along > 0 and ahead**2 + left**2 + up**2 - along**2 < (1.2 * shoulders.radius) ** 2

    def _ray(self, column: float, row: float) -> tuple[float, float, float]:
        """A unit vector on the ground, and the fall for each metre along it."""
        (a, b, c), (d, e, f), (g, h, i) = self._rays
        x, y = a * column + b * row + c, d * column + e * row + f
        level = max(hypot(x, y), 1e-9)
        return x / level, y / level, -(g * column + h * row + i) / level

    def _on_field(self, x: float, y: float) -> Vec2:
        """From the camera's frame on the ground to the robot's."""
        pose = self._pose
        c, s = cos(pose.yaw), sin(pose.yaw)
        return Vec2(pose.x + c * x - s * y, pose.y + s * x + c * y)

    def _sighting(
        self, label: str, x: float, y: float, sd: float, aside: float, confidence: float
    ) -> Sighting:
        """`sd` is along the line of sight and `aside` across it, in m."""
        place = self._on_field(x, y)
        distance = max(hypot(place.x, place.y), 1e-3)
        bearing_sd = hypot(self._params.attitude_sd, aside / distance)
        return Sighting(label, distance, atan2(place.y, place.x), sd, bearing_sd, confidence)

    def _round(self, thing: Object, label: str, radius: float, farthest: float) -> Sighting | None:
        """A ball or a post's foot. Its size gives one distance and its place another, and both count."""
        (x0, y0, x1, y1), (width, height), drop = thing.box, self._size, self._pose.z - radius
        cut_across, cut_down = x0 < 1 or x1 > width - 1, y0 < 1 or y1 > height - 1
        half = max(x1 - x0, y1 - y0) / 2 if cut_across or cut_down else (x1 - x0 + y1 - y0) / 4
        column = x1 - half if x0 < 1 else x0 + half if cut_across else (x0 + x1) / 2
        row = y1 - half if y0 < 1 else y0 + half if cut_down else (y0 + y1) / 2
        if half < _TINY * width and thing.score < (1 + self._params.ball_score) / 2:
            return None
        x, y, fall = self._ray(column, row)
        slant = hypot(1, fall)
        off_axis = (hypot(column - width / 2, row - height / 2) / self._focal) ** 2
        by_size = half / self._focal / radius / (1 + 0.75 * off_axis) * slant
        share = (
            0.3 if cut_across and cut_down else 0.15 if cut_across or cut_down or thing.kind == POST else 0.05
        )
        size_sd = share * by_size + 0.3 * width / 320 / self._focal / radius
        place_sd = (hypot(self._params.attitude_sd, _PLACE_SD) + share * half / self._focal) * slant**2 / drop
        error, variance = fall / drop - by_size, size_sd**2 + place_sd**2
        inverse = by_size + error * size_sd**2 / variance
        if error * error > _GATE**2 * variance or inverse * farthest < 1 or drop <= 0:
            return None
        sd = size_sd * place_sd / sqrt(variance) / inverse**2 + 0.004
        confidence = thing.score * exp(-error * error / (16 * variance))
        return self._sighting(label, x / inverse, y / inverse, sd, share * radius + 0.003, confidence)

    def _robot(self, thing: Object, planes: Bytes, uniform: str) -> Sighting | None:
        """By its nearest foot. If that is below the image, by its width."""
        (x0, y0, x1, y1), (width, height), body, above = thing.box, self._size, self._body, self._pose.z
        x, y, fall = self._ray((x0 + x1) / 2, y1)
        reach = above / max(fall, 1e-3) + 0.6 * body.half_width
        sd = hypot(
            (self._params.attitude_sd + 2 * _PLACE_SD) * (reach * reach / above + above),
            0.3 * body.half_width,
        )
        if y1 > height - 3:
            reach = max(
                min(0.85 * reach, 1.8 * body.half_width * self._focal / (x1 - x0)), 2 * body.half_width
            )
            sd = 0.3 * reach
        elif reach > self._camera.robot_range or (
            y0 > 2 and (y1 - y0) * reach > 1.8 * body.height * self._focal
        ):
            return None
        column, row, depth = (
            self._maps[1] @ (x * reach, y * reach, _JERSEY_HEIGHT * body.height - above)
        ).tolist()
        depth = max(depth, 0.05)
        size = _JERSEY_SIZE * body.height * self._focal / depth
        worn = jersey(planes, column / depth, row / depth, size, self.detector.carpet[0, 0])
        label = "robot" if worn < 0 else "teammate" if JERSEYS[worn] == uniform else "opponent"
        aside = (0.6 if x0 < 1 or x1 > width - 1 else 0.2) * body.half_width
        return self._sighting(label, x * reach, y * reach, sd, aside, thing.score)

    def _fit_circle(self, count: int) -> tuple[float, float]:
        layout, sd = self._ranges, self._params.attitude_sd
        x, y, pitch, inliers = fit_circle(
            self._candidates[0, :count], self._candidates[1, :count], layout.circle_radius, self._pose.z,
            _PLACE_SD, layout.line_width / 5, sd, self._covariance,
        )  # fmt: skip
        scale = self._pose.z / (self._pose.z + pitch * x)  # back to where the camera's known pitch puts it
        return (x * scale, y * scale) if inliers else (nan, nan)

    def _markings(self, luma: Bytes, marks: list[Sighting | None]) -> tuple[LineSighting, ...]:
        """Gives the lines, and adds the rest to `marks`."""
        detector, above, lines = self.detector, self._pose.z, []
        pieces = self._pieces[: len(detector.segments)]
        count = markings.to_ground(
            self._maps, above, self._layout, detector.points, detector.segments, pieces, self._candidates
        )
        circle = self._fit_circle(count) if count >= LEAST_POINTS else (nan, nan)
        count = markings.read_markings(
            luma,
            detector.hidden,
            self._maps,
            above,
            self._layout,
            detector.points,
            pieces,
            circle,
            self._found,
        )
        for kind, x, y, end_x, end_y in self._found[:count].tolist():
            if kind == markings.LINE:
                lines.append(LineSighting(self._on_field(x, y), self._on_field(end_x, end_y)))
            else:
                aside = 0.02 if kind == markings.CIRCLE else 0.008
                sd = hypot(self._params.attitude_sd, _PLACE_SD) * ((x * x + y * y) / above + above)
                marks.append(self._sighting(LABELS[int(kind)], x, y, hypot(sd, aside), aside, 0.8))
        return tuple(lines)
