"""`champion` against each of the five teams in full matches.

    python experiments/champion_matches.py [percepts|camera] [--seed FIRST] [--games N] [--against TEAM ...]

Each opponent takes 30 to 45 minutes on two cores. Results are kept under results/champion/, so a run
resumes. It exits with 1 if a figure misses its target.
"""

import argparse
import sys

from play_quality import report
from teams import HOMES, margins, share_of_points

import simsoccer

PARTS = {"percepts": (list(HOMES), 100, 0.7), "camera": (["unsw2006"], 20, 0.6)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sensors", nargs="?", choices=list(PARTS))
    parser.add_argument("--seed", type=int, default=5000)
    parser.add_argument("--games", type=int)
    parser.add_argument("--against", nargs="+", choices=list(HOMES))
    given, met = parser.parse_args(), []
    for sensors in [given.sensors] if given.sensors else PARTS:
        teams, games, least = PARTS[sensors]
        for team in given.against or teams:
            options = {"sensors": sensors, "seed": given.seed, "games": given.games or games}
            out = f"results/champion/{sensors}-{team}-{given.seed}"
            played = list(simsoccer.tournament("champion", team, out=out, **options).games())
            lead = sum(margins(played, "champion")) / len(played)
            name = f"points against {team} on {sensors} ({lead:+.1f} goals)"
            met.append(report(name, share_of_points(played, "champion"), least, 1))
    sys.exit(not all(met))
