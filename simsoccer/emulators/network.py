"""Ports on a network that is slow, late, loses frames and breaks, as asked."""

import asyncio
import time
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from simsoccer.core.errors import RunError
from simsoccer.hal.notices import Notices

_BACKLOG = 1 << 20  # bytes that may wait for a client


class Lane:
    """One way through the network. What is sent waits for its turn, and arrives in order."""

    def __init__(self, delay: float, bandwidth: float | None) -> None:
        """In seconds, and in Mbit/s."""
        self._delay, self._per_byte = delay, 0.0 if bandwidth is None else 8e-6 / bandwidth
        self._free = 0.0  # by `time.monotonic`: when all that waits will have left
        self._in_flight: deque[Callable[[], None]] = deque()

    @property
    def waiting(self) -> float:
        """The bytes that have not left yet."""
        return max(self._free - time.monotonic(), 0.0) / self._per_byte if self._per_byte else 0.0

    def carry(self, deliver: Callable[[], None], size: int = 0) -> float:
        """Gives the time at which these `size` bytes will have left."""
        now = time.monotonic()
        self._free = max(self._free, now) + size * self._per_byte
        if self._delay or self._per_byte:
            self._in_flight.append(deliver)
            asyncio.get_running_loop().call_later(
                self._free - now + self._delay, lambda: self._in_flight.popleft()()
            )
        else:
            deliver()
        return self._free


class Network:
    def __init__(
        self, host: str, delay: float, bandwidth: float | None, loss: float, random: np.random.Generator
    ) -> None:
        """`delay` is there and back, `bandwidth` in Mbit/s each way, and `loss` a share of camera frames."""
        self.host, self.loss, self.random = host, loss, random
        self.to_robot, self.from_robot = (Lane(delay / 2, bandwidth) for _ in range(2))
        self.down = False
        self.visited, self.notices = asyncio.Event(), Notices()
        self._links: set[NetworkLink] = set()

    def loses_frame(self) -> bool:
        return self.down or bool(self.random.random() < self.loss)

    def cut(self) -> None:
        self.down = True
        for link in list(self._links):
            link.transport.abort()

    async def listen(self, port: int, make: Callable[[], "NetworkLink"]) -> asyncio.Server:
        try:
            return await asyncio.get_running_loop().create_server(make, self.host, port)
        except OSError as error:
            raise self.refusal(port, error) from None

    def refusal(self, port: int, error: OSError) -> RunError:
        return RunError(f"cannot listen on {self.host}:{port} ({error.strerror}). Give another --listen.")


class NetworkLink(asyncio.Protocol):
    """One TCP connection. Subclasses say what happens at this end, after the delay."""

    transport: asyncio.Transport

    def __init__(self, network: Network) -> None:
        self.network = network
        self._unsent: deque[tuple[float, int]] = deque()  # when each piece leaves, and its size

    def opened(self) -> None:
        pass

    def heard(self, data: bytes) -> None:
        pass

    def ended(self) -> None:
        pass

    def send(self, data: bytes, room: int = _BACKLOG) -> None:
        """Dropped if over `room` bytes are still waiting."""
        while self._unsent and self._unsent[0][0] <= time.monotonic():
            self._unsent.popleft()
        if sum(size for _, size in self._unsent) <= room:
            leaves = self.network.from_robot.carry(partial(self._write, data, room), len(data))
            self._unsent.append((leaves, len(data)))

    def connection_made(self, transport: Any) -> None:
        self.transport = transport
        if self.network.down:
            transport.abort()
            return
        self.network._links.add(self)
        self.network.visited.set()
        self.opened()

    def data_received(self, data: bytes) -> None:
        self.network.to_robot.carry(partial(self.heard, data), len(data))

    def connection_lost(self, exc: Exception | None) -> None:
        self.network._links.discard(self)
        self.network.to_robot.carry(self.ended)

    def _write(self, data: bytes, room: int) -> None:
        if not self.transport.is_closing() and self.transport.get_write_buffer_size() <= room:
            self.transport.write(data)


class Relay(NetworkLink):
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
            while (data := await reader.read(1 << 18)) and self._backlog() < 1 << 25:
                self.send(data, 1 << 26)
        except OSError:
            pass
        self.network.from_robot.carry(self.transport.close)

    def _backlog(self) -> float:
        return self.transport.get_write_buffer_size() + self.network.from_robot.waiting
