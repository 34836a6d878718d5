"""`simsoccer vision`, and a table's way into a team."""

import json
import shutil
import struct
from pathlib import Path
from zlib import crc32

import numpy as np
import pytest
from PIL import Image

import simsoccer
from simsoccer.agents.vision.table import SHIPPED, Box, ColourTable, load_table
from simsoccer.core.errors import InputError
from simsoccer.match.packing.teams import pack_team, unpack
from simsoccer.onboard.teams import load_team
from simsoccer.tools.vision.dataset import NO_CLASS, find_pictures
from simsoccer.tools.vision.labels import read_labels
from simsoccer.tools.vision.training import read_examples
from tests.vision.drawn import Drawing, write_folder


@pytest.fixture
def trained(cli):
    write_folder(Path("lab"))
    assert cli("vision train lab --out table.json").status == 0
    return lambda line: cli(f"vision detect {line} --table table.json --json")


def test_train_then_detect_in_any_encoding_and_size(trained):
    drawing = Drawing().ball(200, 170, 12).beacon("yellow", "pink", 20).goal("blue", 150)
    for folder in ("rgb", "ycbcr"):
        Path("new", folder).mkdir(parents=True)
    drawing.rgb().resize((1600, 1200)).save("new/rgb/large.JPG")
    for name in ("new/ycbcr/raw.png", "raw.png"):
        Image.fromarray(drawing.ycbcr()).save(name)
    frames = json.loads(trained("new --annotate seen").out)["frames"]
    assert json.loads(trained("raw.png --ycbcr").out)["frames"]["raw.png"] == frames["raw.png"]
    for name, scale in (("raw.png", 1), ("large.JPG", 5)):
        found = frames[name]
        assert found["balls"] == [
            pytest.approx({"x": 200 * scale, "y": 170 * scale, "r": 12 * scale}, abs=scale)
        ]
        assert [each["colour"] for each in found["goals"]] == ["blue"]
        assert [(each["top"], each["bottom"]) for each in found["beacons"]] == [("yellow", "pink")]
    assert len(list(Path("seen").iterdir())) == 2


def test_bad_images_do_not_stop_a_folder(trained):
    Path("lab/rgb/empty.png").touch()
    Path("lab/rgb/text.jpg").write_text("no image")
    Path("lab/rgb/cut.png").write_bytes(Path("lab/rgb/a.png").read_bytes()[:5000])
    Image.new("1", (9000, 9000)).save("lab/rgb/huge.png")
    Image.new("RGB", (1, 1)).save("lab/rgb/dot.png")
    ran = trained("lab")
    assert (ran.status, list(json.loads(ran.out)["frames"])) == (1, ["a.png", "b.png"])
    for words in (
        "empty.png: is empty",
        "not a PNG or JPEG",
        "cut.png: is a broken",
        "Scale it down",
        "is 1x1",
    ):
        assert words in ran.err
    assert trained("lab/rgb/cut.png").status == 2


def test_a_mask_is_read_as_it_was_written(tmp_path):
    write_folder(tmp_path)
    picture = find_pictures(tmp_path)[0]
    mask = np.random.default_rng(0).choice([0, 3, 8, NO_CLASS], (240, 320)).astype(np.uint8)
    picture.write_mask(mask)
    assert (picture.read_mask((240, 320)) == mask).all()
    with pytest.raises(InputError, match="320x240 and its image is 10x10"):
        picture.read_mask((10, 10))


LABELS = """{"frames": {"é.png": {
 "balls": [{"x": 20.0, "y": 6.5, "r": 5}], "goals": [{"colour": "yellow", "box": [1, 2, 30, 40]}]}}}"""


def labels_in(folder, text, encoding="utf-8", warn=pytest.fail):
    (folder / "labels.json").write_bytes(text.encode(encoding))
    return read_labels(folder, warn)


@pytest.mark.parametrize(
    ("old", "new", "encoding"),
    [
        ("\n", "\r\n", "utf-8-sig"),
        ("20.0", "20", "utf-16"),
        ('"é.png"', '" rgb\\\\É.PNG "', "cp1252"),
        ('"é.png"', '"e\u0301.png"', "utf-8"),
        ('"colour": "yellow"', '"Color ": " Yellow", "optional": null, "note": 1', "utf-8"),
        ('"frames"', '"version": 1, "labelled_by": "a model", "Frames"', "utf-8"),
    ],
)
def test_labels_as_people_write_them(tmp_path, old, new, encoding):
    assert labels_in(tmp_path, LABELS.replace(old, new), encoding) == labels_in(tmp_path, LABELS)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("yellow", "yelow", "Did you mean 'yellow'"),
        ("goals", "gools", "Did you mean 'goals'"),
        ("6.5", "6,5", "line 2.*a point in decimals"),
        ("6.5", "NaN", r"balls\[1\].y.*a finite number"),
        ('"r": 5', '"r": -5', "above 0"),
        ("[1, 2, 30, 40]", "[50, 2, 30, 40]", r"goals\[1\].*not a width"),
        ('"goals"', '"Ball": [], "goals"', "'balls' is given twice"),
        ('"é.png"', '"rgb/é.png": {}, "é.png"', "'é.png' is given twice"),
        ('"frames"', '"version": 2, "frames"', "format version 2"),
        ("6.5", "9" * 5000, "too long"),
        ("6.5", "[" * 100_000, "too deeply"),
        ('"balls": [', '"balls": [' + '{"x": 1, "y": 1, "r": 1},' * 50, "at most 50"),
        ('"r": 5', "".join(f'"{n}": 0, ' for n in range(101)) + '"r": 5', "over 100 unknown keys"),
    ],
    ids=lambda value: value[:20],
)
def test_a_slip_in_the_labels_gets_its_mend(tmp_path, old, new, words):
    with pytest.raises(InputError, match=f"labels.json: .*{words}"):
        labels_in(tmp_path, LABELS.replace(old, new))


