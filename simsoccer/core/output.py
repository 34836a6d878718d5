"""The one way to write a user's file: whole or not at all, and never in the place of something else."""

import errno
import os
import re
import shutil
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from hashlib import sha256
from pathlib import Path
from typing import IO, NamedTuple
from uuid import uuid4

from simsoccer.core.claims import claim, release
from simsoccer.core.errors import InputError, RunError

_LOOKED_AT = 512  # bytes at the start of an existing file


class Kind(NamedTuple):
    """`start` is a pattern for how such a file begins."""

    name: str
    start: bytes


PNG = Kind("a PNG picture", rb"\x89PNG")
REPORT_PAGE = Kind("a report", rb"<!DOCTYPE html>")
WRITTEN_BY_US = "# Written by simsoccer"
ROBOT = Kind("a robot that simsoccer wrote", WRITTEN_BY_US.encode())
EDITED = Kind("the file that was read", b"")  # for a change to a file that the user asked to have changed


def check_room(path: Path, kind: Kind, *, make_folder: bool = False) -> None:
    """InputError unless such a file can go to `path`. Long work asks before it starts."""
    if not (make_folder or os.path.isdir(path.parent)):
        raise InputError(f"{path}: cannot be written, as there is no such folder. Make it first.")
    try:
        if path.is_dir():
            raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
        if not path.is_file():
            return
        if not os.access(path, os.W_OK):  # Swapping it for another would get round its protection.
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
        with path.open("rb") as file:
            start = file.read(_LOOKED_AT)
    except OSError as error:
        raise _unwritable(path, error) from None
    if start and not re.match(kind.start, start, re.DOTALL):
        raise InputError(
            f"{path}: exists and is not {kind.name}, so it is left alone. Write to another name."
        )


def whole_file(path: Path, kind: Kind, *, make_folder: bool = False) -> AbstractContextManager[IO[bytes]]:
    """A file that appears at `path` only once it is complete. It replaces only one of its own `kind`.

    InputError if another writer is at work on it, as the work of one of the two would be lost.
    """
    # All writers of one file want the same draft. That also clears away the draft of one that was killed.
    name = os.fsencode(os.path.basename(os.path.realpath(path)))
    return _drafted(path, kind, sha256(name).hexdigest()[:32], make_folder)


def write_text(path: Path, text: str, kind: Kind, *, make_folder: bool = False) -> None:
    """It takes one step, so two writers at once are like one after the other, and neither is refused."""
    with _drafted(path, kind, uuid4().hex, make_folder) as file:
        file.write(text.encode(errors="replace"))


@contextmanager
def _drafted(path: Path, kind: Kind, tag: str, make_folder: bool) -> Iterator[IO[bytes]]:
    check_room(path, kind, make_folder=make_folder)
    try:
        if make_folder:
            path.parent.mkdir(parents=True, exist_ok=True)
        # A pipe or a device cannot be swapped for a finished file, so it is written directly.
        direct = path.exists() and not path.is_file()
        target = Path(os.path.realpath(path))
        draft = target.with_name(f".simsoccer-{tag}.part")
        if draft.is_symlink():  # It would lead the writing to some other file.
            draft.unlink()
        file = path.open("wb") if direct else claim(draft, path)
    except OSError as error:
        raise _unwritable(path, error) from None
    try:
        if direct:
            with file:
                yield file
        else:
            with _replacing(target, draft, file):
                yield file
                check_room(path, kind)  # Something else may have been put there meanwhile.
    except OSError as error:
        raise RunError(f"{path}: could not be written to its end ({error.strerror or error}).") from None


@contextmanager
def _replacing(target: Path, draft: Path, file: IO[bytes]) -> Iterator[None]:
    """The claim on `draft` lasts until it is renamed or removed, except that Windows moves no open file."""
    try:
        try:
            file.truncate()
            yield
            file.flush()
            os.close(os.dup(file.fileno()))  # A network disk reports a failed write only at a close.
        finally:
            if sys.platform == "win32":
                release(file)
        with suppress(OSError):  # There may be no old file, or no permissions on this disk.
            shutil.copymode(target, draft)
        draft.replace(target)
    except BaseException:
        draft.unlink(missing_ok=True)
        raise
    finally:
        release(file)


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError(
        f"{path}: cannot be written ({error.strerror}). Name a file in a folder that you can write to."
    )
