"""The C++ example as a user runs it: against `idle`, through the Aibo's emulator, and in a killed tournament.

    python experiments/cpp_player.py [FIRST_SEED]

It takes about five minutes, and exits with 1 if a figure misses its target.
"""

import csv
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import emulated_goals
from play_quality import report

import simsoccer

FOLDER = Path(__file__).resolve().parents[1] / "examples" / "cpp"
TEAM = str(FOLDER / "team.toml")


def stored(out: Path) -> int:
    with (
        suppress(sqlite3.Error),
        closing(sqlite3.connect(f"file:{out}/results.sqlite?mode=ro", uri=True)) as db,
    ):
        return db.execute("select count(*) from matches").fetchone()[0]
    return 0


def tournament(out: Path, *, killed: bool) -> list[tuple[str, ...]]:
    command = [sys.executable, "-m", "simsoccer", "tournament", "--workers", "1"]
    first = [*command, TEAM, "chaser", "--games", "6", "--half", "15", "--players", "2", "--out", out]
    with subprocess.Popen(first, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as run:
        while killed and stored(out) < 2 and run.poll() is None:
            time.sleep(0.1)
        if killed:
            run.send_signal(signal.SIGKILL)
    if killed:
        print(f"killed after {stored(out)} matches")
        subprocess.run([*command, "--resume", out], check=True, capture_output=True)
    with open(out / "matches.csv", newline="") as file:
        return [
            (row["home_goals"], row["away_goals"], row["digest"], row["faults"])
            for row in csv.DictReader(file)
        ]


if __name__ == "__main__":
    seed = int(sys.argv[1]) if sys.argv[1:] else 0
    subprocess.run(["make", "-sC", FOLDER], check=True)
    results = [simsoccer.play(TEAM, "idle", half=120, seed=seed + n, agents="inline") for n in range(10)]
    print("scores:", *(result.score for result in results))
    again = simsoccer.play(TEAM, "idle", half=120, seed=seed, agents="processes")
    emulated_goals.TEAMS["aibo"] = TEAM
    goals = [emulated_goals.scores("aibo", seed + n, []) for n in range(3)]
    with TemporaryDirectory() as folder:
        whole, resumed = (tournament(Path(folder, str(killed)), killed=killed) for killed in (False, True))
    met = [
        report("wins of 10 against idle", sum(result.winner == "home" for result in results), 9, 10),
        report("the same digest inline and in processes", again.digest == results[0].digest, 1, 1),
        report("goals in 3 runs through the Aibo's emulator", sum(goals), 2, 3),
        report("the same results after a kill", whole == resumed and len(whole) == 6, 1, 1),
    ]
    sys.exit(not all(met))
