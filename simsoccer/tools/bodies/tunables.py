"""The numbers of a robot's gait and kicks as parameters, and the changes to its file that values make."""

from collections.abc import Iterator, Mapping
from typing import Any

from msgspec import to_builtins

from simsoccer.core.params import Parameter
from simsoccer.core.robot import RobotModel

_SHORTEST_MOVE = 0.02  # s between keyframes

# For each number of a gait: its range in lengths of a thigh, or as it is if it is no length; and its meaning.
_GAIT = {
    "forward_step": ("m", 0.1, 1.5, "How far a foot goes either side of its home, at top speed ahead."),
    "period": ("s", 0.2, 1.5, "The time of a whole stride."),
    "ground_fraction": ("1", 0.5, 0.8, "The share of a stride for which a foot is down."),
    "front_height": ("m", 0.8, 1.9, "The height of the front shoulders."),
    "rear_height": ("m", 1.0, 2.0, "The height of the rear shoulders."),
    "front_clearance": ("m", 0.0, 1.0, "How high a front foot is lifted."),
    "rear_clearance": ("m", 0.0, 1.0, "How high a rear foot is lifted."),
    "front_x": ("m", 0.7, 2.3, "How far ahead of the body's centre a front foot's home is."),
    "front_y": ("m", 0.8, 1.6, "How far to the side it is."),
    "rear_x": ("m", -2.3, -0.6, "How far ahead of the body's centre a rear foot's home is."),
    "rear_y": ("m", 0.8, 1.6, "How far to the side it is."),
}


def tunables(model: RobotModel) -> Iterator[Parameter]:
    """`gait.KEY`; and `KICK.FRAME.at` and `KICK.FRAME.GROUP.PLACE`, which count from 1."""
    skeleton, keyframes, part = model.parts()
    assert skeleton.trot is not None
    thigh = -skeleton.joint(skeleton.trot.legs[0].joints[2]).offset[2]
    gait = part.gait.completed(skeleton.trot)
    for key, (unit, low, high, doc) in _GAIT.items():
        value, scale = getattr(gait, key), thigh if unit == "m" else 1.0
        span = min(round(low * scale, 4), value), max(round(high * scale, 4), value)
        yield Parameter(f"gait.{key}", value, unit, span, doc)
    for name in part.kicks:
        frames = keyframes.motions[name].frames
        for number, frame in enumerate(frames[:-1], 1):
            yield Parameter(f"{name}.{number}.at", frame.at, "s", (0.0, frames[-1].at), "When it is reached.")
            for group, angles in frame.deg.items():
                for place, angle in enumerate(angles):
                    joints = keyframes.groups.get(group, (group,))[place :: len(angles)]
                    lows, highs = zip(*(skeleton.joint(joint).limits_deg for joint in joints), strict=True)
                    doc = f"The angle of {' and '.join(joints)}."
                    yield Parameter(
                        f"{name}.{number}.{group}.{place + 1}", angle, "deg", (max(lows), min(highs)), doc
                    )


def changes_for(model: RobotModel, values: Mapping[str, float]) -> dict[str, Any]:
    """As a file that has this robot for its `base` would give them."""
    _, keyframes, part = model.parts()
    changes: dict[str, Any] = {}
    if gait := {key: values[f"gait.{key}"] for key in _GAIT if f"gait.{key}" in values}:
        changes["articulated"] = {"gait": gait}
    for name in part.kicks:
        if not any(key.startswith(f"{name}.") for key in values):
            continue
        frames, earliest = keyframes.motions[name].frames, 0.0
        written = []
        for number, frame in enumerate(frames, 1):
            latest = frames[-1].at - _SHORTEST_MOVE * (len(frames) - number)
            at = round(min(max(values.get(f"{name}.{number}.at", frame.at), earliest), latest), 4)
            deg = {
                group: [
                    values.get(f"{name}.{number}.{group}.{place}", it) for place, it in enumerate(angles, 1)
                ]
                for group, angles in to_builtins(frame.deg).items()
            }
            written.append({"at": at, "deg": deg})
            earliest = at + _SHORTEST_MOVE
        changes.setdefault("keyframes", {"motions": {}})["motions"][name] = {"frames": written}
    return changes
