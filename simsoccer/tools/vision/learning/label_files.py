"""Boxes that a lab has drawn on its frames: a `labels.csv`, YOLO text files, or COCO JSON."""

import csv
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from math import isfinite
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from simsoccer.agents.vision.modern.feeding import CLASSES, class_named
from simsoccer.core.errors import InputError, shortened
from simsoccer.core.files import parse_json, read_text
from simsoccer.sensors.camera.raycast import Singles
from simsoccer.tools.vision.dataset import DatasetImage, folded, images_in

Warn = Callable[[str], None]
_COLUMNS = ("file", "class", "x0", "y0", "x1", "y1")
_OTHER_HEADINGS = {
    "filename": "file", "image": "file", "label": "class", "xmin": "x0", "ymin": "y0",
    "xmax": "x1", "ymax": "y1",
}  # fmt: skip
_NAME_LISTS = ("classes.txt", "obj.names", "data.yaml", "dataset.yaml", "data.yml")
_MOST_BYTES = 500_000_000
_OVERHANG = 0.5  # the share of a box that may lie outside its image


@dataclass(frozen=True, slots=True)
class Labelled:
    picture: DatasetImage
    labels: Singles  # as `Example.labels`


class _Box(NamedTuple):
    where: str  # its file and line, for messages
    name: str  # of its class; empty for a row that only says that the image was looked at
    corners: tuple[float, ...] = ()
    shares: bool = False  # The corners are shares of the image's size, and not pixels.
    counts: bool = True
    size: tuple[float, float] | None = None  # that the file gives for the image


def read_labelled(folder: Path, *, ycbcr: bool = False, warn: Warn = lambda _: None) -> list[Labelled]:
    """The images in and below a folder that have labels, by their paths. Each is opened once, to check it."""
    if not folder.is_dir():
        raise InputError(f"{folder}: is no folder. Name the one that holds the images and their labels.")
    files = sorted(
        p for p in folder.rglob("*") if not any(part[0] == "." for part in p.relative_to(folder).parts)
    )
    folders = [folder, *(each for each in files if each.is_dir() and folded(each.name) != "masks")]
    images = _Images(folder, [path for each in folders for path in images_in(each)])
    if tables := [each for each in files if folded(each.name) == "labels.csv"]:
        found = [row for table in tables for row in _csv_boxes(table, images)]
    elif sets := [(each, data) for each in files if (data := _coco(each))]:
        found = [row for path, data in sets for row in _coco_boxes(path, data, images)]
    else:
        found = list(_yolo_boxes(folder, files, images))
    boxes: dict[Path, list[_Box]] = defaultdict(list)
    for path, box in found:
        boxes[path].append(box)
    if not any(class_named(box.name) is not None for _, box in found):
        seen = ", ".join(sorted({shortened(box.name) for _, box in found if box.name})[:8])
        raise InputError(
            f"{folder}: has no label of a ball, robot or post{seen and f', only of {seen}'}. "
            "Put a labels.csv, a YOLO text file for each image, or a COCO JSON file in it."
        )
    if others := Counter(box.name for _, box in found if box.name and class_named(box.name) is None):
        listed = ", ".join(f"{shortened(name)} ({count})" for name, count in others.most_common(8))
        warn(
            f"{folder}: the network learns only {', '.join(CLASSES)}, so these labels are not used: {listed}."
        )
    if bare := [each for each in images.paths if each not in boxes]:
        warn(
            f"{folder}: {len(bare)} images have no labels and are left out, such as {bare[0].name}. "
            "Mark an image of nothing with the class none, or with an empty text file."
        )
    pictures = (
        DatasetImage(path, ycbcr or folded(path.parent.name) == "ycbcr", path) for path in sorted(boxes)
    )
    return [Labelled(picture, _fitted(picture, boxes[picture.path])) for picture in pictures]


class _Images:
    def __init__(self, folder: Path, paths: list[Path]) -> None:
        if not paths:
            raise InputError(f"{folder}: holds no image. Put the frames in it, or in folders within it.")
        self.paths, self._by_stem = paths, defaultdict[str, list[Path]](list)
        for path in paths:
            self._by_stem[folded(path.stem)].append(path)

    def named(self, name: str, near: Path, where: str) -> Path:
        """The image of that name which shares the most folders with it and with the file that names it."""
        given = Path(name.strip().replace("\\", "/"))
        alike = self._by_stem.get(folded(given.stem)) or self._by_stem.get(folded(given.name))
        if not alike:
            raise InputError(
                f"{where}: there is no image {shortened(name)!r}. Add it, or take its labels out."
            )
        folders = {*given.parent.parts, *near.parent.parts}
        ranks = [
            (len(folders & {*each.parent.parts}), folded(each.name) == folded(given.name)) for each in alike
        ]
        if ranks.count(max(ranks)) > 1:
            raise InputError(f"{where}: could mean {alike[0]} or {alike[1]}. Rename one of them.")
        return alike[ranks.index(max(ranks))]


