"""How fast a 4v4 match runs on one core, without a window: `make bench`."""

import time

from floor import tick_microseconds

from simsoccer.match.match import Match
from simsoccer.match.options import MatchOptions

REFERENCE_FLOOR = 60.0  # microseconds, on the machine for which targets are stated


def main() -> None:
    floor = tick_microseconds()
    with Match("unsw2006", "unsw2006", MatchOptions()) as match:
        match.step()
        began = time.process_time()
        result = match.run()
        speed = result.sim_seconds / (time.process_time() - began)
    floor = (floor + tick_microseconds()) / 2
    print(f"floor: {floor:.1f} us a tick")
    scaled = speed * floor / REFERENCE_FLOOR
    print(f"percepts, inline: {speed:.0f} times real time, or {scaled:.0f} at a floor of 60")


if __name__ == "__main__":
    main()
