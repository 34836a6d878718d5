"""Run a tournament, or resume it."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from math import ceil
from pathlib import Path
from typing import Any

import msgspec
from msgspec import Struct

from simsoccer.core.checking import checked, given_values
from simsoccer.core.errors import InputError
from simsoccer.lab.analysis.figures import Conceded
from simsoccer.lab.analysis.own import OwnFigures
from simsoccer.lab.games import Game
from simsoccer.lab.plans import options_of
from simsoccer.lab.progress import Progress, Trouble
from simsoccer.lab.resuming import stored_run
from simsoccer.lab.setup import RunSetup
from simsoccer.lab.standings import Row
from simsoccer.lab.tournament.campaign import Campaign, Lineup
from simsoccer.lab.tournament.knockout import Tie, play_knockout
from simsoccer.lab.tournament.plan import Plan, load_entrants, names, read_plan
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
    conceded: list[Conceded]
    own_figures: list[OwnFigures]  # of the teams that count or measure
    commits: dict[str, str]  # of the teams that are git revisions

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
    resume: str | Path | None = None,
    workers: int | None = None,
    cluster: str | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    **options: Any,
) -> Tournament:
    """Play `teams`, or the tournament in one TOML file, into the folder `out`; or resume it there.

    The options are the keys of that file, and overrule it. With `resume`, teams and options are those that
    this folder has kept. Bad input raises `InputError`.
    """
    field = [against] if isinstance(against, str | Path) else list(against)
    if resume is None:
        plan, file = read_plan(teams, options | {"against": field or None})
        loaded = load_entrants((*plan.teams, *plan.against), plan.timeout, file)
        title = plan.title or (file.stem if file else _title(plan))
        out = _default_folder(file, list(loaded)) if out is None else out
    else:
        given = options | {"teams": teams or None, "against": field or None, "out": out}
        out, setup = stored_run(resume, "tournament", given, ("games", "hours", "title"))
        plan, loaded = _stored_plan(out, setup, options), None
        title = plan.title or _title(plan)
    entrants, opponents, knockout = names(plan.teams), names(plan.against), plan.format == "knockout"
    shape: dict[str, Any] = {"format": plan.format, "teams": entrants, "against": opponents}
    if knockout:  # More games could change who met in the later rounds.
        shape["games"] = plan.games or KNOCKOUT_GAMES
    games = shape.get("games") or plan.games or (GAMES if plan.hours is None else None)
    # Hours limit one sitting, unless they are all the limit that there is.
    kept = {"title": title, "games": games, "hours": None if games else plan.hours or None}
    ties: list[Tie] = []
    with Campaign(
        Lineup(shape, kept, loaded, options_of(plan)), out=out, hours=plan.hours, workers=workers,
        cluster=cluster, on_progress=on_progress,
    ) as campaign:  # fmt: skip
        if knockout:
            ties = play_knockout(campaign, entrants, shape["games"], plan.seed)
        else:
            meetings = pairings(entrants, opponents)
            campaign.planned = games and games * len(meetings)
            campaign.play_all(fixtures(meetings, games, plan.seed))
        finished = campaign.planned is None or not campaign.out_of_time
        champion = ties[-1].winner if ties and finished else None
        own = campaign.own_figures()
        campaign.write_report(title, knockout=knockout, facts={"Champion": champion} if champion else {})
    stored = len(campaign.scores)
    return Tournament(
        title, str(campaign.folder), finished, max(campaign.planned or 0, stored), stored, campaign.resumed,
        campaign.standings.rows(), ties, champion, campaign.trouble, campaign.conceded.rows(), own,
        campaign.commits,
    )  # fmt: skip


def _stored_plan(folder: Path, setup: RunSetup, options: Mapping[str, object]) -> Plan:
    shape, kept = setup.shape, setup.plan
    if not kept:  # The first release did not keep the number of games. Finish the round that was begun.
        with Store(folder, writing=False) as store:
            [(last,)] = store.select("SELECT max(number) FROM matches")
        meetings = len(pairings(shape["teams"], shape["against"]))
        kept = {"games": ceil(last / meetings) if last else None}
    stored = given_values(msgspec.to_builtins(setup.options) | kept | shape)
    plan = checked(stored | given_values(options), Plan, source="options")
    if shape.get("games", plan.games) != plan.games:
        raise InputError(f"{folder}: is a knock-out of {shape['games']} games a tie. Leave out --games.")
    return plan


def _title(plan: Plan) -> str:
    teams = ", ".join(names(plan.teams))
    if plan.against:
        return f"{teams} against {', '.join(names(plan.against))}"
    return f"{'Knock-out' if plan.format == 'knockout' else 'Round robin'}: {teams}"


def _default_folder(file: Path | None, teams: Sequence[str]) -> Path:
    name = file.stem if file else "-".join(re.sub(r"\W+", "_", Path(team).stem) for team in teams)
    return Path("results", name[:_LONGEST_FOLDER_NAME])
