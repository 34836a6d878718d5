"""A short soak, and proof that its checks can fail."""

from pathlib import Path

import pytest
from msgspec.structs import replace

from experiments.invariants import Invariants
from simsoccer.core.files import shipped_names
from simsoccer.core.game import Announced
from simsoccer.core.geometry import Vec2
from simsoccer.match.match import Match
from simsoccer.match.options import MatchOptions

WILD = [Path(__file__).parents[2] / "experiments/teams" / name for name in ("rusher.py", "random_walker.py")]


@pytest.mark.parametrize("league", shipped_names("leagues"))
def test_wild_teams_break_nothing(league):
    with Match(*WILD, MatchOptions(league=league, half=15)) as match:
        invariants = Invariants(match.header, match.frame)
        while not match.finished:
            assert invariants.broken_by(match.step()) == []
        assert match.faults == []


def test_each_kind_of_fault_is_noticed():
    with Match("idle", "idle", MatchOptions(players=1)) as match:
        header, frame = match.header, match.frame
    world, (robot, other) = frame.world, frame.world.robots
    faults = {
        "not finite": {"world": replace(world, ball=replace(world.ball, vx=float("nan")))},
        "top speed": {"world": replace(world, ball=replace(world.ball, vx=9.0))},
        "inside home1": {"world": replace(world, ball=replace(world.ball, x=robot.x, y=robot.y))},
        "off the carpet": {"world": replace(world, robots=(replace(robot, x=9.0), other))},
        "goal events": {"board": replace(frame.board, score=(1, 0))},
        "from initial to playing": {"board": replace(frame.board, state="playing")},
    }
    for words, changes in faults.items():
        [found] = Invariants(header, frame).broken_by(replace(frame, **changes))
        assert words in found


def test_each_kind_of_fault_with_set_plays_is_noticed():
    with Match("idle", "idle", MatchOptions(league="nao2025", players=1)) as match:
        header, frame = match.header, match.frame
    robot, other = frame.world.robots
    world = replace(frame.world, robots=(replace(robot, x=-2.0, y=0.0), replace(other, x=0.5, y=0.0)))
    faults = {
        "away1 stays in an illegal place": {},
        "does not end": {"set_play": "kick_in", "kickoff": "away"},
        "has left the spot": {"set_play_spot": Vec2(1.0, 3.0)},
        "neither a kick-off nor": {"state": "set", "set_play": "kick_in"},
        "on the field with the penalty": {"penalties": ("leaving", None)},
        "show standby in playing": {"announced": Announced("standby", 600, (0, 0), None, None, 0, (0, 0))},
        "for too long": {"announced": Announced("set", 600, (0, 0), None, None, 0, (0, 0))},
    }
    for words, changes in faults.items():
        start = replace(frame, world=world, board=replace(frame.board, **{"state": "playing"} | changes))
        invariants = Invariants(header, start)
        found = {each for time in range(1, 40) for each in invariants.broken_by(replace(start, time=time))}
        assert any(words in each for each in found), words
