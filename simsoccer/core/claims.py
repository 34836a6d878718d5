"""One writer to a file. A claim is the system's lock on the open file, so it ends with a crash too."""

import errno
import gc
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import IO

from simsoccer.core.errors import InputError

if sys.platform == "win32":
    import msvcrt

    _FAR = 1 << 40  # Windows keeps readers out of a locked byte, so it lies beyond any file's end.

    def _lock(file: IO[bytes], *, held: bool) -> None:
        place = file.tell()
        file.seek(_FAR)
        try:
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK if held else msvcrt.LK_UNLCK, 1)
        finally:
            file.seek(place)

else:
    import fcntl

    def _lock(file: IO[bytes], *, held: bool) -> None:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB if held else fcntl.LOCK_UN)


def claim(path: Path, shown: Path | None = None) -> IO[bytes]:
    """Open `path` for writing, with what it holds untouched. InputError, about `shown`, if it has a writer.

    The other writer may be in this process or another, and may know the file by another name.
    """
    while True:
        file = open(path, "wb", opener=_keeping)  # noqa: SIM115 (`release` closes it)
        if not _take(file):
            gc.collect()  # Its writer may be a match that was dropped without being closed.
            if not _take(file):
                file.close()
                raise InputError(
                    f"{shown or path}: is being written by another match or command, so it is left alone. "
                    "Give each its own file, or let the other one finish."
                )
        with suppress(FileNotFoundError):  # Its last writer may have just renamed it.
            if os.path.samestat(os.fstat(file.fileno()), path.stat()):
                return file
        file.close()


def release(file: IO[bytes]) -> None:
    """Close a claimed file. Closing alone would leave the lock with any process that was forked meanwhile."""
    if file.closed:
        return
    with file:
        try:
            file.flush()
        finally:
            with suppress(OSError):
                _lock(file, held=False)


def _keeping(path: str, flags: int) -> int:
    return os.open(path, flags & ~os.O_TRUNC, 0o666)


def _take(file: IO[bytes]) -> bool:
    try:
        _lock(file, held=True)
    except OSError as error:  # Any other error is from a disk that has no locks, and must still be usable.
        return error.errno not in (errno.EAGAIN, errno.EACCES)
    return True
