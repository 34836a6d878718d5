"""What a results folder stores, and how quick its report is with many matches.

    python benchmarks/report.py DIR [MATCHES]

DIR is the results folder of a round robin. Its rows and clips are copied until there are MATCHES, by default
10,000. The page is timed in the `chromium` on the PATH. It exits with 1 if DIR takes too much room.
"""

import os
import shutil
import sqlite3
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

from floor import tick_microseconds
from playwright.sync_api import sync_playwright

from simsoccer.lab.clip_folder import CLIPS, ClipFolder
from simsoccer.lab.tournament.run import tournament

MOST_A_MATCH, MOST_A_GOAL = 30_000, 20_000  # bytes
_QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
_STEPS = {
    "a cause's goals": "document.querySelectorAll('.causes button')[1].click()",
    "all goals": "report.goals.filter({})",
    "one team's lost matches": "report.matches.filter({Team: '1', Outcome: 'lost'})",
}
_TIMED = """async () => {{
    const began = performance.now();
    {};
    await new Promise(requestAnimationFrame);
    return performance.now() - began;
}}"""
_WATCH = """report.goals.turnTo({}); document.querySelector('.row.goal').click();
    while (!report.player.drawn) await new Promise((done) => setTimeout(done, 1))"""


def multiply(source: Path, target: Path, count: int) -> None:
    shutil.copytree(source, target)
    clips = ClipFolder(target)
    with closing(sqlite3.connect(target / "results.sqlite")) as database, database:
        rows = database.execute("SELECT * FROM matches ORDER BY number").fetchall()
        for at in range(len(rows), count):
            lap, (number, round_number, home, away, seed, *rest) = at // len(rows), rows[at % len(rows)]
            row = at + 1, round_number, home, away, seed + lap * len(rows), *rest
            database.execute(f"INSERT INTO matches VALUES ({', '.join('?' * len(row))})", row)
            if found := clips.clips(number):
                clips.put(at + 1, found)


def time_page(page_file: Path) -> None:
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=_QUIET).new_page()
        page.goto(page_file.as_uri())
        opened = page.evaluate("performance.getEntriesByType('navigation')[0].loadEventStart")
        print(f"opening the page: {opened:.0f} ms")
        for name, code in _STEPS.items():
            print(f"listing {name}: {page.evaluate(_TIMED.format(code)):.0f} ms")
        for name, index in (("first", "0"), ("last", "report.goals.found.length - 1")):
            took = page.evaluate(_TIMED.format(_WATCH.format(index)))
            print(f"the first picture of a goal on the {name} page: {took:.0f} ms")
            page.keyboard.press("Escape")
            page.wait_for_function("() => !report.player.drawn")


def main(source: Path, count: int) -> int:
    print(f"floor {tick_microseconds():.0f}; load {os.getloadavg()[0]:.1f}")
    with tempfile.TemporaryDirectory() as scratch:
        multiply(source, many := Path(scratch, "many"), count)
        began = time.process_time()
        goals = sum(row.goals for row in tournament(resume=many, hours=0).conceded)
        print(f"{count:,} matches, {goals:,} goals: {time.process_time() - began:.1f} s of CPU to write all")
        size = {path.name: path.stat().st_size for path in many.iterdir()}
        print(f"report.html: {size['report.html'] / 1e6:.1f} MB")
        a_match = (size["results.sqlite"] + size["matches.csv"]) / count
        clips = sum(path.stat().st_size for path in (many / CLIPS).iterdir())
        a_goal = (clips + size["goals.csv"]) / goals
        print(f"{a_match / 1000:.1f} kB a match, and {a_goal / 1000:.1f} kB a goal")
        time_page(many / "report.html")
    return int(a_match > MOST_A_MATCH or a_goal > MOST_A_GOAL)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 10_000))
