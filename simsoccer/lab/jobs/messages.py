"""What passes between a coordinator and its workers."""

from collections.abc import Callable
from typing import Generic, Literal, TypeVar

from msgspec import Struct

from simsoccer.hal.link import MAX_MESSAGE_BYTES, Link

_Value = TypeVar("_Value")
_PIECE_BYTES = MAX_MESSAGE_BYTES // 2


class Job(Struct, frozen=True):
    function: str  # "module:name"
    argument: bytes  # in msgpack
    engine: str  # a hash of the coordinator's simulator, which the worker's has to equal


class Reply(Struct, frozen=True):
    """A job that is "refused" raised an InputError or a RunError, and ends the whole run.

    One that "failed" was let down by its machine. Its supervisor tries it again, and never passes this on.
    """

    status: Literal["done", "crashed", "hung", "refused", "failed"]
    value: bytes = b""  # in msgpack
    error: str = ""


Deliver = Callable[[Reply], None]  # Any thread may call it.


class Outcome(Struct, Generic[_Value], frozen=True):
    status: Literal["done", "crashed", "hung"]
    value: _Value | None  # None unless it is done
    error: str = ""


def send_in_pieces(link: Link, data: bytes) -> None:
    """A link's messages have a limit, and a team's files have none. An empty piece is the last."""
    for start in range(0, len(data), _PIECE_BYTES):
        link.send(data[start : start + _PIECE_BYTES])
    link.send(b"")
