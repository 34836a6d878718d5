"""An optimisation's database: the score of every match, under the values that played it.

A search is a function of its seed and its scores, so running it again over these resumes it.
"""

from collections.abc import Iterable, Mapping
from itertools import count
from pathlib import Path

from simsoccer.core.errors import InputError
from simsoccer.core.files import read_text
from simsoccer.core.output import REPORT_PAGE, Kind, write_text
from simsoccer.lab.database import REPORT, Database, as_json
from simsoccer.lab.jobs.trials import warn
from simsoccer.match.packing.engine import hash_of

BEST = "best.toml"
TUNED = Kind("an optimisation's result", b"# ")  # Its first line is the verdict.

SPENT = "seconds"  # the note of the wall time so far
_SEARCHED = "matches behind the result"
_TABLES = """
CREATE TABLE matches (
    key TEXT PRIMARY KEY, parameters TEXT NOT NULL, setting INTEGER NOT NULL, seed INTEGER NOT NULL,
    side TEXT NOT NULL, score REAL, error TEXT NOT NULL
);
CREATE TABLE notes (name TEXT PRIMARY KEY, value REAL NOT NULL);
"""


class Ledger(Database):
    NAME, VERSION, TABLES = "search.sqlite", 1, _TABLES
    PRODUCTS = ((BEST, TUNED), (REPORT, REPORT_PAGE))

    def scores(self, keys: Iterable[str]) -> dict[str, float | None]:
        query = "SELECT score FROM matches WHERE key = ?"
        return {key: score for key in keys for (score,) in self.select(query, key)}

    def add(
        self,
        key: str,
        values: Mapping[str, object],
        trial: tuple[int, int, str],
        score: float | None,
        error: str,
    ) -> None:
        self.write(
            "INSERT INTO matches VALUES (?, ?, ?, ?, ?, ?, ?)", [key, as_json(values), *trial, score, error]
        )

    def count(self, *, troubled: bool = False) -> int:
        [(count,)] = self.select("SELECT count(*) FROM matches WHERE error != '' OR NOT ?", troubled)
        return int(count)

    def pace(self) -> float:
        """Wall seconds for each match so far."""
        return (self.noted(SPENT) or 0.0) / max(self.count(), 1)

    def first_error(self) -> str:
        rows = self.select("SELECT error FROM matches WHERE error != '' ORDER BY rowid LIMIT 1")
        return "".join(error for (error,) in rows)

    def check_best(self) -> None:
        """InputError if the user has changed the result that a run wrote here."""
        path = self.folder / BEST
        if path.is_file() and self.noted(_written(read_text(path))) is None:
            raise InputError(
                f"{path}: has been edited, and this run would replace it. Rename it, and run this again."
            )

    def write_best(self, text: str, searched: int) -> None:
        """What a search of more matches found is set aside under that number, with its report."""
        self.check_best()
        if (longer := int(self.noted(_SEARCHED) or 0)) > searched:
            for path in filter(Path.is_file, (self.folder / name for name, _ in self.PRODUCTS)):
                names = (path.with_stem(f"{path.stem}-{longer}{'+' * more}") for more in count())
                aside = path.rename(next(name for name in names if not name.exists()))
                warn(f"{path} came from a longer search, and is kept as {aside}.")
        self.note(_SEARCHED, searched)
        self.note(_written(text), 1)
        write_text(self.folder / BEST, text, TUNED)

    def note(self, name: str, value: float) -> None:
        self.write("REPLACE INTO notes VALUES (?, ?)", [name, value])

    def noted(self, name: str) -> float | None:
        rows = list(self.select("SELECT value FROM notes WHERE name = ?", name))
        return float(rows[0][0]) if rows else None


def _written(text: str) -> str:
    """The name of the note that a run wrote this, whatever the line ends."""
    return f"wrote {hash_of(text.split())}"
