"""Keyframe motions as the files that Tekkotsu plays from its Memory Stick."""

from simsoccer.core.errors import InputError
from simsoccer.core.robot import GET_UP, GRAB, RobotModel
from simsoccer.hal.aibo.protocol import JOINTS, motion_file
from simsoccer.hal.anatomy import Anatomy, Keys

GET_UP_RIGHT = f"{GET_UP}.right"  # A robot's file has only the one from the left side.
_MOST_KEYFRAMES = 25


def check_is_aibo(model: RobotModel) -> None:
    names = () if model.skeleton is None else model.skeleton.names
    if len(names) != JOINTS or names[12:14] != ("NECK:tilt", "NECK:pan"):
        raise InputError(
            f"robot '{model.name}' does not have the joints of an ERS-7 or an ERS-210. Give one that does."
        )


def motion_keys(anatomy: Anatomy) -> dict[str, Keys]:
    """What goes on the stick: each motion that has keyframes, and the get-up once more for the right side."""
    found = {motion: anatomy.keys(motion) for motion in anatomy.model.motion_durations()}
    found[GET_UP_RIGHT] = anatomy.keys(GET_UP, mirrored=True)
    return {
        motion: _staying_down(keys) if motion == GRAB else keys
        for motion, keys in found.items()
        if keys is not None
    }


def motion_files(model: RobotModel) -> dict[str, tuple[str, str]]:
    """For each of those, its file's name and text."""
    check_is_aibo(model)
    files = {}
    for motion, keys in motion_keys(Anatomy(model)).items():
        if len(keys.times) > _MOST_KEYFRAMES:
            raise InputError(f"motion '{motion}' has over {_MOST_KEYFRAMES} frames. Shorten it for a robot.")
        files[motion] = motion_file(motion), _text(f"{motion!a} of {model.name!a}", keys)
    return files


def _staying_down(grab: Keys) -> Keys:
    """The simulator's grab ends by lifting the head, which on a robot would let go of the ball."""
    if (tilts := grab.angles.get("NECK:tilt")) is None:
        return grab
    lowest = tilts.index(min(tilts))
    held = {
        name: [path[min(frame, lowest)] for frame in range(len(path))]
        for name, path in grab.angles.items()
        if name.startswith("NECK:")
    }
    return Keys(grab.times, grab.angles | held)


def _text(title: str, keys: Keys) -> str:
    lines, cursor = ["#MSq", f"# {title}, in radians"], 0
    for frame, time in enumerate(keys.times):
        lines.append(f"advanceTime {round(1000 * time) - cursor}")
        lines += [f"{joint} {angles[frame]:.4f}" for joint, angles in keys.angles.items()]
        cursor = round(1000 * time)
    return "\n".join([*lines, "#END", ""])
