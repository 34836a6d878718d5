"""After a power cut a file can end in zeros, or in whatever was on the disk before."""

import random

import pytest

from simsoccer.core.errors import InputError
from simsoccer.recording.reader import Recording
from tests.recording.made_up import make_frames, make_header, record

HEADER = make_header(players=1)
FRAMES = list(make_frames(HEADER, 130))
TAILS = ["zeros", "ones", "noise", "text", "another recording"]


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tails")
    other = record(folder / "other.mcap", HEADER, make_frames(HEADER, 260, seed=1)).read_bytes()
    tails = [
        bytes(8192),
        b"\xff" * 8192,
        random.Random(0).randbytes(30_000),
        b"a log\n" * 999,
        other[-30_000:],
    ]
    return record(folder / "whole.mcap", HEADER, FRAMES).read_bytes(), dict(zip(TAILS, tails, strict=True))


def opened(path, data):
    path.write_bytes(data)
    try:
        with Recording(path) as recording:
            return recording.cut, list(recording), recording.events
    except InputError as error:
        return str(error)


@pytest.mark.parametrize("tail", TAILS)
def test_it_opens_as_far_as_it_would_without_the_tail(files, tmp_path, tail):
    (data, tails), path, counts = files, tmp_path / "cut.mcap", set()
    for length in range(50, len(data), 1013):
        plain = opened(path, data[:length])
        assert opened(path, data[:length] + tails[tail]) == plain, length
        counts.add(0 if isinstance(plain, str) else len(plain[1]))
    assert counts == {0, 1, 121, 130}


@pytest.mark.parametrize("tail", TAILS)
def test_what_follows_a_finished_recording_is_no_cut(files, tmp_path, tail):
    cut, frames, _ = opened(tmp_path / "whole.mcap", files[0] + files[1][tail])
    assert (cut, len(frames)) == (False, 130)


def test_it_opens_up_to_a_hole_near_its_end(tmp_path):
    data = record(tmp_path / "whole.mcap", HEADER, make_frames(HEADER, 900)).read_bytes()[:-9000]
    middle = len(data) // 2
    holed = opened(tmp_path / "cut.mcap", data[:middle] + bytes(512) + data[middle + 512 :])
    assert holed == opened(tmp_path / "cut.mcap", data[:middle])
    assert len(holed[1]) > 120
