"""Short whole matches between the built-in teams."""

from concurrent.futures import ThreadPoolExecutor

import pytest

import simsoccer
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.players import Player
from simsoccer.match.fixture import fixture_between
from simsoccer.match.match import Match
from simsoccer.match.options import MatchOptions
from simsoccer.recording.reader import Recording
from simsoccer.referee.referee import Opening
from simsoccer.simulation.options import Start


def short(**options):
    return simsoccer.play("unsw2006", "chaser", **{"half": 3, "players": 2, "agents": "inline"} | options)


def test_a_seed_gives_one_match_whatever_the_process_mode_recording_or_listener(tmp_path):
    digest = short(seed=5).digest
    assert short(seed=5, agents="processes", record=tmp_path / "m.mcap").digest == digest
    with Match("unsw2006", "chaser", MatchOptions(half=3, players=2, seed=5)) as match:
        match.listening = True
        assert match.run().digest == digest
        assert all(match.frame.traces)
    assert short(seed=6).digest != digest


def test_a_window_changes_nothing(monkeypatch):
    from simsoccer.render import window

    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    with Match("unsw2006", "chaser", MatchOptions(half=3, players=2)) as match:
        with window.Window(match, (480, 360)) as view:
            while not match.finished:
                view.update(0.2)
        assert match.result().digest == short().digest


def test_concurrent_matches_equal_serial_ones():
    with ThreadPoolExecutor(2) as pool:
        together = list(pool.map(lambda seed: short(seed=seed).digest, (1, 2)))
    assert together == [short(seed=seed).digest for seed in (1, 2)]


def test_the_result_agrees_with_its_events_and_its_recording(tmp_path):
    result = simsoccer.play("unsw2006", "idle", half=45, agents="inline", record=tmp_path / "m.mcap")
    goals = [event for event in result.events if event.kind == "goal"]
    assert result.score == (len(goals), 0) != (0, 0)
    assert (result.winner, result.faults) == ("home", [])
    home, away = result.stats.values()
    assert home.kicks >= home.shots > 0 == away.kicks
    assert home.possession > away.possession
    assert sum(home.time_by_zone.values()) == pytest.approx(90, abs=3)
    assert home.time_by_zone["offensive"] == away.time_by_zone["defensive"] > home.time_by_zone["defensive"]
    assert 0 < home.pose_error < 0.15
    assert away.pose_error is None
    assert not [event for event in result.events if event.kind == "placed" and event.side == "home"]
    with Recording(tmp_path / "m.mcap") as recording:
        assert [event.kind for event in recording.events] == [event.kind for event in result.events]
        assert recording.frame(-1).board.score == result.score


@pytest.mark.parametrize(
    ("players", "sensors", "noise"), [(1, "percepts", 0), (3, "truth", 1), (7, "percepts", 2)]
)
def test_teams_of_any_size_play_without_a_fault(players, sensors, noise):
    result = short(players=players, sensors=sensors, noise=noise, half=12)
    assert (result.finished, result.faults) == (True, [])
    assert sum(stats.kicks for stats in result.stats.values()) > 0


def test_a_draw_goes_to_a_shoot_out_only_when_asked():
    assert short(half=0.5).shootout is None
    result = simsoccer.play("idle", "unsw2006", half=0.5, players=2, shootout=True, agents="inline")
    assert (result.score, result.winner) == ((0, 0), "away")
    assert result.shootout[1] > result.shootout[0] == 0


@pytest.mark.parametrize(("side", "end"), [("home", 1), ("away", -1)])
def test_a_keeper_in_the_way_of_a_shot_is_credited_with_a_save(side, end):
    other = "away" if side == "home" else "home"
    robots = (
        (Player(side, 2), Pose(1.3, 0.0).for_end(end)),
        (Player(other, 1), Pose(2.1, 0.0, 1.57).for_end(end)),
    )
    start = Start(robots, Vec2(1.6 * end, 0.0), Vec2(0.0, 0.0), Opening("playing", seconds_left=3))
    teams = ("chaser", "idle")[::end]
    with Match.of(fixture_between(*teams, MatchOptions(sensors="truth", seed=1), start=start)) as match:
        events = [(event.kind, event.by) for _ in range(80) for event in match.step().events]
    assert events[:3] == [("kick", f"{side}2"), ("shot", f"{side}2"), ("save", f"{other}1")]
