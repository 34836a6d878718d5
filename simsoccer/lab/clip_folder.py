"""The clips of a results folder: a file for each match with goals, and the scene that they share.

A match's file is a script, which is all that a page opened from disk may load. `report/report.js` does so.
"""

import re
from collections.abc import Sequence
from pathlib import Path

import msgspec

from simsoccer.core.output import Kind, whole_file

CLIPS = "clips"
_SCENE = Kind("a scene", rb"SCN")
_SCRIPT = Kind("the clips of a match", rb"simsoccerClips\(")
_CALL = re.compile(rb"simsoccerClips\(\d+, (.*)\);\s*")


class ClipFolder:
    def __init__(self, results: Path) -> None:
        self._path = results / CLIPS

    def put_scene(self, scene: bytes) -> None:
        with whole_file(self._path / "scene.bin", _SCENE, make_folder=True) as file:
            file.write(scene)

    def put(self, number: int, clips: Sequence[bytes]) -> None:
        with whole_file(self._path / f"{number}.js", _SCRIPT, make_folder=True) as file:
            file.write(b"simsoccerClips(%d, %s);\n" % (number, msgspec.json.encode(clips)))

    def scene(self) -> bytes | None:
        try:
            return (self._path / "scene.bin").read_bytes()
        except OSError:
            return None

    def clips(self, number: int) -> list[bytes]:
        """One for each goal of that match. There are none if its file is gone or damaged."""
        try:
            found = _CALL.fullmatch((self._path / f"{number}.js").read_bytes())
            return msgspec.json.decode(found[1], type=list[bytes]) if found else []
        except (OSError, msgspec.DecodeError):
            return []
