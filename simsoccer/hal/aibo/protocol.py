"""Tekkotsu's ports, names and scales, and its walk and head commands."""

import struct
import zlib
from math import degrees, radians

from msgspec.structs import replace

from simsoccer.core.robot import RobotModel
from simsoccer.core.skeleton import Skeleton

# Each port's distance from the controller's, which is 10020 on a robot.
CONTROLLER, CAMERA, STATE, WALK, HEAD, EMERGENCY_STOP = 0, -9, 11, 30, 32, 33
SERVICES = {
    WALK: "Walk Remote Control",
    HEAD: "Head Remote Control",
    STATE: "World State Serializer",
    CAMERA: "Raw Cam Server",
}
SERVICES_5 = SERVICES | {WALK: "WalkController", HEAD: "HeadController", CAMERA: "RawCam"}  # in Tekkotsu 5
NO_RAMP = "motion.inf_walk_accel"  # Unless this is set, the walk takes 2 s to reach its speed or to stop.
MOTIONS_MENU = "Run Motion Sequence"
CAMERA_REQUEST = b"connection request"
WALK_TIMEOUT = 3.0  # s without a command, after which the robot stops
JOINTS = 18
NECK = {b"t": 12, b"p": 13, b"r": 14}  # the joint that each letter moves
POINTER_SPEEDS = {12: 3.185, 13: 5.781, 14: 5.781}  # rad/s at which the head's service moves each
MODELS = {"ERS-7": "ers7", "ERS-210": "ers210"}
STOCK_WALK = {"forward": 0.16, "backward": 0.156, "sideways": 0.103, "turn_deg": degrees(2.03)}
COMMAND = struct.Struct("<cf")


def with_walk(model: RobotModel, speeds: dict[str, float]) -> RobotModel:
    """The robot's own walk engine sets its top speeds, whatever its file says."""
    return replace(model, walk=replace(model.walk, **speeds))


def walk_command(forward: float, left: float, turn: float) -> bytes:
    """Each is a share of the top speed."""
    return b"".join(map(_command, (b"f", b"s", b"r"), (forward, left, turn)))


def head_command(skeleton: Skeleton, angles: dict[str, float]) -> bytes:
    """A positive value is a share of a joint's upper limit, and a negative one of its lower limit."""
    parts = []
    for letter, index in NECK.items():
        joint = skeleton.joints[index]
        angle = angles.get(joint.name, 0.0)
        limit = abs(radians(joint.limits_deg[angle > 0]))
        parts.append(_command(letter, angle / limit if limit else 0.0))
    return b"".join(parts)


def motion_file(motion: str) -> str:
    """A Memory Stick's names have eight letters at most, so a checksum tells similar ones apart."""
    letters = "".join(each for each in motion.lower() if each.isascii() and each.isalnum())
    return f"{letters[:4]}{zlib.crc32(motion.encode()) & 0xFFFF:04x}.mot"


def _command(letter: bytes, share: float) -> bytes:
    return COMMAND.pack(letter, max(-1.0, min(1.0, share)) + 0.0)
