"""Frames rendered from real play, and the folders from which the shipped table is trained."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np
from msgspec.structs import replace
from PIL import Image as Pillow

from simsoccer.agents.vision.colours import CLASS_NAMES
from simsoccer.core.game import MatchHeader
from simsoccer.core.ground_truth import WorldState
from simsoccer.core.league_files import load_league
from simsoccer.core.optics import Image
from simsoccer.core.senses import Sensors
from simsoccer.match.match import Match
from simsoccer.match.options import MatchOptions
from simsoccer.sensors.camera import simulator
from simsoccer.sensors.camera.ball import Rolling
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
    modelled: Sensors = Sensors(0.0)  # noqa: RUF009  # what the percepts model gave the robot instead

    @property
    def cameras(self) -> tuple[int, ...]:
        """The one in use first."""
        lower = self.header.robot_of(self.header.players[self.index]).camera.lower
        first = self.world.robots[self.index].camera
        return (first, 1 - first) if lower is not None and lower.at_once else (first,)

    def senses(self) -> tuple[Sensors, Sensors]:
        """The joints a tick earlier, and all that the robot would sense now with `--sensors camera`."""
        take, then = self.camera_simulator.take, self.time - self.header.league.tick
        turn = Rolling(self.header.league.ball.radius).follow(self.world.ball)
        image, *others = (
            take(self.world, self.index, self.time, self.previous, self.benched, n, turn)
            for n in self.cameras
        )
        now = replace(
            self.modelled, time=self.time, image=image, other_images=tuple(others), joints=self.joints()
        )
        return Sensors(then, joints=self.camera_simulator.joints(self.previous, self.index, then)), now

    def image(self) -> Image:
        return self.camera_simulator.take(self.world, self.index, self.time, self.previous, self.benched)

    def joints(self) -> tuple[float, ...]:
        return self.camera_simulator.joints(self.world, self.index, self.time)

    def visible(self) -> dict[str, float]:
        return self._shares(self.benched)

    def framed(self) -> dict[str, float]:
        """As `visible`, but as if no robot hid anything."""
        others = tuple(i for i in range(len(self.world.robots)) if i != self.index)
        return self._shares(others)

    def _shares(self, benched: tuple[int, ...]) -> dict[str, float]:
        """In the camera that shows each thing best."""
        views = [
            self.camera_simulator.visible(self.world, self.index, self.time, benched, n) for n in self.cameras
        ]
        return {label: max(view[label] for view in views) for label in views[0]}

    def mask(self) -> Pixels:
        numbers = np.array([CLASS_NAMES.index(name) or NO_CLASS for name in simulator.CLASS_NAMES], np.uint8)
        return numbers[self.camera_simulator.classes(self.world, self.index, self.time, self.benched)]


def shots(
    count: int,
    *,
    seed: int,
    lighting: str = "normal",
    league: str = "aibo2006",
    every: int = 5,
    robot: int | None = None,
) -> Iterator[Shot]:
    """Every so many ticks of open play, the view of `robot`, or else of the next one, if it is on its feet.

    The match itself runs on percepts, so the frames do not depend on the vision that they test.
    """
    options = MatchOptions(league=league, seed=seed, half=1e5, timeout=0)
    rules = load_league(league)
    team = rules.team if rules.symmetric else _TEAM
    with Match(team, team, options) as match:
        header, tick = match.header, 0
        models = [header.robot_of(player) for player in header.players]
        cameras = simulator.CameraSimulator(
            header.league, header.players, models, seed=seed, lighting=lighting
        )
        while count and not match.finished:
            tick += 1
            index = tick // every % len(models) if robot is None else robot
            match.inspected = {index} if rules.symmetric and not tick % every else set()
            previous, frame = match.frame.world, match.step()
            if tick % every or frame.board.state != "playing" or frame.world.robots[index].fallen:
                continue
            benched = tuple(i for i, penalty in enumerate(frame.board.penalties) if penalty is not None)
            if index not in benched:
                count -= 1
                absent, cycle = (
                    () if rules.symmetric else benched,
                    frame.cycles[index] if match.inspected else None,
                )
                modelled = cycle.sensors if cycle else Sensors(frame.time)
                yield Shot(header, cameras, frame.world, previous, index, frame.time, absent, modelled)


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
