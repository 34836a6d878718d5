"""A recording in a browser. Robots' minds are packed only when the page asks, so it has every image."""

import threading
from collections.abc import Collection
from math import inf

from simsoccer.core.errors import InputError
from simsoccer.recording.reader import Recording
from simsoccer.web.export import STRETCH, Progress, programme_of, recorded_minds, stretch_of
from simsoccer.web.page import page_text
from simsoccer.web.server import PageServer


class ReplayPage(PageServer):
    def __init__(self, recording: Recording, listen: str | int | None = None) -> None:
        super().__init__(listen, files=self._minds)
        self._recording, self._reading = recording, threading.Lock()
        self._stretches: dict[str, tuple[int, range]] = {}  # by path: a robot, and its frames' numbers

    def load(self, progress: Progress | None = None) -> None:
        recording = self._recording
        programme = programme_of(recording, 0.0, inf, progress, room=0)
        for first in range(0, len(recording) if recording.inspected else 0, STRETCH):
            numbers = range(first, min(first + STRETCH, len(recording)))
            for robot in sorted(recording.inspected):
                url = f"minds/{robot}/{first}"
                self._stretches[f"/{url}"] = robot, numbers
                programme["minds"].append(stretch_of(recording, robot, numbers) | {"url": url})
        self.start(page_text(programme, served=True))

    def _minds(self, path: str) -> bytes | None:
        if path not in self._stretches:
            return None
        with self._reading:
            try:
                return recorded_minds(self._recording, *self._stretches[path], 0.0) or b""
            except InputError:  # The recording is damaged there, and the page goes without.
                return b""


def fragment(at: float, robot: str | None, overlays: Collection[str]) -> str:
    """The end of an address that opens at that moment."""
    parts = {
        "t": f"{at:.3f}".rstrip("0").rstrip(".") * bool(at or robot),
        "robot": robot,
        "show": ",".join(overlays),
    }
    given = "&".join(f"{key}={value}" for key, value in parts.items() if value)
    return f"#{given}" if given else ""
