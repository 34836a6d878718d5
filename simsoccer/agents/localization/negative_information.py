"""Negative information: a pose is unlikely if a landmark should have shown from there, and none did.

The last views are remembered, so that they can judge new particles too. Otherwise resetting would at once
bring back the poses that a view had ruled out.
"""

from collections.abc import Sequence
from math import atan2, cos, log, sin, sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simsoccer.agents.localization.field_map import FieldMap, Upright
from simsoccer.agents.localization.params import LocalizationParams
from simsoccer.agents.localization.particles import named
from simsoccer.core.compiled import Floats, kernel
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.records import Record, blank_table, column, records, width
from simsoccer.core.senses import Sighting

_MOST_VIEWS, _MOST_SECTORS = 32, 24
_LANDMARK_STAYS, _ROBOT_STAYS = 0.3, 1.0  # s. One seen so lately was only dropped from a few frames.
_SAME_BEARING = 0.12  # rad either side of a sighting, within which it may be the landmark expected
_ROBOT_RADIUS = 0.2  # m, generously
_CROWD = 0.6  # m. A robot this near may fill the view without being recognised.
_MOST, _NEARLY_ALL = 0.7, 0.9  # of the particles' weight
# Factor on the misfit. A robot that is sure of its pose puts a miss down to something in the way.
_WHILE_LOST = 3.0

_ANY = -1  # in place of a label: a robot, which may hide any landmark


class _Look(Record):
    """A remembered `View`, in the frame of the summed odometry."""

    x: float
    y: float
    height: float
    yaw_cos: float
    yaw_sin: float
    tilt_cos: float
    tilt_sin: float
    across: float
    up: float
    reach: float
    time: float
    sectors: float  # how many


class _Sector(Record):
    """A direction in which something with this label was seen, so that a landmark there is not missed."""

    cos: float
    sin: float
    half_width_cos: float
    label: float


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


class NegativeInformation:
    """Each miss of a landmark adds to the misfit of a pose."""

    def __init__(self, field_map: FieldMap, params: LocalizationParams) -> None:
        self._misfit, self._memory = -log(params.miss_chance), params.memory
        # A new view overwrites the oldest.
        self._views = blank_table(_MOST_VIEWS, _Look)
        self._view_sectors = np.zeros((_MOST_VIEWS, _MOST_SECTORS, width(_Sector)))
        self.use_map(field_map)

    def use_map(self, field_map: FieldMap) -> None:
        self._map, self._labels = field_map, field_map.standing
        self.forget()

    def forget(self) -> None:
        self._odometry, self._time, self._refutes_after, self._looks = Pose(0.0, 0.0, 0.0), 0.0, 0.0, 0
        self._views[:, column(_Look, "time")] = -np.inf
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

    def is_kidnapped(self, particles: Floats) -> bool:
        """Whether the robot must be elsewhere, by the views since its last landmark or crowd."""
        since = max(self._time - self._memory, self._refutes_after + 1e-9)
        return _refuted(particles, *self._known(), since) > _NEARLY_ALL

    def judge(self, seeds: Floats) -> None:
        """Add to the misfits of seeds, by every remembered view."""
        if self._looks:
            _by_absence(seeds, *self._known(), self._time - self._memory, _WHILE_LOST * self._misfit)

    def _known(self) -> tuple[Floats, Floats, Floats, NDArray[np.bool_], float, float, float]:
        at, marks = self._odometry, self._map
        return self._views, self._view_sectors, marks.uprights, marks.seen_as, at.x, at.y, at.theta

    def _excuse(self, label: int, bearing: float, half_width: float, seconds: float) -> None:
        direction = self._odometry.theta + bearing
        self._sectors[label, round(direction / _SAME_BEARING)] = self._time + seconds, direction, half_width

    def _note(self, view: View) -> None:
        pose, now = self._odometry, self._time
        self._sectors = {key: sector for key, sector in self._sectors.items() if sector[0] >= now}
        if len(self._sectors) > _MOST_SECTORS:
            return  # So crowded a view says nothing.
        camera, yaw = pose.to_field(Vec2(view.ahead, 0.0)), pose.theta + view.pan
        row = self._looks % _MOST_VIEWS
        self._views[row] = (
            camera.x, camera.y, view.height, cos(yaw), sin(yaw), cos(view.tilt), sin(view.tilt),
            view.across, view.up, view.reach, now, len(self._sectors),
        )  # fmt: skip
        for at, ((label, _), (_, direction, half_width)) in enumerate(self._sectors.items()):
            self._view_sectors[row, at] = cos(direction), sin(direction), cos(half_width), label
        self._looks += 1


