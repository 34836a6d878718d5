"""Walk the records of an MCAP file that may be cut short or damaged.

The mcap library's readers need a finished file in order to seek, and believe the sizes that a file claims.
"""

import struct
import zlib
from collections.abc import Iterator
from contextlib import suppress
from io import BytesIO
from typing import IO, NamedTuple

import zstandard
from mcap.data_stream import ReadDataStream
from mcap.exceptions import McapError
from mcap.opcode import Opcode
from mcap.records import Attachment, Channel, Message, Metadata
from mcap.writer import MCAP0_MAGIC

from simsoccer.recording.format import LIBRARY, MAX_CHUNK_BYTES

_RECORD = struct.Struct("<BQ")  # opcode, length of the body
_CHUNK = struct.Struct("<16xQI8sQ")  # (times), unpacked size, checksum, compression, packed size
_FOOTER = struct.Struct("<BQQ12x8s")  # opcode, length, where the summary starts, (more), magic
_DATA_END_BYTES = _RECORD.size + 4
_ZSTD = struct.pack("<I", 4) + b"zstd"
_FIRST_BODY = struct.pack("<II", 0, len(LIBRARY)) + LIBRARY.encode()  # no profile, and our name

# How every recording begins, whatever its format version.
SIGNATURE = MCAP0_MAGIC + _RECORD.pack(Opcode.HEADER, len(_FIRST_BODY)) + _FIRST_BODY


class TornError(ValueError):
    """Bytes that are not the ones that were written, as a crash or a power cut leaves them."""


class Place(NamedTuple):
    """Where a record's body lies."""

    opcode: int
    start: int
    length: int


def places(file: IO[bytes], start: int, end: int) -> Iterator[Place]:
    """Every whole record between two offsets. Their bodies are not read."""
    while start + _RECORD.size <= end:
        file.seek(start)
        opcode, length = _RECORD.unpack(file.read(_RECORD.size))
        start += _RECORD.size
        if opcode == 0 or start + length > end:  # A power cut can leave zeros after the data.
            return
        yield Place(opcode, start, length)
        start += length


def has_footer(file: IO[bytes], end: int) -> bool:
    """Whether a finished file ends there. Leftovers of another one do not point back to this one's data."""
    if end < _FOOTER.size:
        return False
    file.seek(end - _FOOTER.size)
    opcode, _, summary, magic = _FOOTER.unpack(file.read(_FOOTER.size).ljust(_FOOTER.size))
    if opcode != Opcode.FOOTER or magic != MCAP0_MAGIC or not _DATA_END_BYTES <= summary < end:
        return False
    last = next(places(file, summary - _DATA_END_BYTES, summary), None)
    return last == (Opcode.DATA_END, summary - 4, 4)


def read_metadata(file: IO[bytes], place: Place) -> Metadata:
    try:
        metadata: Metadata = Metadata.read(ReadDataStream(BytesIO(_body(file, place))))
    except (ValueError, struct.error, McapError):
        raise TornError("its first record is malformed") from None
    return metadata


def read_attachment(file: IO[bytes], place: Place, name: str) -> bytes:
    """Its data, or none if it has another name."""
    body = _body(file, place)
    if zlib.crc32(body[:-4]) != int.from_bytes(body[-4:], "little"):
        raise TornError("an attachment fails its checksum")
    attachment: Attachment = Attachment.read(ReadDataStream(BytesIO(body)))
    return attachment.data if attachment.name == name else b""


def check_chunk(file: IO[bytes], place: Place) -> tuple[int, int]:
    """A chunk's unpacked size and checksum, from its first few bytes. ValueError if they cannot be right."""
    file.seek(place.start)
    size, checksum, compression, packed = _CHUNK.unpack(file.read(_CHUNK.size).ljust(_CHUNK.size))
    if compression != _ZSTD or packed != place.length - _CHUNK.size:
        raise TornError("a chunk is malformed")
    if max(size, packed) > MAX_CHUNK_BYTES:
        raise ValueError(f"a chunk claims to hold {max(size, packed) // 1_000_000:,} MB")
    return size, checksum


def unpack_chunk(file: IO[bytes], place: Place) -> bytes:
    size, checksum = check_chunk(file, place)
    packed = _body(file, place)[_CHUNK.size :]
    # As a stream, because one-shot unpacking allocates whatever size the packed data asks for.
    with suppress(zstandard.ZstdError), zstandard.ZstdDecompressor().stream_reader(packed) as stream:
        data = stream.read(size + 1)
        if len(data) == size and zlib.crc32(data) == checksum:
            return data
    raise TornError("a chunk fails its checksum")


def read_chunk(file: IO[bytes], place: Place) -> Iterator[Channel | Message]:
    data = unpack_chunk(file, place)
    records = BytesIO(data)
    for record in places(records, 0, len(data)):
        if record.opcode == Opcode.CHANNEL:
            yield Channel.read(ReadDataStream(records))
        elif record.opcode == Opcode.MESSAGE:
            yield Message.read(ReadDataStream(records), record.length)


def _body(file: IO[bytes], place: Place) -> bytes:
    if place.length > MAX_CHUNK_BYTES:
        raise ValueError(f"a record claims to hold {place.length // 1_000_000:,} MB")
    file.seek(place.start)
    return file.read(place.length)
