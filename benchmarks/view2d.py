"""How fast the 2D window draws while a 4v4 match runs in real time, and the slowest seek in its recording.

All times are CPU time on one core. The window is on SDL's dummy display unless SDL_VIDEODRIVER names another.
"""

import argparse
import os
import random
import tempfile
import time
from pathlib import Path

from floor import tick_microseconds

from simsoccer.match.match import Match
from simsoccer.match.options import MatchOptions
from simsoccer.recording.reader import Recording
from simsoccer.render.layout import DEFAULT_SIZE
from simsoccer.render.playback import Replay
from simsoccer.render.window import Window

RATE = 60  # turns of the window's loop in a second
TURNS = 600
SEEKS = 100


def drawing(size: tuple[int, int], inspect: int | None) -> str:
    with Match("unsw2006", "unsw2006", MatchOptions()) as match, Window(match, size) as window:
        window.select(inspect)
        while match.frame.board.state != "playing":
            window.playback.step()
        window.update(0)
        costs = []
        for _ in range(TURNS):
            began = time.process_time()
            window.update(1 / RATE)
            costs.append(time.process_time() - began)
    costs.sort()
    return (
        f"room for {TURNS / sum(costs):.0f} frames a second, the match included; "
        f"99% of frames within {costs[TURNS * 99 // 100] * 1e3:.1f} ms"
    )


def seeking(half: float) -> str:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "match.mcap")
        with Match("unsw2006", "unsw2006", MatchOptions(half=half), record=path) as match:
            match.run()
        with Recording(path) as recording, Window(replay := Replay(recording), DEFAULT_SIZE) as window:
            worst = []
            for inspect in (None, 1):
                window.select(inspect)
                window.update(0)
                times = random.Random(0).choices(range(int(recording.duration)), k=SEEKS)
                worst.append(max(seek(window, replay, at) for at in (recording.duration, 0, *times)))
            return (
                f"worst seek in {recording.duration / 60:.1f} minutes ({path.stat().st_size / 1e6:.1f} MB), "
                f"with its picture: {worst[0] * 1e3:.0f} ms; with the inspector: {worst[1] * 1e3:.0f} ms"
            )


def seek(window: Window, replay: Replay, at: float) -> float:
    began = time.process_time()
    replay.seek(at)
    window.update(0)
    return time.process_time() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--half", type=float, default=600, help="seconds in each half of the recording")
    half = parser.parse_args().half
    os.environ.setdefault("SDL_VIDEODRIVER", "dummy")
    print(f"floor: {tick_microseconds():.1f} us a tick")
    for size in (DEFAULT_SIZE, (1920, 1080)):
        print(f"{size[0]}x{size[1]}: {drawing(size, None)}")
        print(f"{size[0]}x{size[1]}, inspector: {drawing(size, 1)}")
    print(seeking(half))


if __name__ == "__main__":
    main()
