"""How well each method of localization serves unsw2006 in each league, in a short match against itself.

    python experiments/localization_methods.py [SEED]

It takes a minute of CPU.
"""

import sys

import numpy as np
from msgspec.structs import replace

from simsoccer.agents.localization.params import LocalizationParams
from simsoccer.core.compiled import Floats
from simsoccer.match.match import Match
from simsoccer.match.options import MatchOptions
from simsoccer.onboard.teams import load_team

LEAGUES = "aibo1999", "aibo2003", "aibo2006", "nao2009"
LOST = 0.5  # m; the position sd at which a robot stops to look round


def errors(team: str, localization: dict[str, object], options: MatchOptions) -> Floats:
    """Two rows, over open play and every robot on the field: the error in position, and the sd claimed."""
    changed = replace(load_team(team), parameters={"localization": localization})
    rows = []
    with Match(changed, changed, options) as match:
        while not match.finished:
            frame = match.step()
            board = frame.board
            for player, robot, belief, penalty in zip(
                match.header.players, frame.world.robots, frame.beliefs, board.penalties, strict=True
            ):
                if board.state == "playing" and belief is not None and penalty is None:
                    error = belief.pose.for_end(board.end(player.side)).distance_to(robot.position)
                    rows.append((error, belief.position_sd))
        if faults := match.result().faults:
            raise RuntimeError(faults[0].traceback)
    return np.array(rows).T


def main(seed: int) -> None:
    print("league    method       median error   unsure   wrong and sure")
    for league in LEAGUES:
        for method in ("unsw2006", *LocalizationParams.PRESETS):
            error, sd = errors(
                "unsw2006", {"method": method}, MatchOptions(league=league, half=45, seed=seed)
            )
            unsure, misled = np.mean(sd > LOST), np.mean((error > LOST) & (sd <= LOST))
            print(
                f"{league:9} {method:12} {np.median(error):10.2f} m {unsure:8.0%} {misled:16.1%}", flush=True
            )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 0)
