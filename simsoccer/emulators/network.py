"""Ports on a network that is late, loses frames and breaks, as asked."""

import asyncio
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from simsoccer.core.errors import RunError
from simsoccer.hal.notices import Notices

_BACKLOG = 1 << 20  # bytes that may wait for a client


@dataclass
class Network:
    host: str
    delay: float  # s there and back
    loss: float  # of camera frames
    random: np.random.Generator
    down: bool = False
    visited: asyncio.Event = field(default_factory=asyncio.Event)
    notices: Notices = field(default_factory=Notices)
    _links: set["Link"] = field(default_factory=set)
    _in_flight: deque[Callable[[], None]] = field(default_factory=deque)

    def carry(self, deliver: Callable[[], None]) -> None:
        """One way, and in order."""
        if not self.delay:
            deliver()
            return
        self._in_flight.append(deliver)
        asyncio.get_running_loop().call_later(self.delay / 2, lambda: self._in_flight.popleft()())

    def loses_frame(self) -> bool:
        return self.down or bool(self.random.random() < self.loss)

    def cut(self) -> None:
        self.down = True
        for link in list(self._links):
            link.transport.abort()

    async def listen(self, port: int, make: Callable[[], "Link"]) -> asyncio.Server:
        try:
            return await asyncio.get_running_loop().create_server(make, self.host, port)
        except OSError as error:
            raise self.refusal(port, error) from None

    def refusal(self, port: int, error: OSError) -> RunError:
        return RunError(f"cannot listen on {self.host}:{port} ({error.strerror}). Give another --listen.")


class Link(asyncio.Protocol):
    """One TCP connection. Subclasses say what happens at this end, after the delay."""

    transport: asyncio.Transport

    def __init__(self, network: Network) -> None:
        self.network = network

    def opened(self) -> None:
        pass

    def heard(self, data: bytes) -> None:
        pass

    def ended(self) -> None:
        pass

    def send(self, data: bytes, room: int = _BACKLOG) -> None:
        """Dropped if over `room` bytes are still waiting."""
        self.network.carry(partial(self._write, data, room))

    def connection_made(self, transport: Any) -> None:
        self.transport = transport
        if self.network.down:
            transport.abort()
            return
        self.network._links.add(self)
        self.network.visited.set()
        self.opened()

    def data_received(self, data: bytes) -> None:
        self.network.carry(partial(self.heard, data))

    def connection_lost(self, exc: Exception | None) -> None:
        self.network._links.discard(self)
        self.network.carry(self.ended)

    def _write(self, data: bytes, room: int) -> None:
        if not self.transport.is_closing() and self.transport.get_write_buffer_size() <= room:
            self.transport.write(data)


class Relay(Link):
    """Passes a connection on to a server on this machine, so that it too suffers the network."""

    def __init__(self, network: Network, port: int) -> None:
        super().__init__(network)
        self._port, self._waiting = port, asyncio.Queue[bytes]()

    def opened(self) -> None:
        self._task = asyncio.ensure_future(self._relay())

    def heard(self, data: bytes) -> None:
        if self._waiting.qsize() > 1000:
            self.transport.abort()
        self._waiting.put_nowait(data)

    def ended(self) -> None:
        self._waiting.put_nowait(b"")

    async def _relay(self) -> None:
        reader, writer = await asyncio.open_connection("127.0.0.1", self._port)
        answering = asyncio.ensure_future(self._answer(reader))
        try:
            while data := await self._waiting.get():
                writer.write(data)
                await writer.drain()
        except OSError:
            self.transport.abort()
        finally:
            answering.cancel()
            writer.close()

    async def _answer(self, reader: asyncio.StreamReader) -> None:
        try:
            while (data := await reader.read(1 << 18)) and self.transport.get_write_buffer_size() < 1 << 25:
                self.send(data, 1 << 26)
        except OSError:
            pass
        self.network.carry(self.transport.close)
