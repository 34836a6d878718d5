"""How a team makes up for packets that come late, and predicts team-mates that say little."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simsoccer import AgentSetup, Params, Pose, Vec2
from simsoccer.agents.trace import Trace
from simsoccer.agents.world.game import GameTracker, WhistleParams
from simsoccer.agents.world.model import World
from simsoccer.agents.world.sparse_team import SparseTeammates
from simsoccer.agents.world.team import News, RadioParams, Report, decode_report, encode_compact
from simsoccer.core.league_files import load_league
from simsoccer.core.robot_files import load_robot
from simsoccer.core.senses import GameState, Message, Percepts

LEAGUE, ROBOT = load_league("nao2025"), load_robot("nao6")
READY, SET = (GameState(state, kicking="them", our_kickoff=False) for state in ("ready", "set"))


def believed_after(own, votes, until=7.0):
    """Set begins at 1 s, and the whistle is at 6 s. `votes` are team-mates' levels at its source."""
    world = World(AgentSetup(5, 5, LEAGUE, ROBOT, Params(), 0), Trace())
    world.teammates = {number: Report(number, Pose(-1.0, 0.0, 0.0)) for number in range(1, 5)}
    tracker = GameTracker(WhistleParams(), world)
    heard = [Report(n, world.pose, news=News("set", level)) for n, level in enumerate(votes, 1)]
    for tick in range(round(30 * until)):
        percepts = Percepts(whistle=own if tick == 180 else None)
        tracker.update(READY if tick < 30 else SET, percepts, heard if tick == 183 else (), tick / 30)
    return world.game.state


@pytest.mark.parametrize(
    ("own", "votes", "state"),
    [
        (90, [100, 99, 101], "playing"),
        (None, [100, 99, 101], "playing"),  # It missed the whistle.
        (90, [], "set"),  # It alone heard one.
        (76, [86, 88, 85, 87], "set"),  # All heard the next field.
    ],
)
def test_the_team_votes_on_a_whistle(own, votes, state):
    assert believed_after(own, votes) == state


def test_packets_that_still_say_set_after_their_delay_are_right():
    assert [believed_after(90, [100, 100], until) for until in (20, 25)] == ["playing", "set"]


def test_a_silent_teammate_is_predicted_to_walk_to_its_destination():
    team = SparseTeammates(RadioParams(), 1, 0.25)
    told = encode_compact(Report(2, Pose(0.0, 0.0, 0.0), destination=Vec2(2.0, 0.0)), 126)
    team.update([Message(2, told)], 0.0)
    places = []
    for now in 5.0, 30.0:
        team.update([], now)
        places.append(team.reports[2].pose.x)
    assert places == pytest.approx([1.0, 2.0])
    team.update([], 60.0)
    assert not team.reports


POINTS = st.builds(Vec2, st.floats(-6, 6), st.floats(-4, 4))


@settings(derandomize=True, max_examples=60)
@given(POINTS, st.text(), st.lists(POINTS, max_size=3), st.integers(48, 126))
def test_a_compact_report_fits_and_keeps_the_ball_to_a_centimetre(ball, role, opponents, most):
    report = Report(7, Pose(-4.0, 3.0, 3.1), role, 20.0, ball, opponents=tuple(opponents), destination=ball)
    data = encode_compact(report, most)
    assert len(data) <= most
    assert decode_report(data).ball.distance_to(ball) < 0.01


@settings(derandomize=True, max_examples=200)
@given(st.binary(max_size=40))
def test_noise_on_the_air_is_no_report(data):
    assert decode_report(b"\xc1" + data) is None
