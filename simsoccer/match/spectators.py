"""Serve a match to spectators over TCP, and watch one.

The server sends its protocol's number with the header, or with None if it is full, and then frames, all as
the simulator's link frames them. It reads nothing. A client gets the newest frame whenever it has taken the
last, with the events that it has missed.
"""

import selectors
import socket
import threading
from contextlib import suppress
from dataclasses import dataclass
from typing import Self

from msgspec import Raw, ValidationError
from msgspec.msgpack import Decoder, decode
from msgspec.structs import replace

from simsoccer.core.addresses import parse_address
from simsoccer.core.clock import clock_at
from simsoccer.core.errors import InputError, RunError
from simsoccer.core.game import Event, Frame, MatchHeader
from simsoccer.hal.link import Link, LinkError, framed

MAX_SPECTATORS = 200
_PROTOCOL = 1  # Raise it when `MatchHeader` or `Frame` changes.
_INTERVAL = 1 / 60  # s between looks for a new frame
_EVENTS_AT_ONCE = 500
_LAST_WORDS = 0.5  # s that the final frame is given to reach everybody
_PATIENCE = 4.0  # s for a server to answer


class _Sent(Frame, frozen=True, gc=False):
    clocks: tuple[int | None, ...] = ()  # for each event, as `clock_at` gives it. Older clients skip it.


@dataclass
class _Client:
    unsent: bytes
    frame: Frame | None = None  # the last one given to it
    events: int = 0  # how many it has had


def listen(address: str) -> socket.socket:
    host, port = parse_address(address)
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family, backlog=MAX_SPECTATORS)
    except (OSError, UnicodeError) as error:
        raise InputError(f"--serve {address}: cannot listen there ({error}). Choose another port.") from None


class Server:
    """`publish` only notes the frame. A thread of its own does the rest, and never waits for a client."""

    def __init__(self, listener: socket.socket, header: MatchHeader, frame: Frame) -> None:
        self._listener = listener
        host, port, *_ = listener.getsockname()
        self.address = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
        self._greeting = framed((_PROTOCOL, header))
        self._events: list[Event] = []
        self._clocks: list[int | None] = []
        self._latest = frame, 0
        self._clients: dict[socket.socket, _Client] = {}
        self._closing, self._stopped = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._serve, name="simsoccer spectators", daemon=True)
        self._thread.start()

    def publish(self, frame: Frame) -> None:
        self._events += frame.events
        self._clocks += [clock_at(frame.events, frame.board) for _ in frame.events]
        self._latest = frame, len(self._events)

    def close(self) -> None:
        self._closing.set()
        self._thread.join(_LAST_WORDS)
        self._stopped.set()
        self._thread.join()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _serve(self) -> None:
        with self._listener, selectors.DefaultSelector() as selector:
            self._listener.setblocking(False)
            selector.register(self._listener, selectors.EVENT_READ)
            while not self._stopped.wait(_INTERVAL):
                closing = self._closing.is_set()
                for _ in range(MAX_SPECTATORS):
                    if not selector.select(0):
                        break
                    self._admit()
                (frame, events), made = self._latest, dict[int, bytes]()
                done = [self._feed(connection, frame, events, made) for connection in list(self._clients)]
                if closing and all(done):
                    break
            for connection in self._clients:
                connection.close()

    def _admit(self) -> None:
        with suppress(OSError):
            connection, _ = self._listener.accept()
            if len(self._clients) >= MAX_SPECTATORS:
                with connection:
                    connection.send(framed((_PROTOCOL, None)))
                return
            self._clients[connection] = _Client(self._greeting)
            connection.setblocking(False)
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            # Small, so that a slow client skips frames and does not fall behind.
            connection.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 16_384)

    def _feed(self, connection: socket.socket, frame: Frame, events: int, made: dict[int, bytes]) -> bool:
        """Send what fits. True if the client is up to date, or gone."""
        client = self._clients[connection]
        if not client.unsent and (client.frame is not frame or client.events < events):
            first, client.frame = client.events, frame
            client.events = min(events, first + _EVENTS_AT_ONCE)
            if first not in made:
                news = tuple(self._events[first : client.events])
                clocks = tuple(self._clocks[first : client.events])
                sent = _Sent(frame.time, frame.world, frame.board, frame.beliefs, news, clocks=clocks)
                made[first] = framed(sent)
            client.unsent = made[first]
        try:
            if client.unsent:
                client.unsent = client.unsent[connection.send(client.unsent) :]
        except BlockingIOError:
            pass
        except OSError:
            del self._clients[connection]
            connection.close()
            return True
        return not client.unsent and client.frame is frame and client.events == events


