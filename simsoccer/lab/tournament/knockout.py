"""A knock-out: each tie is a few games, decided by wins, then by total goals, then by a shoot-out."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Literal

from msgspec import Struct

from simsoccer.lab.tournament.campaign import Campaign, Score
from simsoccer.lab.tournament.schedule import Fixture, Pairing, bracket, fixtures

_WINS = {"home": 1, None: 0, "away": -1}


class Tie(Struct, frozen=True):
    round: int
    winner: str
    loser: str
    # If even the shoot-out crashes, the team that was entered first wins.
    by: Literal["wins", "goals", "shootout", "entry"]


def play_knockout(campaign: Campaign, teams: Sequence[str], games: int, seed: int) -> list[Tie]:
    """The ties of every round that there was time to finish."""
    ties: list[Tie] = []
    places, number, round_number = bracket(teams), 1, 1
    campaign.planned = (len(teams) - 1) * games
    while len(places) > 1:
        campaign.note = f"Round {round_number}"
        neighbours = zip(places[::2], places[1::2], strict=True)
        meetings = [(a, b) if teams.index(a) < teams.index(b) else (b, a) for a, b in neighbours if a and b]
        legs = list(fixtures(meetings, games, seed, first=number, round_number=round_number))
        campaign.play_all(legs)
        if campaign.out_of_time:
            break
        level = (meeting for meeting in meetings if _lead(meeting, legs, campaign.scores) == (0, 0))
        deciders = [
            Fixture(each, round_number, *meeting, seed + games, decider=True)
            for each, meeting in enumerate(level, number + len(legs))
        ]
        campaign.planned += len(deciders)
        campaign.play_all(deciders)
        if campaign.out_of_time:
            break
        ties += [_decide(meeting, legs, deciders, campaign.scores) for meeting in meetings]
        beaten = {tie.loser for tie in ties}
        places = [team for team in places if team is not None and team not in beaten]
        number, round_number = number + len(legs) + len(deciders), round_number + 1
    return ties


def _lead(meeting: Pairing, games: Iterable[Fixture], scores: Mapping[int, Score | None]) -> tuple[int, int]:
    """By how many wins, and by how many goals, the first team leads."""
    wins = goals = 0
    for game in games:
        if game.home in meeting and (score := scores[game.number]) is not None:
            sign = 1 if game.home == meeting[0] else -1
            wins, goals = wins + sign * _WINS[score.winner], goals + sign * score.lead
    return wins, goals


def _decide(
    meeting: Pairing, legs: Sequence[Fixture], deciders: Sequence[Fixture], scores: Mapping[int, Score | None]
) -> Tie:
    (wins, goals), (shootout, _) = _lead(meeting, legs, scores), _lead(meeting, deciders, scores)
    winner, loser = meeting if (wins or goals or shootout) >= 0 else meeting[::-1]
    return Tie(
        legs[0].round,
        winner,
        loser,
        "wins" if wins else "goals" if goals else "shootout" if shootout else "entry",
    )
