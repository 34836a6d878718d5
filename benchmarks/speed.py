"""How fast a 4v4 match runs on one core, without a window: `make bench`."""

import time

from floor import tick_microseconds

from simsoccer.match.match import Match
from simsoccer.match.options import MatchOptions

REFERENCE_FLOOR = 60.0  # microseconds, on the machine for which targets are stated
MODES = {"percepts": MatchOptions(), "camera": MatchOptions(sensors="camera", half=60)}


def main() -> None:
    for name, options in MODES.items():
        floor = tick_microseconds()
        with Match("unsw2006", "unsw2006", options) as match:
            match.step()
            began = time.process_time()
            result = match.run()
            speed = result.sim_seconds / (time.process_time() - began)
        floor = (floor + tick_microseconds()) / 2
        scaled = speed * floor / REFERENCE_FLOOR
        print(f"{name}, inline: {speed:.1f} times real time at a floor of {floor:.1f}, or {scaled:.1f} at 60")


if __name__ == "__main__":
    main()
