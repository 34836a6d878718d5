import errno
import os

import pytest

from simsoccer.core.errors import InputError, RunError
from simsoccer.core.output import Kind, check_room, whole_file, write_text

NOTE = Kind("a note", b"note")
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs links, pipes and file modes")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "my né.txt"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("before", [b"", b"note, old"])
def test_a_file_of_its_kind_or_an_empty_one_is_replaced_only_at_the_end(path, before):
    path.write_bytes(before)
    with whole_file(path, NOTE) as file:
        file.write(b"note, new")
        file.flush()
        assert path.read_bytes() == before
    assert contents(path.parent) == {path.name: b"note, new"}


def test_a_file_of_another_kind_is_left_alone(path):
    path.write_bytes(b"a thesis")
    with pytest.raises(InputError, match=r"txt: exists and is not a note"):
        write_text(path, "note", NOTE)
    assert contents(path.parent) == {path.name: b"a thesis"}


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(OSError(errno.ENOSPC, "Full"), RunError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_write_that_fails_leaves_the_old_file_and_nothing_else(path, failure, raised):
    def write():
        with whole_file(path, NOTE) as file:
            file.write(b"note, ha")
            raise failure

    path.write_bytes(b"note, old")
    with pytest.raises(raised):
        write()
    assert contents(path.parent) == {path.name: b"note, old"}


def test_two_files_may_be_under_way_in_one_folder(tmp_path):
    with whole_file(tmp_path / "a", NOTE) as first:
        first.write(b"note a")
        write_text(tmp_path / "b", "note b", NOTE)
    assert contents(tmp_path) == {"a": b"note a", "b": b"note b"}


def test_a_folder_in_the_way_is_found_before_the_work(tmp_path):
    with pytest.raises(InputError, match="cannot be written"):
        check_room(tmp_path, NOTE)


def test_a_missing_folder_is_made_only_on_request(tmp_path):
    path = tmp_path / "a" / "b" / "note.txt"
    with pytest.raises(InputError, match="cannot be written"):
        write_text(path, "note", NOTE)
    write_text(path, "note ë\n", NOTE, make_folder=True)
    assert path.read_bytes() == b"note \xc3\xab\n"


def test_a_protected_file_is_left_alone(path, monkeypatch):
    path.write_bytes(b"note, old")
    monkeypatch.setattr(os, "access", lambda *_: False)  # No mode stops root.
    with pytest.raises(InputError, match="cannot be written"):
        write_text(path, "note, new", NOTE)


@posix_only
def test_a_link_is_followed_and_the_file_keeps_its_mode(path):
    path.write_bytes(b"note, old")
    path.chmod(0o600)
    (link := path.with_name("link")).symlink_to(path)
    write_text(link, "note, new", NOTE)
    assert (link.is_symlink(), path.read_bytes(), path.stat().st_mode & 0o777) == (True, b"note, new", 0o600)


@posix_only
def test_a_pipe_is_written_directly(path):
    os.mkfifo(path)
    with open(os.open(path, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_text(path, "note", NOTE)
        assert (reader.read(), path.is_fifo()) == (b"note", True)
