"""A tournament's database."""

import csv
import zlib
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import msgspec
from msgspec.structs import replace

from simsoccer.core.game import Event
from simsoccer.core.output import REPORT_PAGE, Kind
from simsoccer.lab.analysis.records import Analysis
from simsoccer.lab.database import REPORT, Database, as_json
from simsoccer.lab.games import Game
from simsoccer.match.options import MatchOptions
from simsoccer.match.result import Result

TABLE, GOALS = "matches.csv", "goals.csv"
MATCH_TABLE = Kind("a table of matches", rb".{0,4}home\W+away\W+seed")  # A spreadsheet may have saved it.
GOAL_TABLE = Kind("a table of goals", rb".{0,4}match\W+goal\W+time")

_TABLES = """
CREATE TABLE matches (
    number INTEGER PRIMARY KEY, round INTEGER NOT NULL, home TEXT NOT NULL, away TEXT NOT NULL,
    seed INTEGER NOT NULL, status TEXT NOT NULL, home_goals INTEGER, away_goals INTEGER, digest TEXT,
    winner TEXT, home_shootout INTEGER, away_shootout INTEGER, faults INTEGER, sim_seconds REAL,
    error TEXT NOT NULL, home_hash TEXT NOT NULL, away_hash TEXT NOT NULL, options TEXT NOT NULL,
    versions TEXT NOT NULL, finished_at TEXT NOT NULL DEFAULT CURRENT_TIMESTAMP, result TEXT
);
"""
# Version 2 adds these, as JSON compressed by zlib. The events are then left out of `result`.
_PACKED = ("events", "analysis")
_ADD_PACKED = [f"ALTER TABLE matches ADD COLUMN {column} BLOB" for column in _PACKED]
_COLUMNS = ("number", "round", "home", "away", "seed", "status", "error")
_EVENTS, _ANALYSIS = msgspec.json.Decoder(list[Event]), msgspec.json.Decoder(Analysis)
_RESULT, _VERSIONS = msgspec.json.Decoder(Result), msgspec.json.Decoder(dict[str, str])


class Entry(NamedTuple):
    game: Game
    options: MatchOptions
    versions: dict[str, str]


class Store(Database):
    NAME, VERSION, TABLES = "results.sqlite", 2, _TABLES + "".join(f"{each};" for each in _ADD_PACKED)
    PRODUCTS = ((TABLE, MATCH_TABLE), (GOALS, GOAL_TABLE), (REPORT, REPORT_PAGE))

    def add(self, entry: Entry, hashes: tuple[str, str]) -> None:
        game, result = entry.game, entry.game.result
        row: dict[str, object] = {
            **{key: getattr(game, key) for key in _COLUMNS},
            "home_hash": hashes[0],
            "away_hash": hashes[1],
            "options": as_json(entry.options),
            "versions": as_json(entry.versions),
        }
        if result is not None:
            row["home_goals"], row["away_goals"] = result.score
            row["home_shootout"], row["away_shootout"] = result.shootout or (None, None)
            row |= {"digest": result.digest, "winner": result.winner, "faults": len(result.faults)}
            row |= {"sim_seconds": result.sim_seconds, "result": as_json(replace(result, events=[]))}
            row["events"] = _packed(result.events)
        if game.analysis is not None:
            row["analysis"] = _packed(game.analysis)
        marks = ", ".join("?" * len(row))
        with self.transaction():
            if self.version == 1:
                for statement in (*_ADD_PACKED, "PRAGMA user_version = 2"):
                    self.write(statement, [])
            self.write(f"INSERT INTO matches ({', '.join(row)}) VALUES ({marks})", list(row.values()))
        self.version = self.VERSION

    def games(self, *, events: bool = True) -> Iterator[Game]:
        """In schedule order, one at a time. It is quicker if analysed matches may lack their `events`."""
        return map(self._game, self.select(f"{self._query(events=events)} ORDER BY number"))

    def entry(self, number: int) -> Entry | None:
        query = "SELECT options, versions FROM matches WHERE number = ?"
        rows = list(self.select(query, number)) if abs(number) < 2**63 else []  # SQLite's widest
        if not rows:
            return None
        [game] = map(self._game, self.select(f"{self._query(events=True)} WHERE number = ?", number))
        with self.reading():
            options = msgspec.json.decode(rows[0][0], type=MatchOptions)
            return Entry(game, options, _VERSIONS.decode(rows[0][1]))

    def versions(self) -> list[dict[str, str]]:
        """Each different set of versions with which matches were played."""
        rows = list(self.select("SELECT versions FROM matches GROUP BY versions ORDER BY min(number)"))
        with self.reading():
            return [_VERSIONS.decode(text) for (text,) in rows]

    def _check_products(self) -> None:
        [(held,)] = self.select("SELECT count(*) FROM matches")
        with suppress(FileNotFoundError, csv.Error), open(self.folder / TABLE, encoding="latin-1") as file:
            # A row that starts with two names and a seed is a match, whatever a spreadsheet has added.
            listed = sum(len(row) > 2 and row[2].isdigit() for row in csv.reader(file))
            if listed > held:
                self._refuse_products(f"a {self.NAME} that holds only {held} of its {listed} matches")

    def _query(self, *, events: bool) -> str:
        packed = "events" if events else "CASE WHEN analysis IS NULL THEN events END"
        packed = "NULL, NULL" if self.version == 1 else f"{packed}, analysis"
        return f"SELECT {', '.join(_COLUMNS)}, result, {packed} FROM matches"

    def _game(self, row: tuple[Any, ...]) -> Game:
        number, round_number, home, away, seed, status, error, text, events, analysis = row
        with self.reading():
            result = text and _RESULT.decode(text)
            if events is not None:
                result = replace(result, events=_EVENTS.decode(zlib.decompress(events)))
            analysis = analysis and _ANALYSIS.decode(zlib.decompress(analysis))
            return Game(number, round_number, home, away, seed, status, result, error, analysis)


def _packed(value: object) -> bytes:
    return zlib.compress(msgspec.json.encode(value))
