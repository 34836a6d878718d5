"""The published teams against the baselines, and against each other.

    python experiments/teams.py [PART...] [--half SECONDS]

The parts are named below, and all run if none is given. `--half` shortens the full matches among them.
Results are kept under results/teams/, so a run resumes.
It exits with 1 if a figure misses its target.
"""

import argparse
import sys
from collections.abc import Callable
from itertools import product
from math import inf
from pathlib import Path
from typing import Any

from play_quality import report

import simsoccer
from simsoccer.core.files import shipped_names
from simsoccer.lab.games import Game
from simsoccer.lab.jobs.matches import MatchJob, play_match
from simsoccer.lab.jobs.runner import Runner
from simsoccer.match.options import MatchOptions
from simsoccer.match.packing.teams import pack_equipment, pack_team
from simsoccer.onboard.teams import builtin_teams, load_team

HOMES = {
    "unsw2006": "aibo2006",
    "austin2003": "aibo2003",
    "uppsala2004": "aibo2003",
    "cmu1999": "aibo1999",
    "austin2009": "nao2009",
}
REGRESSION = str(Path(__file__).with_name("teams") / "regression.toml")


def games(name: str, *teams: str, **options: Any) -> list[Game]:
    out = Path("results/teams") / f"{name}-{options['half'] or 'full'}"
    return list(simsoccer.tournament(*teams, out=out, **options).games())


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


def idle(half: float | None) -> list[bool]:
    met = []
    for team, league in HOMES.items():
        played = games(f"idle-{team}", team, "idle", league=league, games=20, half=half)
        least = 16 if league in ("aibo1999", "nao2009") else 18
        met.append(
            report(f"{team}'s wins against idle", sum(m > 0 for m in margins(played, team)), least, 20)
        )
        met.append(report("  matches with a fault", failures(played), 0, 0))
    return met


def camera(half: float | None) -> list[bool]:
    met = []
    for team, league in HOMES.items():
        played = games(
            f"camera-{team}", team, "idle", league=league, games=2, half=half or 150, sensors="camera"
        )
        met.append(report(f"{team}'s goals on camera against idle", sum(margins(played, team)), 1, 999))
    return met


def chaser(half: float | None) -> list[bool]:
    return [
        report(
            f"{team}'s share of the points against chaser",
            share_of_points(
                games(f"chaser-{team}", team, "chaser", league="aibo2003", games=40, half=half), team
            ),
            0.6,
            1,
        )
        for team in ("austin2003", "uppsala2004")
    ]


def pairs(half: float | None) -> list[bool]:
    met, teams = [], [pack_team(load_team(name)) for name in builtin_teams()]
    with Runner() as runner:
        for league in shipped_names("leagues"):
            options = MatchOptions(league=league, half=half or 15)
            equipment, meetings = pack_equipment(options), product(teams, repeat=2)
            jobs = [MatchJob(home, away, options, equipment) for home, away in meetings]
            results = [played.result for played in runner.map(play_match, jobs)]
            failed = sum(bool(result.faults) or not result.finished for result in results)
            met.append(report(f"{league}: faulty or unfinished, of {len(results)}", failed, 0, 0))
    return met


def nao(half: float | None) -> list[bool]:
    played = games("nao", "austin2009", "austin2009", league="nao2009", games=20, half=half)
    goals = sum(sum(game.result.score) for game in played if game.result is not None)
    return [report("nao2009 self-play: goals a match", goals / len(played), 1, 6)]


def regression(half: float | None) -> list[bool]:
    out = Path("results/teams") / f"regression-{half or 'full'}"
    test = simsoccer.compare(REGRESSION, "unsw2006", games=60, seed=900_000, half=half, out=out).t_test
    print(f"regression leads the rules by {test.mean:+.2f} goals a game, {test.low:+.2f} to {test.high:+.2f}")
    return [report("the low end of that 95% interval", test.low, 0.001, inf)]


PARTS: dict[str, Callable[[float | None], list[bool]]] = {
    part.__name__: part for part in (idle, camera, chaser, pairs, nao, regression)
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*")
    parser.add_argument("--half", type=float)
    given = parser.parse_args()
    if unknown := set(given.parts) - set(PARTS):
        sys.exit(f"Unknown part '{min(unknown)}'. Choose from: {', '.join(PARTS)}.")
    outcomes = [met for name in given.parts or PARTS for met in PARTS[name](given.half)]
    sys.exit(not all(outcomes))
