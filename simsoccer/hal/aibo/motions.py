"""Keyframe motions as the files that Tekkotsu plays from its Memory Stick."""

from simsoccer.core.errors import InputError
from simsoccer.core.robot import RobotModel
from simsoccer.hal.aibo.protocol import JOINTS, motion_file
from simsoccer.hal.anatomy import Anatomy, Keys

_MOST_KEYFRAMES = 25


def check_is_aibo(model: RobotModel) -> None:
    names = () if model.skeleton is None else model.skeleton.names
    if len(names) != JOINTS or names[12:14] != ("NECK:tilt", "NECK:pan"):
        raise InputError(
            f"robot '{model.name}' does not have the joints of an ERS-7 or an ERS-210. Give one that does."
        )


def motion_files(model: RobotModel) -> dict[str, tuple[str, str]]:
    """For each motion that has keyframes, its file's name and text."""
    check_is_aibo(model)
    anatomy, files = Anatomy(model), {}
    for motion in model.motion_durations():
        if (keys := anatomy.keys(motion)) is not None:
            if len(keys.times) > _MOST_KEYFRAMES:
                raise InputError(
                    f"motion '{motion}' has over {_MOST_KEYFRAMES} frames. Shorten it for a robot."
                )
            files[motion] = motion_file(motion), _text(f"{motion!a} of {model.name!a}", keys)
    return files


def _text(title: str, keys: Keys) -> str:
    lines, cursor = ["#MSq", f"# {title}, in radians"], 0
    for frame, time in enumerate(keys.times):
        lines.append(f"advanceTime {round(1000 * time) - cursor}")
        lines += [f"{joint} {angles[frame]:.4f}" for joint, angles in keys.angles.items()]
        cursor = round(1000 * time)
    return "\n".join([*lines, "#END", ""])
