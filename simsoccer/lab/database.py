"""A results folder and its database. Each row is one transaction, so a kill loses no match that finished."""

import os
import sqlite3
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any, ClassVar, Self

import msgspec

from simsoccer.core.errors import InputError, RunError
from simsoccer.core.output import Kind, check_room
from simsoccer.lab.commands import command_line
from simsoccer.lab.connection import Connection, Writer, is_busy, reader
from simsoccer.lab.setup import RunSetup
from simsoccer.match.packing.teams import Files, unpack

FILES, REPORT = "files", "report.html"

_SETUP = "CREATE TABLE setup (json TEXT NOT NULL);"


class Database:
    """One process at a time may open a folder for `writing`, and any number may read it meanwhile."""

    NAME: ClassVar[str]
    VERSION: ClassVar[int]
    TABLES: ClassVar[str]  # the statements that make them, of which one is called `matches`
    PRODUCTS: ClassVar[tuple[tuple[str, Kind], ...]]  # the files that a run writes beside it

    _database: Connection
    version: int  # of this file's schema. Opening an older one leaves it as it is.

    def __init__(self, folder: Path, *, writing: bool) -> None:
        self.folder, self.path = folder, folder / self.NAME
        with ExitStack() as stack:
            try:
                if writing:
                    self._check_room()
                    folder.mkdir(parents=True, exist_ok=True)
                    TemporaryFile(dir=folder).close()  # The report will need room, even if the rows have it.
                    self._lock(stack)
                    self._database = stack.enter_context(closing(Writer(self.path)))
                elif self.path.is_file():
                    self._database = stack.enter_context(reader(self.path))
                else:
                    raise InputError(f"{folder}: holds no {self.NAME}. Give the --out folder of a run.")
                self._check_schema(writing)
            except (OSError, sqlite3.Error) as error:
                raise self._unusable(error) from None
            self._resources = stack.pop_all()

    def setup(self) -> RunSetup | None:
        rows = list(self.select("SELECT json FROM setup"))
        with self.reading():
            return msgspec.json.decode(rows[0][0], type=RunSetup) if rows else None

    def binding_setup(self) -> RunSetup | None:
        """The set-up, once a match has been played with it."""
        return self.setup() if list(self.select("SELECT 1 FROM matches LIMIT 1")) else None

    def adopt(self, setup: RunSetup, copies: Iterable[Files], *, playing: bool = True) -> RunSetup:
        """Take `setup` and its files as the folder's, unless the matches in it were played with another.

        If nothing is to be played, code and equipment may have changed: then it gives the stored set-up.
        """
        if (old := self.binding_setup()) is not None:
            asked, edited = list(setup.request_changes(old)), list(setup.file_changes(old))
            upgraded = list(setup.engine_changes(old))
            if not (asked or playing):
                return old
            if asked or edited or upgraded:
                raise InputError(
                    f"{self.folder}: holds results that would not mix with these: "
                    f"{'; '.join(asked + edited + upgraded)}. {self._way_on(old, upgraded=bool(upgraded))}"
                )
        for files in copies:
            unpack(files, self.folder / FILES)
        return self.replan(setup, setup.plan)

    def replan(self, setup: RunSetup, plan: dict[str, Any]) -> RunSetup:
        setup = msgspec.structs.replace(setup, plan=plan)
        self.write("REPLACE INTO setup (rowid, json) VALUES (1, ?)", [as_json(setup)])
        return setup

    def _way_on(self, old: RunSetup, *, upgraded: bool) -> str:
        resume = command_line(old.command, "--resume", self.folder)
        if old.command == "optimize" and (upgraded or not old.plan):
            return "Undo that to resume, or give another folder with --out."
        if upgraded:
            return f"Give another folder with --out. `{resume} --hours 0` writes this one's report again."
        return f"To go on with the folder's own copy, run `{resume}`. Or give another folder with --out."

    def select(self, query: str, *values: object) -> Iterator[tuple[Any, ...]]:
        with self.reading():
            yield from self._database.execute(query, values)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._resources.close()

    def _check_room(self) -> None:
        for name, kind in self.PRODUCTS:
            if not os.path.exists(self.path):
                self._refuse_products(f"no {self.NAME}")
            check_room(self.folder / name, kind, make_folder=True)

    def _refuse_products(self, beside: str) -> None:
        """What was made from results that are gone must not be replaced by less."""
        if found := [name for name, _ in self.PRODUCTS if os.path.exists(self.folder / name)]:
            raise InputError(
                f"{self.folder / found[0]}: exists with {beside} beside it, so it is left alone. Put back "
                f"the database, or move {' and '.join(found)}, or give another folder with --out."
            )

    def _check_products(self) -> None:
        """InputError if the files beside the database were made from more than it holds."""

    def _lock(self, stack: ExitStack) -> None:
        """SQLite's own lock on a second file: it works on every system, and ends with our process."""
        path = self.folder / ".lock"
        lock = stack.enter_context(closing(sqlite3.connect(path, timeout=0, isolation_level=None)))
        try:
            lock.execute("PRAGMA journal_mode = OFF")
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            if not is_busy(error):
                raise
            raise RunError(
                f"{self.folder}: another run is using this folder. Wait for it, or give another with --out."
            ) from None

    def _check_schema(self, writing: bool) -> None:
        [(version,)] = self._database.execute("PRAGMA user_version")
        [(tables,)] = self._database.execute("SELECT count(*) FROM sqlite_master")
        if writing and not tables:
            self._refuse_products(f"an empty {self.NAME}")
            script = f"BEGIN IMMEDIATE; {_SETUP} {self.TABLES} PRAGMA user_version = {self.VERSION}; COMMIT"
            for statement in script.split(";"):
                self._write(statement)
            version = self.VERSION
        elif version > self.VERSION:
            raise InputError(
                f"{self.path}: was written by a newer simsoccer (schema version {version}; this one reads "
                f"up to {self.VERSION}). Upgrade simsoccer, or give another folder."
            )
        elif version < 1:
            raise InputError(f"{self.path}: holds no results of simsoccer's. Give another folder.")
        elif writing:  # Find out now whether it can be written, and not after the first match.
            self._check_products()
            self._write(f"PRAGMA user_version = {version}")
        self.version = version

    def _write(self, statement: str, values: Sequence[object] = ()) -> None:
        assert isinstance(self._database, Writer)
        self._database.write(statement, values)

    def _unusable(self, error: OSError | sqlite3.Error) -> Exception:
        name = getattr(error, "sqlite_errorname", "")
        if name in ("SQLITE_NOTADB", "SQLITE_CORRUPT"):
            return InputError(f"{self.path}: is damaged, or is no database. Move it, or give another folder.")
        if name.startswith(("SQLITE_FULL", "SQLITE_IOERR", "SQLITE_BUSY")):
            return self._unwritten(error)
        if isinstance(error, FileExistsError):
            return InputError(f"{self.folder}: is a file, not a folder. Give a folder with --out.")
        reason = error.strerror if isinstance(error, OSError) else "it is read-only, or not yours"
        return InputError(f"{self.folder}: cannot be written ({reason}). Give a writable folder with --out.")

    def _unwritten(self, error: Exception) -> RunError:
        return RunError(
            f"{self.path}: could not be written ({error}). The matches that finished before are kept. "
            "See that the disk has room and the folder is writable, and run the same command again."
        )

    def write(self, statement: str, values: list[object]) -> None:
        try:
            self._write(statement, values)
        except (sqlite3.Error, OSError) as error:
            raise self._unwritten(error) from None

    @contextmanager
    def transaction(self) -> Iterator[None]:
        self.write("BEGIN IMMEDIATE", [])
        try:
            yield
            self.write("COMMIT", [])
        except BaseException:
            with suppress(sqlite3.Error):  # A full disk has rolled it back already.
                self._database.execute("ROLLBACK")
            raise

    @contextmanager
    def reading(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, msgspec.DecodeError, zlib.error) as error:
            raise RunError(f"{self.path}: cannot be read ({error}). Give another folder.") from None


def as_json(value: object) -> str:
    return msgspec.json.encode(value).decode()
