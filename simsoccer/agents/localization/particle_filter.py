"""The particle filter. Separate parts move, weigh, estimate, resample and reset."""

from collections.abc import Sequence
from math import pi

import numpy as np

from simsoccer.agents.localization.estimator import Estimator
from simsoccer.agents.localization.field_map import FieldMap
from simsoccer.agents.localization.landmark_memory import LandmarkMemory
from simsoccer.agents.localization.likelihood import by_centre
from simsoccer.agents.localization.measurement_model import make_measurement_model
from simsoccer.agents.localization.motion_model import MotionModel
from simsoccer.agents.localization.negative_information import NegativeInformation, View
from simsoccer.agents.localization.params import LocalizationParams
from simsoccer.agents.localization.particles import ROWS, Particles, Seen, SeenLine
from simsoccer.agents.localization.random_generator import RandomGenerator
from simsoccer.agents.localization.resampling import resample
from simsoccer.agents.localization.sensor_resetting import RESETTINGS
from simsoccer.agents.localization.triangulation import Triangulation
from simsoccer.core.compiled import Floats
from simsoccer.core.geometry import Pose, wrap
from simsoccer.core.records import blank_table
from simsoccer.core.senses import LineSighting, Sighting

_NOWHERE = Pose(0.0, 0.0, 0.0)
_MOST_SIGHTINGS, _MOST_LINES = 40, 3  # in one update
_NO_SIGHTINGS, _NO_LINES = blank_table(0, Seen), blank_table(0, SeenLine)


