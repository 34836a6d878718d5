"""The published teams against the baselines, and against each other.

    python experiments/teams.py [PART...]

The parts are named below, and all run if none is given. Results are kept under results/teams/, so a run
resumes. It exits with 1 if a figure misses its target.
"""

import sys
from collections.abc import Callable
from itertools import combinations_with_replacement
from pathlib import Path
from typing import Any

from play_quality import report

import simsoccer
from simsoccer.core.files import shipped_names
from simsoccer.lab.games import Game
from simsoccer.onboard.teams import builtin_teams

HOMES = {
    "unsw2006": "aibo2006",
    "austin2003": "aibo2003",
    "uppsala2004": "aibo2003",
    "cmu1999": "aibo1999",
    "austin2009": "nao2009",
}
REGRESSION = str(Path(__file__).with_name("teams") / "regression.toml")


def games(name: str, *teams: str, **options: Any) -> list[Game]:
    return list(simsoccer.tournament(*teams, out=Path("results/teams") / name, **options).games())


def margins(played: list[Game], team: str) -> list[int]:
    """Its goal difference in each game. One that crashed counts as lost."""
    return [
        -1
        if game.result is None
        else (game.result.score[0] - game.result.score[1]) * (1 if game.home == team else -1)
        for game in played
    ]


def share_of_points(played: list[Game], team: str) -> float:
    return sum(1.0 if margin > 0 else 0.5 * (margin == 0) for margin in margins(played, team)) / len(played)


def failures(played: list[Game]) -> int:
    return sum(game.result is None or bool(game.result.faults) or not game.result.finished for game in played)


def idle() -> list[bool]:
    met = []
    for team, league in HOMES.items():
        played = games(f"idle-{team}", team, "idle", league=league, games=20)
        least = 16 if league in ("aibo1999", "nao2009") else 18
        met.append(
            report(f"{team}'s wins against idle", sum(m > 0 for m in margins(played, team)), least, 20)
        )
        met.append(report("  matches with a fault", failures(played), 0, 0))
    return met


def camera() -> list[bool]:
    met = []
    for team, league in HOMES.items():
        played = games(f"camera-{team}", team, "idle", league=league, games=2, half=150, sensors="camera")
        met.append(report(f"{team}'s goals on camera against idle", sum(margins(played, team)), 1, 999))
    return met


def chaser() -> list[bool]:
    return [
        report(
            f"{team}'s share of the points against chaser",
            share_of_points(games(f"chaser-{team}", team, "chaser", league="aibo2003", games=40), team),
            0.6,
            1,
        )
        for team in ("austin2003", "uppsala2004")
    ]


def pairs() -> list[bool]:
    met = []
    for league in shipped_names("leagues"):
        played = [
            game
            for home, away in combinations_with_replacement(builtin_teams(), 2)
            for game in games(f"pairs-{league}-{home}-{away}", home, away, league=league, games=2, half=15)
        ]
        met.append(report(f"{league}: faulty or unfinished, of {len(played)}", failures(played), 0, 0))
    return met


def nao() -> list[bool]:
    played = games("nao", "austin2009", "austin2009", league="nao2009", games=20)
    goals = sum(sum(game.result.score) for game in played if game.result is not None)
    return [report("nao2009 self-play: goals a match", goals / len(played), 1, 6)]


def regression() -> list[bool]:
    played = games("regression", REGRESSION, "unsw2006", games=100)
    return [
        report("regression's share of the points against rules", share_of_points(played, REGRESSION), 0.42, 1)
    ]


PARTS: dict[str, Callable[[], list[bool]]] = {
    part.__name__: part for part in (idle, camera, chaser, pairs, nao, regression)
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"Unknown part '{min(unknown)}'. Choose from: {', '.join(PARTS)}.")
    outcomes = [met for name in sys.argv[1:] or PARTS for met in PARTS[name]()]
    sys.exit(not all(outcomes))
