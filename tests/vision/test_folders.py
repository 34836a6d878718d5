"""Whatever is in a folder of images is read or named."""

import json
import shutil

import numpy as np
import pytest
from PIL import Image

from simsoccer.core.errors import InputError
from simsoccer.tools.vision.dataset import find_pictures

PIXELS = np.full((60, 80, 3), (50, 112, 46), np.uint8)
PIXELS[20:40, 30:50] = 255, 116, 28


def picture():
    return Image.fromarray(PIXELS)


@pytest.fixture(autouse=True)
def _here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    picture().save("a.png")


@pytest.mark.parametrize("name", ["b.bmp", "b.TIF", "b.tiff", "b.webp", "b.gif", "b.ppm"])
def test_every_common_format_gives_the_same_pixels(tmp_path, name):
    picture().save(name, lossless=True)
    warnings = []
    png, other = find_pictures(tmp_path, warn=warnings.append)
    assert (other.read() == png.read()).all()
    assert warnings == []


@pytest.mark.parametrize("command", ["detect . --json", "train . --out ../t.json", "ring . --out ../r.json"])
def test_all_else_is_named(cli, tmp_path, command):
    Image.new("RGB", (80, 60), "grey").save("pages.tiff", save_all=True, append_images=[picture()])
    (tmp_path / "labels.json").write_text(json.dumps({"frames": {"a.png": {}}}))
    for folder in "rgb/day2", "masks":
        (tmp_path / folder).mkdir(parents=True)
    for name in "b.heic", "frame7", "rgb/c.raw", ".d.png", "._a.png", ".DS_Store":
        shutil.copy("a.png", name)
    ran = cli(f"vision {command}")
    assert ran.status == 0
    assert "left out rgb/c.raw, rgb/day2/, .d.png, b.heic, frame7. " in ran.err
    assert "pages.tiff: holds several pictures" in ran.err


def test_a_folder_with_no_image_says_what_it_holds(tmp_path):
    (tmp_path / "raw").mkdir()
    for number in range(25):
        (tmp_path / "raw" / f"{number:02}.dng").touch()
    with pytest.raises(InputError, match=r"only 00\.dng, .* 19\.dng, 5 more \.dng\. "):
        find_pictures(tmp_path / "raw")


def test_an_image_that_cannot_be_used_is_an_error_that_names_it(cli, tmp_path):
    picture().convert("F").save("float.tiff")
    for name in "cut.bmp", "cut.tiff", "cut.webp", "cut.gif":
        picture().save(name)
        (tmp_path / name).write_bytes((data := (tmp_path / name).read_bytes())[: len(data) // 2])
    ran = cli("vision detect . --json")
    assert set(json.loads(ran.out)["errors"]) == {"float.tiff", "cut.bmp", "cut.tiff", "cut.webp", "cut.gif"}
    assert (ran.status, list(json.loads(ran.out)["frames"])) == (1, ["a.png"])
