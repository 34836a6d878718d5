"""The results folder and its database. Each match is one transaction, so a kill loses none that finished."""

import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple, Self

import msgspec

from simsoccer.core.errors import InputError, RunError
from simsoccer.lab.games import Game
from simsoccer.lab.tournament.setup import Setup
from simsoccer.match.options import MatchOptions
from simsoccer.match.result import Result

SCHEMA_VERSION = 1
DATABASE, FILES = "results.sqlite", "files"

_BUSY_SECONDS = 60.0  # for which another program that reads the database may hold us up
_SCHEMA = f"""
BEGIN;
CREATE TABLE setup (json TEXT NOT NULL);
CREATE TABLE matches (
    number INTEGER PRIMARY KEY, round INTEGER NOT NULL, home TEXT NOT NULL, away TEXT NOT NULL,
    seed INTEGER NOT NULL, status TEXT NOT NULL, home_goals INTEGER, away_goals INTEGER, digest TEXT,
    winner TEXT, home_shootout INTEGER, away_shootout INTEGER, faults INTEGER, sim_seconds REAL,
    error TEXT NOT NULL, home_hash TEXT NOT NULL, away_hash TEXT NOT NULL, options TEXT NOT NULL,
    versions TEXT NOT NULL, finished_at TEXT NOT NULL DEFAULT CURRENT_TIMESTAMP, result TEXT
);
PRAGMA user_version = {SCHEMA_VERSION};
COMMIT;
"""
_GAME = "SELECT number, round, home, away, seed, status, result, error FROM matches"
_RESULT = msgspec.json.Decoder(Result)


class Entry(NamedTuple):
    game: Game
    options: MatchOptions
    versions: dict[str, str]


class Store:
    """One process at a time may open a folder for `writing`, and any number may read it meanwhile."""

    def __init__(self, folder: Path, *, writing: bool) -> None:
        self.folder, self.path = folder, folder / DATABASE
        with ExitStack() as stack:
            try:
                if writing:
                    folder.mkdir(parents=True, exist_ok=True)
                    self._lock(stack)
                elif not self.path.is_file():
                    raise InputError(f"{folder}: holds no {DATABASE}. Give the --out folder of a tournament.")
                database = sqlite3.connect(self.path, timeout=_BUSY_SECONDS, isolation_level=None)
                self._database = stack.enter_context(closing(database))
                self._check_schema(writing)
            except (OSError, sqlite3.Error) as error:
                raise self._unusable(error) from None
            self._resources = stack.pop_all()

    def setup(self) -> Setup | None:
        rows = list(self.select("SELECT json FROM setup"))
        with self._reading():
            return msgspec.json.decode(rows[0][0], type=Setup) if rows else None

    def adopt(self, setup: Setup) -> None:
        """Take `setup` as the folder's, unless the matches in it were played with another."""
        old = self.setup()
        if old is None or not any(self.select("SELECT 1 FROM matches LIMIT 1")):
            self._write("REPLACE INTO setup (rowid, json) VALUES (1, ?)", [_json(setup)])
        elif changes := list(setup.changes_since(old)):
            raise InputError(
                f"{self.folder}: holds results that would not mix with these: {'; '.join(changes)}. "
                "Undo that to resume, or give another folder with --out."
            )

    def add(self, entry: Entry, hashes: tuple[str, str]) -> None:
        game, result = entry.game, entry.game.result
        row: dict[str, object] = {
            **{key: getattr(game, key) for key in Game.__struct_fields__ if key != "result"},
            "home_hash": hashes[0],
            "away_hash": hashes[1],
            "options": _json(entry.options),
            "versions": _json(entry.versions),
        }
        if result is not None:
            row["home_goals"], row["away_goals"] = result.score
            row["home_shootout"], row["away_shootout"] = result.shootout or (None, None)
            row |= {"digest": result.digest, "winner": result.winner, "faults": len(result.faults)}
            row |= {"sim_seconds": result.sim_seconds, "result": _json(result)}
        marks = ", ".join("?" * len(row))
        self._write(f"INSERT INTO matches ({', '.join(row)}) VALUES ({marks})", list(row.values()))

    def games(self) -> Iterator[Game]:
        """In schedule order, one at a time."""
        return map(self._game, self.select(f"{_GAME} ORDER BY number"))

    def entry(self, number: int) -> Entry | None:
        rows = list(self.select("SELECT options, versions FROM matches WHERE number = ?", number))
        if not rows:
            return None
        [game] = map(self._game, self.select(f"{_GAME} WHERE number = ?", number))
        with self._reading():
            options = msgspec.json.decode(rows[0][0], type=MatchOptions)
            return Entry(game, options, msgspec.json.decode(rows[0][1], type=dict[str, str]))

    def select(self, query: str, *values: object) -> Iterator[tuple[Any, ...]]:
        with self._reading():
            yield from self._database.execute(query, values)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._resources.close()

    def _lock(self, stack: ExitStack) -> None:
        """SQLite's own lock on a second file: it works on every system, and ends with our process."""
        path = self.folder / ".lock"
        lock = stack.enter_context(closing(sqlite3.connect(path, timeout=0, isolation_level=None)))
        try:
            lock.execute("PRAGMA journal_mode = OFF")
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise
            raise RunError(
                f"{self.folder}: another run is using this folder. Wait for it, or give another with --out."
            ) from None

    def _check_schema(self, writing: bool) -> None:
        [(version,)] = self._database.execute("PRAGMA user_version")
        [(tables,)] = self._database.execute("SELECT count(*) FROM sqlite_master")
        if writing and not tables:
            self._database.executescript(_SCHEMA)
        elif version != SCHEMA_VERSION:
            raise InputError(
                f"{self.path}: has the schema version {version}, and this simsoccer knows {SCHEMA_VERSION}. "
                "Use the simsoccer that wrote it, or another folder."
            )
        elif writing:  # Find out now whether it can be written, and not after the first match.
            self._database.execute(f"PRAGMA user_version = {SCHEMA_VERSION}")

    def _unusable(self, error: OSError | sqlite3.Error) -> Exception:
        name = getattr(error, "sqlite_errorname", "")
        if name in ("SQLITE_NOTADB", "SQLITE_CORRUPT"):
            return InputError(f"{self.path}: is damaged, or is no database. Move it, or give another folder.")
        if name.startswith(("SQLITE_FULL", "SQLITE_IOERR", "SQLITE_BUSY")):
            return self._unwritten(error)
        reason = error.strerror if isinstance(error, OSError) else "it is read-only, or not yours"
        return InputError(f"{self.folder}: cannot be written ({reason}). Give a writable folder with --out.")

    def _unwritten(self, error: Exception) -> RunError:
        return RunError(
            f"{self.path}: could not be written ({error}). The matches that finished before are kept. "
            "See that the disk has room and the folder is writable, and run the same command again."
        )

    def _write(self, statement: str, values: list[object]) -> None:
        try:
            self._database.execute(statement, values)
        except sqlite3.Error as error:
            raise self._unwritten(error) from None

    def _game(self, row: tuple[Any, ...]) -> Game:
        number, round_number, home, away, seed, status, result, error = row
        with self._reading():
            return Game(
                number, round_number, home, away, seed, status, result and _RESULT.decode(result), error
            )

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, msgspec.DecodeError) as error:
            raise RunError(f"{self.path}: cannot be read ({error}). Give another folder.") from None


def _json(value: object) -> str:
    return msgspec.json.encode(value).decode()