class ParticleFilter:
    """Call `update` once a frame. Between updates of the particles the estimate follows odometry."""

    def __init__(self, field_map: FieldMap, params: LocalizationParams, random: np.random.Generator) -> None:
        self.pose = _NOWHERE
        self.position_sd = 0.0  # m
        self.heading_sd = 0.0  # rad
        self.particles: Floats = np.zeros((ROWS, params.particles))  # `Particles` names its rows.
        self._params, self._random = params, random
        self._generator = generator = RandomGenerator(random, params.particles)
        self._memory = memory = LandmarkMemory(field_map, params)
        self._negative = negative = NegativeInformation(field_map, params)
        triangulation = Triangulation(params.particles, memory, negative, generator)
        self.motion_model = MotionModel(params, generator)
        self.measurement_model = make_measurement_model(params, memory, triangulation)
        self.estimator = Estimator(params, memory)
        self.resetting = RESETTINGS[params.resetting](params, memory, negative, triangulation, generator)
        self._since_landmarks = self._interval = params.interval
        self.use_map(field_map)

    def use_map(self, field_map: FieldMap) -> None:
        """Start afresh, anywhere on this map."""
        self._map = field_map
        self._labels = field_map.labels if self._params.use_lines else field_map.standing
        self._memory.use_map(field_map)
        self._negative.use_map(field_map)
        self.expect([_NOWHERE], Pose(*field_map.limits, pi))
        self.measurement_model.fit = 0.0  # So that the first landmark already resets.

    def expect(self, poses: Sequence[Pose], within: Pose) -> None:
        """Forget everything, and spread the particles evenly up to `within` from each of `poses`."""
        rows, count = Particles(*self.particles), self._params.particles
        centres = np.array([(pose.x, pose.y, pose.theta) for pose in poses])[np.arange(count) % len(poses)]
        x, y, theta = (
            centres + self._random.uniform(-1, 1, (count, 3)) * (within.x, within.y, within.theta)
        ).T
        rows.x[:], rows.y[:], rows.cos[:], rows.sin[:] = x, y, np.cos(theta), np.sin(theta)
        rows.weight[:], rows.probability[:] = 1 / count, 0.5
        gains = self._random.normal(0, self._params.odometry_bias, (3, count))
        rows.forward_gain[:], rows.left_gain[:], rows.turn_gain[:] = gains
        self._memory.forget()
        self._negative.forget()
        self.measurement_model.restart()
        self.estimator.restart(poses[0])
        self._updated_at, self._seconds, self._jostled = self.pose, 0.0, 0.0
        self._update((), (), None)

    def packed(self, most: int = 200) -> bytes:
        """Some particles, moved on to this frame, as `Insight.particles` holds them."""
        some = Particles(*self.particles[:, :: -(-self._params.particles // most)])
        x, y, c, s, step = some.x, some.y, some.cos, some.sin, Pose(*self._step())
        poses = x + c * step.x - s * step.y, y + s * step.x + c * step.y, np.arctan2(s, c) + step.theta
        return bytes(np.clip(1000 * np.stack(poses, axis=1), -32000, 32000).astype("<i2").tobytes())

    def jostle(self, seconds: float) -> None:
        """The robot was pressed against something for so long."""
        self._jostled += seconds

    def update(
        self,
        odometry: Pose,
        seconds: float,
        landmarks: Sequence[Sighting],
        lines: Sequence[LineSighting] = (),
        view: View | None = None,
    ) -> None:
        """With a `view`, the landmarks that it should have shown and did not are evidence too."""
        self.pose = self.pose.moved(odometry)
        if self._params.negative_information:
            self._negative.follow(odometry, seconds, landmarks, view)
        self._seconds += seconds
        self._since_landmarks += seconds
        interval = self._interval
        if self._since_landmarks < interval:
            return
        minor = None
        for seen in landmarks:
            if seen.label == self._map.minor:
                minor, landmarks = seen, [each for each in landmarks if each is not seen]
        if not self._params.use_lines:
            lines, minor = (), None
            if landmarks and self._labels is not self._map.labels:
                landmarks = [seen for seen in landmarks if seen.label in self._labels]
        # Lines or absences alone say less, and nothing seen only widens the spread, so those wait longer.
        if landmarks or self._seconds >= (2 * interval if lines or view or minor else 0.5):
            if landmarks:
                self._since_landmarks = 0.0
            self._update(landmarks, lines[:_MOST_LINES], view, minor)

    def _step(self) -> tuple[float, float, float]:
        """The way since the particles last moved."""
        way = self._updated_at.to_local(self.pose)
        return way.x, way.y, wrap(self.pose.theta - self._updated_at.theta)

    def _update(
        self,
        landmarks: Sequence[Sighting],
        lines: Sequence[LineSighting],
        view: View | None,
        minor: Sighting | None = None,
    ) -> None:
        params, particles, seconds, step = self._params, self.particles, float(self._seconds), self._step()
        memory, model, estimator = self._memory, self.measurement_model, self.estimator
        self.motion_model.move(
            particles, estimator.last, memory.latest, self._map, step, seconds, self._jostled
        )
        self._seconds = self._jostled = 0.0

        missing = view is not None and self._negative.look(particles, view, lost=estimator.lost)
        if missing and self._negative.is_kidnapped(particles):
            self.resetting.reset_anywhere(particles)
            memory.forget()  # What it saw before is void as well.
            model.fit = 0.0
        seen = self._sightings(landmarks) if landmarks else _NO_SIGHTINGS
        memory.advance(seen, step, seconds)
        seen_lines = _line_table(lines) if lines else _NO_LINES
        if minor is not None and not estimator.lost:  # A whole ring of poses fits it.
            by_centre(particles, minor.distance, minor.bearing, *self._allowed_errors(minor))
        effective, fit = model.weigh(particles, estimator.last, seen, seen_lines, seconds)

        sighted = len(seen) > 0
        pose, position_sd, self.heading_sd = estimator.update(particles, model.fit, sighted, seconds)
        self.pose = self._updated_at = pose
        self.position_sd = max(position_sd, model.least_sd)

        if missing and estimator.lost:
            fit = 0.0  # What it sees may fit, but so would other poses, and something is missing from these.
        if (sighted and fit < params.reset_below) or effective < params.resample_below - 1e-9:
            resample(
                particles, self._generator.exponentials, self._generator.uniform(), params.independent_picks
            )
            if sighted:
                self.resetting.reset(particles, estimator.last, seen, fit)
            self.motion_model.random_walk(particles)

    def _sightings(self, landmarks: Sequence[Sighting]) -> Floats:
        """Those that are on the map, with the errors that the filter allows them."""
        labels, rows = self._labels, []
        for seen in landmarks[:_MOST_SIGHTINGS]:
            label = labels.get(seen.label)
            if label is not None:
                rows.append((label, seen.distance, seen.bearing, *self._allowed_errors(seen)))
        return np.array(rows, np.float64) if rows else _NO_SIGHTINGS

    def _allowed_errors(self, seen: Sighting) -> tuple[float, float]:
        params = self._params
        range_sd = params.caution * seen.distance_sd + params.range_floor
        return range_sd, params.caution * seen.bearing_sd + params.bearing_floor


def _line_table(lines: Sequence[LineSighting]) -> Floats:
    return np.array([(line.start.x, line.start.y, line.end.x, line.end.y) for line in lines], np.float64)
