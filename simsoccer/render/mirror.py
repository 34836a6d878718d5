"""A window on a real robot, in a process of its own, so that drawing never holds up the robot's loop.

The child reads the header and then frames from its standard input, each as a length and MessagePack.
"""

import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress
from typing import IO, Self

from msgspec import Raw
from msgspec.msgpack import decode, encode

from simsoccer.core.game import Frame, MatchHeader

_QUIT = 3  # the child's exit status when the user has closed the window
_PATIENCE = 1.0  # s for it to end


class Mirror:
    """`publish` only notes the frame. Whenever the window can take one, it gets the newest."""

    def __init__(self, header: MatchHeader, view: str) -> None:
        self._child = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, view],
            stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, start_new_session=True,
        )  # fmt: skip
        self._newest: Frame | None = None
        self._changed, self._closing = threading.Event(), False
        threading.Thread(target=self._feed, args=(header,), name="simsoccer window", daemon=True).start()

    @property
    def dismissed(self) -> bool:
        return self._child.poll() == _QUIT

    def publish(self, frame: Frame) -> None:
        if frame.cycles:  # The others only fill the gaps between the robot's.
            self._newest = frame
            self._changed.set()

    def close(self) -> None:
        self._closing = True
        self._changed.set()
        try:
            self._child.wait(_PATIENCE)
        except subprocess.TimeoutExpired:
            self._child.kill()
            self._child.wait()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _feed(self, header: MatchHeader) -> None:
        pipe, message = self._child.stdin, encode(header)
        assert pipe is not None
        with suppress(OSError), pipe:
            while not self._closing:
                pipe.write(len(message).to_bytes(4, "little") + message)
                pipe.flush()
                self._changed.wait()
                self._changed.clear()
                message = encode(self._newest)


class _Mirrored:
    """The `Source` in the child."""

    def __init__(self, header: MatchHeader, frame: Frame, rest: Iterator[Raw]) -> None:
        self.header, self.frame, self.finished = header, frame, False
        self.listening = False
        self.inspected: set[int] = set()
        self._newest: Raw | None = None
        threading.Thread(target=self._listen, args=(rest,), daemon=True).start()

    def step(self) -> Frame:
        if self._newest is not None:
            self.frame = decode(self._newest, type=Frame)
        return self.frame

    def _listen(self, messages: Iterator[Raw]) -> None:
        for message in messages:
            self._newest = message
        self.finished = True


def _messages(pipe: IO[bytes]) -> Iterator[Raw]:
    while (size := int.from_bytes(pipe.read(4), "little")) and len(message := pipe.read(size)) == size:
        yield Raw(message)


def _show(view: str) -> int:
    import pygame

    from simsoccer.render.window import Window

    messages = _messages(open(0, "rb", closefd=False))  # noqa: SIM115 (a thread reads it to the end)
    if (header := next(messages, None)) is None or (first := next(messages, None)) is None:
        return 0
    source = _Mirrored(decode(header, type=MatchHeader), decode(first, type=Frame), messages)
    with Window(source, view=view) as window:
        window.select(0)
        clock = pygame.Clock()
        while window.open and not source.finished:
            window.update(min(clock.tick(source.header.league.ticks_per_second) / 1000, 0.1))
        return 0 if window.open else _QUIT


if __name__ == "__main__":
    sys.exit(_show(sys.argv[1]))
