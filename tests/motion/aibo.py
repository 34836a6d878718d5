from functools import cache
from math import sqrt

import numpy as np
from hypothesis import settings
from hypothesis import strategies as st

from simsoccer.core.ground_truth import RobotState
from simsoccer.core.robot_files import load_robot
from simsoccer.motion.body import KinematicModel
from simsoccer.motion.kinematics import link_frames, tree_rows

ERS7 = load_robot("ers7")
SKELETON, TROT, BODY = ERS7.skeleton, ERS7.skeleton.trot, KinematicModel(ERS7)
LOW, HIGH = np.radians([joint.limits_deg for joint in SKELETON.joints]).T
STANDING = RobotState(0.0, 0.0, 0.0)
_tree = cache(tree_rows)


def examples(count):
    return settings(max_examples=count, derandomize=True, database=None, deadline=None)


@st.composite
def walking(draw):
    """A robot that walks anywhere within its envelope, and mostly on the edge."""
    a, b, c = draw(st.tuples(*[st.floats(-2, 2)] * 3))
    effort, walk = max(1.0, sqrt(a * a + b * b + c * c)), ERS7.walk
    speeds = a * (walk.forward if a > 0 else walk.backward), b * walk.sideways, c * walk.turn
    return RobotState(0.0, 0.0, 0.0, *(speed / effort for speed in speeds))


def within_limits(posture):
    return bool(np.all((posture.joints >= LOW - 1e-9) & (posture.joints <= HIGH + 1e-9)))


def frames_of(skeleton, posture):
    """For each joint, the 3x4 matrix from its link's frame to the robot's."""
    trunk = posture.height, posture.pitch, posture.roll
    frames = link_frames(_tree(skeleton), np.array(posture.joints), *trunk)
    frames[:, 1, 3] += posture.aside
    return dict(zip(skeleton.names, frames[1:], strict=True))


def feet(posture):
    frames = frames_of(SKELETON, posture)
    return np.array([frames[leg.joints[2]] @ (*leg.foot, 1) for leg in TROT.legs])


def lowest(shapes):
    return (np.minimum(shapes[:, 4], shapes[:, 7]) - shapes[:, 8]).min()
