"""Matches in a browser, as they are played. `assets/live.js` is the other end.

The match only leaves its frames in a queue. The server's thread packs them into clips, and each page takes
those at its own pace. A page that comes late, or falls behind, still gets all of the match. It says whose
mind it wants, and of that it gets only what is recent.
"""

import asyncio
import sys
import threading
import time
from collections import deque
from contextlib import suppress
from dataclasses import dataclass
from typing import Self

import msgspec
from msgspec import Struct
from msgspec.structs import replace
from websockets.asyncio.server import ServerConnection
from websockets.exceptions import ConnectionClosed

from simsoccer.core.game import Frame, MatchHeader
from simsoccer.core.pacing import Pacer
from simsoccer.viewing.source import Source
from simsoccer.web.clip import EXACT, make_clip
from simsoccer.web.export import remarks
from simsoccer.web.minds import pack_minds
from simsoccer.web.page import page_text
from simsoccer.web.scene import make_scene
from simsoccer.web.server import PageServer

_INTERVAL = 0.1  # s between clips
_BLOCK = 300  # frames, after which the short clips give way to one
_MINDS_KEPT = 300  # stretches
_LAST_WORDS = 2.0  # s that the end is given to reach every page
_BROWSER_START = 10.0  # s that a match waits for a browser that was opened for it
_INTERMISSION = 1.5  # s for which one match's end shows before the next begins
_NOT_YET = "A trace is sent only for the time in which its robot is chosen, or traces are on."


class _Wish(Struct, frozen=True):
    robot: int | None = None
    traces: bool = False


class _Broadcast:
    """One match. Only `arrived` is shared with the match's thread."""

    def __init__(self, header: MatchHeader, missing: str) -> None:
        self._header = header
        self.greeting = _text(
            remarks(header) | {"type": "match", "scene": make_scene(header), "missing": missing}
        )
        self.arrived: deque[Frame] = deque()
        self.blocks: list[bytes] = []
        self.pieces: list[bytes] = []  # since the last block
        self.minds: deque[tuple[int, int, str]] = deque(maxlen=_MINDS_KEPT)  # serial, robot and message
        self._serial = 0
        self._frames: list[Frame] = []  # of those pieces

    def gather(self, wishes: list[_Wish]) -> None:
        if not (frames := [self.arrived.popleft() for _ in range(len(self.arrived))]):
            return
        header = self._header
        for robot in range(len(header.players)):
            if any(wish.traces or wish.robot == robot for wish in wishes):
                ticks = ((frame, frame.cycles[robot] if frame.cycles else None) for frame in frames)
                if (data := pack_minds(header, robot, ticks, _INTERVAL)) is not None:
                    times = {"start": round(frames[0].time, 4), "end": frames[-1].time}
                    self._serial += 1
                    message = _text({"type": "minds", "robot": robot, "data": data} | times)
                    self.minds.append((self._serial, robot, message))
        self._frames += (replace(frame, cycles=(), traces=()) for frame in frames)
        if len(self._frames) < _BLOCK:
            self.pieces.append(make_clip(header, frames, EXACT))
        else:
            self.blocks.append(make_clip(header, self._frames, EXACT))
            self._frames, self.pieces = [], []


@dataclass(eq=False)
class _Viewer:
    """A page, and how much it has had."""

    wish: _Wish
    broadcast: _Broadcast | None = None
    blocks: int = 0
    pieces: int = 0
    serial: int = 0

    def next_message(self, broadcast: _Broadcast) -> str | bytes | None:
        if self.broadcast is not broadcast:
            self.broadcast, self.blocks, self.pieces, self.serial = broadcast, 0, 0, 0
            return broadcast.greeting
        if self.blocks < len(broadcast.blocks):
            self.blocks, self.pieces = self.blocks + 1, 0
            return broadcast.blocks[self.blocks - 1]
        if self.pieces < len(broadcast.pieces):
            self.pieces += 1
            return broadcast.pieces[self.pieces - 1]
        for serial, robot, message in broadcast.minds:
            if serial > self.serial and (self.wish.traces or self.wish.robot == robot):
                self.serial = serial
                return message
        return None


