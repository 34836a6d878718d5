"""Note which files a process opens, while the variable below names a folder for the notes.

Robots' processes run a copy of this file as their `sitecustomize`, so it imports only the standard library.
"""

import hashlib
import json
import os
import shutil
import sys
from contextlib import suppress
from functools import cache
from typing import Any

VARIABLE, NOTES = "SIMSOCCER_FILE_NOTES", "notes.jsonl"

_WRITING = os.O_WRONLY | os.O_RDWR
_seen: set[tuple[str, str, bool]] = set()


@cache
def watch() -> None:
    sys.addaudithook(_on_event)


def backup_of(path: str, folder: str) -> str:
    """Where a file is kept as it was before it was first overwritten."""
    return os.path.join(folder, hashlib.sha256(os.fsencode(path)).hexdigest())


def _on_event(event: str, arguments: tuple[Any, ...]) -> None:
    if event == "open":
        path, _, flags = arguments
        if flags & _WRITING != os.O_WRONLY and not flags & os.O_TRUNC:
            _note(path, writes=False)
        if flags & _WRITING:
            _note(path, writes=True, replaces=not flags & os.O_APPEND)
    elif event == "os.rename":
        _note(arguments[1], writes=True, replaces=True)
    elif event == "sqlite3.connect":
        _note(arguments[0], writes=False)


def _note(name: Any, *, writes: bool, replaces: bool = False) -> None:
    if not (folder := os.environ.get(VARIABLE)) or isinstance(name, int):
        return
    with suppress(OSError, TypeError, ValueError):  # The call itself will complain.
        path = os.path.abspath(os.fsdecode(name))
        if path.startswith(folder) or (folder, path, writes) in _seen:
            return
        if not (writes or os.path.isfile(path)):
            return
        _seen.add((folder, path, writes))
        with open(os.path.join(folder, NOTES), "ab") as notes:
            notes.write(json.dumps([path, writes]).encode() + b"\n")
        if replaces and os.path.isfile(path):
            with open(backup_of(path, folder), "xb") as backup, open(os.open(path, os.O_RDONLY), "rb") as old:
                shutil.copyfileobj(old, backup)


if __name__ == "sitecustomize":
    watch()
