"""Is one team better than another? Play pairs of games until that is known, or a fixed number of them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing
from itertools import groupby
from pathlib import Path
from typing import Annotated, Any, Literal

import msgspec
from msgspec import Meta, Struct

from simsoccer.core.checking import Positive, checked, given_values
from simsoccer.core.errors import InputError
from simsoccer.lab.analysis.differences import Difference, differences, sample_of
from simsoccer.lab.analysis.figures import Conceded
from simsoccer.lab.analysis.own import OwnFigures
from simsoccer.lab.games import Game
from simsoccer.lab.inference import SequentialTest, TTest, paired_t_test
from simsoccer.lab.plans import Entries, Games, Hours, check_pairs, options_of, refuse_keys, stated_keys
from simsoccer.lab.progress import Progress, Trouble
from simsoccer.lab.resuming import stored_run
from simsoccer.lab.standings import Row
from simsoccer.lab.tournament.campaign import Campaign, Lineup, Score
from simsoccer.lab.tournament.plan import load_entrants
from simsoccer.lab.tournament.schedule import fixtures
from simsoccer.match.options import MatchOptions

Verdict = Literal["better", "not_better", "undecided"]
_Rate = Annotated[float, Meta(gt=0, le=0.4)]
_TEST = ("gain", "alpha", "beta", "limit", "games")  # the keys that say how to decide


class _Question(MatchOptions, frozen=True, kw_only=True):
    teams: tuple[str, str]
    against: Entries = ()
    gain: Positive = 0.5  # goals a game
    alpha: _Rate = 0.05
    beta: _Rate = 0.05
    limit: Games = 1000  # for each pairing
    games: Games | None = None
    hours: Hours | None = None

    def __post_init__(self) -> None:
        check_pairs("games", self.games)
        check_pairs("limit", self.limit)
        if self.against and self.teams[0] == self.teams[1]:
            raise ValueError("both teams would play the same matches. Give two teams, or drop 'against'.")


class Sequential(Struct, frozen=True):
    gain: float
    alpha: float
    beta: float
    llr: float  # the log-likelihood ratio
    bounds: tuple[float, float]  # of `llr`: not better, better


class Comparison(Struct, frozen=True):
    """What is known of the first team, compared with the second."""

    teams: tuple[str, str]
    against: tuple[str, ...]
    verdict: Verdict
    pairs: int  # that count
    games: int  # in those pairs
    mean: float  # goals a game in favour of the first team; a sequential test's stop exaggerates it
    sequential: Sequential | None  # unless the number of games was fixed
    t_test: TTest | None  # if it was
    out_of_time: bool
    standings: list[Row]
    trouble: Trouble
    out: str | None
    conceded: list[Conceded]  # in every match that was played
    differences: list[Difference]  # in the pairs that count
    own_figures: list[OwnFigures]  # of the teams that count or measure, in every match that was played
    commits: dict[str, str]  # of the teams that are git revisions

    def as_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        plain: dict[str, Any] = msgspec.json.decode(msgspec.json.encode(self))
        return plain


class _Tally:
    """Takes the pairs in seed order, whatever the order in which their games finish."""

    def __init__(self, signs: Sequence[int], games: int, test: SequentialTest | None) -> None:
        self.scores: list[float] = []
        self._counted: set[int] = set()  # the pairs that gave them, from 0
        self.size = 2 * len(signs)  # the games that make one score
        self._signs = [*signs, *(-sign for sign in signs)]  # 1 where a lead for home favours the first team
        self._each_team = self.size if len(signs) == 1 else len(signs)  # the games of one team among them
        self._next, self._last, self._test = 1, games * len(signs), test

    @property
    def decided(self) -> bool:
        return self._test is not None and self._test.verdict is not None

    def catch_up(self, played: Mapping[int, Score | None]) -> None:
        while self._next <= self._last and not self.decided:
            numbers = range(self._next, self._next + self.size)
            if not all(number in played for number in numbers):
                return
            self._next += self.size
            games = zip(self._signs, (played[number] for number in numbers), strict=True)
            leads = [sign * score.lead for sign, score in games if score is not None]
            if len(leads) == self.size:  # A game that crashed or hung takes its pair with it.
                self.scores.append(sum(leads) / self._each_team)
                self._counted.add((numbers[0] - 1) // self.size)
                if self._test is not None:
                    self._test.add(self.scores[-1])

    def differences(self, games: Iterable[Game], asked: _Question) -> list[Difference]:
        """`games` come in schedule order."""
        if asked.teams[0] == asked.teams[1]:
            return []
        pairs = groupby(games, lambda game: (game.number - 1) // self.size)
        samples = (sample_of(list(pair), asked.teams) for at, pair in pairs if at in self._counted)
        return differences(filter(None, samples), asked.alpha)


def compare(
    first: str | Path | None = None,
    second: str | Path | None = None,
    *,
    against: str | Path | Sequence[str | Path] = (),
    out: str | Path | None = None,
    resume: str | Path | None = None,
    workers: int | None = None,
    cluster: str | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    **options: Any,
) -> Comparison:
    """Find out whether `first` is better than `second`. The options are those of `simsoccer compare`.

    With `out`, the matches are kept in that folder, and resumed from it. With `resume`, teams and options
    are those that this folder has kept. Bad input raises `InputError`.
    """
    field = [against] if isinstance(against, str | Path) else list(dict.fromkeys(against))
    if resume is not None:
        given = options | {"teams": first or second, "against": field or None, "out": out}
        out, setup = stored_run(resume, "compare", given, (*_TEST, "hours"))
        kept = dict(setup.plan)
        if stated_keys(options) & {"gain", "beta", "limit"}:  # They ask for the sequential test.
            kept["games"] = None
        stated = msgspec.to_builtins(setup.options) | kept | setup.shape | {"format": None}
    elif first is None or second is None:
        raise InputError("there are too few teams to compare. Give two, or a folder with --resume.")
    else:
        stated = {"teams": (first, second), "against": field}
    asked = checked(given_values(stated) | given_values(options), _Question, source="options")
    if asked.games:
        where = "with a fixed number of 'games'"
        refuse_keys(("gain", "beta", "limit"), stated_keys(options), where=where, source="options")
    meetings = [(team, other) for other in asked.against for team in asked.teams] or [asked.teams]
    test = None if asked.games else SequentialTest(asked.gain, asked.alpha, asked.beta)
    games = asked.games or asked.limit
    tally = _Tally([1, -1] * len(asked.against) or [1], games, test)
    shape = {"format": "comparison", "teams": asked.teams, "against": asked.against}
    teams = load_entrants((*asked.teams, *asked.against), asked.timeout) if resume is None else None
    with Campaign(
        Lineup(shape, {key: getattr(asked, key) for key in _TEST}, teams, options_of(asked)), out=out,
        hours=asked.hours, workers=workers, cluster=cluster, on_progress=on_progress,
    ) as campaign:  # fmt: skip
        campaign.planned = games * len(meetings)
        tally.catch_up(campaign.scores)
        with closing(campaign.play(fixtures(meetings, games, asked.seed))) as matches:
            while not tally.decided and next(matches, None) is not None:
                tally.catch_up(campaign.scores)
                campaign.note = _note(tally, test)
        comparison = _conclude(asked, tally, test, campaign, kept=out is not None)
        if out is not None:
            if tally.decided:
                campaign.planned = None
            verdict = f"{comparison.verdict.replace('_', ' ')}, after {comparison.pairs} pairs"
            title = "{} compared with {}".format(*asked.teams)
            facts = {"Sequential test" if test else "Paired t-test": verdict}
            campaign.write_report(title, facts=facts, compared=(asked.teams, comparison.differences))
    return comparison


def _note(tally: _Tally, test: SequentialTest | None) -> str:
    if test is None:
        return f"{len(tally.scores)} pairs"
    low, high = test.bounds
    return f"{test.pairs} pairs; evidence {test.llr:+z.2f} (not better at {low:+.2f}, better at {high:+.2f})"


def _conclude(
    asked: _Question, tally: _Tally, test: SequentialTest | None, campaign: Campaign, *, kept: bool
) -> Comparison:
    verdict: Verdict = "undecided"
    sequential, t_test, pairs = None, None, len(tally.scores)
    if test is not None:
        verdict = test.verdict or verdict
        sequential = Sequential(asked.gain, asked.alpha, asked.beta, test.llr, test.bounds)
    else:
        t_test = paired_t_test(tally.scores, 1 - asked.alpha)
        if t_test.p_value < asked.alpha:
            verdict = "better" if t_test.mean > 0 else "not_better"
    return Comparison(
        asked.teams, asked.against, verdict, pairs, pairs * tally.size, sum(tally.scores) / max(pairs, 1),
        sequential, t_test, campaign.out_of_time and not tally.decided, campaign.standings.rows(),
        campaign.trouble, str(campaign.folder) if kept else None, campaign.conceded.rows(),
        tally.differences(campaign.games(), asked), campaign.own_figures(), campaign.commits,
    )  # fmt: skip
