"""Frames rendered from real play, and the folders from which the shipped table is trained."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np
from PIL import Image as Pillow

from simsoccer.agents.vision.colours import CLASS_NAMES
from simsoccer.core.game import MatchHeader
from simsoccer.core.ground_truth import WorldState
from simsoccer.core.optics import Image
from simsoccer.match.match import Match
from simsoccer.match.options import MatchOptions
from simsoccer.sensors.camera import simulator
from simsoccer.sensors.camera.lighting import LIGHTINGS
from simsoccer.tools.vision.dataset import NO_CLASS, DatasetImage, Pixels, save_picture

_HALLS = 5
_TEAM = "unsw2006"
_PLAIN_COLOURS = tuple(product((70, 130, 190), (95, 160), (100, 165)))  # YCbCr


@dataclass(frozen=True, slots=True)
class Shot:
    """One robot's view at one moment, and the truth behind it."""

    header: MatchHeader
    camera_simulator: simulator.CameraSimulator
    world: WorldState
    previous: WorldState
    index: int
    time: float
    benched: tuple[int, ...]

    def image(self) -> Image:
        return self.camera_simulator.take(self.world, self.index, self.time, self.previous, self.benched)

    def joints(self) -> tuple[float, ...]:
        return self.camera_simulator.joints(self.world, self.index, self.time)

    def visible(self) -> dict[str, float]:
        return self.camera_simulator.visible(self.world, self.index, self.time, self.benched)

    def framed(self) -> dict[str, float]:
        """As `visible`, but as if no robot hid anything."""
        others = tuple(i for i in range(len(self.world.robots)) if i != self.index)
        return self.camera_simulator.visible(self.world, self.index, self.time, others)

    def mask(self) -> Pixels:
        numbers = np.array([CLASS_NAMES.index(name) or NO_CLASS for name in simulator.CLASS_NAMES], np.uint8)
        return numbers[self.camera_simulator.classes(self.world, self.index, self.time, self.benched)]


def shots(
    count: int, *, seed: int, lighting: str = "normal", league: str = "aibo2006", every: int = 5
) -> Iterator[Shot]:
    """Every so many ticks of open play, the view of the next robot that is on its feet.

    The match itself runs on percepts, so the frames do not depend on the vision that they test.
    """
    options = MatchOptions(league=league, seed=seed, half=1e5, timeout=0)
    with Match(_TEAM, _TEAM, options) as match:
        header, tick = match.header, 0
        models = [header.robot_of(player) for player in header.players]
        cameras = simulator.CameraSimulator(
            header.league, header.players, models, seed=seed, lighting=lighting
        )
        while count and not match.finished:
            previous, frame, tick = match.frame.world, match.step(), tick + 1
            index = tick // every % len(models)
            if tick % every or frame.board.state != "playing" or frame.world.robots[index].fallen:
                continue
            benched = tuple(i for i, penalty in enumerate(frame.board.penalties) if penalty is not None)
            if index not in benched:
                count -= 1
                yield Shot(header, cameras, frame.world, previous, index, frame.time, benched)


def render_folder(folder: Path, *, frames: int, seed: int, league: str = "aibo2006") -> None:
    """Write `ycbcr/` and `masks/`, from several halls in each lighting, and plain colours in `plain/`."""
    for number, lighting in enumerate([*LIGHTINGS] * _HALLS):
        for at, shot in enumerate(
            shots(frames, seed=seed + number, lighting=lighting, league=league, every=29)
        ):
            name = f"{number:02}{lighting}{at:04}.png"
            picture = DatasetImage(folder / "ycbcr" / name, True, folder / "masks" / name)
            save_picture(Pillow.fromarray(pixels_of(shot.image())), picture.path)
            picture.write_mask(shot.mask())
    for at, colour in enumerate(_PLAIN_COLOURS):
        save_picture(
            Pillow.fromarray(pixels_of(shot.camera_simulator.plain(colour))),
            folder / "plain" / "ycbcr" / f"{at:02}.png",
        )


def pixels_of(image: Image) -> Pixels:
    return np.ascontiguousarray(image.planes().transpose(1, 2, 0))
