"""The motions that an Aibo can play, given the files on its Memory Stick."""

from typing import NamedTuple

from msgspec.structs import replace

from simsoccer.core.robot import GET_UP, GRAB, RELEASE, RobotModel
from simsoccer.hal.aibo.motions import GET_UP_RIGHT, motion_keys
from simsoccer.hal.aibo.protocol import motion_file
from simsoccer.hal.anatomy import Anatomy


class File(NamedTuple):
    name: str  # as the menu lists it
    seconds: float
    neck: dict[str, float]  # rad at which it leaves those of the neck's joints that it moves


_STOCK_GET_UP = File("gu_side.mot", 3.3, {"NECK:tilt": 0.0, "NECK:pan": 0.0})  # from either side


class Stick:
    """`listed` is as `Ports.open` gives it. `model` is without the motions that are `missing`."""

    def __init__(self, model: RobotModel, listed: dict[str, str] | None) -> None:
        durations = model.motion_durations() | {GET_UP_RIGHT: model.falls.get_up_duration}
        keys = motion_keys(Anatomy(model))
        self.missing = [each for each in durations if listed is not None and motion_file(each) not in listed]
        self.model = _without(model, self.missing)
        self.files: dict[str, File] = {}
        for motion, seconds in durations.items():
            paths = keys[motion].angles if motion in keys else {}
            neck = {name: path[-1] for name, path in paths.items() if name.startswith("NECK:")}
            file = File(motion_file(motion), seconds, neck)
            if motion in self.missing:
                if motion not in (GET_UP, GET_UP_RIGHT):
                    continue
                file = _STOCK_GET_UP
            self.files[motion] = file._replace(name=(listed or {}).get(file.name, file.name.upper()))


def _without(model: RobotModel, motions: list[str]) -> RobotModel:
    grab = None if GRAB in motions or RELEASE in motions else model.grab
    kicks = {name: kick for name, kick in model.kicks.items() if grab is not None or not kick.needs_grab}
    stock = replace(model.falls, get_up_duration=_STOCK_GET_UP.seconds)
    return replace(
        model,
        grab=grab,
        kicks={name: kick for name, kick in kicks.items() if name not in motions},
        blocks={name: block for name, block in model.blocks.items() if name not in motions},
        falls=stock if GET_UP in motions else model.falls,
    )