@kernel
def _is_missed(
    view: _Look, sectors: Sequence[_Sector], seen_as: NDArray[np.bool_], x: float, y: float, z: float
) -> bool:
    """Whether a landmark at (x, y, z) in the odometry's frame should have shown, and did not."""
    x, y, z = x - view.x, y - view.y, z - view.height
    ahead, left = view.yaw_cos * x + view.yaw_sin * y, view.yaw_cos * y - view.yaw_sin * x
    depth, above = view.tilt_cos * ahead + view.tilt_sin * z, view.tilt_cos * z - view.tilt_sin * ahead
    if abs(left) >= view.across * depth or abs(above) >= view.up * depth:
        return False
    distance = sqrt(x * x + y * y)
    missed = distance < view.reach
    for at in range(int(view.sectors)):
        sector = sectors[at]
        within = sector.cos * x + sector.sin * y > sector.half_width_cos * distance
        if within and (sector.label == _ANY or seen_as[int(sector.label)]):
            missed = False
    return bool(missed)


@kernel
def _in_odometry(table: Floats, i: int, upright: Upright, c: float, s: float) -> tuple[float, float]:
    """The way from particle `i` to a landmark, along the axes of a frame in which it heads along (c, s)."""
    particles = named(table)
    dx, dy = upright.x - particles.x[i], upright.y - particles.y[i]
    ahead, left = particles.cos[i] * dx + particles.sin[i] * dy, particles.cos[i] * dy - particles.sin[i] * dx
    return c * ahead - s * left, s * ahead + c * left


@kernel
def _by_absence(
    table: Floats, views: Floats, sectors: Floats, uprights: Floats, seen_as: NDArray[np.bool_],
    x: float, y: float, theta: float, since: float, misfit: float,
) -> float:  # fmt: skip
    """Add `misfit` for each miss from the time `since` on, and give the weighted mean number of misses."""
    particles, c, s, misses = named(table), cos(theta), sin(theta), 0.0
    for row, view in enumerate(records(views, _Look)):
        if view.time >= since:
            for mark, upright in enumerate(records(uprights, Upright)):
                excused, labels = records(sectors[row], _Sector), seen_as[mark]
                for i in range(len(particles.x)):
                    dx, dy = _in_odometry(table, i, upright, c, s)
                    if _is_missed(view, excused, labels, x + dx, y + dy, upright.height):
                        particles.misfit[i] += misfit
                        misses += particles.weight[i]
    return misses


@kernel
def _refuted(
    table: Floats, views: Floats, sectors: Floats, uprights: Floats, seen_as: NDArray[np.bool_],
    x: float, y: float, theta: float, since: float,
) -> float:  # fmt: skip
    """The weight of the particles that missed two landmarks. One alone may be behind a robot far off."""
    particles, c, s, weight = named(table), cos(theta), sin(theta), 0.0
    for i in range(len(particles.x)):
        missed = 0
        for mark, upright in enumerate(records(uprights, Upright)):
            dx, dy = _in_odometry(table, i, upright, c, s)
            misses = 0
            for row, view in enumerate(records(views, _Look)):
                if view.time >= since:
                    excused = records(sectors[row], _Sector)
                    misses += _is_missed(view, excused, seen_as[mark], x + dx, y + dy, upright.height)
            missed += misses > 0
        weight += particles.weight[i] * (missed >= 2)
    return weight
