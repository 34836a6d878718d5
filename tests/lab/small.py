"""Tournaments that take milliseconds a match, and ways to watch their processes."""

import csv
import os
import re
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, contextmanager, suppress

from simsoccer.core.league_files import find_league
from tests.onboard.guests import write_team

# It walks as a module beside it says, and holds up the match for as long as a gate is closed for it.
_GATED = """
if sensors.time == 0 and "SIMSOCCER_FILE_NOTES" not in os.environ:  # A trial of its copy is no match.
    with open(STARTS, "a") as file:
        print(os.getpid(), os.getppid(), file=file)
    while os.path.exists(GATE):
        if len(open(STARTS).readlines()) <= 3:
            break
        time.sleep(0.02)
import pace
return Command(Walk(pace.SPEED, 0.0, 0.3))
"""


def quick_options(folder):
    """One a side, in a league with no time to walk to the kick-off and with a short shoot-out."""
    text = find_league("aibo2006").read_text(encoding="utf-8")
    text = re.sub(r"(?m)^(ready_seconds|set_seconds|seconds|kicks|sudden_death_kicks) = \d+", r"\1 = 1", text)
    (folder / "quick.toml").write_text(text, encoding="utf-8")
    return {"league": str(folder / "quick.toml"), "players": 1, "half": 1, "sensors": "truth"}


def as_flags(options):
    return [str(word) for key, value in options.items() for word in (f"--{key}", value)]


def write_gated_team(folder):
    """While `folder` holds a file named gate, its fourth and later matches do not get going."""
    (folder / "pace.py").write_text("SPEED = 0.2\n")
    top = f"STARTS, GATE = {str(folder / 'starts')!r}, {str(folder / 'gate')!r}"
    return write_team(folder, _GATED, top=top, name="gated")


def starts(folder):
    """The process, and its parent, of each match that the gated team has begun."""
    with suppress(FileNotFoundError):
        return [tuple(map(int, line.split())) for line in (folder / "starts").read_text().splitlines()]
    return []


def table(folder):
    with open(folder / "matches.csv", newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def query(folder, statement):
    with closing(sqlite3.connect(folder / "results.sqlite")) as database, database:
        return database.execute(statement).fetchall()


def wait_for(condition):
    for _ in range(6000):
        if condition():
            return
        time.sleep(0.02)
    raise AssertionError("it never happened")


def has_ended(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True).stdout
    return state.strip()[:1] in ("", "Z")


@contextmanager
def running(*arguments, **options):
    """`python -m` with these arguments, killed at the end."""
    command = [sys.executable, "-m", *map(str, arguments)]
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def without_privileges():
    """The superuser may write to a read-only folder."""
    user = os.geteuid()
    os.seteuid(user or 65534)
    try:
        yield
    finally:
        os.seteuid(user)
