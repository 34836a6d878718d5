"""The colour table's file."""

import base64
import zlib

import pytest

from simsoccer.agents.vision.colours import ORANGE
from simsoccer.agents.vision.detector import Detector
from simsoccer.agents.vision.params import VisionParams
from simsoccer.agents.vision.table import ColourTable, load_table
from simsoccer.core.errors import InputError

BOX = '{"colour": "orange", "y": [40, 200], "cb": [0, 99], "cr": [160, 255]}'
TEXT = f'{{"format": "simsoccer colour table", "version": 1,\n"boxes": [{BOX}]}}'


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_table_as_people_write_it(tmp_path, encoding):
    text = TEXT.title().replace("\n", "\r\n").replace('":', ' ":').replace("1,", "1.0,")
    (tmp_path / "t.json").write_bytes(text.encode(encoding))
    cells = load_table(tmp_path / "t.json").cells
    assert (cells[10:51, :25, 40:] == ORANGE).all()
    assert (cells != 0).sum() == 41 * 25 * 24


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"boxes"', '"boxs"', "Did you mean 'boxes'"),
        ("[40, 200]", "[200, 40]", r"'boxes\[1\]': 'y' .* lowest first"),
        ("[40, 200]", "[NaN, 200]", "finite"),
        ("[40, 200]", "[40, 200,]", "line 2, column"),
        ('"cb"', '"y"', "'y' is given twice"),
        ("1,", '2, "new": 0,', "format version 2.*Upgrade"),
        ("1,", '"1",', "'version'.*without quotes"),
        (BOX, ",".join([BOX] * 5001), "at most 5000"),
        (BOX, "[" * 100_000, "nested too deeply"),
        (BOX, " " * 5_000_000, "over 4 MB"),
    ],
    ids=lambda value: value[:20],
)
def test_a_mistake_is_named(tmp_path, old, new, words):
    (tmp_path / "t.json").write_text(TEXT.replace(old, new))
    with pytest.raises(InputError, match=f"t.json: .*{words}"):
        load_table(tmp_path / "t.json")


def test_classing_by_boxes_needs_boxes():
    with pytest.raises(InputError, match="no 'boxes'"):
        Detector(ColourTable(load_table().cells), VisionParams(classifier="boxes"))


def test_a_zlib_bomb_is_refused_in_little_memory_and_time(capped, tmp_path):
    packer = zlib.compressobj(9)
    start, block = (packer.compress(bytes(10**6)) + packer.flush(zlib.Z_FULL_FLUSH) for _ in range(2))
    cells = base64.b64encode(start + block * 2500).decode()  # 2.5 GB once unpacked
    (tmp_path / "t.json").write_text(TEXT.replace('"boxes"', f'"cells": "{cells}", "boxes"'))
    (tmp_path / "team.toml").write_text('base = "chaser"\nparameters.vision.table = "t.json"')
    ran = capped("play team.toml idle --view none")
    assert (ran.status, "'cells' is damaged" in ran.err, "Traceback" in ran.err) == (2, True, False)