class LivePage:
    """One address, which shows one match after another. Use it in a `with` block."""

    def __init__(self, listen: str | int | None = None) -> None:
        self._broadcast: _Broadcast | None = None
        self._viewers: set[_Viewer] = set()
        self._wishes: list[_Wish] = []  # replaced whole, as the match's thread reads it
        self._seen, self._ending, self._ended = threading.Event(), False, False
        self._played = False
        self._server = PageServer(listen, talk=self._talk)
        self.url, self._opened = self._server.url, False

    def play(self, match: Source, *, minds: bool = True) -> None:
        """Step it to its end in real time. Without `minds` its frames can hold no cycles or traces."""
        if self._played and self._wishes:
            time.sleep(_INTERMISSION)
        self.begin(match.header, _NOT_YET if minds else "A spectator gets only the robots' beliefs.")
        self.publish(shown := match.frame)
        if self._opened:
            self._seen.wait(_BROWSER_START)
            self._opened = False
        pacer, robots = Pacer(match.header.league.tick), range(len(match.header.players))
        while not match.finished:
            time.sleep(pacer.pause())
            wishes = self._wishes
            match.inspected = {robot for robot in robots if any(wish.robot == robot for wish in wishes)}
            match.listening = any(wish.traces for wish in wishes)
            if (frame := match.step()).time > shown.time:
                self.publish(shown := frame)
        match.inspected, match.listening, self._played = set(), False, True

    def begin(self, header: MatchHeader, missing: str = _NOT_YET) -> None:
        """The first match starts the server, and prints its address."""
        first, self._broadcast = self._broadcast is None, _Broadcast(header, missing)
        if first:
            self._server.start(page_text(None, served=True), self._turn, _INTERVAL)
            self._opened = self._server.announce()

    def publish(self, frame: Frame) -> None:
        """After `begin`, and in the order of time. It never waits."""
        assert self._broadcast is not None
        self._broadcast.arrived.append(frame)

    def wait_until_seen(self) -> None:
        """At a terminal, keep a match that has ended before any page was opened."""
        if self._played and not self._seen.is_set() and sys.stderr.isatty():
            print(f"The match is over, and waits for you at {self.url} (Ctrl-C goes on).", file=sys.stderr)
            with suppress(KeyboardInterrupt):
                while not self._seen.wait(_INTERVAL):
                    pass

    def close(self) -> None:
        self._ending, deadline = True, time.monotonic() + _LAST_WORDS
        try:
            while self._viewers and time.monotonic() < deadline:
                time.sleep(_INTERVAL / 5)
        finally:
            self._server.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _turn(self) -> None:
        ending, self._wishes = self._ending, [viewer.wish for viewer in self._viewers]
        if self._broadcast is not None:
            self._broadcast.gather(self._wishes)
        self._ended = ending

    async def _talk(self, connection: ServerConnection) -> None:
        self._viewers.add(viewer := _Viewer(_Wish()))
        self._seen.set()
        hearing = asyncio.create_task(_hear(connection, viewer))
        try:
            while not hearing.done():
                if self._broadcast is not None and (message := viewer.next_message(self._broadcast)):
                    await connection.send(message)
                    await asyncio.sleep(0)  # The others get their turn.
                elif self._ended:
                    await connection.send(_text({"type": "end"}))
                    await connection.close()
                    return
                else:
                    await asyncio.sleep(_INTERVAL / 4)
        finally:
            hearing.cancel()
            self._viewers.discard(viewer)


async def _hear(connection: ServerConnection, viewer: _Viewer) -> None:
    """Until the page goes, or says something else."""
    with suppress(ConnectionClosed, msgspec.MsgspecError, UnicodeError):
        async for message in connection:
            viewer.wish = msgspec.json.decode(message, type=_Wish)


def _text(message: dict[str, object]) -> str:
    return msgspec.json.encode(message).decode()
