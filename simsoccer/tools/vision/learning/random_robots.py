"""Robots in any posture and dress, with spots, gaps and lamps at random places."""

from math import radians

import numpy as np
from msgspec.structs import replace
from numpy.random import Generator

from simsoccer.core.ground_truth import ON_BACK, ON_FRONT, RobotState
from simsoccer.core.robot import GET_UP, RobotModel
from simsoccer.motion.body import KinematicModel
from simsoccer.motion.kinematics import MATERIALS
from simsoccer.sensors.camera.raycast import Singles
from simsoccer.tools.vision.learning.random_halls import CHOICES, DARK, LAMP, SHELL, TRIM, UNIFORM

_PARTS = np.array(
    [{"shell": SHELL, "dark": DARK, "uniform": UNIFORM, "trim": TRIM}[name] for name in MATERIALS]
)
# Degrees, for the left side. A roll is mirrored on the right.
_ARMS = {"ShoulderPitch": (55, 119), "ShoulderRoll": (0, 22), "ElbowRoll": (-70, -2)}


def random_robot(model: RobotModel, body: KinematicModel, random: Generator) -> Singles:
    """Its rows, standing at the origin."""
    state = _state(model, random)
    posture, names = body.posture(state, random.uniform(0, 10), 0), body.skeleton.names
    joints, bend = dict(zip(names, posture.joints, strict=True)), radians(random.choice((8, 15, 22, 30, 60)))
    for name, (low, high) in _ARMS.items() if random.random() < 0.8 else ():
        angle = radians(random.uniform(low, high))
        joints |= {f"L{name}": angle, f"R{name}": -angle if "Roll" in name else angle}
    if not (state.fallen or state.motion or state.forward):  # It stands tall, or sits.
        for name, times in (("HipPitch", -1), ("KneePitch", 2), ("AnklePitch", -1)):
            joints |= {side + name: times * bend for side in "LR"}
    rows = body.shapes(state, replace(posture, joints=tuple(joints[name] for name in names)), True)
    rows[:, 8] *= random.uniform(0.92, 1.15) * random.uniform(0.93, 1.07, len(rows))
    rows[:, [4, 7]] -= (rows[:, [4, 7]].min(axis=1) - rows[:, 8]).min()
    dress = CHOICES * np.arange(LAMP + 1) + random.integers(CHOICES, size=LAMP + 1)
    parts = _PARTS[rows[:, 1].astype(int)]
    parts[(parts == TRIM) & (random.random(len(rows)) < random.uniform(0, 0.6))] = SHELL
    rows[:, 1] = dress[parts]

    spots = rows[random.choice(np.flatnonzero(rows[:, 8] > 0.02), random.integers(8, 50))]
    count, outward = len(spots), random.normal(size=(len(spots), 3)) * (1, 1, 0.3)
    radii = spots[:, 8] * random.uniform(0.25, 0.7, count)
    outward *= (spots[:, 8] - 0.72 * radii)[:, None] / np.linalg.norm(outward, axis=1, keepdims=True)
    axes, start = spots[:, 5:8] - spots[:, 2:5], random.random((count, 1))
    spots[:, 2:5] += start * axes + outward
    spots[:, 5:8] = spots[:, 2:5] + (1 - start) * axes * random.uniform(-0.7, 0.7, (count, 1)).clip(0)
    spots[:, 1], spots[:, 8] = (
        dress[random.choice((DARK, TRIM, SHELL, LAMP), count, p=(0.35, 0.35, 0.24, 0.06))],
        radii,
    )
    return np.concatenate((rows, spots), dtype=np.float32)


def _state(model: RobotModel, random: Generator) -> RobotState:
    state = RobotState(0.0, 0.0, 0.0, pan=random.normal(0, 0.6), tilt=random.uniform(-0.5, 0.2))
    if (kind := random.random()) < 0.1:
        fallen = int(random.choice((ON_FRONT, ON_BACK, ON_BACK, 1)))
        return replace(state, fallen=fallen, motion=GET_UP, motion_time=max(0.0, random.uniform(-3, 4)))
    if kind < 0.22:
        name = str(random.choice([*model.kicks, *model.blocks]))
        return replace(state, motion=name, motion_time=random.uniform(0, model.motion_durations()[name]))
    if kind < 0.6:
        return replace(state, forward=random.uniform(-0.1, 0.27), left=random.uniform(-0.2, 0.2))
    return state