class ServedMatch:
    """A match somewhere else, as a window's source. `step` gives the newest frame, and does not wait."""

    def __init__(self, address: str) -> None:
        self.listening = False
        self.inspected: set[int] = set()
        self.problem: str | None = None  # Why it ended before full time.
        self.clocks: dict[float, int | None] = {}  # what the clock showed, by an event's time
        try:
            self._socket = socket.create_connection(parse_address(address), _PATIENCE)
        except (OSError, UnicodeError) as error:
            raise RunError(
                f"{address}: no match is served there ({error}). Start one with play --serve."
            ) from None
        self._link = Link(self._socket.makefile("rb"), self._socket.makefile("wb"))
        self._decoder = Decoder(_Sent)
        try:
            self.header = self._receive_header(address)
            self.frame = self._receive()
        except BaseException as error:
            self._link.close()
            self._socket.close()
            if isinstance(error, OSError | EOFError | LinkError | ValidationError | UnicodeError):
                reason = str(error) or "it hung up"
                raise RunError(f"{address}: does not answer as this simsoccer would ({reason}).") from None
            raise
        self._socket.settimeout(None)  # The match may be paused for any time.
        self._newest, self._events = self.frame, list[Event]()
        self._lock = threading.Lock()
        self._thread = threading.Thread(target=self._listen, name="simsoccer watching", daemon=True)
        self._thread.start()

    @property
    def finished(self) -> bool:
        return not self._thread.is_alive() and self.frame.time == self._newest.time and not self._events

    def step(self) -> Frame:
        with self._lock:
            self.frame, self._events = replace(self._newest, events=tuple(self._events)), []
        return self.frame

    def close(self) -> None:
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)
        self._thread.join()
        self._link.close()
        self._socket.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _receive_header(self, address: str) -> MatchHeader:
        protocol, encoded = self._link.receive(Decoder(tuple[int, Raw]))
        if protocol != _PROTOCOL:
            raise RunError(f"{address}: is served by another version of simsoccer. Install the same one.")
        header: MatchHeader | None = decode(encoded, type=MatchHeader | None)
        if header is None:
            raise RunError(f"{address}: has all the spectators that it can take. Try again later.")
        return header

    def _receive(self) -> Frame:
        frame = self._link.receive(self._decoder)
        counts = frame.world.robots, frame.beliefs, frame.board.penalties, frame.board.penalty_seconds
        jointed = self.header.fits([len(each.joints) for each in frame.world.postures])
        if {len(each) for each in counts} != {len(self.header.players)} or not jointed:
            raise LinkError("a frame that does not fit its match")
        self.clocks |= zip((event.time for event in frame.events), frame.clocks, strict=False)
        return Frame(frame.time, frame.world, frame.board, frame.beliefs, frame.events)

    def _listen(self) -> None:
        try:
            while True:
                frame = self._receive()
                with self._lock:
                    self._newest = frame
                    self._events = [*self._events, *frame.events][-100_000:]
        except LinkError as error:
            self.problem = f"the server sent {error}"
        except (OSError, EOFError):
            if self._newest.board.state != "finished":
                self.problem = "the server stopped before full time"
