"""The envelope of everything that the player reads. `assets/packing.js` opens it.

Three letters name the kind, and one byte gives its version. The rest is a zlib stream, which browsers unpack
themselves: the length of a JSON text as four bytes, that text, and then any binary data.
"""

import zlib
from typing import TypeVar

import msgspec

from simsoccer.core.errors import InputError

_T = TypeVar("_T")

VERSION = 1  # Clips and scenes are stored, so every earlier version must stay readable, here and in the page.


def pack(kind: bytes, described: object, data: bytes = b"") -> bytes:
    text = msgspec.json.encode(described)
    return kind + bytes([VERSION]) + zlib.compress(len(text).to_bytes(4, "little") + text + data)


def unpack(kind: bytes, packed: bytes, form: type[_T]) -> tuple[_T, bytes]:
    if len(packed) < 4 or packed[:3] != kind:
        raise ValueError("it is something else")
    if packed[3] > VERSION:
        raise InputError("this clip is from a later simsoccer. Upgrade simsoccer to read it.")
    body = zlib.decompress(packed[4:])
    end = 4 + int.from_bytes(body[:4], "little")
    return msgspec.json.decode(body[4:end], type=form), body[end:]