def test_names_may_differ_in_case_and_whatever_is_left_out_is_told(tmp_path):
    for folder in ("RGB", "Masks"):
        (tmp_path / folder).mkdir()
    for name in ("RGB/a.jpg", "RGB/far.png", "RGB/wiped.png", "loose.png"):
        Image.new("RGB", (8, 8)).save(tmp_path / name)
    for name, paint in (("A.PNG", 3), ("wiped.png", 0), ("stray.png", 3)):
        Image.new("L", (8, 8), paint).save(tmp_path / "Masks" / name)
    frames = {"Loose.png": {"lux": 300}, "far.png": {"balls": [{"x": 80, "y": 4, "r": 2}]}, "gone.png": {}}
    (tmp_path / "Labels.JSON").write_text(json.dumps({"frames": frames}))
    told = []
    assert list(read_examples(tmp_path, warn=told.append)) == ["a.jpg", "loose.png"]
    for message, words in zip(
        told, ("not used: lux", "far.png: is 8x8", "gone.png", "stray.png"), strict=True
    ):
        assert words in message


def test_annotating_replaces_its_own_pictures_and_no_image_or_mask(trained):
    for copy in ("lab/ycbcr", "lab/masks", "photos"):
        shutil.copytree("lab/rgb", copy)
    before = {path: path.read_bytes() for path in Path().rglob("*.png")}
    for line in ("lab lab", "lab lab/masks", "lab/rgb lab/ycbcr", "lab/rgb/b.png photos"):
        assert trained(line.replace(" ", " --annotate ")).status == 2
    assert {path: path.read_bytes() for path in Path().rglob("*.png")} == before
    assert [trained("lab/rgb/a.png --annotate seen").status for _ in range(2)] == [0, 0]


@pytest.mark.parametrize("line", ["train none --out", "ring none --out", "fit --out", "fit --plot"])
def test_another_kind_of_file_is_refused_before_the_work(cli, line):
    Path("notes.png").write_text("notes")
    ran = cli(f"vision {line} notes.png")
    assert (ran.status, ran.out, "left alone" in ran.err) == (2, "", True)


def test_a_small_file_that_unpacks_to_a_huge_picture_is_refused_unread(capped, tmp_path):
    Image.new("RGB", (1, 1)).save(tmp_path / "dot.png")
    png = (tmp_path / "dot.png").read_bytes()
    for side in (8001, 100_000):
        head = b"IHDR" + struct.pack(">2I", side, side) + png[24:29]
        (tmp_path / f"{side}.png").write_bytes(png[:12] + head + struct.pack(">I", crc32(head)) + png[33:])
    ran = capped("vision ring .")
    assert (ran.status, ran.err.count("has over 64 million pixels")) == (2, 2)


def test_a_ring_goes_into_the_table(cli):
    rows, columns = np.indices((60, 80))
    shade = 1 - 0.4 * (np.hypot(rows - 29.5, columns - 39.5) / 50) ** 2
    Path("sheets").mkdir()
    for at, colour in enumerate([(200, 200, 200), (60, 160, 70), (220, 90, 120), (70, 90, 200)]):
        Image.fromarray((shade[..., None] * colour).astype(np.uint8)).save(f"sheets/{at}.png")
    Drawing().ball(100, 180, 30).rgb().save("sheets/scene.png")
    ran = cli("vision ring sheets --json")
    error = json.loads(ran.out)["corner_error"]
    assert error["after"] < 0.1 * error["before"]
    assert "scene.png: does not show one plain colour" in ran.err
    write_folder(Path("lab"))
    assert "holds no colours" in cli("vision detect lab --table ring.json").err
    assert cli("vision train lab --ring ring.json --out table.json").status == 0
    assert load_table("table.json").vignetting is not None


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"version": 1', '"version": 2', "format version 2"),
        ('"cells": "', '"cells": "AAAA', "damaged"),
        ("{", "", "not valid JSON"),
    ],
)
def test_a_bad_table_stops_a_team_from_loading(tmp_path, old, new, words):
    (tmp_path / "table.json").write_text(SHIPPED.read_text().replace(old, new))
    (tmp_path / "team.toml").write_text('base = "chaser"\n[parameters]\nvision.table = "table.json"')
    with pytest.raises(InputError, match=f"team.toml: in 'vision.table'.*{words}"):
        load_team(tmp_path / "team.toml")


def test_a_teams_table_is_used_packed_and_hashed(tmp_path):
    folder = tmp_path / "team"
    folder.mkdir()
    (folder / "base.toml").write_text('base = "chaser"\n[parameters]\nvision.table = "table.json"')
    (tmp_path / "outer.toml").write_text('base = "team/base.toml"')

    def play(team):
        result = simsoccer.play(team, "idle", sensors="camera", players=1, half=1, agents="inline")
        assert result.faults == []
        return result.stats["home"].pose_error

    shutil.copy(SHIPPED, folder / "table.json")
    sighted = pack_team(load_team(tmp_path / "outer.toml"))
    ColourTable(None, (Box("green", (0, 255), (0, 255), (0, 255)),)).save(folder / "table.json")
    blind = pack_team(load_team(tmp_path / "outer.toml"))
    shutil.rmtree(folder)
    assert sighted.hash != blind.hash
    errors = [play(team.at(unpack(team.files, tmp_path))) for team in (sighted, blind)]
    assert errors[0] < 0.2 < errors[1]
