"""A file has one writer at a time, and the second is refused before anything is lost."""

import os
import subprocess
import sys

import pytest

from simsoccer.core.errors import InputError
from simsoccer.core.output import PNG, whole_file
from simsoccer.recording.reader import Recording
from simsoccer.recording.writer import Recorder, check_recordable
from tests.recording.made_up import make_frames, make_header, record

HEADER = make_header(players=1)
FRAMES = list(make_frames(HEADER, 20))
CLAIMING = (
    "import pathlib, sys; from simsoccer.core.claims import claim; "
    "file = claim(pathlib.Path(sys.argv[1])); print(flush=True); sys.stdin.read()"
)


@pytest.mark.parametrize("link", [None, os.symlink, os.link])
def test_a_second_recorder_is_refused_and_the_first_loses_nothing(tmp_path, link):
    path = other = tmp_path / "match.mcap"
    with Recorder(path, HEADER) as first:
        first.write(FRAMES[0])
        if link:
            link(path, other := tmp_path / "other.mcap")
        for second in (check_recordable, lambda name: Recorder(name, HEADER)):
            with pytest.raises(InputError, match=f"{other.name}: is being written by another"):
                second(other)
        for frame in FRAMES[1:]:
            first.write(frame)
    with Recording(path) as recording:
        assert (len(recording), recording.cut) == (20, False)
    with Recording(record(other, HEADER, FRAMES[:3])) as recording:
        assert (len(recording), recording.cut) == (3, False)


def test_another_process_holds_a_recording_until_it_is_killed(tmp_path):
    path = record(tmp_path / "match.mcap", HEADER, FRAMES)
    before, pipe = path.read_bytes(), subprocess.PIPE
    with subprocess.Popen([sys.executable, "-c", CLAIMING, path], stdin=pipe, stdout=pipe) as other:
        other.stdout.readline()
        with pytest.raises(InputError, match="is being written"):
            Recorder(path, HEADER)
        assert path.read_bytes() == before
        other.kill()
    assert record(path, HEADER, FRAMES[:3]).read_bytes() != before


def test_a_recorder_that_was_dropped_holds_nothing(tmp_path):
    dropped = Recorder(tmp_path / "match.mcap", HEADER)
    dropped.cycle = dropped
    del dropped
    with Recording(record(tmp_path / "match.mcap", HEADER, FRAMES)) as recording:
        assert len(recording) == 20


def test_any_number_record_to_the_null_device():
    with Recorder(os.devnull, HEADER) as first, Recorder(os.devnull, HEADER) as second:
        assert first.path == second.path


def test_a_second_writer_of_a_video_or_table_is_refused(tmp_path):
    path = tmp_path / "picture.png"
    with whole_file(path, PNG) as file:
        file.write(b"\x89PNG first")
        with pytest.raises(InputError, match=r"picture\.png: is being written"), whole_file(path, PNG):
            pass
        with whole_file(tmp_path / "beside.png", PNG) as beside:
            beside.write(b"\x89PNG beside")
    assert path.read_bytes() == b"\x89PNG first"
    assert sorted(os.listdir(tmp_path)) == ["beside.png", "picture.png"]


def test_a_recording_that_began_meanwhile_is_not_replaced(tmp_path):
    path = tmp_path / "out"
    with pytest.raises(InputError, match="is not a PNG"), whole_file(path, PNG):
        record(path, HEADER, FRAMES)
    with Recording(path) as recording:
        assert (len(recording), os.listdir(tmp_path)) == (20, ["out"])
