"""The link between a match and a robot's process: msgpack messages on two pipes.

Each message follows a header of a fixed mark and its length, so that stray bytes are noticed at once.
"""

import struct
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, TypeVar

import msgspec
from msgspec.msgpack import Decoder, Encoder

from simsoccer.core.command import Command
from simsoccer.core.insight import UNWATCHED
from simsoccer.core.senses import Sensors

_T = TypeVar("_T")

MAX_MESSAGE_BYTES = 8_000_000  # The largest image that a robot's file may ask for has to fit.
_PIECE_BYTES, _PIECE = MAX_MESSAGE_BYTES // 2, Decoder(bytes)
_HEADER = struct.Struct("<4sI")
_MARK = b"\xf5sim"
_GREETING = b"simsoccer link\n"
_REQUEST: Decoder[tuple[Sensors, int] | bytes] = Decoder(tuple[Sensors, int] | bytes)


class LinkError(Exception):
    """What came over the link is not a message of the kind expected."""


class Link:
    """One end. `reader` is buffered and `writer` is not, so a message takes one system call each way.

    Every method raises EOFError once the other end has gone.
    """

    def __init__(self, reader: IO[bytes], writer: IO[bytes]) -> None:
        self._reader, self._writer = reader, writer

    def greet(self) -> None:
        self._write(_GREETING)

    def await_greeting(self) -> None:
        """Skip whatever the other process printed before it took its end of the link."""
        while not (line := self._reader.readline(MAX_MESSAGE_BYTES)).endswith(_GREETING):
            if not line:
                raise EOFError

    def send(self, message: object) -> None:
        self._write(framed(message))

    def receive(self, decoder: Decoder[_T]) -> _T:
        mark, length = _HEADER.unpack(self._read(_HEADER.size))
        if mark != _MARK:
            raise LinkError("bytes that are not a message")
        if length > MAX_MESSAGE_BYTES:
            raise LinkError(f"a message of {length} bytes, over the limit of {MAX_MESSAGE_BYTES}")
        try:
            return decoder.decode(self._read(length))
        except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
            raise LinkError(f"a malformed message ({error})") from None

    def send_large(self, data: bytes) -> None:
        """In pieces, so that it may be longer than any message."""
        for start in range(0, len(data), _PIECE_BYTES):
            self.send(data[start : start + _PIECE_BYTES])
        self.send(b"")

    def receive_large(self) -> bytes:
        return b"".join(iter(lambda: self.receive(_PIECE), b""))

    def close(self) -> None:
        for pipe in (self._writer, self._reader):
            with suppress(OSError):
                pipe.close()

    def _read(self, count: int) -> bytes:
        data = self._reader.read(count)
        if len(data) < count:
            raise EOFError
        return data

    def _write(self, data: bytes) -> None:
        try:
            while data:  # A signal can cut a long write short.
                data = data[self._writer.write(data) :]
        except OSError:  # A broken pipe, which Windows reports as an invalid argument.
            raise EOFError from None


class SimulatedRobot:
    """The `Robot` whose body is in a match at the other end of a link.

    The match sends senses, with how closely it listens. Or it sends bytes, which `on_note` answers.
    """

    def __init__(self, link: Link, on_note: Callable[[bytes], object] = lambda note: None) -> None:
        self.listening: int = UNWATCHED
        self._on_note = on_note
        self._link = link

    def sense(self) -> Sensors | None:
        try:
            while isinstance(request := self._link.receive(_REQUEST), bytes):
                self._link.send(self._on_note(request))
        except EOFError:
            return None
        sensors, self.listening = request
        return sensors

    def act(self, command: Command) -> None:
        try:  # noqa: SIM105 (`suppress` would cost time in every tick)
            self._link.send(command)
        except EOFError:  # The next `sense` reports that the match is over.
            pass

    def close(self) -> None:
        self._link.close()


def _plain_number(value: Any) -> Any:
    """A numpy scalar as Python's own."""
    if getattr(value, "ndim", None) != 0:
        raise TypeError(f"a {type(value).__name__} cannot be sent over the link")
    return value.item()


_encode = Encoder(enc_hook=_plain_number).encode


def framed(message: object) -> bytes:
    """A message as it goes over a link."""
    body = _encode(message)
    return _HEADER.pack(_MARK, len(body)) + body
