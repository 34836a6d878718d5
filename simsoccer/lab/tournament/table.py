"""matches.csv and goals.csv."""

import csv
import io
import json
from collections import Counter

from simsoccer.core.output import write_text
from simsoccer.core.players import SIDES
from simsoccer.lab.goals import fork_command, goals_of, inspect_command
from simsoccer.lab.tournament.store import GOAL_TABLE, GOALS, MATCH_TABLE, TABLE, Store

COLUMNS = (
    *("home", "away", "seed", "home_goals", "away_goals", "digest", "number", "round", "status", "winner"),
    *("home_shootout", "away_shootout", "faults", "sim_seconds", "error"),
)
# From each match's result. They are empty for one that was stored before they were counted.
_STATS = [(side, name) for name in ("passes", "passes_completed", "messages") for side in SIDES]
GOAL_COLUMNS = (
    *("match", "goal", "time", "scored_by", "conceded_by", "side", "home_goals", "away_goals", "last_touch"),
    *("causes", "shot_time", "shot_x", "shot_y", "robot", "at", "inspect", "fork"),
)
_OWN = ", ".join(
    f"json_extract(result, '$.stats.{side}.{kind}')" for side in SIDES for kind in ("counts", "measures")
)
_MOST_OWN = 200  # columns for each side
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_table(store: Store) -> None:
    """A row for each match, in schedule order. Nothing in it depends on when or where a match was played."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    own = _own_columns(store)
    writer.writerow([*COLUMNS, *map("_".join, _STATS), *(f"{side}_{name}" for name in own for side in SIDES)])
    stats = ", ".join(f"json_extract(result, '$.stats.{side}.{name}')" for side, name in _STATS)
    for row in store.select(f"SELECT {', '.join(COLUMNS)}, {stats}, {_OWN} FROM matches ORDER BY number"):
        *cells, error = row[: len(COLUMNS)]
        last_line = error.strip().rpartition("\n")[2]  # The database has the whole traceback.
        sides = _own_cells(*row[-4:-2]), _own_cells(*row[-2:])
        figures = (*row[len(COLUMNS) : -4], *(side.get(name) for name in own for side in sides))
        writer.writerow(map(_inert, (*cells, last_line, *figures)))
    write_text(store.folder / TABLE, text.getvalue(), MATCH_TABLE)


def _own_columns(store: Store) -> list[str]:
    """For what teams count and measure. If there are too many, those that most matches have."""
    found: Counter[str] = Counter()
    for row in store.select(f"SELECT {_OWN} FROM matches ORDER BY number"):
        found.update([*_own_cells(*row[:2]), *_own_cells(*row[2:])])
    return sorted(name for name, _ in found.most_common(_MOST_OWN))


def _own_cells(counts: str | None, measures: str | None) -> dict[str, float]:
    """One side's, from their JSON."""
    cells = {f"count_{name}": count for name, count in json.loads(counts or "{}").items()}
    for name, each in json.loads(measures or "{}").items():
        cells |= {f"mean_{name}": each["mean"], f"values_{name}": each["count"]}
    return cells


def write_goals(store: Store) -> None:
    """A row for each goal. Its commands are for the results folder as the current one."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(GOAL_COLUMNS)
    for game in store.games(events=False):
        for count, goal in enumerate(goals_of(game), 1):
            teams = (game.home, game.away) if goal.side == "home" else (game.away, game.home)
            shot = [goal.shot_time, *(cm / 100 for cm in goal.shot_from)] if goal.shot_from else [None] * 3
            cells = (
                game.number, count, goal.time, *teams, goal.side, *goal.score, goal.by, " ".join(goal.causes),
                *shot, goal.robot, goal.before, inspect_command(".", game.number, goal),
                fork_command(".", game.number, goal),
            )  # fmt: skip
            writer.writerow(map(_inert, cells))
    write_text(store.folder / GOALS, text.getvalue(), GOAL_TABLE)


def _inert(cell: object) -> object:
    """A spreadsheet takes a cell that starts with an apostrophe as text, and never as a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell
