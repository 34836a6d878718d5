"""`simsoccer whistle`, and the WAV files that it reads."""

import json
import struct
from pathlib import Path

import numpy as np
import pytest
from scipy.io import wavfile

from simsoccer.tools.wav import open_wav
from tests.agents.sounds import RATE, pea_whistle, scene

SAMPLES = scene(3, (0.5, pea_whistle()), (2, pea_whistle()), hiss=0.01)


def chunk(name, data, length=None):
    return name + struct.pack("<I", len(data) if length is None else length) + data + b"\0" * (len(data) % 2)


def wav(width=2, code=1, *, channels=1, rate=RATE, extensible=False, length=None, samples=SAMPLES):
    """The sound is in the last channel."""
    columns = np.column_stack([0 * samples] * (channels - 1) + [samples])
    if code == 3:
        data = columns.astype(f"<f{width}").tobytes()
    else:
        whole = np.round(columns * 2 ** (8 * width - 1)).astype("<i8") + 128 * (width == 1)
        data = whole.view(np.uint8).reshape(-1, 8)[:, :width].tobytes()
    stride = width * channels
    form = struct.pack(
        "<HHIIHH", 0xFFFE if extensible else code, channels, rate, rate * stride, stride, 8 * width
    )
    if extensible:
        form += struct.pack("<HHII", 22, 8 * width, 0, code) + bytes.fromhex("00001000800000aa00389b71")
    notes = chunk(b"JUNK", b"odd")
    return chunk(b"RIFF", b"WAVE" + notes + chunk(b"fmt ", form) + chunk(b"data", data, length))


@pytest.mark.parametrize(("width", "code"), [(1, 1), (2, 1), (3, 1), (4, 1), (4, 3), (8, 3)])
@pytest.mark.parametrize(("channels", "extensible"), [(1, False), (2, False), (5, True)])
def test_every_form_gives_the_same_samples_and_onsets(cli, width, code, channels, extensible):
    Path("a.wav").write_bytes(wav(width, code, channels=channels, extensible=extensible))
    assert wavfile.read("a.wav")[1].size == channels * len(SAMPLES)  # Another reader agrees that it is a WAV.
    read = np.vstack(list(open_wav(Path("a.wav")).pieces()))
    np.testing.assert_allclose(read[:, -1], SAMPLES, atol=max(2.0 ** (-8 * width), 1e-7))
    assert json.loads(cli("whistle --json a.wav").out) == {
        "files": {"a.wav": pytest.approx([0.5, 2], abs=0.04)}
    }


@pytest.mark.parametrize("length", [0xFFFFFFFF, 0x80000000])
def test_a_recorder_may_leave_the_length_open(cli, length):
    Path("a.wav").write_bytes(wav(length=length))
    assert cli("whistle a.wav").out.count("whistle at") == 2


def test_files_are_named_as_typed(cli):
    wavfile.write("a b.WAV", RATE, SAMPLES)
    wavfile.write("short.wav", 44_100, np.zeros(10, np.int16))
    found = json.loads(cli("whistle --json .//short.wav", "./a b.WAV").out)["files"]
    assert {name: len(onsets) for name, onsets in found.items()} == {".//short.wav": 0, "./a b.WAV": 2}
    assert cli("whistle short.wav").out == "short.wav: no whistle\n"


def test_it_listens_with_a_teams_parameters(cli):
    Path("a.wav").write_bytes(wav())
    Path("team.toml").write_text('base = "playmaker"\n[parameters.whistle.detector]\nfull_scale = 100\n')
    assert "98 dB" in cli("whistle a.wav").out
    assert "78 dB" in cli("whistle a.wav --team team.toml").out


BAD = {
    "does not exist": None,
    "is empty.": b"",
    "a header and no samples": wav(samples=np.zeros(0)),
    "is not a WAV file": b"ID3\x04" + bytes(100),
    "ends before its first sample": wav()[:40],
    "holds 2 s of 3 s": wav()[: -2 * RATE],
    "format 7": wav(1, 7),
    "no rate": wav(rate=0),
    "at 4000 samples a second": wav(rate=4000),
    "not numbers": wav(4, 3, samples=np.full(100, np.nan)),
}


@pytest.mark.parametrize("cause", BAD)
def test_a_bad_file_is_named_with_the_cause(cli, cause):
    if BAD[cause] is not None:
        Path("bad.wav").write_bytes(BAD[cause])
    ran = cli("whistle --json bad.wav")
    assert (ran.status, ran.out) == (2, "")
    assert ran.err.startswith("Error: bad.wav")
    assert cause in ran.err
