"""The driver's side of the wire, against bytes that are spelt out here."""

import io
import re
import struct
from contextlib import suppress
from math import radians
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from simsoccer.core.command import Walk
from simsoccer.hal.aibo.protocol import head_command, walk_command
from simsoccer.hal.aibo.reckoning import Reckoning
from simsoccer.hal.aibo.streams import Reader, decode, read_datagram, read_frame, read_state
from simsoccer.hal.notices import WireError
from tests.onboard.guests import ERS7

SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=150)


def floats(count, first):
    return struct.pack(f"<I{count}f", count, *range(first, first + count))


def text(word):
    return struct.pack("<I", len(word)) + word + b"\0"


def block(kind, size, channel, data):
    return text(b"FbkImage") + struct.pack("<4I", *size, 4, channel) + text(kind) + data


def jpeg(size, colour):
    file = io.BytesIO()
    Image.new("RGB", size, colour).save(file, "JPEG")
    return struct.pack("<I", file.tell()) + file.getvalue()


ERS_7 = b"ERS-7\0\xe8\x03\0\0\x07\0\0\0" + floats(47, 0) + floats(11, 100) + floats(10, 200) + floats(18, 0)
ERS_210 = (
    b"ERS-210\0\xe8\x03\0\0\x07\0\0\0" + floats(29, 0) + floats(10, 100) + floats(8, 200) + floats(18, 0)
)
OLD = b"\xe8\x03\0\0" + floats(18, 0) + floats(11, 100) + floats(10, 200) + bytes(72)
HEADER = text(b"TekkotsuImage") + struct.pack("<6I", 0, 1, 16, 8, 2500, 9)
RED = HEADER + block(b"JPEGColor", (16, 8), 0, jpeg((16, 8), (255, 0, 0)))
RAW = HEADER + b"".join(
    block(b"RawImage", size, channel, bytes([level]) * (size[0] * size[1]))
    for size, channel, level in (((16, 8), 0, 10), ((8, 4), 1, 20), ((8, 4), 2, 30))
)


def test_commands():
    assert walk_command(0.5, -7.0, 0.0).hex(" ", 5) == "660000003f 73000080bf 7200000000"
    angles = {"NECK:tilt": radians(-37.5), "NECK:pan": radians(88), "NECK:nod": radians(-7.5)}
    assert head_command(ERS7.skeleton, angles).hex(" ", 5) == "74000000bf 700000803f 72000000bf"


@pytest.mark.parametrize(
    ("record", "size", "model"), [(ERS_7, 374, "ERS-7"), (ERS_210, 292, "ERS-210"), (OLD, 244, "ERS-7")]
)
def test_both_layouts_of_the_state(record, size, model):
    (state,) = Reader(read_state).feed(record)
    assert (len(record), state.model, state.time) == (size, model, 1.0)
    assert (state.joints, state.sensors[3], state.buttons[4]) == (tuple(range(18)), 103, 204)


def test_frames_in_jpeg_and_raw():
    assert RED[89:91] == b"\xff\xd8"
    frame = read_datagram(RED)
    assert (frame.time, frame.number) == (2.5, 9)
    assert decode(frame, (32, 16)).planes()[:, 5, 5] == pytest.approx((76, 85, 255), abs=2)
    assert decode(read_datagram(RAW), (16, 8)).data == bytes([10] * 128 + [20] * 128 + [30] * 128)


@SEEDED
@given(st.lists(st.integers(1, 900), min_size=1))
def test_streams_may_be_cut_anywhere(cuts):
    frames = RED + text(b"#POS\n#END\n") + RAW + text(b"CloseConnection") + RED
    for read, stream in (read_state, ERS_7 + OLD + ERS_210), (read_frame, frames):
        reader, found, rest = Reader(read), [], stream
        for cut in [*cuts, len(stream)]:
            found += reader.feed(rest[:cut])
            rest = rest[cut:]
        assert found == Reader(read).feed(stream)
        assert len(found) == 3


@SEEDED
@given(st.sampled_from([ERS_7, OLD, RED, RAW]), st.integers(0, 700), st.binary(max_size=8), st.integers(0, 8))
def test_damaged_records_are_read_or_refused(record, at, noise, lost):
    damaged = record[: at % len(record)] + noise + record[at % len(record) + lost :]
    with suppress(WireError):
        assert all(len(state.joints) == 18 for state in Reader(read_state).feed(damaged))
    with suppress(WireError):
        assert len(decode(read_datagram(damaged), (16, 8)).data) == 3 * 128


@pytest.mark.parametrize(
    ("data", "complaint"),
    [
        (RED[:100], "ends after 100 bytes"),
        (RED[:85] + b"\xff\xff\xff\x7f", "a JPEG with a length of 2147483647"),
        (HEADER + block(b"RawImage", (60_000, 60_000), 0, b""), "a side of 60000"),
        (HEADER + block(b"JPEGColor", (16, 8), 0, jpeg((2000, 8), "red")), "2000 by 8"),
        (HEADER + block(b"JPEGColor", (16, 8), 0, b"\x02\0\0\0no"), "cannot be decoded"),
        (b"GET / HTTP/1.1\r\n", "a text with a length"),
    ],
)
def test_a_bad_frame_is_named(data, complaint):
    with pytest.raises(WireError, match=complaint):
        decode(read_datagram(data), (16, 8))


def test_reckoning_follows_the_commands_late():
    reckoning = Reckoning(ERS7.walk)
    reckoning.advance(10.0)
    reckoning.sent(10.0, Walk(0.1, 0.0, 0.0))
    reckoning.sent(12.0, Walk())
    assert reckoning.advance(12.0).x == pytest.approx(0.19, abs=0.003)
    assert reckoning.advance(15.0).x == pytest.approx(0.01, abs=0.003)


def test_motion_files(cli):
    listed = dict(line.split()[::-1] for line in cli("robot motions --out stick").out.splitlines())
    assert set(listed) == {*ERS7.motion_durations(), "get_up.right"}
    assert all(len(Path(name).stem) <= 8 for name in listed.values())
    lines = Path(listed["grab"]).read_text().splitlines()
    assert (lines[0], lines[2:4], lines[-1]) == ("#MSq", ["advanceTime 170", "NECK:tilt -1.2217"], "#END")
    assert lines.count("NECK:tilt -1.2217") == 2  # It stays over the ball.
    left, right = (Path(listed[name]).read_text() for name in ("get_up", "get_up.right"))
    assert re.findall("LFr:rotor (.*)", left) == re.findall("RFr:rotor (.*)", right) != []
    assert re.findall("LFr:rotor (.*)", left) != re.findall("LFr:rotor (.*)", right)
    for motion, name in listed.items():
        steps = [
            int(line.split()[1]) for line in Path(name).read_text().splitlines() if "advanceTime" in line
        ]
        assert sum(steps) == round(1000 * ERS7.motion_durations()[motion.removesuffix(".right")])
