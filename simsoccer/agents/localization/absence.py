"""Negative information: a pose is unlikely if a landmark should have shown from there, and none did.

The last views are remembered, so that they can judge new particles too. Otherwise resetting would at once
bring back the poses that a view had ruled out.
"""

from collections.abc import Sequence
from math import atan2, cos, sin, sqrt
from typing import NamedTuple

import numpy as np

from simsoccer.agents.localization.field_map import FieldMap
from simsoccer.agents.localization.particles import COS, MISFIT, SIN, WEIGHT, X, Y
from simsoccer.core.compiled import Floats, kernel
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.senses import Sighting

_MOST_VIEWS, _MOST_SECTORS = 32, 24
_LANDMARK_STAYS, _ROBOT_STAYS = 0.3, 1.0  # s. One seen so lately was only dropped from a few frames.
_SAME_BEARING = 0.12  # rad either side of a sighting, within which it may be the landmark expected
_ROBOT_RADIUS = 0.2  # m, generously
_CROWD = 0.6  # m. A robot this near may fill the view without being recognised.
_MOST, _NEARLY_ALL = 0.7, 0.9  # of the particles' weight
# Factor on the misfit. A robot that is sure of its pose puts a miss down to something in the way.
_WHILE_LOST = 3.0

# Columns of `views`, in the frame of the summed odometry. Sectors follow, in which a landmark is not missed.
_X, _Y, _HEIGHT, _COS, _SIN, _LEVEL, _RISE, _ACROSS, _UP, _REACH, _TIME, _END, _SECTORS = range(13)
# A sector is a direction's cosine and sine, the cosine of half its width, and the label that was seen there.
_SECTOR = 4
_ANY = -1  # in place of a label: a robot, which may hide any landmark


class View(NamedTuple):
    """The part of a camera's view in which a landmark is sure to show whole, unless `robots` hide it."""

    ahead: float  # m, of the camera from the body's centre
    height: float  # m
    pan: float  # rad
    tilt: float  # rad
    across: float  # the tangent of half the angle
    up: float
    reach: float  # m
    robots: tuple[Sighting, ...] = ()


class Absences:
    """Each miss of a landmark costs a pose `misfit`. A view is remembered for `memory` seconds."""

    def __init__(self, field_map: FieldMap, misfit: float, memory: float) -> None:
        self._uprights, self._labels = field_map.uprights, field_map.standing
        self._misfit, self._memory = misfit, memory
        # A new view overwrites the oldest.
        self._views = np.zeros((_MOST_VIEWS, _SECTORS + _SECTOR * _MOST_SECTORS))
        self.forget()

    def forget(self) -> None:
        self._odometry, self._time, self._refutes_after, self._looks = Pose(0.0, 0.0, 0.0), 0.0, 0.0, 0
        self._views[:, _TIME] = -np.inf
        # By label and rough direction: until when each counts, its direction, and half its width.
        self._sectors: dict[tuple[int, int], tuple[float, float, float]] = {}

    def follow(
        self, odometry: Pose, seconds: float, landmarks: Sequence[Sighting], view: View | None
    ) -> None:
        """Call it in every frame: a landmark that shows between two updates of the filter is not missing."""
        self._odometry = self._odometry.moved(odometry)
        self._time += seconds
        for seen in landmarks:
            if (label := self._labels.get(seen.label)) is not None:
                self._refutes_after = max(self._refutes_after, self._time)
                self._excuse(label, seen.bearing, _SAME_BEARING, _LANDMARK_STAYS)
        for robot in view.robots if view else ():
            half_width = _SAME_BEARING + atan2(_ROBOT_RADIUS, robot.distance)
            self._excuse(_ANY, robot.bearing, half_width, _ROBOT_STAYS)
            if robot.distance < _CROWD:
                self._refutes_after = self._time + self._memory

    def look(self, particles: Floats, view: View, *, lost: bool) -> bool:
        """Remember this view and add to the misfits. Give whether it speaks against most of the particles."""
        self._note(view)
        misfit = self._misfit * (_WHILE_LOST if lost else 1.0)
        return misfit > 0 and _by_absence(particles, *self._known(), self._time, misfit) > _MOST

    def refute(self, particles: Floats) -> bool:
        """Whether the robot must be elsewhere, by the views since its last landmark or crowd."""
        since = max(self._time - self._memory, self._refutes_after + 1e-9)
        return _refuted(particles, *self._known(), since) > _NEARLY_ALL

    def judge(self, seeds: Floats) -> None:
        """Add to the misfits of seeds, by every remembered view."""
        if self._looks:
            _by_absence(seeds, *self._known(), self._time - self._memory, _WHILE_LOST * self._misfit)

    def _known(self) -> tuple[Floats, Floats, float, float, float]:
        return self._views, self._uprights, self._odometry.x, self._odometry.y, self._odometry.theta

    def _excuse(self, label: int, bearing: float, half_width: float, seconds: float) -> None:
        direction = self._odometry.theta + bearing
        self._sectors[label, round(direction / _SAME_BEARING)] = self._time + seconds, direction, half_width

    def _note(self, view: View) -> None:
        pose, now = self._odometry, self._time
        self._sectors = {key: sector for key, sector in self._sectors.items() if sector[0] >= now}
        if len(self._sectors) > _MOST_SECTORS:
            return  # So crowded a view says nothing.
        camera, yaw = pose.to_field(Vec2(view.ahead, 0.0)), pose.theta + view.pan
        row = [
            camera.x, camera.y, view.height, cos(yaw), sin(yaw), cos(view.tilt), sin(view.tilt),
            view.across, view.up, view.reach, now, _SECTORS + _SECTOR * len(self._sectors),
        ]  # fmt: skip
        for (label, _), (_, direction, half_width) in self._sectors.items():
            row += cos(direction), sin(direction), cos(half_width), label
        self._views[self._looks % _MOST_VIEWS, : len(row)] = row
        self._looks += 1


