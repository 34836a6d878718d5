"""Writing a recording and reading it back."""

import os

import msgspec
import pytest

from simsoccer.core.errors import InputError
from simsoccer.recording import writer
from simsoccer.recording.reader import Recording
from tests.recording.made_up import make_frames, make_header, record

HEADER = make_header()
FRAMES = list(make_frames(HEADER, 400))


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return record(tmp_path_factory.mktemp("recording") / "match.mcap", HEADER, FRAMES)


def leaves(value):
    if isinstance(value, msgspec.Struct):
        value = msgspec.structs.astuple(value)
    return [leaf for part in value for leaf in leaves(part)] if isinstance(value, tuple) else [value]


def test_frames_come_back_to_a_tenth_of_a_millimetre(path):
    with Recording(path) as recording:
        assert (recording.header, recording.cut, recording.duration) == (HEADER, False, FRAMES[-1].time)
        assert recording.events == tuple(event for frame in FRAMES for event in frame.events)
        for read, written in zip(recording, FRAMES, strict=True):
            assert leaves(read) == pytest.approx(leaves(written), abs=0.51e-4)


@pytest.mark.parametrize(
    ("time", "index"), [(-1, 0), (0, 0), (4, 120), (121 / 30, 121), (5.01, 150), (99, 399)]
)
def test_a_time_finds_the_last_frame_up_to_it(path, time, index):
    with Recording(path) as recording:
        assert recording.frame_at(time).time == FRAMES[index].time


def test_a_cut_file_opens_up_to_the_cut_or_says_why_not(tmp_path):
    header = make_header(players=1)
    frames = list(make_frames(header, 130))
    data = record(tmp_path / "whole.mcap", header, frames).read_bytes()
    cut, counts = tmp_path / "cut.mcap", []
    for length in sorted({*range(120), *range(0, len(data), 307), *range(len(data) - 40, len(data))}):
        cut.write_bytes(data[:length])
        try:
            with Recording(cut) as recording:
                assert recording.cut
                assert recording.frame(-1).time == frames[len(recording) - 1].time
                counts.append(len(recording))
        except InputError as error:
            counts.append(0 if "is empty" in str(error) or "before its first frame" in str(error) else error)
    assert set(counts) == {0, 1, 121, 130}
    assert counts == sorted(counts)


def test_a_file_that_is_still_being_written_opens(tmp_path):
    with writer.Recorder(tmp_path / "live.mcap", HEADER) as recorder:
        for frame in FRAMES[:130]:
            recorder.write(frame)
        with Recording(recorder.path) as recording:
            assert (len(recording), recording.cut) == (121, True)


def test_damage_is_named(path, tmp_path):
    data = bytearray(path.read_bytes())
    data[len(data) // 2] ^= 0xFF
    (tmp_path / "bad.mcap").write_bytes(data)
    with pytest.raises(InputError, match="is damaged"), Recording(tmp_path / "bad.mcap") as recording:
        list(recording)


def test_a_newer_format_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "FORMAT_VERSION", writer.FORMAT_VERSION + 1)
    with pytest.raises(InputError, match="Upgrade simsoccer"):
        Recording(record(tmp_path / "new.mcap", HEADER, FRAMES[:2]))


def test_only_a_recording_is_overwritten(tmp_path):
    team = tmp_path / "team.py"
    team.write_text("precious")
    with pytest.raises(InputError, match="left alone"):
        record(team, HEADER, FRAMES[:2])
    assert team.read_text() == "precious"
    record(tmp_path / "match.mcap", HEADER, FRAMES[:5])
    with Recording(record(tmp_path / "match.mcap", HEADER, FRAMES[:2])) as recording:
        assert len(recording) == 2


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="There are no named pipes here.")
def test_of_all_that_is_no_file_only_the_null_device_takes_a_recording(tmp_path):
    record(os.devnull, HEADER, FRAMES[:2])
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(InputError, match="not a file"):
        record(tmp_path / "pipe", HEADER, FRAMES[:2])
