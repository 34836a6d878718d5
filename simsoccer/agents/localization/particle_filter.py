"""The one particle filter. An update moves, weighs, estimates and renews, each as the options say."""

from collections.abc import Sequence
from math import cos, log, pi, sin

import numpy as np

from simsoccer.agents.localization import estimating, history, moving, seeding, weighing
from simsoccer.agents.localization.absence import Absences, View
from simsoccer.agents.localization.field_map import CELL, FieldMap
from simsoccer.agents.localization.params import LocalizationParams
from simsoccer.agents.localization.particles import (
    AGE,
    COS,
    FORWARD_GAIN,
    LABEL,
    MARK_COLUMNS,
    MISFIT,
    NEVER,
    PROBABILITY,
    ROWS,
    SIGHTING,
    SIN,
    TURN_GAIN,
    WEIGHT,
    X,
    Y,
)
from simsoccer.agents.localization.seeding import uniform
from simsoccer.core.compiled import Floats
from simsoccer.core.geometry import Pose, wrap
from simsoccer.core.senses import LineSighting, Sighting

_NOWHERE = Pose(0.0, 0.0, 0.0)
_MOST_SIGHTINGS, _MOST_LINES = 40, 3  # in one update
_MOST_KEPT, _MOST_MERGED = 64, 12  # rows of the history
_DOUBTFUL_FIT = 0.18
_DOUBTFUL_JUMP = 0.35  # of the estimate, in metres and radians together
_DOUBTFUL_SD = 0.55  # m. Particles that one landmark has gathered may be anywhere on its circle.
_RESET_TRIES = 8
_START_OVER = 0.5  # of the particles. The rest stay, in case the view was only blocked.
_THIS_FRAME = 1e-9  # s
_FIX_SEEDS = 32  # triangulations that are averaged
_FIX_POSITION_SD, _FIX_HEADING_SD = 0.12, 0.08  # m and rad, added to their spread
_FIX_CAUTION = 2.0  # factor on a fix's position sd when weighing
_FIX_SHARED, _FIX_FOLLOWS = 0.55, 0.2  # of that sd, the share that stays; of the way to each new one
_WORST_FIX = 0.01  # of the sum of their likelihoods