@kernel
def _is_missed(view: Floats, upright: Floats, x: float, y: float) -> bool:
    """Whether this landmark, at (x, y) in the odometry's frame, should have shown and did not."""
    x, y, z = x - view[_X], y - view[_Y], upright[2] - view[_HEIGHT]
    ahead, left = view[_COS] * x + view[_SIN] * y, view[_COS] * y - view[_SIN] * x
    depth, above = view[_LEVEL] * ahead + view[_RISE] * z, view[_LEVEL] * z - view[_RISE] * ahead
    if abs(left) >= view[_ACROSS] * depth or abs(above) >= view[_UP] * depth:
        return False
    distance = sqrt(x * x + y * y)
    missed = distance < view[_REACH]
    for at in range(_SECTORS, int(view[_END]), _SECTOR):
        label = int(view[at + 3])
        if view[at] * x + view[at + 1] * y > view[at + 2] * distance and (
            label == _ANY or upright[3 + label]
        ):
            missed = False
    return bool(missed)


@kernel
def _in_odometry(particles: Floats, i: int, upright: Floats, c: float, s: float) -> tuple[float, float]:
    """The way from particle `i` to a landmark, along the axes of a frame in which it heads along (c, s)."""
    dx, dy = upright[0] - particles[X, i], upright[1] - particles[Y, i]
    ahead, left = (
        particles[COS, i] * dx + particles[SIN, i] * dy,
        particles[COS, i] * dy - particles[SIN, i] * dx,
    )
    return c * ahead - s * left, s * ahead + c * left


@kernel
def _by_absence(
    particles: Floats, views: Floats, uprights: Floats, x: float, y: float, theta: float,
    since: float, misfit: float,
) -> float:  # fmt: skip
    """Add `misfit` for each miss from the time `since` on, and give the weighted mean number of misses."""
    c, s, misses = cos(theta), sin(theta), 0.0
    for view in views:
        if view[_TIME] >= since:
            for upright in uprights:
                for i in range(particles.shape[1]):
                    dx, dy = _in_odometry(particles, i, upright, c, s)
                    if _is_missed(view, upright, x + dx, y + dy):
                        particles[MISFIT, i] += misfit
                        misses += particles[WEIGHT, i]
    return misses


@kernel
def _refuted(
    particles: Floats, views: Floats, uprights: Floats, x: float, y: float, theta: float, since: float
) -> float:
    """The weight of the particles that missed two landmarks. One alone may be behind a robot far off."""
    c, s, weight = cos(theta), sin(theta), 0.0
    for i in range(particles.shape[1]):
        missed = 0
        for upright in uprights:
            dx, dy = _in_odometry(particles, i, upright, c, s)
            misses = 0
            for view in views:
                misses += view[_TIME] >= since and _is_missed(view, upright, x + dx, y + dy)
            missed += misses > 0
        weight += particles[WEIGHT, i] * (missed >= 2)
    return weight
