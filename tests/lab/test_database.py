"""A results database beside its readers, and in folders that were copied, cut short or made read-only."""

import shutil
import sqlite3
import tempfile
import time
from contextlib import closing
from pathlib import Path

import pytest

from simsoccer.core.errors import InputError
from simsoccer.lab.games import Game
from simsoccer.lab.tournament.store import Entry, Store
from simsoccer.lab.tournament.table import write_table
from simsoccer.match.options import MatchOptions
from tests.lab.small import query, table, without_privileges


def add(store, *numbers):
    for number in numbers:
        store.add(Entry(Game(number, 1, "a", "b", 0, "crashed", None), MatchOptions(), {}), ("", ""))


def numbers(folder):
    with Store(folder, writing=False) as store:
        return [game.number for game in store.games()]


def open_query(folder):
    database = sqlite3.connect(folder / Store.NAME)
    rows = database.execute("SELECT number FROM matches")
    assert next(rows) == (1,)
    return database, rows


@pytest.mark.parametrize("reader_leaves", [False, True])
@pytest.mark.parametrize("reader_first", [False, True])
def test_an_open_query_never_holds_up_the_writer(tmp_path, reader_first, reader_leaves):
    out = tmp_path / "out"
    with Store(out, writing=True) as store:
        add(store, 1, 2, 3)
    began = time.monotonic()
    if reader_first:
        database, rows = open_query(out)
    with Store(out, writing=True) as store:
        if not reader_first:
            database, rows = open_query(out)
        add(store, 4)
        assert numbers(out) == [1, 2, 3, 4]
        shutil.copytree(out, tmp_path / "killed")
        if reader_leaves:
            assert list(rows) == [(2,), (3,)]
        add(store, 5)
    assert time.monotonic() - began < 10
    assert query(out, "SELECT count(*) FROM matches") == [(5,)]
    assert list(rows) == ([] if reader_leaves else [(2,), (3,)])
    database.close()
    with Store(tmp_path / "killed", writing=True) as store:
        add(store, 5)
    assert query(tmp_path / "killed", "SELECT count(*) FROM matches") == [(5,)]
    assert {path.name for path in (tmp_path / "killed").iterdir()} == {".lock", Store.NAME}


@pytest.mark.parametrize("left_out", [(), ("*-shm",), ("*-shm", "*-wal")])
def test_a_killed_runs_folder_opens_whole_when_it_is_read_only(left_out):
    with without_privileges(), tempfile.TemporaryDirectory() as name:
        finished, killed = Path(name, "finished"), Path(name, "killed")
        with Store(finished, writing=True) as store:
            add(store, 1, 2)
            shutil.copytree(finished, killed, ignore=shutil.ignore_patterns(*left_out))
        for path in Path(name).rglob("*"):
            path.chmod(0o555)
        assert numbers(killed) == [1, 2]
        with closing(sqlite3.connect(finished / Store.NAME)) as database:
            assert database.execute("SELECT count(*) FROM matches").fetchall() == [(2,)]


def test_a_disk_that_cannot_hold_the_logs_index_takes_results_all_the_same(tmp_path):
    (tmp_path / f"{Store.NAME}-shm").symlink_to("nowhere/index")
    with Store(tmp_path, writing=True) as store:
        add(store, 1, 2)
    assert numbers(tmp_path) == [1, 2]


@pytest.mark.parametrize("loss", ["emptied", "older"])
def test_a_table_is_not_replaced_by_a_shorter_one(tmp_path, loss):
    with Store(tmp_path, writing=True) as store:
        add(store, 1, 2)
        write_table(store)
    if loss == "emptied":
        (tmp_path / Store.NAME).write_bytes(b"")
    else:
        query(tmp_path, "DELETE FROM matches WHERE number = 2")
    for _ in range(2):
        with pytest.raises(InputError, match=r"matches\.csv: exists with .* left alone"):
            Store(tmp_path, writing=True)
    assert len(table(tmp_path)) == 2
