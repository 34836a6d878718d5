"""matches.csv."""

import csv
import io

from simsoccer.core.output import write_text
from simsoccer.core.players import SIDES
from simsoccer.lab.tournament.store import MATCH_TABLE, TABLE, Store

COLUMNS = (
    *("home", "away", "seed", "home_goals", "away_goals", "digest", "number", "round", "status", "winner"),
    *("home_shootout", "away_shootout", "faults", "sim_seconds", "error"),
)
# From each match's result. They are empty for one that was stored before they were counted.
_STATS = [(side, name) for name in ("passes", "passes_completed", "messages") for side in SIDES]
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


def _inert(cell: object) -> object:
    """A spreadsheet takes a cell that starts with an apostrophe as text, and never as a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell
