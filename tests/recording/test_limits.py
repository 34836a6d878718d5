"""Recordings that are far larger unpacked, and frames that are too large to record."""

import struct
import zlib

import pytest
import zstandard
from msgspec.structs import replace

from simsoccer.core.command import Command
from simsoccer.core.errors import InputError
from simsoccer.core.game import AgentCycle, Origin
from simsoccer.core.optics import Image
from simsoccer.core.senses import Sensors
from simsoccer.recording.format import MAX_CHUNK_BYTES
from simsoccer.recording.reader import Recording
from simsoccer.recording.writer import Recorder
from tests.recording.made_up import make_frames, make_header

HEADER = make_header(players=1)
FRAMES = list(make_frames(HEADER, 12))
ZEROS = bytes(MAX_CHUNK_BYTES)


def chunk(copies, claimed):
    packed = zstandard.compress(ZEROS) * copies
    body = struct.pack("<16xQII4sQ", claimed, zlib.crc32(ZEROS), 4, b"zstd", len(packed)) + packed
    return struct.pack("<BQ", 6, len(body)) + body


@pytest.mark.parametrize(
    ("copies", "claimed", "chunks", "message"),
    [(1000, 1000 * MAX_CHUNK_BYTES, 1, "claims to hold 16,000 MB"), (1, MAX_CHUNK_BYTES, 5000, "far more")],
    ids=["one chunk", "many chunks"],
)
def test_one_that_unpacks_to_gigabytes_is_refused(capped, tmp_path, copies, claimed, chunks, message):
    with Recorder(tmp_path / "live.mcap", HEADER) as recorder:
        recorder.write(FRAMES[0])
        start = recorder.path.read_bytes()
    (tmp_path / "big.mcap").write_bytes(start + chunk(copies, claimed) * chunks)
    ran = capped("export big.mcap --csv out.csv")
    assert (ran.status, message in ran.err, (tmp_path / "out.csv").exists()) == (2, True, False), ran


def record_minds(path, cycle):
    with Recorder(path, replace(HEADER, origin=Origin(detail="images")), [0]) as recorder:
        recorder.write(FRAMES[0])
        for frame in FRAMES[1:]:
            recorder.write(replace(frame, cycles=(cycle, None)))


def test_large_minds_make_short_spans(tmp_path):
    cycle = AgentCycle(Sensors(0.0), Command(message=bytes(1_500_000)))
    record_minds(tmp_path / "m.mcap", cycle)
    with Recording(tmp_path / "m.mcap") as recording:
        assert [each == cycle for _, each in recording.cycles(0)] == [True] * 11


def test_a_frame_too_large_is_refused_and_what_came_before_opens(tmp_path):
    with pytest.raises(InputError, match="over the limit of 12 MB"):
        record_minds(
            tmp_path / "m.mcap",
            AgentCycle(Sensors(0.0, image=Image(2000, 2000, ZEROS[:12_000_000])), Command()),
        )
    with Recording(tmp_path / "m.mcap") as recording:
        assert (len(recording), recording.cut) == (1, False)
