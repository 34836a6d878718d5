import pytest

from simsoccer.agents.teams.unsw2006 import Unsw2006
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.players import Player
from simsoccer.match.fixture import fixture_between
from simsoccer.match.match import Match
from simsoccer.match.options import MatchOptions
from simsoccer.onboard.teams import load_team
from simsoccer.referee.referee import Opening
from simsoccer.simulation.options import Start


def play_a_second(monkeypatch, ball, velocity):
    """How often the team decided, and each frame's trace."""
    decisions, play, team = [], Unsw2006.play, load_team("unsw2006")
    monkeypatch.setattr(Unsw2006, "play", lambda self, world: decisions.append(1) or play(self, world))
    start = Start(((Player("home", 2), Pose(-1.0, 0.0)),), ball, velocity, Opening("playing"))
    with Match.of(fixture_between(team, team, MatchOptions(sensors="truth"), start=start)) as match:
        match.listening = True
        traces = [match.step().traces[0] for _ in range(15)]
    return len(decisions), traces


@pytest.mark.parametrize(
    ("ball", "speed", "decisions"), [(1.0, 0.0, 5), (-0.5, 0.0, 15), (0.8, -1.8, 15)], ids=str
)
def test_only_a_ball_that_stays_far_lets_a_decision_stand(monkeypatch, ball, speed, decisions):
    made, traces = play_a_second(monkeypatch, Vec2(ball, 0.0), Vec2(speed, 0.0))
    assert made == decisions
    assert all("Attacker" in [step.skill for step in trace] for trace in traces)
