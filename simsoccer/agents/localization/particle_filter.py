"""Monte Carlo localization with sensor resetting."""

from collections.abc import Mapping, Sequence
from math import pi
from typing import Any, ClassVar

import numpy as np

from simsoccer.agents.localization import particles as kernels
from simsoccer.agents.localization.field_map import CELL, FieldMap
from simsoccer.core.compiled import Floats
from simsoccer.core.geometry import Pose
from simsoccer.core.params import Params, param
from simsoccer.core.senses import LineSighting, Sighting

_NOWHERE = Pose(0.0, 0.0, 0.0)
_MOST_SEEN = 400  # numbers handed to one update


class LocalizationParams(Params):
    PRESETS: ClassVar[Mapping[str, Mapping[str, Any]]] = {
        "cmu1999": {"particles": 400, "use_lines": False},
        "austin2003": {"use_lines": False},
    }

    method: str = param(
        "unsw2006",
        choices=("unsw2006", "cmu1999", "austin2003", "uppsala2004", "austin2009"),
        doc="Whose options to use.",
    )
    particles: int = param(100, range=(10, 5000), doc="How many poses are tried at once.")
    interval: float = param(0.09, unit="s", range=(0.0, 1.0), doc="Least time between two updates.")
    step_noise: float = param(0.08, unit="m/sqrt(m)", range=(0.0, 0.5), doc="Error that walking adds.")
    turn_noise: float = param(0.06, unit="rad/sqrt(rad)", range=(0.0, 0.5), doc="Error that turning adds.")
    jitter: float = param(0.04, unit="m/sqrt(s)", range=(0.0, 0.5), doc="Error that being pushed adds.")
    heading_jitter: float = param(0.04, unit="rad/sqrt(s)", range=(0.0, 0.5), doc="The same in heading.")
    odometry_bias: float = param(0.1, range=(0.0, 0.5), doc="Expected lasting error in odometry's scale.")
    caution: float = param(1.2, range=(0.5, 5.0), doc="Factor on the errors that vision reports.")
    range_floor: float = param(0.03, unit="m", range=(0.001, 1.0), doc="Added to a distance's error.")
    bearing_floor: float = param(0.015, unit="rad", range=(0.001, 0.3), doc="Added to a bearing's error.")
    outlier: float = param(12.0, range=(2.0, 100.0), doc="Most log-weight that one sighting can cost.")
    use_lines: bool = param(True, doc="Weigh against field lines as well as landmarks.")
    line_noise: float = param(0.12, range=(0.02, 0.5), doc="Error of a line's end, per metre away.")
    resample_below: float = param(0.6, range=(0.0, 1.0), doc="Effective share of particles that resamples.")
    reset_below: float = param(
        0.3, range=(0.0, 0.6), doc="Fit below which sensor resetting starts; 0 is never."
    )
    reset_share: float = param(0.2, range=(0.0, 1.0), doc="Most particles that one reset replaces.")
    memory: float = param(2.5, unit="s", range=(0.0, 10.0), doc="How long a sighting guides resetting.")
    blind_for: float = param(
        3.0, unit="s", range=(1.0, 60.0), doc="So long without a landmark makes it doubt."
    )


