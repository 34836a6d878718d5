"""A short soak, and proof that its checks can fail."""

from pathlib import Path

import pytest
from msgspec.structs import replace

from experiments.invariants import Invariants
from simsoccer.core.files import shipped_names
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
