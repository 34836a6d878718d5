"""Connections to a SQLite file that other programs may be reading.

While a run writes, the file has a write-ahead log, so that readers and the writer never wait for each
other. At rest it is one plain file, which opens in a read-only folder too.
"""

import os
import shutil
import sqlite3
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

_WAIT_SECONDS = 0.05  # inside SQLite, where Ctrl-C goes unheard
_PATIENCE_SECONDS = 60.0  # with another program that writes to the file
_PROBE = "SELECT count(*) FROM sqlite_master"


class Connection:
    def __init__(self, path: Path) -> None:
        self._sqlite = _connect(path)

    def execute(self, statement: str, values: Sequence[object] = ()) -> sqlite3.Cursor:
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while True:
            try:
                return self._sqlite.execute(statement, values)
            except sqlite3.OperationalError as error:
                if not is_busy(error) or time.monotonic() > deadline:
                    raise
                time.sleep(_WAIT_SECONDS)

    def close(self) -> None:
        self._sqlite.close()


class Writer(Connection):
    """A query that was open before we came keeps the log from starting. Until it ends, we write to a copy."""

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self._path, self._logging = path, False
        self._held: sqlite3.Connection | None = None  # to the file itself, while we use the copy
        if _copy_of(path).is_file():  # A killed run left it.
            self._held, self._sqlite = self._sqlite, _connect(_copy_of(path))

    def write(self, statement: str, values: Sequence[object] = ()) -> None:
        if not (self._logging or self._sqlite.in_transaction):
            self._start_log()
        self.execute(statement, values)

    def close(self) -> None:
        with suppress(sqlite3.Error, OSError):  # The next run tidies up.
            if self._held is not None:
                self._start_log()
            if self._logging:  # This fails while a reader is connected, and the last reader ends the log.
                self._sqlite.execute("PRAGMA journal_mode = DELETE")
        super().close()
        if self._held is not None:
            with closing(self._held), suppress(OSError):
                if not os.path.exists(f"{self._path}-wal"):  # The reader keeps the file that it opened.
                    _copy_of(self._path).replace(self._path)

    def _start_log(self) -> None:
        copy = _copy_of(self._path)
        try:
            database = _with_log(self._held or self._sqlite, self._path)
        except sqlite3.OperationalError as error:
            if not is_busy(error):
                raise
            if self._held is None:
                draft = copy.with_suffix(".part")
                draft.unlink(missing_ok=True)
                with closing(_connect(draft)) as target:
                    self._sqlite.backup(target)
                draft.replace(copy)
                self._held, self._sqlite = self._sqlite, _connect(copy)
            return
        if self._held is not None:
            self._sqlite.backup(database)
            self._sqlite.close()
            copy.unlink()
        self._sqlite, self._held, self._logging = database, None, True


@contextmanager
def reader(path: Path) -> Iterator[Connection]:
    """A killed run's file has to be mended before it is read. In a read-only folder, a copy of it is."""
    path = _copy_of(path) if _copy_of(path).is_file() else path
    with ExitStack() as stack:
        connection = stack.enter_context(closing(Connection(path)))
        try:
            connection.execute(_PROBE).fetchall()
        except sqlite3.OperationalError as error:
            if not error.sqlite_errorname.startswith(("SQLITE_READONLY", "SQLITE_CANTOPEN")):
                raise
            copy = Path(stack.enter_context(TemporaryDirectory(prefix="simsoccer-")), path.name)
            for suffix in ("", "-wal", "-journal"):
                with suppress(FileNotFoundError):
                    shutil.copyfile(f"{path}{suffix}", f"{copy}{suffix}")
            connection = stack.enter_context(closing(Connection(copy)))
        yield connection


def is_busy(error: sqlite3.Error) -> bool:
    return error.sqlite_errorname.startswith("SQLITE_BUSY")


def _connect(path: Path) -> sqlite3.Connection:
    return sqlite3.connect(path, timeout=_WAIT_SECONDS, isolation_level=None)


def _copy_of(path: Path) -> Path:
    return path.with_name(f"{path.name}-ahead")


def _with_log(database: sqlite3.Connection, path: Path) -> sqlite3.Connection:
    """The connection to go on with."""
    database.execute("PRAGMA journal_mode = WAL").fetchall()
    try:
        database.execute(_PROBE).fetchall()
    except sqlite3.OperationalError as error:
        if not error.sqlite_errorname.startswith(("SQLITE_IOERR_SHM", "SQLITE_CANTOPEN")):
            raise
        # Some shared disks cannot map the log's index into memory. Only a sole user can end the log then.
        database.close()
        with closing(_connect(path)) as alone:
            alone.executescript("PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = DELETE")
        return _connect(path)
    # Each row goes on into the file itself, so that the file is whole without its log.
    database.execute("PRAGMA wal_autocheckpoint = 1").fetchall()
    return database