class ParticleFilter:
    """Call `update` once a frame. Between updates of the particles the estimate follows odometry."""

    def __init__(self, field_map: FieldMap, params: LocalizationParams, random: np.random.Generator) -> None:
        self.pose = _NOWHERE
        self.position_sd = 0.0  # m
        self.heading_sd = 0.0  # rad
        self.particles: Floats = np.zeros((kernels.ROWS, params.particles))
        self._params, self._random = params, random
        self._normals = random.standard_normal(6 * params.particles + 8192)
        self._dice = random.integers(1, 2**31 - 1, size=1, dtype=np.int64)
        self._state = np.zeros(7)
        self._buffer = np.zeros(_MOST_SEEN)
        self._since_landmarks = params.interval
        self.use_map(field_map)

    def use_map(self, field_map: FieldMap) -> None:
        """Start afresh, anywhere on this map."""
        self._map, p = field_map, self._params
        self._memory = np.zeros((len(field_map.labels), 5))
        self._settings = np.array(
            [
                field_map.size[0] / 2, field_map.size[1] / 2, CELL, p.step_noise, p.turn_noise, p.jitter,
                p.heading_jitter, p.odometry_bias, p.outlier, p.line_noise, p.resample_below, p.reset_below,
                p.reset_share, p.memory, p.blind_for,
            ]
        )  # fmt: skip
        self.expect([_NOWHERE], Pose(field_map.size[0] / 2, field_map.size[1] / 2, pi))
        self._state[kernels.FIT] = 0.0  # So that the first landmark already resets.

    def expect(self, poses: Sequence[Pose], within: Pose) -> None:
        """Forget everything, and spread the particles evenly up to `within` from each of `poses`."""
        rows, count = self.particles, self._params.particles
        centres = np.array([(pose.x, pose.y, pose.theta) for pose in poses])[np.arange(count) % len(poses)]
        x, y, theta = (
            centres + self._random.uniform(-1, 1, (count, 3)) * (within.x, within.y, within.theta)
        ).T
        rows[kernels.X], rows[kernels.Y], rows[kernels.WEIGHT] = x, y, 1 / count
        rows[kernels.COS], rows[kernels.SIN] = np.cos(theta), np.sin(theta)
        gains = self._random.normal(0, self._params.odometry_bias, (3, count))
        rows[kernels.FORWARD_GAIN : kernels.TURN_GAIN + 1] = gains
        self._memory[:, kernels.SEEN_AGE] = 1e9
        self._state[:] = poses[0].x, poses[0].y, np.cos(poses[0].theta), np.sin(poses[0].theta), 0.4, 0.0, 0.0
        self._step, self._seconds, self._jostled = _NOWHERE, 0.0, 0.0
        self._update((), ())

    def packed(self, most: int = 200) -> bytes:
        """Some particles, moved on to this frame, as `Insight.particles` holds them."""
        x, y, c, s = self.particles[: kernels.SIN + 1, :: -(-self._params.particles // most)]
        step = self._step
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
    ) -> None:
        self._step = self._step.moved(odometry)
        self._seconds = waited = self._seconds + seconds
        interval = self._params.interval
        # Lines alone say less, and nothing seen only widens the spread, so those wait longer.
        self._since_landmarks += seconds
        if self._since_landmarks >= interval if landmarks else waited >= (2 * interval if lines else 0.5):
            if landmarks:
                self._since_landmarks = 0.0
            self._update(landmarks, lines if self._params.use_lines else ())
        else:
            self.pose = self.pose.moved(odometry)

    def _update(self, landmarks: Sequence[Sighting], lines: Sequence[LineSighting]) -> None:
        params, field_map, step = self._params, self._map, self._step
        values: list[float] = []
        for seen in landmarks[:40]:
            label = field_map.labels.get(seen.label)
            if label is not None:
                range_sd = params.caution * seen.distance_sd + params.range_floor
                bearing_sd = params.caution * seen.bearing_sd + params.bearing_floor
                values += label, seen.distance, seen.bearing, range_sd, bearing_sd
        sightings, lines = len(values) // kernels.SIGHTING, lines[:3]
        for line in lines:
            values += line.start.x, line.start.y, line.end.x, line.end.y
        self._buffer[: len(values)] = values
        x, y, theta, self.position_sd, self.heading_sd = kernels.update(
            self.particles, self._state, self._settings, self._memory, self._normals, self._dice,
            field_map.places, field_map.first_place, field_map.line_distances, self._buffer, sightings,
            len(lines), float(step.x), float(step.y), float(step.theta), float(self._seconds), self._jostled,
        )  # fmt: skip
        self.pose = Pose(x, y, theta)
        self._step, self._seconds, self._jostled = _NOWHERE, 0.0, 0.0
