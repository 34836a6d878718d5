"""What a robot feels of its own body: odometry and the accelerometer."""

from math import radians

from simsoccer.core.geometry import Pose
from simsoccer.core.randomness import Normals
from simsoccer.core.robot import Noise
from simsoccer.core.world import RobotState

GRAVITY = 9.81  # m/s^2
_LARGEST_BIAS = 0.9  # However much the noise is scaled up, odometry does not run backwards.


class BodySenses:
    """Odometry counts the legs' steps, so it knows nothing of slipping, pushing or being carried."""

    def __init__(self, noise: Noise, scale: float, tick: float, odometry: Normals, shaking: Normals) -> None:
        self._tick = tick
        self._odometry, self._shaking = odometry, shaking
        self._step_sd = scale * noise.odometry
        self._shake_sd = scale * noise.accelerometer
        *biases, veer = odometry.take(4)
        self._gains = [
            tick * (1 + max(-_LARGEST_BIAS, scale * noise.odometry_bias * bias)) for bias in biases
        ]
        self._veer = tick * scale * radians(noise.odometry_veer_deg) * veer
        self._forward = self._left = 0.0

    def feel(self, robot: RobotState) -> tuple[Pose, tuple[float, float, float]]:
        """The step that the robot believes it made in the last tick, and its accelerometer's reading."""
        forward, left, turn, sd = robot.forward, robot.left, robot.turn, self._step_sd
        (a, b, c), (forward_gain, left_gain, turn_gain) = self._odometry.take(3), self._gains
        turned = turn * turn_gain * (1 + sd * c) + self._veer * forward
        ahead, aside = forward * forward_gain * (1 + sd * a), left * left_gain * (1 + sd * b)
        step = Pose(ahead - aside * turned / 2, aside + ahead * turned / 2, turned)

        (a, b, c), sd = self._shaking.take(3), self._shake_sd
        if robot.fallen:  # Lying on its left side, it has its left pointing down.
            felt = sd * a, sd * b - GRAVITY * robot.fallen, sd * c
        else:
            felt = (
                sd * a + (forward - self._forward) / self._tick - turn * left,
                sd * b + (left - self._left) / self._tick + turn * forward,
                sd * c + GRAVITY,
            )
        self._forward, self._left = forward, left
        return step, felt
