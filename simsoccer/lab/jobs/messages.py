"""What passes between a coordinator and its workers."""

from collections.abc import Callable
from typing import Generic, Literal, TypeVar

from msgspec import Struct

_Value = TypeVar("_Value")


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
