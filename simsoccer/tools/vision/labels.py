"""`labels.json`: the balls, goals and beacons that each image shows."""

from collections.abc import Callable
from difflib import get_close_matches
from pathlib import Path
from typing import Annotated, Any, Literal

from msgspec import Meta
from msgspec.structs import replace

from simsoccer.core.checking import Spec, checked
from simsoccer.core.errors import InputError, shortened
from simsoccer.core.files import parse_json, read_text
from simsoccer.core.spelling import once_each
from simsoccer.tools.vision.dataset import entry, folded

_VERSION = 1
_MOST_OTHER_KEYS = 100
_FEW = Meta(max_length=50)  # of a kind in one image
_Pixel = Annotated[float, Meta(ge=-1e5, le=1e5)]
Box = tuple[_Pixel, _Pixel, _Pixel, _Pixel]  # x0, y0, x1, y1
_Band = Literal["pink", "blue", "yellow", "green"]


class BallLabel(Spec, frozen=True):
    x: _Pixel
    y: _Pixel
    r: Annotated[float, Meta(gt=0, le=1e5)]
    optional: bool = False  # Neither missing it nor finding it is an error.


class Goal(Spec, frozen=True):
    colour: Literal["blue", "yellow"]
    box: Box | None = None
    optional: bool = False

    def __post_init__(self) -> None:
        _check_corners(self.box)


class Beacon(Spec, frozen=True):
    top: _Band
    bottom: _Band
    box: Box | None = None  # round the two bands
    optional: bool = False

    def __post_init__(self) -> None:
        _check_corners(self.box)


def _check_corners(box: Box | None) -> None:
    if box is not None and (box[0] > box[2] or box[1] > box[3]):
        raise ValueError(
            "'box' ends before it begins. Give left, top, right and bottom, not a width and height."
        )


class Labels(Spec, frozen=True):
    balls: Annotated[tuple[BallLabel, ...], _FEW] = ()
    goals: Annotated[tuple[Goal, ...], _FEW] = ()
    beacons: Annotated[tuple[Beacon, ...], _FEW] = ()

    def fit(self, width: int, height: int) -> bool:
        """Whether each object lies at least partly within an image of that size."""
        boxes = [(each.x - each.r, each.y - each.r, each.x + each.r, each.y + each.r) for each in self.balls]
        boxes += filter(None, [each.box for each in self.goals] + [each.box for each in self.beacons])
        return all(x0 <= width and y0 <= height and min(x1, y1) >= 0 for x0, y0, x1, y1 in boxes)

    def scaled(self, by: float) -> "Labels":
        def box(old: Box | None) -> Box | None:
            return old and (old[0] * by, old[1] * by, old[2] * by, old[3] * by)

        return Labels(
            tuple(replace(each, x=each.x * by, y=each.y * by, r=each.r * by) for each in self.balls),
            tuple(replace(each, box=box(each.box)) for each in self.goals),
            tuple(replace(each, box=box(each.box)) for each in self.beacons),
        )


class _File(Spec, frozen=True):
    frames: dict[str, Labels]


_KEYS = sorted({key for kind in (_File, Labels, BallLabel, Goal, Beacon) for key in kind.__struct_fields__})
_OTHER_SPELLINGS = {"color": "colour", "ball": "balls", "goal": "goals", "beacon": "beacons"}
_REMARKS = ("note", "labelled_by", "errors")  # The last is in what `vision detect` prints.


def read_labels(folder: Path, warn: Callable[[str], None]) -> dict[str, Labels]:
    """By `folded` file name; empty if the folder has no `labels.json`."""
    path = entry(folder, "labels.json")
    if not path.exists():
        return {}
    text = read_text(path)
    others: set[str] = set()
    try:
        labels = checked({"frames": _frames(_parsed(text), others)}, _File, source="").frames
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if others:
        warn(f"{path}: these keys are not used: {shortened(', '.join(sorted(others)))}.")
    return labels


def _parsed(text: str) -> object:
    if not text.strip():
        raise InputError("is empty. Write the labels in it, or remove it.")
    return parse_json(text, folded)


def _frames(data: object, others: set[str]) -> dict[str, Any]:
    """Without the keys that mean nothing here, which are added to `others`."""
    top = data if isinstance(data, dict) else {}
    if (version := top.pop("version", _VERSION)) != _VERSION:
        raise InputError(
            f"has format version {version!r:.20}, and this simsoccer reads {_VERSION}. Upgrade simsoccer."
        )
    known = _known(top, others)
    frames = known.pop("frames", None)
    if known or not isinstance(frames, dict) or not all(isinstance(each, dict) for each in frames.values()):
        raise InputError('must hold {"frames": {"NAME.png": {"balls": [...]}}}. Lay it out so.')
    return once_each(
        [(name.replace("\\", "/").rpartition("/")[2], _tidy(each, others)) for name, each in frames.items()],
        folded,
    )


def _known(table: dict[str, Any], others: set[str]) -> dict[str, Any]:
    pairs = [(_OTHER_SPELLINGS.get(key, key), value) for key, value in table.items()]
    for key, _ in pairs:
        if key not in _KEYS and key not in _REMARKS and key not in others:
            if near := get_close_matches(shortened(key), _KEYS, 1, 0.8):
                raise InputError(f"unknown key '{key}'. Did you mean '{near[0]}'?")
            others.add(key)
            if len(others) > _MOST_OTHER_KEYS:
                raise InputError(
                    f"has over {_MOST_OTHER_KEYS} unknown keys. Check that it is the right file."
                )
    return once_each([(key, value) for key, value in pairs if key in _KEYS and value is not None], folded)


def _tidy(value: Any, others: set[str], depth: int = 0) -> Any:
    if isinstance(value, dict) and depth < 4:
        return {key: _tidy(each, others, depth + 1) for key, each in _known(value, others).items()}
    if isinstance(value, list) and depth < 4:
        return [_tidy(each, others, depth + 1) for each in value]
    return value
