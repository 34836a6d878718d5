"""Does a driver hear what simulated robots are told? Whole matches of nao2025 go through UDP as version 18.

    python -m experiments.packets [SEED]

It compares every robot's game state in every tick, and exits with 1 if one differs.
"""

import sys
from pathlib import Path

from simsoccer.core.game import Frame
from simsoccer.core.geometry import Vec2
from simsoccer.match.match import Match
from simsoccer.match.options import MatchOptions
from simsoccer.simulation.interventions import MoveBall
from tests.hal.wire import compare

WALKER = str(Path(__file__).with_name("teams") / "random_walker.py")


def agree(players: int, opponent: str, seed: int) -> bool:
    options = MatchOptions(
        league="nao2025", players=players, seed=seed, sensors="truth", shootout=True, keepers=(1, 2)
    )
    with Match("chaser", opponent, options) as match:

        def roll_out(frame: Frame) -> None:
            """For more set plays, the ball is rolled over the side line every 30 s."""
            ball, board = frame.world.ball, frame.board
            if board.state == "playing" and board.set_play is None and round(frame.time * 30) % 900 == 0:
                match.intervene(MoveBall(Vec2(ball.x, 2.9), Vec2(0.0, 1.0)))

        wrong, seen = compare(match, each_tick=roll_out)
        print(f"{players} a side, {Path(opponent).stem}: {match.frame.time:.0f} s, {match.frame.board.score}")
    print(f"{len(wrong)} of {seen.pop('states')} game states differ, in {seen.pop('packets')} packets")
    print(", ".join(f"{name}: {count}" for name, count in sorted(seen.items(), key=str) if name))
    for heard, told in wrong[:3]:
        print(f"heard {heard}\ntold  {told}")
    return not wrong


if __name__ == "__main__":
    seed = int(sys.argv[1]) if len(sys.argv) > 1 else 0
    results = [agree(players, opponent, seed) for players in (5, 7) for opponent in ("chaser", WALKER)]
    sys.exit(not all(results))
