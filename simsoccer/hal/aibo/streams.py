"""Read the world state and the camera stream, however their bytes are cut up."""

import io
import struct
import warnings
from collections.abc import Callable
from math import isfinite
from typing import Generic, NamedTuple, TypeVar

from PIL import Image as Pillow

from simsoccer.core.optics import Image
from simsoccer.hal.aibo.protocol import JOINTS, MODELS
from simsoccer.hal.notices import WireError

_Record = TypeVar("_Record")
_MOST_VALUES, _MOST_SIDE, _MOST_JPEG, _MOST_TEXT = 256, 1024, 1_000_000, 8192
_SENSES = {"ERS-7": (11, 10), "ERS-210": (10, 8)}  # how many sensors and buttons


class State(NamedTuple):
    model: str  # as Tekkotsu names it
    time: float  # s, on the robot's clock
    joints: tuple[float, ...]  # rad
    sensors: tuple[float, ...]
    buttons: tuple[float, ...]


class Block(NamedTuple):
    kind: bytes
    size: tuple[int, int]
    channel: int
    data: bytes


class CameraFrame(NamedTuple):
    """Not yet decoded, since only the newest will be."""

    time: float  # s, on the robot's clock
    number: int
    blocks: tuple[Block, ...]


class _IncompleteError(Exception):
    pass


class Cursor:
    def __init__(self, data: bytes | bytearray) -> None:
        self._data, self.at = data, 0

    def peek(self, count: int) -> bytes:
        if self.at + count > len(self._data):
            raise _IncompleteError
        return bytes(self._data[self.at : self.at + count])

    def take(self, count: int) -> bytes:
        data = self.peek(count)
        self.at += count
        return data

    def numbers(self, count: int) -> tuple[int, ...]:
        return struct.unpack(f"<{count}I", self.take(4 * count))

    def count(self, what: str, most: int) -> int:
        (count,) = self.numbers(1)
        if count > most:
            raise WireError(f"{what} of {count}, where {most} is the most")
        return count

    def floats(self) -> tuple[float, ...]:
        count = self.count("a list with a length", _MOST_VALUES)
        return struct.unpack(f"<{count}f", self.take(4 * count))

    def text(self) -> bytes:
        data = self.take(self.count("a text with a length", _MOST_TEXT) + 1)
        if data[-1]:
            raise WireError("a text without its end mark")
        return data[:-1]


class Reader(Generic[_Record]):
    """Every length is bounded, and so is its memory. After a WireError the stream cannot be followed."""

    def __init__(self, read: Callable[[Cursor], _Record | None]) -> None:
        self._read, self._waiting = read, bytearray()

    def feed(self, data: bytes) -> list[_Record]:
        self._waiting += data
        cursor, records, used = Cursor(self._waiting), [], 0
        try:
            while True:
                if (record := self._read(cursor)) is not None:
                    records.append(record)
                used = cursor.at
        except _IncompleteError:
            del self._waiting[:used]
        return records


def read_state(cursor: Cursor) -> State:
    """In either layout: the newer one begins with the model's name."""
    if cursor.peek(4) == b"ERS-":
        name = cursor.take(len(cursor.peek(12).partition(b"\0")[0]) + 1)[:-1].decode(errors="replace")
        if name not in MODELS:
            raise WireError(f"the state of an {name!r}, which is neither an ERS-7 nor an ERS-210")
        time, _ = cursor.numbers(2)
        outputs, sensors, buttons, _duties = (cursor.floats() for _ in range(4))
    else:
        (time,) = cursor.numbers(1)
        outputs, sensors, buttons = (cursor.floats() for _ in range(3))
        cursor.take(4 * JOINTS)
        name = "ERS-7" if len(sensors) >= _SENSES["ERS-7"][0] else "ERS-210"
    if len(outputs) < JOINTS or len(sensors) < _SENSES[name][0] or len(buttons) < _SENSES[name][1]:
        raise WireError(
            f"a state of {len(outputs)} joints, {len(sensors)} sensors and {len(buttons)} buttons"
        )
    if not isfinite(sum(outputs[:JOINTS]) + sum(sensors[:6])):
        raise WireError("a state with a value that is no number")
    return State(name, time / 1000, outputs[:JOINTS], sensors, buttons)


def read_frame(cursor: Cursor) -> CameraFrame | None:
    """None for the other records that a camera's port may send."""
    mark = cursor.text()
    if mark == b"CloseConnection" or mark.startswith(b"#POS"):
        return None
    if mark != b"TekkotsuImage":
        raise WireError(f"{mark[:20]!r} where a camera frame should begin")
    one_channel, _, _, _, time, number = cursor.numbers(6)
    blocks = [_read_block(cursor)]
    if not one_channel and blocks[0].kind != b"JPEGColor":
        blocks += _read_block(cursor), _read_block(cursor)
    return CameraFrame(time / 1000, number, tuple(blocks))


def read_datagram(data: bytes) -> CameraFrame | None:
    try:
        return read_frame(Cursor(data))
    except _IncompleteError:
        raise WireError(f"a camera frame that ends after {len(data)} bytes") from None


def _read_block(cursor: Cursor) -> Block:
    if (mark := cursor.text()) != b"FbkImage":
        raise WireError(f"{mark[:20]!r} where a block of pixels should begin")
    width, height = (cursor.count("a picture with a side", _MOST_SIDE) for _ in range(2))
    _, channel = cursor.numbers(2)
    kind = cursor.text()
    if kind in (b"JPEGColor", b"JPEGGrayscale"):
        length = cursor.count("a JPEG with a length", _MOST_JPEG)
    elif kind in (b"RawImage", b"blank"):
        length = width * height
    else:
        raise WireError(f"pixels of the kind {kind[:20]!r}")
    return Block(kind, (width, height), channel, cursor.take(length))


def decode(frame: CameraFrame, size: tuple[int, int]) -> Image:
    """Planes of another size are scaled to `size`."""
    planes: dict[int, Pillow.Image] = {}
    for block in frame.blocks:
        if block.kind == b"JPEGColor":
            planes |= enumerate(_from_jpeg(block.data, "YCbCr").split())
        elif block.kind == b"JPEGGrayscale":
            planes[block.channel] = _from_jpeg(block.data, "L")
        elif block.data:
            planes[block.channel] = Pillow.frombytes("L", block.size, block.data)
    if set(planes) != {0, 1, 2}:
        raise WireError("a camera frame without all of Y, Cb and Cr")
    return Image(
        *size, b"".join(planes[n].resize(size, Pillow.Resampling.BILINEAR).tobytes() for n in range(3))
    )


def _from_jpeg(data: bytes, mode: str) -> Pillow.Image:
    try:
        with warnings.catch_warnings(action="ignore"):
            picture = Pillow.open(io.BytesIO(data), formats=["JPEG"])
        if max(picture.size) > _MOST_SIDE:
            raise WireError(f"a JPEG of {picture.width} by {picture.height} pixels")
        picture.draft(mode, picture.size)  # It spares the way through RGB.
        return picture.convert(mode)
    except (OSError, ValueError, SyntaxError, Pillow.DecompressionBombError):
        raise WireError("a JPEG that cannot be decoded") from None