def _number(text: object, where: str, key: str) -> float:
    with suppress(ValueError):
        if isfinite(value := float(str(text).strip().removeprefix("'").replace("\N{MINUS SIGN}", "-"))):
            return value
    raise InputError(f"{where}: {key} is {shortened(str(text))!r}. Give a plain number, such as 12.5.")


def _csv_boxes(path: Path, images: _Images) -> Iterator[tuple[Path, _Box]]:
    lines = read_text(path, _MOST_BYTES).split("\n")
    for skipped, delimiter in ((n, mark) for n in range(min(len(lines), 20)) for mark in ",;\t|"):
        cells = next(csv.reader([lines[skipped][:1000]], delimiter=delimiter, skipinitialspace=True), [])
        headings = [
            _OTHER_HEADINGS.get(key, key) for key in (re.sub(r"[\W_]", "", folded(each)) for each in cells)
        ]
        if set(_COLUMNS) <= set(headings):
            break
    else:
        raise InputError(f"{path}: has no heading row. Make its first line {','.join(_COLUMNS)}.")
    if twice := [key for key in _COLUMNS if headings.count(key) > 1]:
        raise InputError(f"{path}: has two columns {twice[0]}. Take one out.")
    reader = csv.reader(lines[skipped + 1 :], delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [
            (f"{path}, line {reader.line_num + skipped + 1}", row) for row in reader if "".join(row).strip()
        ]
    except csv.Error as error:
        raise InputError(f"{path}: is no table ({error}). Save it as CSV again.") from None
    for where, row in rows:
        if row[0].startswith("#") or row == cells:
            continue
        if "".join(row[len(headings) :]).strip():
            raise InputError(f"{where}: has more cells than there are headings. Write 12.5, and not 12,5.")
        file, name, *corners = (
            dict(zip(headings, row, strict=False)).get(key, "").strip() for key in _COLUMNS
        )
        image = images.named(file, path, where)
        if folded(name) in ("none", "") and not any(corners):
            yield image, _Box(where, "")
        elif not name:
            raise InputError(f"{where}: has a box and no class. Name one of {', '.join(CLASSES)}.")
        else:
            texts = (each if delimiter == "," else each.replace(",", ".") for each in corners)
            yield (
                image,
                _Box(
                    where, name, tuple(_number(t, where, k) for t, k in zip(texts, _COLUMNS[2:], strict=True))
                ),
            )


def _coco(path: Path) -> dict[str, Any] | None:
    if (
        folded(path.suffix) != ".json"
        or not path.is_file()
        or '"annotations"' not in (text := read_text(path, _MOST_BYTES))
    ):
        return None
    try:
        data = parse_json(text)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return data if isinstance(data, dict) else None


def _coco_boxes(path: Path, data: dict[str, Any], images: _Images) -> Iterator[tuple[Path, _Box]]:
    def entries(key: str, *needed: str) -> Iterator[tuple[str, dict[str, Any]]]:
        if not isinstance(data.get(key), list):
            raise InputError(
                f"{path}: has no list '{key}'. Export it in the COCO format for object detection."
            )
        for number, entry in enumerate(data[key]):
            if lacking := [each for each in needed if not isinstance(entry, dict) or entry.get(each) is None]:
                raise InputError(
                    f"{path}: {key}[{number}] has no '{lacking[0]}'. Add it, or export the file again."
                )
            yield f"{path}: {key}[{number}]", entry

    def key(value: object) -> str:
        return str(value).strip().removesuffix(".0")

    names, files = {key(each["id"]): str(each["name"]) for _, each in entries("categories", "id", "name")}, {}
    for where, each in entries("images", "id", "file_name"):
        if key(each["id"]) in files:
            raise InputError(f"{where}: its id {key(each['id'])} is used twice. Give each image its own.")
        image = files[key(each["id"])] = images.named(str(each["file_name"]), path, where)
        width, height = (_number(each.get(side) or 0, where, side) for side in ("width", "height"))
        yield image, _Box(where, "", size=(width, height) if width and height else None)
    for where, each in entries("annotations", "image_id", "category_id", "bbox"):
        for field, known in (("image_id", files), ("category_id", names)):
            if key(each[field]) not in known:
                raise InputError(
                    f"{where}: its {field} {shortened(key(each[field]))} is not listed. Correct it."
                )
        if not isinstance(each["bbox"], list) or len(each["bbox"]) != 4:
            raise InputError(f"{where}: its bbox is not four numbers. Give x, y, width and height.")
        x, y, width, height = (_number(value, where, "bbox") for value in each["bbox"])
        counts = key(each.get("iscrowd")).casefold() not in ("1", "true")
        yield (
            files[key(each["image_id"])],
            _Box(where, names[key(each["category_id"])], (x, y, x + width, y + height), False, counts),
        )


def _yolo_boxes(folder: Path, files: list[Path], images: _Images) -> Iterator[tuple[Path, _Box]]:
    lists = [each for each in files if folded(each.name) in _NAME_LISTS]
    names, stems = _class_names(lists[0]) if lists else None, {folded(each.stem) for each in images.paths}
    for path in (
        each for each in files if folded(each.suffix) == ".txt" and each not in lists and each.is_file()
    ):
        if folded(path.stem) not in stems and "labels" not in path.relative_to(folder).parts:
            continue  # a note, or a list of files
        image = images.named(path.name, path, str(path))
        yield image, _Box(str(path), "")
        for number, line in enumerate(read_text(path).splitlines(), 1):
            where, words = f"{path}, line {number}", line.partition("#")[0].split()
            if not words:
                continue
            kind, *values = (_number(word, where, "a value") for word in words)
            if len(values) in (4, 5):  # The fifth is a detector's confidence.
                x, y, width, height = values[:4]
                corners = x - width / 2, y - height / 2, x + width / 2, y + height / 2
            elif len(values) > 5 and len(values) % 2 == 0:  # an outline
                corners = min(values[::2]), min(values[1::2]), max(values[::2]), max(values[1::2])
            else:
                raise InputError(f"{where}: has {len(words)} values. Give the class, x, y, width and height.")
            if max(values[:4]) > 1.5:
                raise InputError(f"{where}: holds pixels. Divide them by the image's width and height.")
            if kind < 0 or kind % 1 or (names is not None and kind not in names):
                raise InputError(
                    f"{where}: there is no class {kind:g}{f' in {lists[0]}' if lists else ''}. "
                    "Classes count from 0."
                )
            yield (
                image,
                _Box(
                    where,
                    (names or dict(enumerate(CLASSES))).get(int(kind), f"class {kind:g}"),
                    corners,
                    True,
                ),
            )


def _class_names(path: Path) -> dict[int, str]:
    if folded(path.suffix) not in (".yaml", ".yml"):
        return dict(enumerate(line.strip() for line in read_text(path).splitlines() if line.strip()))
    import yaml

    try:
        names = yaml.safe_load(read_text(path))["names"]
        return {
            int(n): str(name)
            for n, name in (names.items() if isinstance(names, dict) else enumerate(names.copy()))
        }
    except (yaml.YAMLError, AttributeError, TypeError, KeyError, ValueError):
        raise InputError(
            f"{path}: lists no classes. Give it a line such as names: [ball, robot, post]."
        ) from None


def _fitted(picture: DatasetImage, boxes: list[_Box]) -> Singles:
    height, width = picture.read().shape[:2]
    rows, image = [], f"{picture.name}, which is {width}x{height}"
    for where, name, corners, shares, counts, size in boxes:
        if size not in (None, (width, height)):
            raise InputError(
                f"{where}: gives another size than that of {image}. Label the images at the size they have."
            )
        if (kind := class_named(name)) is None:
            continue
        x0, y0, x1, y1 = np.multiply(corners, (width, height) * 2 if shares else 1).tolist()
        if x1 <= x0 or y1 <= y0:
            raise InputError(
                f"{where}: the box has no area. Give its top left corner, and then its bottom right one."
            )
        if not shares and max(corners) <= 1:
            raise InputError(f"{where}: the box is in shares of the image. Give it in pixels.")
        inside = max(x0, 0), max(y0, 0), min(x1, width), min(y1, height)
        kept = max(inside[2] - inside[0], 0) * max(inside[3] - inside[1], 0) / ((x1 - x0) * (y1 - y0))
        if kept < (1 - _OVERHANG) ** 2:
            raise InputError(
                f"{where}: the box lies outside {image}. Label the images at the size they have."
            )
        rows.append((*inside, kind, counts))
    return np.array(list(dict.fromkeys(rows)), np.float32).reshape(-1, 6)
