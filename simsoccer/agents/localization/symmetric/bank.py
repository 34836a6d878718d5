"""The bank of Kalman filters, as Python sees it."""

from collections.abc import Sequence
from math import cos, hypot, pi, radians, sin

import numpy as np

from simsoccer.agents.localization.symmetric import kernels
from simsoccer.agents.localization.symmetric.params import SymmetricParams
from simsoccer.agents.localization.symmetric.tables import (
    STATES,
    THETA,
    Hypothesis,
    Landmark,
    Line,
    Piece,
    Place,
    Progress,
    Seen,
    Settings,
    Step,
    X,
    Y,
)
from simsoccer.core.geometry import Pose, wrap
from simsoccer.core.league import League
from simsoccer.core.records import as_row, as_table, blank_table, column, width
from simsoccer.core.robot import RobotModel
from simsoccer.core.senses import Percepts

_MOST_PERCEPTS = 32  # of each kind in a frame
_COUNT = column(Progress, "count")
_CARRIED = 0.6  # m that it may be from where odometry has it
_TAKEN_FOR = {"crossing L": "crossing T", "crossing T": "crossing L", "crossing X": "crossing T"}
_MISTAKE = 2.5  # the cost of supposing that
_UNKNOWN = 6.0  # the cost of a first place that is a mere guess


class FilterBank:
    """It begins lost."""

    def __init__(self, league: League, robot: RobotModel, params: SymmetricParams, *, camera: bool) -> None:
        marks = [(mark.label, mark.position) for mark in league.landmarks()]
        if league.goals.frame is None:
            marks += [
                (f"post {league.goals.colour(1)}", post) for end in (1, -1) for post in league.posts(end)
            ]
        self._labels = {label: float(index) for index, (label, _) in enumerate(marks)}
        rows = [Landmark(self._labels[label], at.x, at.y) for label, at in marks]
        rows += [
            Landmark(self._labels[mistaken], at.x, at.y, _MISTAKE)
            for label, at in marks
            if (mistaken := _TAKEN_FOR.get(label, "")) in self._labels
        ]
        self._landmarks = as_table(rows, Landmark)
        ways = [(start, end - start) for start, end in league.field.lines()]
        self._lines = as_table(
            [Line(at.x, at.y, cos(way.angle), sin(way.angle), way.length) for at, way in ways], Line
        )
        self._settings = as_row(_settings(league, robot, params, camera))
        self._twisted = 0.4 if robot.gyro else 1.0  # rad that its heading may be from odometry's
        filters = params.hypotheses + 1  # One is for trials, and the means have a row of scratch.
        self._means, self._covariances = np.zeros((filters + 1, STATES)), np.zeros((filters, STATES, STATES))
        self._hypotheses, self._progress = blank_table(filters, Hypothesis), as_row(Progress(0.0, 1.0))
        self._given = np.zeros(width(Step) + _MOST_PERCEPTS * (width(Seen) + width(Piece)))
        self._places = as_table([self._anchor(Pose(-league.field.length / 4, 0.0, 0.0), _UNKNOWN)], Place)
        kernels.begin(self._means[0], self._covariances[0], self._places[0], self._settings)  # to compile it

    @property
    def poses(self) -> list[Pose]:
        """Of the hypotheses, the best first."""
        return [Pose(*row) for row in self._means[: int(self._progress[_COUNT]), : THETA + 1].tolist()]

    @property
    def misfit(self) -> float:
        """The share of the recent percepts that the best hypothesis could not explain."""
        return float(self._hypotheses[0, column(Hypothesis, "misfit")])

    def update(self, step: list[float], percepts: Percepts) -> tuple[float, float, float, float, float]:
        """x, y, theta, and the sds of position and heading. `step` is a `Step`, and is used up."""
        values, labels, sightings = step, self._labels, 0
        for each in percepts.landmarks[:_MOST_PERCEPTS]:
            if (label := labels.get(each.label)) is not None:
                values += label, each.distance, each.bearing, each.distance_sd, each.bearing_sd
                sightings += 1
        for line in percepts.lines[:_MOST_PERCEPTS]:
            start, end = line.start, line.end
            values += start.x, start.y, end.x, end.y
        size = len(values)
        self._given[:size] = values
        return kernels.update(
            self._given, sightings, size, self._means, self._covariances, self._hypotheses, self._progress,
            self._places, self._settings, self._landmarks, self._lines,
        )  # fmt: skip

    def restart(self, places: Sequence[Place]) -> None:
        """It has been put at one of these."""
        self._progress[_COUNT] = 0
        self.add(places)
        first = places[0]
        doubt = _UNKNOWN if len(places) > 1 else 0.0
        self._places[0] = as_row(self._anchor(Pose(first.x, first.y, first.theta), doubt))

    def add(self, places: Sequence[Place]) -> None:
        """It may have been put at one of these. If the bank is full, its worst hypotheses make room."""
        room = len(self._hypotheses) - 1
        places = places[: room - 1]
        first = min(int(self._progress[_COUNT]), room - len(places))
        for index, place in enumerate(places, start=first):
            kernels.begin(self._means[index], self._covariances[index], as_row(place), self._settings)
            self._hypotheses[index] = as_row(Hypothesis(place.cost, 0.0, 0.0))
        self._progress[_COUNT] = first + len(places)

    def suspect(self, places: Sequence[Place]) -> None:
        """Where to look for itself if it gets lost, from now on, besides where it last was."""
        self._places = np.vstack([self._places[:1], as_table(places, Place)])

    def mirror(self) -> None:
        """Turn every belief by half a turn about the centre spot."""
        signs = np.ones(STATES)
        signs[[X, Y]] = -1.0
        self._means *= signs
        self._covariances *= np.outer(signs, signs)
        self._means[:, THETA] = self._means[:, THETA] % (2 * pi) - pi
        was = Place(*self._places[0].tolist())
        self._places[0] = as_row(self._anchor(Pose(-was.x, -was.y, wrap(was.theta + pi)), was.cost))

    def _anchor(self, pose: Pose, cost: float) -> Place:
        return Place(pose.x, pose.y, pose.theta, _CARRIED, _CARRIED, self._twisted, cost)


