"""matches.csv and goals.csv."""

import csv
import io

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
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_table(store: Store) -> None:
    """A row for each match, in schedule order. Nothing in it depends on when or where a match was played."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([*COLUMNS, *map("_".join, _STATS)])
    stats = ", ".join(f"json_extract(result, '$.stats.{side}.{name}')" for side, name in _STATS)
    for row in store.select(f"SELECT {', '.join(COLUMNS)}, {stats} FROM matches ORDER BY number"):
        *cells, error = row[: len(COLUMNS)]
        last_line = error.strip().rpartition("\n")[2]  # The database has the whole traceback.
        writer.writerow(map(_inert, (*cells, last_line, *row[len(COLUMNS) :])))
    write_text(store.folder / TABLE, text.getvalue(), MATCH_TABLE)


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
