"""Typed messages of a team's own, which travel with a robot's reports."""

from collections.abc import Sequence
from typing import Any

import msgspec
from msgspec import Struct


class TeamMessage(Struct, frozen=True, array_like=True):
    """Subclass it and annotate its fields: numbers, text, switches, `Vec2`, `Pose`, and tuples of them."""


def encode_attachment(message: TeamMessage, kinds: Sequence[type[TeamMessage]]) -> bytes:
    if type(message) not in kinds:
        raise TypeError(
            f"send takes one of the agent's Messages. Add {type(message).__name__} to that tuple."
        )
    return bytes([kinds.index(type(message))]) + msgspec.msgpack.encode(message, enc_hook=_plain)


def decode_attachment(data: bytes, kinds: Sequence[type[TeamMessage]]) -> TeamMessage | None:
    try:
        return msgspec.msgpack.decode(data[1:], type=kinds[data[0]])
    except (IndexError, msgspec.DecodeError, UnicodeDecodeError):
        return None


def _plain(scalar: Any) -> Any:
    """One of NumPy's numbers."""
    return scalar.item()
