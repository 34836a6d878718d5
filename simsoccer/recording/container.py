"""Walk the records of an MCAP file that may be cut short or damaged.

The mcap library's readers need a finished file in order to seek, and believe the sizes that a file claims.
"""

import struct
import zlib
from collections.abc import Iterator
from io import BytesIO
from typing import IO, NamedTuple

import zstandard
from mcap.data_stream import ReadDataStream
from mcap.opcode import Opcode
from mcap.records import Channel, Message, Metadata
from mcap.writer import MCAP0_MAGIC

from simsoccer.recording.format import LIBRARY, MAX_CHUNK_BYTES

_RECORD = struct.Struct("<BQ")  # opcode, length of the body
_CHUNK = struct.Struct("<16xQI8sQ")  # (times), unpacked size, checksum, compression, packed size
_ZSTD = struct.pack("<I", 4) + b"zstd"
_FIRST_BODY = struct.pack("<II", 0, len(LIBRARY)) + LIBRARY.encode()  # no profile, and our name

# How every recording begins, whatever its format version.
SIGNATURE = MCAP0_MAGIC + _RECORD.pack(Opcode.HEADER, len(_FIRST_BODY)) + _FIRST_BODY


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


def read_metadata(file: IO[bytes], place: Place) -> Metadata:
    metadata: Metadata = Metadata.read(ReadDataStream(BytesIO(_body(file, place))))
    return metadata


def check_chunk(file: IO[bytes], place: Place) -> tuple[int, int]:
    """A chunk's unpacked size and checksum, from its first few bytes. ValueError if they cannot be right."""
    file.seek(place.start)
    size, checksum, compression, packed = _CHUNK.unpack(file.read(_CHUNK.size))
    if max(size, packed) > MAX_CHUNK_BYTES:
        raise ValueError(f"a chunk claims to hold {max(size, packed) // 1_000_000:,} MB")
    if compression != _ZSTD or packed != place.length - _CHUNK.size:
        raise ValueError("a chunk is malformed")
    return size, checksum


def read_chunk(file: IO[bytes], place: Place) -> Iterator[Channel | Message]:
    size, checksum = check_chunk(file, place)
    packed = _body(file, place)[_CHUNK.size :]
    # As a stream, because one-shot unpacking allocates whatever size the packed data asks for.
    with zstandard.ZstdDecompressor().stream_reader(packed) as stream:
        data = stream.read(size + 1)
    if len(data) != size or zlib.crc32(data) != checksum:
        raise ValueError("a chunk fails its checksum")
    records = BytesIO(data)
    for record in places(records, 0, size):
        if record.opcode == Opcode.CHANNEL:
            yield Channel.read(ReadDataStream(records))
        elif record.opcode == Opcode.MESSAGE:
            yield Message.read(ReadDataStream(records), record.length)


def _body(file: IO[bytes], place: Place) -> bytes:
    if place.length > MAX_CHUNK_BYTES:
        raise ValueError(f"a record claims to hold {place.length // 1_000_000:,} MB")
    file.seek(place.start)
    return file.read(place.length)