def _settings(league: League, robot: RobotModel, params: SymmetricParams, camera: bool) -> Settings:
    noise, gyro, detection = robot.noise, robot.gyro, robot.detection
    height, pitch_sd, pitch_seconds, own_share = 0.0, 0.0, 1.0, 1.0
    line_sd, bearing_sd = max(noise.distance, 0.02), radians(max(noise.bearing_deg, 0.2))
    if detection is not None and not camera:
        sway = max(*detection.sway_deg, 0.1)
        height, pitch_seconds, own_share = robot.head.pivot_height, detection.sway_seconds, 0.5
        pitch_sd = radians(hypot(sway, detection.calibration_deg))
        line_sd = radians(
            hypot(0.3 * sway, detection.point_deg)
        )  # The camera's roll adds to a point's error.
        bearing_sd = radians(hypot(sway, detection.point_deg))
    return Settings(
        half_length=league.field.carpet_length / 2, half_width=league.field.carpet_width / 2,
        step_noise=params.step_noise, jitter=params.jitter,
        turn_noise=0.015 if gyro else 0.07, veer_noise=0.0 if gyro else 0.07,
        heading_jitter=0.008 if gyro else 0.03, gain_sd=max(noise.odometry_bias, 0.02),
        turn_bias_sd=2 * radians(gyro.bias_deg) if gyro else noise.odometry_bias, has_gyro=gyro is not None,
        height=height, pitch_sd=pitch_sd, pitch_seconds=pitch_seconds, own_share=own_share,
        line_sd=line_sd, bearing_sd=bearing_sd, caution=params.caution, gate=params.gate,
        search_above=params.search_above, jump_cost=params.jump_cost,
    )  # fmt: skip
