"""What a recording carries so that its match can be played again: the options, the start and the teams."""

import sys
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path, PurePosixPath, PureWindowsPath

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from simsoccer.core.errors import InputError
from simsoccer.match.fixture import Fixture
from simsoccer.match.options import MatchOptions
from simsoccer.match.packing.teams import PackedTeam, own_code, pack_team
from simsoccer.onboard.program import Team
from simsoccer.recording.paths import shown_name
from simsoccer.simulation.options import Equipment, Start

_MOST_BYTES = 8_000_000  # of all teams' files
_MOST_LISTED = 4
_told: set[str] = set()


class Recipe(Struct, frozen=True):
    """The league and the robots are in the recording's header."""

    options: MatchOptions
    teams: tuple[PackedTeam | None, ...]  # None for one that is not carried
    lineup: tuple[int, ...]  # for each robot, its team's place in `teams`
    seated: tuple[int, ...] = ()  # the robots that no team played, such as real ones
    start: Start | None = None
    actual: Equipment | None = None


def recipe_of(fixture: Fixture, seated: Collection[int], *, source: bool) -> bytes:
    """It holds no file of the user's without `source`, or if a `seated` robot cannot be played again."""
    teams: list[Team] = []
    for team in fixture.teams:
        teams += [team] * (team not in teams)
    playing = [team for index, team in enumerate(fixture.teams) if index not in seated]
    packed: list[PackedTeam | None] = []
    for team in teams:
        room = _MOST_BYTES - sum(_size(each) for each in packed if each is not None)
        packed.append(_carried(team, room, source=source and not seated) if team in playing else None)
    options = replace(fixture.options, league=fixture.equipment[0].name, robots=None)
    lineup = tuple(teams.index(team) for team in fixture.teams)
    recipe = Recipe(options, tuple(packed), lineup, tuple(sorted(seated)), fixture.start, fixture.actual)
    return msgspec.json.encode(recipe, enc_hook=lambda scalar: scalar.item())  # NumPy's numbers


def read_recipe(data: bytes, robots: int, path: Path) -> Recipe:
    try:
        recipe = msgspec.json.decode(data, type=Recipe)
        if len(recipe.lineup) != robots or not set(recipe.lineup) <= set(range(len(recipe.teams))):
            raise ValueError("its teams do not fit its robots")
        for name in (name for team in recipe.teams if team for name in (*team.files, team.main or "")):
            if any(
                each.anchor or ".." in each.parts for each in (PurePosixPath(name), PureWindowsPath(name))
            ):
                raise ValueError(f"it carries a file outside its team's folder, {name[:80]}")
    except (ValueError, msgspec.MsgspecError) as error:
        raise InputError(
            f"{path}: is damaged ({error}). Copy it afresh, or record the match again."
        ) from None
    return recipe


def _carried(team: Team, room: int, *, source: bool) -> PackedTeam | None:
    if not source and (own_code(team) is not None or team.named_files()):
        return None
    name = shown_name(team.name)
    with suppress(InputError):
        packed = replace(pack_team(team), name=name, installed={})
        if _size(packed) <= room:
            if files := [each for each in packed.files if not each.endswith("/")]:
                more = f" and {len(files) - _MOST_LISTED} more" * (len(files) > _MOST_LISTED)
                _tell(
                    f"The recording carries the source of {name} ({', '.join(files[:_MOST_LISTED])}{more}), "
                    "so that it can be forked after an edit. --no-record-source leaves it out."
                )
            return packed
    _tell(f"The files of {name} are too large for the recording. A fork will use them as they are then.")
    return None


def _size(team: PackedTeam) -> int:
    return sum(map(len, team.files.values()))


def _tell(notice: str) -> None:
    """Once, however many matches are recorded."""
    if notice not in _told:
        _told.add(notice)
        print(notice, file=sys.stderr)