class ParticleFilter:
    """Call `update` once a frame. Between updates of the particles the estimate follows odometry."""

    # Python reads an object with this many attributes slowly, unless they are slots.
    __slots__ = (
        "_absences", "_astray", "_blind", "_dice", "_doubt", "_estimate", "_evens", "_fit", "_fixed", "_gaps",
        "_history", "_interval", "_jostled", "_keeps_history", "_kept", "_labels", "_least_sd", "_limits",
        "_map", "_marks", "_memory", "_merged", "_method", "_noises", "_normals", "_params", "_places",
        "_random", "_seconds", "_seen", "_since_landmarks", "_updated_at", "heading_sd", "particles", "pose",
        "position_sd",
    )  # fmt: skip

    def __init__(self, field_map: FieldMap, params: LocalizationParams, random: np.random.Generator) -> None:
        self.pose = _NOWHERE
        self.position_sd = 0.0  # m
        self.heading_sd = 0.0  # rad
        self.particles: Floats = np.zeros((ROWS, params.particles))
        self._params, self._random, p = params, random, params
        self._normals = random.standard_normal(6 * p.particles + 8192)
        self._dice = random.integers(1, 2**31 - 1, size=1, dtype=np.int64)
        spare, size = np.random.default_rng(self._dice), 3 * p.particles + 4096
        self._evens, self._gaps = spare.uniform(-1, 1, size), spare.standard_exponential(size)
        self._noises = p.step_noise, p.turn_noise, p.jitter, p.heading_jitter, p.odometry_bias
        self._method = estimating.METHODS.index(p.estimate)
        self._keeps_history = p.weighing != "sightings" or p.resetting in ("triangulation", "region")
        self._estimate, self._fixed = np.ones((ROWS, 1)), np.ones((ROWS, 1))
        self._seen = np.zeros(SIGHTING * (_MOST_SIGHTINGS + _MOST_LINES))
        self._history, self._merged = (np.zeros((rows, MARK_COLUMNS)) for rows in (_MOST_KEPT, _MOST_MERGED))
        self._since_landmarks = self._interval = p.interval
        self.use_map(field_map)

    def use_map(self, field_map: FieldMap) -> None:
        """Start afresh, anywhere on this map."""
        self._map = field_map
        self._labels = field_map.labels if self._params.use_lines else field_map.standing
        self._places = field_map.places, field_map.first_place
        self._limits = field_map.size[0] / 2, field_map.size[1] / 2
        self._memory = np.zeros((len(field_map.labels), MARK_COLUMNS))
        self._memory[:, LABEL] = range(len(field_map.labels))
        misfit = -log(self._params.miss_chance)
        self._absences = Absences(field_map, misfit, self._params.memory)
        self.expect([_NOWHERE], Pose(*self._limits, pi))
        self._fit = 0.0  # So that the first landmark already resets.

    def expect(self, poses: Sequence[Pose], within: Pose) -> None:
        """Forget everything, and spread the particles evenly up to `within` from each of `poses`."""
        rows, count, first = self.particles, self._params.particles, poses[0]
        centres = np.array([(pose.x, pose.y, pose.theta) for pose in poses])[np.arange(count) % len(poses)]
        x, y, theta = (
            centres + self._random.uniform(-1, 1, (count, 3)) * (within.x, within.y, within.theta)
        ).T
        rows[X], rows[Y], rows[COS], rows[SIN] = x, y, np.cos(theta), np.sin(theta)
        rows[WEIGHT], rows[PROBABILITY] = 1 / count, 0.5
        rows[FORWARD_GAIN : TURN_GAIN + 1] = self._random.normal(0, self._params.odometry_bias, (3, count))
        self._memory[:, AGE], self._kept, self._marks = NEVER, 0, self._merged[:0]
        self._absences.forget()
        self._estimate[: SIN + 1, 0] = first.x, first.y, cos(first.theta), sin(first.theta)
        self._fit = 0.4  # How well recent sightings fitted, from 0 to 1.
        self._blind = 0.0  # s without one
        self._least_sd = 0.0  # m
        self._doubt = False  # From a misfit, a jump or a long blindness until two landmarks agree again.
        self._astray = False  # The same, but not for blindness alone.
        self._updated_at, self._seconds, self._jostled = self.pose, 0.0, 0.0
        self._update((), (), None)

    def packed(self, most: int = 200) -> bytes:
        """Some particles, moved on to this frame, as `Insight.particles` holds them."""
        x, y, c, s = self.particles[: SIN + 1, :: -(-self._params.particles // most)]
        step = Pose(*self._step())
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
            self._absences.follow(odometry, seconds, landmarks, view)
        self._seconds += seconds
        self._since_landmarks += seconds
        interval = self._interval
        if self._since_landmarks < interval:
            return
        if not self._params.use_lines:
            lines = ()
            if landmarks and self._labels is not self._map.labels:
                landmarks = [seen for seen in landmarks if seen.label in self._labels]
        # Lines or absences alone say less, and nothing seen only widens the spread, so those wait longer.
        if landmarks or self._seconds >= (2 * interval if lines or view else 0.5):
            if landmarks:
                self._since_landmarks = 0.0
            self._update(landmarks, lines[:_MOST_LINES], view)

    def _step(self) -> tuple[float, float, float]:
        """The way since the particles last moved."""
        way = self._updated_at.to_local(self.pose)
        return way.x, way.y, wrap(self.pose.theta - self._updated_at.theta)

    def _update(
        self, landmarks: Sequence[Sighting], lines: Sequence[LineSighting], view: View | None
    ) -> None:
        params, particles, seconds = self._params, self.particles, float(self._seconds)
        forward, left, turn = self._step()
        sightings = self._note(landmarks, lines)
        moving.move(
            particles, self._estimate, self._memory, self._normals, uniform(self._dice),
            forward, left, turn, seconds, self._jostled, *self._noises, *self._limits,
        )  # fmt: skip
        self._seconds = self._jostled = 0.0
        missing = view is not None and self._absences.look(particles, view, lost=self._astray)
        if missing and self._absences.refute(particles):
            self._start_over()
        if self._keeps_history:
            self._kept, marks = history.advance(
                self._history, self._kept, self._merged, self._map.first_place, self._seen, sightings,
                forward, left, turn, seconds, params.memory, params.memory_walk, params.memory_turn,
            )  # fmt: skip
            self._marks = self._merged[:marks]
        effective, fit = self._weigh(sightings, len(lines), seconds)

        x, y, theta, position_sd, self.heading_sd, jump = estimating.estimate(
            particles, self._estimate, self._method, *self._map.size
        )
        self.pose = self._updated_at = Pose(x, y, theta)
        self._blind = 0.0 if sightings else self._blind + seconds
        upset = self._fit < _DOUBTFUL_FIT or jump > _DOUBTFUL_JUMP
        if upset or self._blind > params.blind_for:
            self._doubt = True
        elif self._doubt:
            self._doubt = not weighing.is_confirmed(
                self._estimate, self._memory, *self._places, len(self._map.standing), params.memory
            )
        self._astray = self._doubt and (self._astray or upset)
        self.position_sd = max(position_sd, _DOUBTFUL_SD if self._doubt else 0.0, self._least_sd)

        if missing and self._astray:
            fit = 0.0  # What it sees may fit, but so would other poses, and something is missing from these.
        lost = sightings > 0 and fit < params.reset_below
        if lost or effective < params.resample_below - 1e-9:
            moving.resample(particles, self._gaps, uniform(self._dice), params.independent_picks)
            most = params.particles * params.reset_share
            if params.reset_always and sightings:
                self._reset(round(most), sightings)
            elif lost:
                self._reset(min(int(most * (1 - fit / params.reset_below) + 1), params.particles), sightings)
            if params.random_walk or params.random_turn:
                moving.wander(
                    particles, self._evens, uniform(self._dice), params.random_walk, params.random_turn
                )

    def _note(self, landmarks: Sequence[Sighting], lines: Sequence[LineSighting]) -> int:
        """Write what was seen where the kernels read it, and give the number of known landmarks."""
        params, labels = self._params, self._labels
        values: list[float] = []
        for seen in landmarks[:_MOST_SIGHTINGS]:
            label = labels.get(seen.label)
            if label is not None:
                range_sd = params.caution * seen.distance_sd + params.range_floor
                bearing_sd = params.caution * seen.bearing_sd + params.bearing_floor
                values += label, seen.distance, seen.bearing, range_sd, bearing_sd
        sightings = len(values) // SIGHTING
        for line in lines:
            values += line.start.x, line.start.y, line.end.x, line.end.y
        self._seen[: len(values)] = values
        return sightings

    def _weigh(self, sightings: int, lines: int, seconds: float) -> tuple[float, float]:
        """Give the effective share of the particles, and the fit by which to decide on resetting."""
        params, each = self._params, self._params.weighing == "sightings"
        # The other ways of weighing still hold the estimate against each sighting, to know when to doubt it.
        self._fit, effective, likelihood = weighing.by_sightings(
            self.particles if each else self._estimate, self._memory, *self._places, self._map.line_distances,
            self._seen, sightings, lines, self._fit, params.outlier, params.line_noise, CELL,
        )  # fmt: skip
        if each:
            at_once = params.resetting == "sensors" and sightings
            return effective, likelihood ** (1 / sightings) if at_once else self._fit
        if sightings and params.weighing == "bearings":
            weighing.by_bearings(
                self.particles, self._marks, *self._places, params.bearing_tolerance, seconds
            )
            return 0.0, self._fit
        if sightings and (fix := self._fix()) is not None:
            # One fix after another rests on much the same sightings, so their errors do not average out.
            x, y, theta, position_sd, heading_sd = fix
            self._least_sd += _FIX_FOLLOWS * (_FIX_SHARED * position_sd - self._least_sd)
            sds = _FIX_CAUTION * position_sd, heading_sd
            return weighing.by_fix(self.particles, x, y, theta, *sds, params.outlier), self._fit
        return 1.0, self._fit

    def _triangulated(self, count: int) -> tuple[Floats, float]:
        seeds = seeding.triangulated(
            count,
            self._params.particles,
            self._marks,
            *self._places,
            self._normals,
            self._dice,
            *self._limits,
        )
        self._absences.judge(seeds)
        return seeds, weighing.by_memory(seeds, self._marks, *self._places, NEVER)

    def _fix(self) -> tuple[float, float, float, float, float] | None:
        """The pose that the remembered landmarks alone give, and the sds of its position and heading."""
        if len(self._marks) < 2:
            return None
        seeds, likelihood = self._triangulated(_FIX_SEEDS)
        if likelihood < _WORST_FIX:
            return None
        x, y, theta, position_sd, heading_sd, _ = estimating.estimate(
            seeds, self._fixed, estimating.FOLLOWED_CLUSTER, *self._map.size
        )
        return x, y, theta, position_sd + _FIX_POSITION_SD, heading_sd + _FIX_HEADING_SD

    def _start_over(self) -> None:
        """What is missing says that the robot is elsewhere, so what it saw before is void as well."""
        slots = self._params.particles
        seeds = seeding.anywhere(round(_START_OVER * slots), _RESET_TRIES, slots, self._dice, *self._limits)
        self._absences.judge(seeds)
        seeding.adopt(self.particles, seeds, _RESET_TRIES)
        self.particles[WEIGHT], self.particles[MISFIT], self._fit = 1 / slots, 0.0, 0.0
        self._memory[:, AGE], self._kept = NEVER, 0

    def _reset(self, count: int, sightings: int) -> None:
        params, way = self._params, self._params.resetting
        if way == "region":
            if (fix := self._fix()) is not None:
                seeding.scatter(self.particles, count, self._dice, *fix)
        elif way == "triangulation" and len(self._marks) >= 2:
            tries = 1 if params.reset_always else _RESET_TRIES  # One that is always on must be cheap.
            seeding.adopt(self.particles, self._triangulated(count * tries)[0], tries)
        elif way != "triangulation" or params.arcs:
            guided = way != "sensors"
            seeds = seeding.on_circles(
                count, _RESET_TRIES, params.particles, self._seen, sightings, self._memory, self._estimate,
                *self._places, self._normals, self._dice, *self._limits, guided,
            )  # fmt: skip
            self._absences.judge(seeds)
            weighing.by_memory(seeds, self._memory, *self._places, params.memory if guided else _THIS_FRAME)
            seeding.adopt(self.particles, seeds, _RESET_TRIES)
