"""How fast matches run without a window, how soon they start, and how much memory they take: `make bench`.

    python benchmarks/speed.py [--cold]

`--cold` also times the very first start, which compiles. docs/performance.md gives the method.
"""

import json
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from floor import tick_microseconds
from rich.console import Console
from rich.table import Table

REFERENCE_FLOOR = 60.0  # microseconds, on the machine for which targets are stated
TEAMS = "unsw2006", "austin2003"
SEEDS = 3
STRETCHES = 3  # of a match, with the floor measured before and after each
# The options, and the most that the mode should cost in floors.
MODES: dict[str, tuple[dict[str, Any], float | None]] = {
    "percepts, inline": ({"half": 200}, 5.6),
    "  recorded": ({"half": 200, "record": os.devnull}, None),
    "  7 a side": ({"half": 100, "players": 7}, None),
    "nao2025, inline": ({"half": 600, "league": "nao2025", "teams": ("playmaker",) * 2}, 12),
    "  7 a side ": ({"half": 600, "league": "nao2025", "players": 7, "teams": ("playmaker",) * 2}, 18),
    "percepts, processes": ({"half": 100, "agents": "processes"}, 14),
    "camera, inline": ({"half": 25, "sensors": "camera"}, 50),
    "nao2025, camera": (
        {"half": 60, "league": "nao2025", "sensors": "camera", "teams": ("playmaker",) * 2},
        370,
    ),
    "articulated, inline": ({"half": 40, "physics": "articulated"}, 69),
}
FIRST_TICK = """\
from simsoccer.match.match import Match
from simsoccer.match.options import MatchOptions
with Match("unsw2006", "austin2003", MatchOptions()) as match:
    match.step()
"""


def cpu_seconds() -> float:
    """Of this process, and of the children that have ended."""
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def measure(record: str | None = None, teams: tuple[str, str] = TEAMS, **given: Any) -> dict[str, Any]:
    """One match, less the cost of one that ends after a second. It runs in a process of its own."""
    from simsoccer.match.match import Match
    from simsoccer.match.options import MatchOptions

    options, floors = MatchOptions(**given), []

    def cost(seconds: float, stretches: int) -> tuple[float, int]:
        began, ticks = cpu_seconds(), 0
        with Match(*teams, options, record=record) as match:
            for stretch in range(1, stretches + 1):
                while not match.finished and match.frame.time < seconds * stretch / stretches:
                    match.step()
                    ticks += 1
                if stretches > 1:
                    paused = cpu_seconds()
                    floors.append(tick_microseconds())
                    began += cpu_seconds() - paused
            if faults := match.result().faults:
                raise RuntimeError(faults[0].traceback)
        return cpu_seconds() - began, ticks

    cost(1.0, 1)  # Loads the code.
    start, started = cost(1.0, 1)
    floors.append(tick_microseconds())
    whole, ticks = cost(2 * options.half, STRETCHES)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e3
    )
    return {
        "us": 1e6 * (whole - start) / (ticks - started),
        "floor": statistics.mean(floors),
        "mb": megabytes,
    }


def measure_dm_control() -> dict[str, Any]:
    """Its soccer with four a side and random actions, for each thirtieth of a simulated second."""
    import numpy as np
    from dm_control.locomotion import soccer

    game, random = soccer.load(team_size=4, time_limit=1e6, random_state=0), np.random.default_rng(0)
    game.reset()
    before, began, steps = tick_microseconds(), cpu_seconds(), 400
    for _ in range(steps):
        game.step([random.uniform(spec.minimum, spec.maximum, spec.shape) for spec in game.action_spec()])
    cost = 1e6 * (cpu_seconds() - began) / (30 * steps * game.control_timestep())
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
    return {"us": cost, "floor": (before + tick_microseconds()) / 2, "mb": megabytes}


def apart(call: str) -> dict[str, Any]:
    program = f"import json, speed; print(json.dumps(speed.{call}))"
    here = {
        "cwd": Path(__file__).parent,
        "env": os.environ | {"OMP_NUM_THREADS": "1", "MUJOCO_GL": "disable"},
    }
    return json.loads(subprocess.check_output([sys.executable, "-c", program], **here))


def row(name: str, runs: list[dict[str, Any]], most: float | None) -> list[str]:
    costs = sorted(run["us"] / run["floor"] for run in runs)
    cost, floor = statistics.median(costs), statistics.mean(run["floor"] for run in runs)
    speeds = (f"{1e6 / 30 / (cost * each):.1f}" for each in (floor, REFERENCE_FLOOR))
    spread, peak = f"{costs[0]:.1f} to {costs[-1]:.1f}", f"{max(run['mb'] for run in runs):.0f}"
    return [name, f"{floor:.0f}", *speeds, f"{cost:.1f}", spread, f"{most or '':}", peak]


def stage_rows(name: str, **options: Any) -> list[list[str]]:
    """Timing the stages slows them, so they are given as shares."""
    import simsoccer

    profile = simsoccer.play(*TEAMS, profile=True, **options).profile
    stages = dict(profile.simulator_us)
    for team in profile.teams.values():
        for stage, cost in team.stages_us.items():
            stage = "head, radio" if stage == "rest" else stage
            stages[stage] = stages.get(stage, 0.0) + 4 * cost
    total = sum(stages.values())
    return [[f"  {name}: {stage}", "", "", "", f"{cost / total:.0%}"] for stage, cost in stages.items()]


def start_row(name: str, most: float, command: list[str], runs: int = 5, **environment: str) -> list[str]:
    seconds, before = [], tick_microseconds()
    for _ in range(runs):
        began = time.perf_counter()
        subprocess.run(
            [sys.executable, *command], check=True, capture_output=True, env=os.environ | environment
        )
        seconds.append(time.perf_counter() - began)
    floor, typical = (before + tick_microseconds()) / 2, statistics.median(seconds)
    scaled, spread = typical * REFERENCE_FLOOR / floor, f"{min(seconds):.2f} to {max(seconds):.2f}"
    return [name, f"{floor:.0f}", f"{typical:.2f} s", f"{scaled:.2f} s", "", spread, f"{most:g} s"]


def main(cold: bool) -> None:
    headings = "Floor, us", "Times real time", "At a floor of 60", "Cost in floors", "Spread", "Target", "MB"
    table, notes = Table("", box=None), Console(stderr=True)
    for heading in headings:
        table.add_column(heading, justify="right")
    for name, (options, most) in MODES.items():
        notes.print(f"Measuring {name.strip()}")
        table.add_row(
            *row(name, [apart(f"measure(seed={seed}, **{options})") for seed in range(SEEDS)], most)
        )
    if find_spec("dm_control"):
        table.add_row(*row("dm_control soccer", [apart("measure_dm_control()") for _ in range(SEEDS)], None))
    notes.print("Measuring the stages and the start")
    for cells in stage_rows("percepts", half=100) + stage_rows("camera", half=15, sensors="camera"):
        table.add_row(*cells)
    table.add_row(*start_row("simsoccer --help", 0.3, ["-m", "simsoccer", "--help"]))
    table.add_row(*start_row("warm start", 2, ["-c", FIRST_TICK]))
    if cold:
        with tempfile.TemporaryDirectory() as cache:
            table.add_row(*start_row("first start", 45, ["-c", FIRST_TICK], 1, NUMBA_CACHE_DIR=cache))
    Console(width=130).print(table)


if __name__ == "__main__":
    main("--cold" in sys.argv[1:])
