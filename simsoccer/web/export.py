"""A recording as one page. Only what its frames show goes in: never its teams' sources, or its paths."""

import re
from collections.abc import Callable
from math import inf
from pathlib import Path
from typing import Any

from simsoccer.core.game import Frame, MatchHeader
from simsoccer.core.output import Kind, whole_file
from simsoccer.recording.reader import Recording
from simsoccer.web.clip import EXACT, make_clip
from simsoccer.web.minds import LEGEND, pack_minds
from simsoccer.web.page import OPENING, page_text
from simsoccer.web.privacy import public
from simsoccer.web.scene import make_scene

Progress = Callable[[int], None]  # gets the number of frames that are done

PAGE = Kind("an exported page", re.escape(OPENING.encode()))
STRETCH = 60  # frames of a robot's mind that are packed together
_CLIP = 30 * STRETCH  # frames
_GLANCES = 0.2  # s between camera images


def export_html(
    recording: Recording, path: Path, at: float = 0.0, until: float = inf, progress: Progress | None = None
) -> int:
    """Write the page, and return its size in bytes."""
    with whole_file(path, PAGE) as file:
        return file.write(page_text(programme_of(recording, at, until, progress)).encode())


def programme_of(
    recording: Recording,
    at: float = 0.0,
    until: float = inf,
    progress: Progress | None = None,
    *,
    room: float = inf,
) -> dict[str, Any]:
    """What the player opens. Robots' minds are left out if they need more `room` than so many bytes."""
    header, first, end = recording.header, recording.index_at(at), recording.index_at(until) + 1
    clips, stretches, robots = [], [], sorted(recording.inspected) if room > 0 else []
    for start in range(first, end, _CLIP):
        frames = list[Frame]()
        for part in range(start, min(start + _CLIP, end), STRETCH):
            numbers = range(part, min(part + STRETCH, end))
            frames += map(recording.frame, numbers)
            for robot in robots:
                if room > 0 and (data := recorded_minds(recording, robot, numbers, _GLANCES)):
                    stretches.append(stretch_of(recording, robot, numbers) | {"data": data})
                    room -= len(data)
            if progress is not None:
                progress(numbers.stop)
        clips.append(make_clip(header, frames, EXACT))
    missing = _unrecorded(recording)
    if robots and room <= 0:
        stretches, missing = [], "Its senses are too large to show here. Use: simsoccer export --html"
    return remarks(header) | {
        "scene": make_scene(header), "clips": clips, "minds": stretches, "missing": missing,
    }  # fmt: skip


def stretch_of(recording: Recording, robot: int, numbers: range) -> dict[str, Any]:
    start, end = (round(recording.frame(numbers[each]).time, 4) for each in (0, -1))
    return {"robot": robot, "start": start, "end": end}


def recorded_minds(recording: Recording, robot: int, numbers: range, glances: float) -> bytes | None:
    ticks = ((recording.frame(number), recording.cycle(number, robot)) for number in numbers)
    return pack_minds(recording.header, robot, ticks, glances)


def remarks(header: MatchHeader) -> dict[str, Any]:
    if header.origin.real:
        note = "A real robot: it and the ball are drawn where it believed that they were."
        return {"legend": LEGEND, "truth": False, "note": note}
    parts = public(header.league.name), f"seed {header.seed}", public(header.sensors)
    return {"legend": LEGEND, "note": " · ".join([*parts, f"simsoccer {public(header.version)}"])}


def _unrecorded(recording: Recording) -> str:
    header = recording.header
    if len(recording.inspected) == len(header.players):
        return "Nothing was sensed in this tick."
    detail = "images" if header.sensors == "camera" else "senses"
    return f"Only its beliefs were recorded. For the rest, record with:\n--record-detail {detail}"
