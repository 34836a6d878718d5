"""What a camera frame costs in real play. With a file's name, it also writes some of those frames there."""

import sys
import time
from itertools import pairwise

from floor import tick_microseconds
from PIL import Image

from simsoccer.core.game import Frame, MatchHeader
from simsoccer.match.match import Match
from simsoccer.match.options import MatchOptions
from simsoccer.sensors.camera.simulator import CameraSimulator

REFERENCE_FLOOR = 60.0  # microseconds, on the machine for which targets are stated
SHOWN = ("normal", "normal", "warm", "dim")  # the lighting in each column of the picture


def camera_simulator_for(header: MatchHeader, lighting: str = "normal", seed: int = 0) -> CameraSimulator:
    models = [header.robot_of(player) for player in header.players]
    return CameraSimulator(header.league, header.players, models, seed=seed, lighting=lighting)


def frame_microseconds(camera_simulator: CameraSimulator, frames: list[Frame]) -> float:
    robots = range(len(frames[0].world.robots))
    began = time.process_time()
    for before, frame in pairwise(frames):
        for index in robots:
            camera_simulator.take(frame.world, index, frame.time, before.world)
    return (time.process_time() - began) / (len(frames) - 1) / len(robots) * 1e6


def contact_sheet(header: MatchHeader, frames: list[Frame]) -> Image.Image:
    """At even steps through the play, the view of the robot that is second nearest to the ball."""
    width, height = header.robots[0].camera.size
    sheet = Image.new("YCbCr", (len(SHOWN) * width, 2 * height))
    for place in range(2 * len(SHOWN)):
        row, column = divmod(place, len(SHOWN))
        at = 1 + place * len(frames) // (2 * len(SHOWN))
        world = frames[at].world
        distances = [(robot.position - world.ball.position).length for robot in world.robots]
        index = distances.index(sorted(distances)[1])
        image = camera_simulator_for(header, SHOWN[column], place).take(
            world, index, frames[at].time, frames[at - 1].world
        )
        planes = [Image.fromarray(plane) for plane in image.planes()]
        sheet.paste(Image.merge("YCbCr", planes), (column * width, row * height))
    return sheet.convert("RGB")


def main() -> None:
    with Match("unsw2006", "unsw2006", MatchOptions()) as match:
        frames = [match.step() for _ in range(3600)][900:]
    camera_simulator = camera_simulator_for(match.header)
    frame_microseconds(camera_simulator, frames[:10])  # compiles
    floor = tick_microseconds()
    cost = frame_microseconds(camera_simulator, frames)
    floor = (floor + tick_microseconds()) / 2
    print(f"floor: {floor:.1f} us a tick")
    print(f"a frame: {cost:.0f} us, or {cost * REFERENCE_FLOOR / floor:.0f} at a floor of 60")
    for path in sys.argv[1:]:
        contact_sheet(match.header, frames).save(path, quality=90)


if __name__ == "__main__":
    main()
