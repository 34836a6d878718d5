"""`labels.json`: the balls, goals and beacons that each image shows."""

import json
from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Annotated, Any, Literal

from msgspec import Meta
from msgspec.structs import replace

from simsoccer.core.checking import Spec, checked
from simsoccer.core.errors import InputError, choose
from simsoccer.core.files import read_text

_Pixel = Annotated[float, Meta(ge=-1e5, le=1e5)]
Box = tuple[_Pixel, _Pixel, _Pixel, _Pixel]  # x0, y0, x1, y1
_Band = Literal["pink", "blue", "yellow", "green"]


class Ball(Spec, frozen=True):
    x: _Pixel
    y: _Pixel
    r: Annotated[float, Meta(gt=0, le=1e5)]
    optional: bool = False  # Neither missing it nor finding it is an error.


class Goal(Spec, frozen=True):
    colour: Literal["blue", "yellow"]
    box: Box | None = None
    optional: bool = False


class Beacon(Spec, frozen=True):
    top: _Band
    bottom: _Band
    box: Box | None = None  # round the two bands
    optional: bool = False


class Labels(Spec, frozen=True):
    balls: tuple[Ball, ...] = ()
    goals: tuple[Goal, ...] = ()
    beacons: tuple[Beacon, ...] = ()

    def scaled(self, by: float) -> "Labels":
        def box(old: Box | None) -> Box | None:
            return old and (old[0] * by, old[1] * by, old[2] * by, old[3] * by)

        return Labels(
            tuple(replace(each, x=each.x * by, y=each.y * by, r=each.r * by) for each in self.balls),
            tuple(replace(each, box=box(each.box)) for each in self.goals),
            tuple(replace(each, box=box(each.box)) for each in self.beacons),
        )


_KEYS = {"frames", *(key for kind in (Ball, Goal, Beacon, Labels) for key in kind.__struct_fields__)}
_OTHER_SPELLINGS = {"color": "colour", "ball": "balls", "goal": "goals", "beacon": "beacons"}


class _File(Spec, frozen=True):
    frames: dict[str, Labels]


def read_labels(folder: Path) -> dict[str, Labels]:
    """By file name; empty if the folder has no `labels.json`. Notes and other further keys are ignored."""
    path = folder / "labels.json"
    if not path.exists():
        return {}
    if not (text := read_text(path)).strip():
        raise InputError(f"{path}: is empty. Write the labels in it, or remove it.")
    try:
        data = json.loads(text.strip(" \n").removeprefix("```json").strip("`") if "```" in text else text)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}: is not valid JSON ({error.msg.lower()} at line {error.lineno}, column {error.colno}). "
            "Use double quotes, and no comments or commas before a closing bracket."
        ) from None
    except RecursionError:
        raise InputError(f"{path}: is nested too deeply. Check that it is the right file.") from None
    try:
        return checked({"frames": _frames(data)}, _File, source="").frames
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _frames(data: object) -> dict[str, Any]:
    frames = _known(data).get("frames") if isinstance(data, dict) else None
    if not isinstance(frames, Mapping) or not all(isinstance(each, Mapping) for each in frames.values()):
        raise InputError('must hold {"frames": {"NAME.png": {"balls": [...]}}}. Lay it out so.')
    return {name.replace("\\", "/").rpartition("/")[2]: _tidy(each) for name, each in frames.items()}


def _known(table: Mapping[str, Any]) -> dict[str, Any]:
    known = {}
    for key, value in table.items():
        try:
            name = choose(key, [*_KEYS, *_OTHER_SPELLINGS], "key")
        except InputError:
            if near := get_close_matches(key.casefold(), sorted(_KEYS), 1, 0.8):
                raise InputError(f"unknown key '{key}'. Did you mean '{near[0]}'?") from None
            continue
        if value is not None:
            known[_OTHER_SPELLINGS.get(name, name)] = value
    return known


def _tidy(value: Any, depth: int = 0) -> Any:
    if isinstance(value, Mapping) and depth < 4:
        return {key: _tidy(each, depth + 1) for key, each in _known(value).items()}
    return [_tidy(each, depth + 1) for each in value] if isinstance(value, list) and depth < 4 else value
