"""Run a tournament, or resume it."""

import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import msgspec
from msgspec import Struct

from simsoccer.lab.games import Game
from simsoccer.lab.plans import options_of
from simsoccer.lab.standings import Row
from simsoccer.lab.tournament.campaign import Campaign, Progress, Trouble
from simsoccer.lab.tournament.knockout import Tie, play_knockout
from simsoccer.lab.tournament.plan import Plan, names, pack_entrants, read_plan
from simsoccer.lab.tournament.schedule import fixtures, pairings
from simsoccer.lab.tournament.store import Store

GAMES, KNOCKOUT_GAMES = 10, 2  # for each pairing, unless the user says
_LONGEST_FOLDER_NAME = 80


class Tournament(Struct, frozen=True):
    """How a tournament stands."""

    title: str
    out: str  # the results folder
    finished: bool  # False if the time ran out before the planned matches were played.
    planned: int  # matches
    matches: int  # that the folder holds
    resumed: int  # of those, from earlier runs
    standings: list[Row]
    ties: list[Tie]  # of a knock-out
    champion: str | None  # of a finished knock-out
    trouble: Trouble

    def games(self) -> Iterator[Game]:
        """Every match with its whole result, in schedule order."""
        with Store(Path(self.out), writing=False) as store:
            yield from store.games()

    def as_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        plain: dict[str, Any] = msgspec.to_builtins(self)
        return plain


def tournament(
    *teams: str | Path,
    against: str | Path | Sequence[str | Path] = (),
    out: str | Path | None = None,
    workers: int | None = None,
    cluster: str | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    **options: Any,
) -> Tournament:
    """Play `teams`, or the tournament in one TOML file, into the folder `out`; or resume it there.

    The options are the keys of that file, and overrule it. Bad input raises `InputError`.
    """
    field = [against] if isinstance(against, str | Path) else list(against)
    plan, file = read_plan(teams, options | {"against": field or None})
    entrants, opponents = names(plan.teams), names(plan.against)
    packed = pack_entrants((*plan.teams, *plan.against), plan.timeout, file)
    knockout = plan.format == "knockout"
    shape: dict[str, Any] = {"format": plan.format, "teams": entrants, "against": opponents}
    if knockout:  # More games could change who met in the later rounds.
        shape["games"] = plan.games or KNOCKOUT_GAMES
    title = plan.title or (file.stem if file else _title(plan))
    ties: list[Tie] = []
    with Campaign(
        shape, packed, options_of(plan), out=_default_folder(file, list(packed)) if out is None else out,
        hours=plan.hours, workers=workers, cluster=cluster, on_progress=on_progress,
    ) as campaign:  # fmt: skip
        if knockout:
            ties = play_knockout(campaign, entrants, shape["games"], plan.seed)
        else:
            meetings = pairings(entrants, opponents)
            games = plan.games or (GAMES if plan.hours is None else None)
            campaign.planned = games and games * len(meetings)
            campaign.play_all(fixtures(meetings, games, plan.seed))
        finished = campaign.planned is None or not campaign.out_of_time
        champion = ties[-1].winner if ties and finished else None
        campaign.write_report(title, knockout=knockout, facts={"Champion": champion} if champion else {})
    stored = len(campaign.scores)
    return Tournament(
        title, str(campaign.folder), finished, max(campaign.planned or 0, stored), stored, campaign.resumed,
        campaign.standings.rows(), ties, champion, campaign.trouble,
    )  # fmt: skip


def _title(plan: Plan) -> str:
    teams = ", ".join(names(plan.teams))
    if plan.against:
        return f"{teams} against {', '.join(names(plan.against))}"
    return f"{'Knock-out' if plan.format == 'knockout' else 'Round robin'}: {teams}"


def _default_folder(file: Path | None, teams: Sequence[str]) -> Path:
    name = file.stem if file else "-".join(re.sub(r"\W+", "_", Path(team).stem) for team in teams)
    return Path("results", name[:_LONGEST_FOLDER_NAME])
