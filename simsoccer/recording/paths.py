"""A recording names files by their paths from itself, so that it shows nothing of its author's machine."""

import os
from collections.abc import Callable
from pathlib import Path

from msgspec.structs import replace

from simsoccer.core.game import MatchHeader

_RELATIVE = ("./", "../")
_AND = " + "  # between the teams of a side that has several


def stored(header: MatchHeader, recording: Path) -> MatchHeader:
    folder = os.path.realpath(recording.parent)

    def relative(name: str) -> str:
        if not os.path.isabs(name):
            return name
        try:
            path = Path(os.path.relpath(name, folder)).as_posix()
        except ValueError:  # It is on another drive.
            path = Path(name).name
        return path if path.startswith("../") else f"./{path}"

    home, away = (_AND.join(map(shown_name, team.split(_AND))) for team in header.teams)
    return _renamed(replace(header, teams=(home, away)), relative)


def opened(header: MatchHeader, recording: Path) -> MatchHeader:
    """With absolute paths again."""
    folder = os.path.realpath(recording.parent)
    return _renamed(
        header,
        lambda name: os.path.normpath(os.path.join(folder, name)) if name.startswith(_RELATIVE) else name,
    )


def shown_name(name: str) -> str:
    return Path(name).name if os.path.isabs(name) else name


def _renamed(header: MatchHeader, rename: Callable[[str], str]) -> MatchHeader:
    origin = header.origin
    robots = origin.robots and (rename(origin.robots[0]), rename(origin.robots[1]))
    programs = tuple(map(rename, origin.programs))
    return replace(
        header, origin=replace(origin, programs=programs, league=rename(origin.league), robots=robots)
    )
